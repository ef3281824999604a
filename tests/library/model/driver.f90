! Prints what each Fortran call of the model gives; or, with the argument `mesa`, what the hook gives for the file `in`.
! With `why`, it prints the reasons at a flagged state, and after a search that fails.
program driver
   use heos
   implicit none
   character(4) :: mode

   call get_command_argument(1, mode)
   if (mode == 'mesa') then
      call as_mesa()
   else
      call each_call()
   end if

contains

   subroutine each_call()
      integer, parameter :: protons(3) = [1, 2, 8], nucleons(3) = [1, 4, 0]
      double precision, parameter :: x(3) = [0.7d0, 0.28d0, 0.02d0], strided(5) = [x(1), 9d0, x(2), 9d0, x(3)]
      type(heos_state) :: s, found
      type(heos_slopes) :: slopes(3)
      type(heos_model_ions) :: ions
      type(heos_model_about) :: about
      character(:), allocatable :: why
      integer :: status

      if (mode == 'why') then
         call heos_model_at_density(1.2d0, 4d3, protons, nucleons, x, s, status)
         call heos_model_reasons(protons, nucleons, x, s, why)
         write (*, '(a)', advance='no') why
         call heos_model_at_energy(1d-3, 1d40, protons, nucleons, x, s, status)
         call heos_model_reasons(protons, nucleons, x, s, why)
         write (*, '(a)', advance='no') why
         return
      end if
      about = heos_model_describe()
      print *, about%elements, about%radiation, about%ground_energy_zero
      call heos_model_at_density(1d-4, 3d4, protons, nucleons, strided(::2), s, status, slopes)
      print *, status, s%pressure%value, s%cv%by_lnT, slopes(3)%entropy
      call heos_model_at_pressure(s%pressure%value, 3d4, protons, nucleons, x, found, status, slopes, density_guess=1d0)
      print *, status, found%density%value, slopes(3)%entropy
      call heos_model_at_energy(1d-4, s%internal_energy%value, protons, nucleons, x, found, status)
      print *, status, found%temperature%value
      call heos_model_at_density_pressure(1d-4, s%pressure%value, protons, nucleons, x, found, status)
      print *, status, found%temperature%value
      call heos_model_at_density_entropy(1d-4, s%entropy%value, protons, nucleons, x, found, status)
      print *, status, found%temperature%value
      call heos_model_at_pressure_entropy(s%pressure%value, s%entropy%value, protons, nucleons, x, found, status)
      print *, status, found%temperature%value
      call heos_model_in_full(1d-4, 3d4, protons, nucleons, x, .false., found, status, ions=ions)
      print *, status, found%pressure%value, ions%eta%value
      call heos_model_at_density(1d-4, 3d4, protons(:2), nucleons, x, found, status, slopes)
      print *, status, found%pressure%value, slopes(1)%pressure
      call heos_model_at_density(1d-4, 3d4, protons, nucleons, x, found, status, slopes(:2))
      print *, status, found%pressure%value, slopes(1)%pressure
   end subroutine each_call

   ! Each row of `in` is a zone: rho, T, and the fractions of h1, he4, c12 and o16; or na23, if a second argument says so.
   subroutine as_mesa()
      use eos_def
      use run_star_extras
      use star_def
      integer, pointer :: id(:), iso(:) => null()
      double precision :: row(6), res(results), by_rho(results), by_t(results), by_xa(results, 4), f(3), history(2)
      double precision, allocatable :: rows(:, :), flags(:, :)
      character(80) :: names(2)
      integer :: ierr, unit, star, bytes, k
      ! The file `inlist` sets these.
      logical :: sodium = .false., use_mass_corrections = .false., separating = .false., create_merger_model = .false.
      double precision :: eos_ctrl(10, 2) = 0
      namelist /inlist/ sodium, use_mass_corrections, separating, create_merger_model, eos_ctrl

      open (newunit=unit, file='inlist')
      read (unit, inlist)
      star_handles%use_mass_corrections = use_mass_corrections
      star_handles%do_phase_separation = separating
      star_handles%job%create_merger_model = create_merger_model
      eos_handles%Skye_use_ion_offsets = .not. separating
      do star = 1, 2
         eos_handles(star)%eos_ctrl = eos_ctrl(:, star)
         call extras_controls(star, ierr)
         if (ierr /= 0) stop 2
         if (star_handles(star)%job%warn_run_star_extras .or. eos_handles(star)%okay_to_convert_ierr_to_skip) stop 4
      end do
      allocate (id(4), source=[2, 4, 1, merge(6, 5, sodium)])
      open (newunit=unit, file='in', access='stream')
      inquire (unit, size=bytes)
      allocate (rows(6, bytes/48), flags(bytes/48, 1))
      read (unit) rows
      star_handles(1)%nz = size(rows, 2)
      star_handles(1)%chem_id = id
      star_handles(1)%rho = rows(1, :)
      star_handles(1)%T = rows(2, :)
      star_handles(1)%xa = rows(3:, :)
      star_handles(1)%dq = spread(1d0/size(rows, 2), 1, size(rows, 2))
      call history_columns(1, two(1), names, history, ierr)
      call profile_column(1, one(1), size(rows, 2), names, flags, ierr)
      open (newunit=unit, file='out', access='stream', status='replace')
      do k = 1, size(rows, 2)
         row = rows(:, k)
         res = 1; by_rho = 1; by_t = 1; by_xa = 1
         call eos_handles(1)%other_eos_frac(1, 4, id, iso, row(3:), row(1), 0d0, row(2), 0d0, f(1), f(2), f(3), ierr)
         if (ierr == 0) call eos_handles(1)%other_eos_component( &
            1, 4, id, iso, row(3:), row(1), 0d0, row(2), 0d0, res, by_rho, by_t, by_xa, ierr)
         res(results) = f(1)
         write (unit) dble(ierr), flags(k, 1), history, res, by_rho, by_t, by_xa
      end do
   end subroutine as_mesa

end program driver
