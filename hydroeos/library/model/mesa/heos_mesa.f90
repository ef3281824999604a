! The model itself as MESA's only equation of state. It keeps its values where they are flagged.
module heos_mesa
   use chem_def, only: chem_isos
   use const_def, only: dp, avo, kerg
   use eos_def
   use eos_lib, only: eos_ptr
   use star_def, only: star_info, star_handles
   use heos
   use, non_intrinsic :: heos_mesa_tables
   implicit none
   private
   public :: heos_mesa_setup, heos_mesa_setup_model, heos_mesa_flags

   character(*), parameter :: perturbations(*) = [character(9) :: 'coulomb', 'levels', 'molecules', 'melting', 'pairs', &
      'wave1', 'wave2', 'wave3', 'wave4']
   ! The energy over k that takes all electrons from an atom, by its protons. `hydroeos library` fills it in.
   real(dp), parameter :: stripping(0:*) = [0d0, &
      /* STRIPPING */]
   ! The log tells of the first fractions that are more negative than this, or whose sum is further from 1.
   real(dp), parameter :: usual_slack = 0.05d0

   ! The model has one variant at a time, which serves every star.
   real(dp), allocatable, save :: variant(:)
   ! The index in star_handles of the star that has each handle; 0 in a program that has no stars.
   integer, save :: star_of(max_eos_handles) = 0

