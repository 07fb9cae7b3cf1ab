! The rod in the x-z plane at the paper's case, as a system of ODEs for AUTO-07p.
!
! The curvature and the spontaneous curvature are series of orthonormal Legendre polynomials with
! coefficients a and k. Galerkin's method gives, with theta the angle of the tangent from the z axis,
!
!     D(a) da/dt = -stiffness (a - k),    dk/dt = -k / eta^2 - chi P[sin(theta)] / eta^3,
!
! where D is the matrix of the power lost to drag and P projects on the series.
! Compile with -DMODES=(terms in each series).
module planar_rod
  implicit none
  private
  public :: n, dp, rate_of_change, jacobian

  integer, parameter :: dp = kind(1d0), n = MODES
  integer, parameter :: m = 3*n/2  ! Gauss points along the rod
  real(dp), parameter :: pi = acos(-1d0), lambda = 50, eta = 0.9d0, xi = 5d-6
  real(dp), parameter :: stiffness = pi*eta**3/(4*lambda**4), slenderness_log = log(2*lambda/(1 + eta))
  real(dp), parameter :: normal_drag = 4*pi*xi/(slenderness_log + eta/(1 + eta))/stiffness
  real(dp), parameter :: axial_drag = 2*pi*xi/(slenderness_log - 0.5d0)/stiffness

  logical :: tabulated = .false.
  real(dp) :: weights(m)
  real(dp) :: integral(m, m)    ! values at the points -> their integral from the clamp
  real(dp) :: angles(m, n)      ! theta of each mode
  real(dp) :: projection(n, m)  ! values at the points -> coefficients

  ! What depends on the shape alone. It is kept, since differencing in k or chi leaves the shape as it is.
  real(dp) :: shape(n) = huge(1d0), sine(m), cosine(m)
  real(dp) :: normal(m, n), axial(m, n)  ! velocity of each mode along d1 and d3
  real(dp) :: cholesky(n, n)             ! of D

