! A Hopf normal form with six followers, so that AUTO's lines wrap. Its orbits have radius sqrt(mu)
! and period 2 pi / omega. With IPS = 4 it is instead u'' = -lambda exp(u), u(0) = u(1) = 0.
subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  integer ndim, icp(*), ijac, i
  double precision u(ndim), par(*), f(ndim), dfdu(*), dfdp(*), r2
  if (ndim == 2) then
    f = (/u(2), -par(1) * exp(u(1))/)
    return
  end if
  r2 = u(1)**2 + u(2)**2
  f(1) = (par(1) - r2) * u(1) - par(2) * u(2)
  f(2) = (par(1) - r2) * u(2) + par(2) * u(1)
  do i = 3, ndim
    f(i) = i + r2 - u(i)
  end do
end subroutine

subroutine stpnt(ndim, u, par, t)
  integer ndim, i
  double precision u(ndim), par(*), t
  u = 0
  if (ndim == 2) return
  par(1:2) = (/-1d0, 2d0/)
  u(3:) = (/(i, i = 3, ndim)/)
end subroutine

subroutine bcnd(ndim, par, icp, nbc, u0, u1, fb, ijac, dbc)
  integer ndim, icp(*), nbc, ijac
  double precision par(*), u0(ndim), u1(ndim), fb(nbc), dbc(*)
  fb = (/u0(1), u1(1)/)
end subroutine

subroutine icnd
end subroutine

subroutine fopt
end subroutine

subroutine pvls
end subroutine
