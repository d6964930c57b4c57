package solve

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
)

// unfolding is the surface of solutions when a forcing of size β is added to a course's equations.
// A simple branch point is a saddle of β on it, at β = 0, and the two branches are its level
// curves: Moore, Numer. Funct. Anal. Optim. 2 (1980) 441.
type unfolding struct {
	*course
	surface *arclength.Curve
	// frame spans the tangent plane at the anchor.
	frame []*vector
}

// unfolded returns the course with the forcing unknown too.
func (c *course) unfolded() *course {
	other := *c
	other.moving = with(c.moving, c.unfolding())
	return &other
}

func newUnfolding(ctx context.Context, c *course) *unfolding {
	return &unfolding{course: c, surface: c.unfolded().newCurve(ctx)}
}

func (u *unfolding) anchor(x *vector, scale sizes) (err error) {
	u.frame, _, err = u.surface.Directions(x, scale)
	return err
}

// gradient is that of β, along the frame as it projects on the tangent plane at x.
func (u *unfolding) gradient(x *vector, scale sizes) ([]float64, error) {
	basis, _, err := u.surface.Directions(x, scale)
	gradient := make([]float64, len(u.frame))
	for i := 0; i < len(gradient) && err == nil; i++ {
		for _, direction := range basis {
			gradient[i] += u.surface.Dot(direction, u.frame[i], scale) * direction.P[u.unfolding()]
		}
	}
	return gradient, err
}

func (u *unfolding) constraint() arclength.Constraint {
	return arclength.Constraint{Anchor: u.anchor, Values: u.gradient}
}

// branches gives the directions of the two branches at a branch point, the one nearer to a known
// direction first. If the point is degenerate, these are that direction and its normal.
func (u *unfolding) branches(x, known *vector, scale sizes) (old, other *vector, err error) {
	if err := u.anchor(x, scale); err != nil {
		return nil, nil, err
	}
	const step = 1e-5
	var hessian [2][2]float64
	for j, direction := range u.frame {
		for _, side := range []float64{step, -step} {
			gradient, err := u.gradient(x.Clone().Add(side, direction), scale)
			if err != nil {
				return nil, nil, err
			}
			hessian[0][j], hessian[1][j] = hessian[0][j]+gradient[0]/side, hessian[1][j]+gradient[1]/side
		}
	}
	// Along the angle θ the second derivative is mean + swing·cos(2θ − phase).
	mean, p, q := hessian[0][0]+hessian[1][1], hessian[0][0]-hessian[1][1], hessian[0][1]+hessian[1][0]
	swing, phase := math.Hypot(p, q), math.Atan2(q, p)
	along := math.Atan2(u.surface.Dot(u.frame[1], known, scale), u.surface.Dot(u.frame[0], known, scale))
	first, second := along, along+math.Pi/2
	if swing > 1e-7 && math.Abs(mean) < swing {
		opening := math.Acos(-mean / swing)
		if first, second = (phase+opening)/2, (phase-opening)/2; math.Abs(math.Sin(first-along)) > math.Abs(math.Sin(second-along)) {
			first, second = second, first
		}
	}
	direction := func(θ float64) *vector {
		d := u.frame[0].Clone().Times(math.Cos(θ)).Add(math.Sin(θ), u.frame[1])
		d.P[u.unfolding()] = 0
		return d
	}
	return direction(first).Times(math.Copysign(1, math.Cos(first-along))), direction(second), nil
}
