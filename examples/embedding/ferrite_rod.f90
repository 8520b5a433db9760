! The paper's lossy ferrite rod (Table 9): the mode nearest to a guess, and its field on the axis.
program ferrite_rod
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none

  type, bind(c) :: gwcore_material
    complex(c_double_complex) :: eps = 1, eps_a = 0, eps_z = 1, mu = 1, mu_a = 0, mu_z = 1
  end type

  type, bind(c) :: gwcore_region
    type(c_ptr) :: shape = c_null_ptr
    type(gwcore_material) :: material
    real(c_double) :: x = 0, y = 0, angle = 0
  end type

  type, bind(c) :: gwcore_options
    integer(c_size_t) :: size = 0
    real(c_double) :: tol = 0
    complex(c_double_complex) :: window_low = 0, window_high = 0
    integer(c_int) :: method = 0, leaky = 0, num_modes = 0, order = 0, nodes = 0, threads = 0
  end type

  interface
    type(c_ptr) function gwcore_message() bind(c)
      import
    end function

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function

    integer(c_int) function gwcore_shape_circle(radius, shape) bind(c)
      import
      real(c_double), value :: radius
      type(c_ptr), intent(out) :: shape
    end function

    integer(c_int) function gwcore_guide_create(count, regions, cladding, k0, unit, guide) bind(c)
      import
      integer(c_size_t), value :: count
      type(gwcore_region), intent(in) :: regions(*)
      type(gwcore_material), intent(in) :: cladding
      real(c_double), value :: k0, unit
      type(c_ptr), intent(out) :: guide
    end function

    integer(c_int) function gwcore_refine(guide, options, guess, modes) bind(c)
      import
      type(c_ptr), value :: guide
      type(gwcore_options), intent(in) :: options
      complex(c_double_complex), intent(in) :: guess
      type(c_ptr), intent(out) :: modes
    end function

    integer(c_int) function gwcore_modes_get(modes, index, n_eff, error, decay) bind(c)
      import
      type(c_ptr), value :: modes
      integer(c_size_t), value :: index
      complex(c_double_complex), intent(out) :: n_eff, decay
      real(c_double), intent(out) :: error
    end function

    integer(c_int) function gwcore_field_create(modes, index, field) bind(c)
      import
      type(c_ptr), value :: modes
      integer(c_size_t), value :: index
      type(c_ptr), intent(out) :: field
    end function

    integer(c_int) function gwcore_field_evaluate(field, count, x, y, values) bind(c)
      import
      type(c_ptr), value :: field
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: x(count), y(count)
      complex(c_double_complex), intent(out) :: values(count, 6)
    end function

    subroutine gwcore_shape_free(shape) bind(c)
      import
      type(c_ptr), value :: shape
    end subroutine

    subroutine gwcore_guide_free(guide) bind(c)
      import
      type(c_ptr), value :: guide
    end subroutine

    subroutine gwcore_modes_free(modes) bind(c)
      import
      type(c_ptr), value :: modes
    end subroutine

    subroutine gwcore_field_free(field) bind(c)
      import
      type(c_ptr), value :: field
    end subroutine
  end interface

  real(c_double), parameter :: k0 = 2 * acos(-1d0) * 4d9 / 299792458d3  ! per millimetre, at 4 GHz
  type(gwcore_region) :: rod(1)
  type(gwcore_material) :: air
  type(gwcore_options) :: options
  type(c_ptr) :: guide, modes, field
  complex(c_double_complex) :: n_eff, decay, values(1, 6)
  real(c_double) :: error

  call check(gwcore_shape_circle(10d0, rod(1)%shape))
  rod(1)%material = gwcore_material(eps=(14.5d0, 0.0029d0), eps_z=(14.5d0, 0.0029d0), &
                                    mu=(1.069416839581049d0, 1.44620352159509d-4), &
                                    mu_a=(9.918255930695306d-3, 4.04999904698674d-5))
  call check(gwcore_guide_create(size(rod, kind=c_size_t), rod, air, k0, 1d-3, guide))

  options%size = c_sizeof(options)
  options%tol = 1d-10
  call check(gwcore_refine(guide, options, (3d0, 0d0), modes))
  call check(gwcore_modes_get(modes, 0_c_size_t, n_eff, error, decay))
  print '(a, 2f15.12, a, es8.1)', 'n_eff =', n_eff, '  error =', error

  call check(gwcore_field_create(modes, 0_c_size_t, field))
  call check(gwcore_field_evaluate(field, 1_c_size_t, [0d0], [0d0], values))
  print '(a, f14.8, a)', '|Ex| =', abs(values(1, 1)), ' V/m on the axis at 1 W'

  call gwcore_field_free(field)
  call gwcore_modes_free(modes)
  call gwcore_guide_free(guide)
  call gwcore_shape_free(rod(1)%shape)

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    character(kind=c_char), pointer :: message(:)
    if (status == 0) return
    call c_f_pointer(gwcore_message(), message, [strlen(gwcore_message())])
    write (error_unit, '(*(a))') 'gwcore: ', message
    if (status < 0) stop 1
  end subroutine

end program
