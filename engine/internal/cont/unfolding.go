package cont

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
)

// Unfolding is the surface of solutions when a forcing of size β is added to a setup's equations.
// A simple branch point is a saddle of β on it, at β = 0, and the two branches are its level
// curves: Moore, Numer. Funct. Anal. Optim. 2 (1980) 441.
type Unfolding struct {
	surface *arclength.Curve
	// slot is that of β.
	slot int
	// frame spans the tangent plane at the anchor.
	frame []*Vector
}

// unfolded returns the setup with the forcing unknown too.
func (c *Setup) unfolded() *Setup { return c.Freeing(c.System().Unfolding()) }

// NewUnfolding unfolds a setup.
func NewUnfolding(ctx context.Context, c *Setup) *Unfolding {
	return &Unfolding{surface: c.unfolded().Curve(ctx), slot: c.System().Unfolding()}
}

// TangentPlane gives an orthonormal basis of it. At a branch point it holds the tangents of both branches.
func (u *Unfolding) TangentPlane(x *Vector, scale Scale) ([]*Vector, error) {
	basis, _, err := u.surface.Directions(x, scale)
	return basis, err
}

func (u *Unfolding) anchor(x *Vector, scale Scale) (err error) {
	u.frame, err = u.TangentPlane(x, scale)
	return err
}

// gradient is that of β, along the frame as it projects on the tangent plane at x.
func (u *Unfolding) gradient(x *Vector, scale Scale) ([]float64, error) {
	basis, err := u.TangentPlane(x, scale)
	gradient := make([]float64, len(u.frame))
	for i := range gradient {
		for _, direction := range basis {
			gradient[i] += u.surface.Dot(direction, u.frame[i], scale) * direction.P[u.slot]
		}
	}
	return gradient, err
}

func (u *Unfolding) constraint() arclength.Constraint {
	return arclength.Constraint{Anchor: u.anchor, Values: u.gradient}
}

// hessian is that of β in the frame, times 2.
func (u *Unfolding) hessian(x *Vector, scale Scale) (hessian [2][2]float64, err error) {
	for j, direction := range u.frame {
		for _, side := range []float64{hessianStep, -hessianStep} {
			gradient, err := u.gradient(x.Plus(side, direction), scale)
			if err != nil {
				return hessian, err
			}
			hessian[0][j] += gradient[0] / side
			hessian[1][j] += gradient[1] / side
		}
	}
	return hessian, nil
}

// branches gives the directions of the two branches at a branch point, the one nearer to a known
// direction first. If the point is degenerate, these are that direction and its normal.
func (u *Unfolding) branches(x, known *Vector, scale Scale) (old, other *Vector, err error) {
	if err := u.anchor(x, scale); err != nil {
		return nil, nil, err
	}
	h, err := u.hessian(x, scale)
	if err != nil {
		return nil, nil, err
	}
	// Along the angle θ the second derivative is mean + swing·cos(2θ − phase).
	mean, p, q := h[0][0]+h[1][1], h[0][0]-h[1][1], h[0][1]+h[1][0]
	swing, phase := math.Hypot(p, q), math.Atan2(q, p)
	along := math.Atan2(u.surface.Dot(u.frame[1], known, scale), u.surface.Dot(u.frame[0], known, scale))
	first, second := along, along+math.Pi/2
	if swing > flatHessian && math.Abs(mean) < swing {
		opening := math.Acos(-mean / swing)
		first, second = (phase+opening)/2, (phase-opening)/2
		if math.Abs(math.Sin(first-along)) > math.Abs(math.Sin(second-along)) {
			first, second = second, first
		}
	}
	direction := func(θ float64) *Vector {
		d := u.frame[0].Clone().Times(math.Cos(θ)).Add(math.Sin(θ), u.frame[1])
		d.P[u.slot] = 0
		return d
	}
	return direction(first).Times(math.Copysign(1, math.Cos(first-along))), direction(second), nil
}
