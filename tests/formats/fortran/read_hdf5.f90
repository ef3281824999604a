! Prints the string attributes of an HDF5 table, then density, temperature and pressure at every node.
program read_hdf5
   use hdf5
   implicit none
   character(len=400) :: path
   integer(hid_t) :: file, dataset, space
   integer(hsize_t) :: extent(2), limit(2)
   integer :: status, i, j
   double precision, allocatable :: density(:), temperature(:), pressure(:, :)

   call get_command_argument(1, path)
   call h5open_f(status)
   call h5fopen_f(trim(path), H5F_ACC_RDONLY_F, file, status)
   if (status /= 0) error stop 'cannot open the file'
   call show('model')
   call show('energy_zero')

   ! Fortran sees the dimensions in reverse: density comes first.
   call h5dopen_f(file, 'pressure', dataset, status)
   call h5dget_space_f(dataset, space, status)
   call h5sget_simple_extent_dims_f(space, extent, limit, status)
   allocate (pressure(extent(1), extent(2)), density(extent(1)), temperature(extent(2)))
   call h5dread_f(dataset, H5T_NATIVE_DOUBLE, pressure, extent, status)
   call h5dopen_f(file, 'density', dataset, status)
   call h5dread_f(dataset, H5T_NATIVE_DOUBLE, density, extent(1:1), status)
   call h5dopen_f(file, 'temperature', dataset, status)
   call h5dread_f(dataset, H5T_NATIVE_DOUBLE, temperature, extent(2:2), status)
   do j = 1, size(temperature)
      do i = 1, size(density)
         print '(3es25.16e3)', density(i), temperature(j), pressure(i, j)
      end do
   end do

contains

   subroutine show(name)
      character(len=*), intent(in) :: name
      character(len=:), allocatable :: text
      integer(hid_t) :: attribute, kind
      integer(size_t) :: length

      call h5aopen_f(file, name, attribute, status)
      call h5aget_type_f(attribute, kind, status)
      call h5tget_size_f(kind, length, status)
      allocate (character(len=length) :: text)
      call h5aread_f(attribute, kind, text, [1_hsize_t], status)
      print '(a)', text
   end subroutine show

end program read_hdf5