contains

  !> The Legendre polynomials of degree 0 to m at x.
  pure function legendre(x) result(p)
    real(dp), intent(in) :: x
    real(dp) :: p(0:m)
    integer :: j
    p(0:1) = [1d0, x]
    do j = 1, m - 1
      p(j + 1) = ((2*j + 1)*x*p(j) - j*p(j - 1))/(j + 1)
    end do
  end function

  !> Gauss point i of m on (-1, 1), and its weight on the unit interval.
  pure subroutine gauss_point(i, x, weight)
    integer, intent(in) :: i
    real(dp), intent(out) :: x, weight
    real(dp) :: p(0:m), slope
    integer :: iteration
    x = -cos(pi*(i - 0.25d0)/(m + 0.5d0))
    do iteration = 1, 8
      p = legendre(x)
      slope = m*(x*p(m) - p(m - 1))/(x**2 - 1)
      x = x - p(m)/slope
    end do
    weight = 1/((1 - x**2)*slope**2)
  end subroutine

  subroutine tabulate()
    real(dp) :: x, p(0:m), norms(m), coefficients(m, m), primitives(m, m)
    integer :: i, j
    norms = [(sqrt(2*j + 1d0), j=0, m - 1)]
    do i = 1, m
      call gauss_point(i, x, weights(i))
      p = legendre(x)
      coefficients(:, i) = weights(i)*norms*p(:m - 1)
      primitives(i, :) = [x + 1, p(2:) - p(:m - 2)]/(2*norms)
    end do
    integral = matmul(primitives, coefficients)
    angles = primitives(:, :n)
    projection = coefficients(:n, :)
    tabulated = .true.
  end subroutine

  !> Each column of `matrix` times `factors`.
  pure function scaled(factors, matrix)
    real(dp), intent(in) :: factors(m), matrix(m, n)
    real(dp) :: scaled(m, n)
    integer :: j
    do j = 1, n
      scaled(:, j) = factors*matrix(:, j)
    end do
  end function

  !> The integral from the clamp of (x, z) times each mode's angle, along d1 and d3.
  subroutine integrate_modes(x, z, along_normal, along_axis)
    real(dp), intent(in) :: x(m), z(m)
    real(dp), intent(out) :: along_normal(m, n), along_axis(m, n)
    real(dp) :: along_x(m, n), along_z(m, n)
    along_x = matmul(integral, scaled(x, angles))
    along_z = matmul(integral, scaled(z, angles))
    along_normal = scaled(cosine, along_x) - scaled(sine, along_z)
    along_axis = scaled(sine, along_x) + scaled(cosine, along_z)
  end subroutine

  !> Element (i, j) is the power of force j, given along d1 and d3, on the velocity of mode i.
  function power(along_normal, along_axis)
    real(dp), intent(in) :: along_normal(m, n), along_axis(m, n)
    real(dp) :: power(n, n)
    power = matmul(transpose(normal), scaled(weights, along_normal)) &
            + matmul(transpose(axial), scaled(weights, along_axis))
  end function

  subroutine set_shape(a)
    real(dp), intent(in) :: a(n)
    real(dp) :: theta(m)
    integer :: info
    if (all(a == shape)) return
    if (.not. tabulated) call tabulate()
    shape = a
    theta = matmul(angles, a)
    sine = sin(theta)
    cosine = cos(theta)
    call integrate_modes(cosine, -sine, normal, axial)
    cholesky = power(normal_drag*normal, axial_drag*axial)
    call dpotrf('L', n, cholesky, n, info)
    if (info /= 0) error stop 'the drag matrix is not positive definite'
  end subroutine

  function rate_of_change(state, chi) result(rate)
    real(dp), intent(in) :: state(2*n), chi
    real(dp) :: rate(2*n)
    integer :: info
    call set_shape(state(:n))
    rate(:n) = state(n + 1:) - state(:n)
    call dpotrs('L', n, 1, cholesky, n, rate, n, info)
    rate(n + 1:) = -state(n + 1:)/eta**2 - chi*matmul(projection, sine)/eta**3
  end function

  !> The derivative of D(a) w with respect to a.
  function drag_derivative(w) result(derivative)
    real(dp), intent(in) :: w(n)
    real(dp) :: derivative(n, n), spin(m), v1(m), v3(m), force_x(m), force_z(m), tension(m)
    real(dp) :: change1(m, n), change3(m, n)
    spin = matmul(angles, w)
    v1 = matmul(normal, w)
    v3 = matmul(axial, w)
    force_x = weights*(normal_drag*v1*cosine + axial_drag*v3*sine)
    force_z = weights*(axial_drag*v3*cosine - normal_drag*v1*sine)
    tension = -sine*matmul(force_x, integral) - cosine*matmul(force_z, integral)
    call integrate_modes(-spin*sine, -spin*cosine, change1, change3)
    derivative = matmul(transpose(angles), scaled(tension, angles)) &
                 + power(normal_drag*change1 + scaled((axial_drag - normal_drag)*v3, angles), &
                         axial_drag*change3 + scaled((axial_drag - normal_drag)*v1, angles))
  end function

  !> The derivatives of `rate`, the latest result of rate_of_change.
  subroutine jacobian(rate, chi, by_state, by_chi)
    real(dp), intent(in) :: rate(2*n), chi
    real(dp), intent(out) :: by_state(2*n, 2*n), by_chi(2*n)
    integer :: j, info
    by_state = 0
    by_state(:n, :n) = -drag_derivative(rate(:n))
    by_state(n + 1:, :n) = -chi*matmul(projection, scaled(cosine, angles))/eta**3
    do j = 1, n
      by_state(j, j) = by_state(j, j) - 1
      by_state(j, n + j) = 1
      by_state(n + j, n + j) = -1/eta**2
    end do
    call dpotrs('L', n, 2*n, cholesky, n, by_state, 2*n, info)
    by_chi(:n) = 0
    by_chi(n + 1:) = -matmul(projection, sine)/eta**3
  end subroutine

end module

! The routines that AUTO calls. Parameter 1 is chi.

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  use planar_rod
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  real(dp), intent(in) :: u(ndim), par(*)
  real(dp), intent(out) :: f(ndim)
  real(dp), intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  real(dp) :: by_chi(2*n)
  f = rate_of_change(u, par(1))
  if (ijac >= 1) call jacobian(f, par(1), dfdu, by_chi)
  if (ijac == 2) dfdp(:, 1) = by_chi
end subroutine

subroutine stpnt(ndim, u, par, t)
  use planar_rod
  implicit none
  integer, intent(in) :: ndim
  real(dp), intent(inout) :: u(ndim), par(*)
  real(dp), intent(in) :: t
  if (ndim /= 2*n) error stop 'NDIM must be twice MODES'
  u = 0
  par(1) = 0
end subroutine

! AUTO links these, but has no use for them on cycles.
subroutine bcnd
end subroutine
subroutine icnd
end subroutine
subroutine fopt
end subroutine
subroutine pvls
end subroutine