contains

   ! `amplitudes` chooses a variant, by those of `perturbations` in standard deviations. Zeros leave the model as it is.
   subroutine heos_mesa_setup_model(handle, ierr, amplitudes)
      integer, intent(in) :: handle  ! s% eos_handle
      integer, intent(out) :: ierr
      real(dp), intent(in), optional :: amplitudes(:)
      type(EoS_General_Info), pointer :: rq
      character(:), allocatable :: problem
      integer :: i

      call eos_ptr(handle, rq, ierr)
      if (ierr /= 0) return
      do i = 1, size(star_handles)
         if (star_handles(i)%eos_handle == handle) star_of(handle) = i
      end do
      problem = obstacle(star_of(handle))
      if (problem == '' .and. present(amplitudes)) call choose_variant(amplitudes, problem)
      if (problem == '' .and. .not. present(amplitudes)) call choose_variant(spread(0d0, 1, size(perturbations)), problem)
      if (problem /= '') then
         write (*, '(2a)') 'heos: ', problem
         ierr = -1
         return
      end if
      rq%other_eos_frac => model_fraction
      rq%other_eos_component => model_component
      rq%use_other_eos_component = .true.
      ! Otherwise MESA would answer a failure by going on to its next equation of state, in silence.
      rq%okay_to_convert_ierr_to_skip = .false.
   end subroutine heos_mesa_setup_model

   ! Why the model cannot serve this star; empty if it can.
   function obstacle(star) result(problem)
      integer, intent(in) :: star
      character(:), allocatable :: problem
      type(heos_model_about) :: about

      about = heos_model_describe()
      problem = ''
      if (.not. about%ground_energy_zero) &
         problem = 'MESA takes the logarithm of the energy; generate the model with energy_zero=ground'
      if (star == 0) return
      ! MESA makes that star's handle and reads its model with no call to the extras in between.
      if (star_handles(star)%job%create_merger_model) &
         problem = 'create_merger_model would sort our entropies against MESA''s own, which it gives the second star; ' &
         //'save the merger from a run without the hook, and load it here'
   end function obstacle

   ! The first star chooses, and the log then shows what the run used.
   subroutine choose_variant(amplitudes, problem)
      real(dp), intent(in) :: amplitudes(:)
      character(:), allocatable, intent(inout) :: problem
      type(heos_model_about) :: about
      integer :: i, status

      status = HEOS_OK
      if (size(amplitudes) /= size(perturbations)) then
         problem = 'a variant has nine amplitudes'
      else if (allocated(variant)) then
         if (.not. all(abs(amplitudes - variant) <= 0)) problem = 'another star has chosen another variant already'
      else
         if (.not. all(abs(amplitudes) <= 0)) call heos_model_perturb(amplitudes, status)
         if (status /= HEOS_OK) problem = 'the amplitudes of a variant must be within 4 either way'
         if (status /= HEOS_OK) return
         variant = amplitudes
         about = heos_model_describe()
         write (*, '(6a)') 'heos: loaded the model stellar of hydroeos ', about%version, ' for ', about%elements, &
            ', always with radiation; generated with ', about%options
         do i = 1, size(variant)
            if (abs(variant(i)) > 0) write (*, '(3a, f6.2)') 'heos: a variant, with ', trim(perturbations(i)), ' =', variant(i)
         end do
      end if
   end subroutine choose_variant

   ! The model's flags for one zone: 0 if it is valid, and otherwise a sum of HEOS_FLAG_OUT_OF_RANGE and the like.
   integer function heos_mesa_flags(chem_id, xa, Rho, T) result(flags)
      integer, intent(in) :: chem_id(:)
      real(dp), intent(in) :: xa(:), Rho, T
      type(heos_state) :: state
      integer :: status

      call model_state(chem_id(:size(xa)), xa, .false., Rho, T, state, status)
      flags = state%flags
   end function heos_mesa_flags

   ! The model at MESA's state. With `of_baryons`, MESA's gram is N_A nucleons, in Rho and xa and in all that it gets back.
   ! As Skye does, this answers whatever fractions a solver tries: negative ones count as 0, and the rest are scaled.
   subroutine model_state(chem_id, xa, of_baryons, Rho, T, state, status, by_xa, ions)
      integer, intent(in) :: chem_id(:)
      real(dp), intent(in) :: xa(:), Rho, T
      logical, intent(in) :: of_baryons
      type(heos_state), intent(out) :: state
      integer, intent(out) :: status
      type(heos_slopes), intent(out), contiguous, optional :: by_xa(:)
      type(heos_model_ions), intent(out), optional :: ions
      integer :: protons(size(xa)), nucleons(size(xa))
      real(dp) :: fractions(size(xa)), weights(size(xa)), whole, weight
      character(:), allocatable :: reasons

      protons = chem_isos%Z(chem_id)
      nucleons = chem_isos%Z_plus_N(chem_id)
      weights = 1  ! true grams in one of MESA's, for each isotope; `weight` is that of the mixture
      if (of_baryons) weights = chem_isos%W(chem_id)/nucleons
      fractions = merge(0d0, xa, xa < 0)
      whole = sum(fractions)
      weight = 1
      if (whole > 0) then
         weight = sum(fractions*weights)/whole
         fractions = fractions*weights/(whole*weight)
      end if
      call heos_model_in_full(Rho*weight, T, protons, nucleons, fractions, .true., state, status, by_xa, ions)

      if (status == HEOS_UNKNOWN_ISOTOPE) call stop_for_isotopes(chem_id)
      if (status /= HEOS_OK) return
      if (abs(whole - 1) > usual_slack .or. any(xa < -usual_slack)) &
         call report_first('scaled: the mass fractions are far from a mixture, and were made one', chem_id, xa, Rho, T)
      if (state%valid == 0) then
         call heos_model_reasons(protons, nucleons, fractions, state, reasons)
         call report_each_first('flagged for ', reasons, chem_id, xa, Rho, T)
      end if
      if (.not. present(by_xa)) return
      associate (by_lnweight => (weights/weight - 1)/whole, p => state%pressure, u => state%internal_energy)
         by_xa%pressure = by_xa%pressure*weights/(weight*whole) + p%by_lnrho*by_lnweight
         by_xa%internal_energy = by_xa%internal_energy*weights/whole + (u%by_lnrho + u%value)*weight*by_lnweight
      end associate
      if (of_baryons) call weigh(weight, state, ions)
   end subroutine model_state

   ! Those quantities per gram that MESA takes.
   subroutine weigh(weight, state, ions)
      real(dp), intent(in) :: weight
      type(heos_state), intent(inout) :: state
      type(heos_model_ions), intent(inout) :: ions

      state%internal_energy = scaled(state%internal_energy, weight)
      state%entropy = scaled(state%entropy, weight)
      state%cv = scaled(state%cv, weight)
      state%cp = scaled(state%cp, weight)
      ions%mean_molecular_weight = scaled(ions%mean_molecular_weight, 1/weight)
   end subroutine weigh

   ! Phase separation takes its heat from the change of each zone's energy, and meanwhile asks for that without the energy
   ! of ionization. One constant, more than any isotope's, keeps the rest positive; it drops out of the change.
   subroutine leave_out_ionization(chem_id, xa, of_baryons, energy, by_xa)
      integer, intent(in) :: chem_id(:)
      real(dp), intent(in) :: xa(:)
      logical, intent(in) :: of_baryons
      real(dp), intent(inout) :: energy
      type(heos_slopes), intent(inout) :: by_xa(:)
      real(dp) :: masses(size(xa)), each(size(xa)), whole, mean

      masses = merge(real(chem_isos%Z_plus_N(chem_id), dp), chem_isos%W(chem_id), of_baryons)
      each = avo*kerg*stripping(chem_isos%Z(chem_id))/masses
      whole = sum(max(xa, 0d0))
      mean = sum(max(xa, 0d0)*each)/whole
      energy = energy - mean + maxval(each)
      by_xa%internal_energy = by_xa%internal_energy - (each - mean)/whole
   end subroutine leave_out_ionization

   ! No retry can cure this. The network is not yet known when the hook is set up, and it may change during a run.
   subroutine stop_for_isotopes(chem_id)
      integer, intent(in) :: chem_id(:)
      type(heos_state) :: state
      integer :: i, status

      !$omp critical (heos_stop)
      do i = 1, size(chem_id)
         call heos_model_at_density(1d0, 1d7, chem_isos%Z(chem_id(i:i)), chem_isos%Z_plus_N(chem_id(i:i)), [1d0], &
            state, status)
         if (status == HEOS_UNKNOWN_ISOTOPE) write (*, '(3a)') &
            'heos: the network has ', trim(chem_isos%name(chem_id(i))), ', which the model does not know'
      end do
      write (*, '(a)') 'heos: run hydroeos library again without --elements, which gives them all'
      stop 1
      !$omp end critical (heos_stop)
   end subroutine stop_for_isotopes

   subroutine model_fraction(handle, species, chem_id, net_iso, xa, Rho, log10Rho, T, log10T, &
         frac, dfrac_dlogRho, dfrac_dlogT, ierr)
      integer, intent(in) :: handle, species
      integer, pointer :: chem_id(:), net_iso(:)
      real(dp), intent(in) :: xa(:), Rho, log10Rho, T, log10T
      real(dp), intent(out) :: frac, dfrac_dlogRho, dfrac_dlogT
      integer, intent(out) :: ierr

      frac = 1
      dfrac_dlogRho = 0
      dfrac_dlogT = 0
      ierr = 0
      if (eos_handles(handle)%okay_to_convert_ierr_to_skip) then
         write (*, '(a)') 'heos: okay_to_convert_ierr_to_skip was set again, and would hide a failure of the model'
         stop 1
      end if
   end subroutine model_fraction

   subroutine model_component(handle, species, chem_id, net_iso, xa, Rho, log10Rho, T, log10T, &
         res, d_dlnd, d_dlnT, d_dxa, ierr)
      integer, intent(in) :: handle, species
      integer, pointer :: chem_id(:), net_iso(:)
      real(dp), intent(in) :: xa(:), Rho, log10Rho, T, log10T
      real(dp), intent(inout) :: res(:), d_dlnd(:), d_dlnT(:), d_dxa(:, :)
      integer, intent(out) :: ierr
      type(heos_state) :: s
      type(heos_slopes) :: by_xa(species)
      type(heos_model_ions) :: ions
      type(star_info), pointer :: star
      logical :: of_baryons, separating

      of_baryons = .false.
      separating = .false.
      if (star_of(handle) /= 0) then
         star => star_handles(star_of(handle))
         of_baryons = star%use_mass_corrections
         separating = star%do_phase_separation .and. .not. eos_handles(handle)%Skye_use_ion_offsets
      end if
      call model_state(chem_id(:species), xa(:species), of_baryons, Rho, T, s, ierr, by_xa, ions)
      call check_for_mesa(s, chem_id(:species), xa(:species), Rho, T, ierr)
      if (ierr /= HEOS_OK) return
      if (separating) call leave_out_ionization(chem_id(:species), xa(:species), of_baryons, s%internal_energy%value, by_xa)
      call put_state(Rho, T, s, ions%electron_density, ions%mean_molecular_weight, ions%eta, res, d_dlnd, d_dlnT)
      res(i_phase) = ions%solid_fraction%value
      d_dlnd(i_phase) = ions%solid_fraction%by_lnrho
      d_dlnT(i_phase) = ions%solid_fraction%by_lnT
      d_dxa = 0
      d_dxa(i_lnPgas, :species) = by_xa%pressure/s%gas_pressure%value
      d_dxa(i_lnE, :species) = by_xa%internal_energy/s%internal_energy%value
   end subroutine model_component

end module heos_mesa
