package solve

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/model"
)

// shifted is a Problem whose Newton step is a linearly implicit Euler step of length 1/shift.
type shifted struct {
	arclength.Problem
	slot  int
	shift float64
}

func (s *shifted) Factor(x *vector, scale sizes) error {
	x.P[s.slot] = s.shift
	defer func() { x.P[s.slot] = 0 }()
	return s.Problem.Factor(x, scale)
}

// relax lets a profile evolve in the frame that keeps it in place, with ever longer steps, and so
// finds an attracting wave or front from afar: the freezing method of Beyn and Thümmler, SIAM J.
// Appl. Dyn. Syst. 3 (2004) 85. If the profile then breaks up, the calmest one comes with the error.
func (h *shape) relax(ctx context.Context, start *vector) (calmest *vector, err error) {
	const stride = 0.1 // the relative change in one step
	c := h.curve(ctx, h.unknown, 1e-4)
	x, d := start.Clone(), new(vector)
	problem := &shifted{Problem: c.Problem, slot: h.model.Index(model.Shift)}
	if a := h.sensitivityAt(x, nil); a != nil {
		for v := range a.variables {
			problem.shift = max(problem.shift, 10*a.row(v)[v])
		}
	}
	for step, first, leastRate := 0, problem.shift, math.Inf(1); step < 600; step++ {
		progress(ctx, func() string { return "relaxing the guess" })
		scale := h.naturalScale(x, c.Free, nil)
		problem.Anchor(x, scale)
		err := ctx.Err()
		if err == nil {
			err = problem.Factor(x, scale)
		}
		if err == nil {
			err = problem.Correction(d, x)
		}
		if err != nil {
			return calmest, err
		}
		change, spread := 0.0, x.Deviation().Sizes()
		for v, size := range d.Sizes() {
			change = max(change, size/max(spread[v], 0.1*scale.Var[v]))
		}
		if change > 2*stride && problem.shift < 1e4*first {
			problem.shift *= 3
			continue
		}
		if x.Add(1, d); change < 1e-4 && problem.shift < 1e-4*first {
			return x, nil
		}
		if change*problem.shift < leastRate {
			calmest, leastRate = x.Clone(), change*problem.shift
		}
		problem.shift /= min(1.6, math.Sqrt(stride/change))
		if estimate := x.Mesh.Estimate(x.U, arclength.Allowed(x, scale, c.Tol, c.Logarithmic)); estimate.Worst() > 1 {
			mesh, err := estimate.Adapted()
			if err != nil || mesh.Intervals() > 2000 {
				return calmest, arclength.ErrDiverged
			}
			x = x.On(mesh)
		}
	}
	return x, nil
}
