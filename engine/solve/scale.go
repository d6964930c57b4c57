package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// influence is the size of the derivative of an equation by an unknown. Unknowns count the
// variables first, and then the free parameters.
type influence struct {
	equation, unknown int
	size              float64
}

func (h *shape) influences(x *vector, free []int) (list []influence) {
	eval, count, n := h.form.System.Evaluator(free), x.Count(), x.Variables()
	in, out := append(slices.Clone(x.U), 0), make([]float64, eval.Outputs()*count)
	if x.Mesh != nil {
		in = colloc.Inputs(nil, h.form.System, x)
	}
	if eval.Linearize(out, in, x.P, count) != nil {
		return nil
	}
	for t, entry := range slices.Concat(eval.ByVar, eval.ByFree) {
		size := dense.MaxAbs(out[(eval.Equations()+t)*count:][:count]) * math.Pow(math.Pi, float64(entry.Order))
		if t >= len(eval.ByVar) {
			entry.Index += n
		}
		if size > 0 && entry.Equation < n {
			list = append(list, influence{entry.Equation, entry.Index, size})
		}
	}
	return list
}

// beside moves a point a little, so that no derivative vanishes by chance.
func beside(x *vector, free []int) *vector {
	moved := x.Clone()
	dense.Scale(moved.U, 0.97)
	for j, p := range free {
		moved.P[p] *= 1.02 + 0.01*math.Sin(float64(j))
	}
	return moved
}

// balances gives, for each unknown, the size at which its terms match the others in the equations
// that hold it, or 0 if no other term has a size. It does not depend on anyone's units.
func balances(list []influence, known []float64, equations int) []float64 {
	own, total := make([]float64, equations*len(known)), make([]float64, equations)
	for _, term := range list {
		own[term.equation*len(known)+term.unknown] += term.size
	}
	result, votes := make([]float64, len(known)), make([]float64, len(known))
	for i := range total {
		row := own[i*len(known):][:len(known)]
		for j, size := range row {
			if !(size > 0) {
				continue
			}
			if others := dense.Dot(row[:j], known) + dense.Dot(row[j+1:], known[j+1:]); others > 0 {
				result[j] += math.Log(others / size)
				votes[j]++
			}
		}
	}
	for j, count := range votes {
		if count > 0 {
			result[j] = math.Exp(result[j] / count)
		}
	}
	return result
}

// naturalScale gives the sizes of the variables and of the free parameters at x. An unknown that
// is zero, or mere rounding, gets the size at which it would matter. A positive entry of given
// overrides the size of that parameter.
func (h *shape) naturalScale(x *vector, free []int, given map[int]float64) sizes {
	n, known := x.Variables(), x.Sizes()
	for v, role := range h.form.Roles {
		if role != model.Plain {
			known[v] = max(known[v], 1)
		}
	}
	for _, p := range free {
		size := math.Abs(x.P[p])
		if given[p] > 0 {
			size = given[p]
		} else if p == h.unfolding() {
			size = 1
		} else if slices.Contains(h.sources(), p) {
			size = 0
		}
		known = append(known, size)
	}
	list := h.influences(beside(x, free), free)
	if list == nil {
		list = h.influences(x, free)
	}
	for j, balance := range balances(list, known, n) {
		if j >= n && free[j-n] == h.speed() && given[h.speed()] == 0 {
			known[j] = max(known[j], 0.01*balance)
		} else if j < n && known[j] < 1e-14*balance {
			known[j] = 0
		}
	}
	for j, size := range known { // one that no equation holds needs no round of its own
		if size == 0 && !slices.ContainsFunc(list, func(term influence) bool { return term.unknown == j }) {
			known[j] = 1
		}
	}
	for slices.Contains(known, 0) {
		seed := slices.Index(known, 0)
		for j, balance := range balances(list, known, n) {
			if known[j] == 0 && balance > 0 && balance < math.Inf(1) {
				known[j], seed = balance, -1
			}
		}
		if seed >= 0 {
			known[seed] = 1
		}
	}
	scale := sizes{P: slices.Repeat([]float64{1}, len(x.P)), Var: known[:n:n]}
	for j, p := range free {
		scale.P[p] = known[n+j]
	}
	return scale
}

// offsets gives the means that are far larger than their variable's scale, or nil if none is.
func offsets(n *node) *vector {
	origin := &vector{U: n.X.Means(), P: n.X.P}
	for v, mean := range origin.U {
		origin.U[v] = denoised(mean, 2*n.Scale.Var[v])
	}
	if dense.MaxAbs(origin.U) == 0 {
		return nil
	}
	return origin
}

// zoom is the factor, below 1, by which an oscillation that is tiny against its mean shrinks the scale.
func (h *shape) zoom(x *vector, scale sizes) float64 {
	if !h.periodic() || h.flat {
		return 1
	}
	largest := 0.0
	for v, amplitude := range x.Deviation().Sizes() {
		largest = max(largest, amplitude/scale.Var[v])
	}
	if largest < 1e-12 {
		return 1
	}
	return min(1, max(100*largest, 1e-6))
}

// converge solves from a rough guess, and then again in the scale of the solution, so that the
// tolerance is relative to that and not to the guess.
func (h *shape) converge(c *arclength.Curve, guess *vector) (*vector, error) {
	scale := h.naturalScale(guess, c.Free, nil)
	x, err := c.Solve(guess.Clone(), scale)
	for round := 0; err == nil && round < 6; round++ {
		x = h.snap(c, x, scale)
		before, shrunk := scale, false
		scale = h.naturalScale(x, c.Free, nil)
		for v, size := range scale.Var {
			shrunk = shrunk || size < 0.01*before.Var[v]
		}
		if !shrunk {
			return x, h.check(x, scale, c.Tol)
		}
		x, err = c.Solve(x, scale)
	}
	if err == nil {
		err = arclength.ErrDiverged
	}
	return nil, err
}

// snap sets to zero the variables that are far below their scale, if the equations agree.
func (h *shape) snap(c *arclength.Curve, x *vector, scale sizes) *vector {
	before := x.Sizes()
	small := func(v int) bool { return before[v] < 1e-9*scale.Var[v] && h.form.Roles[v] == model.Plain }
	snapped := zeroed(x, small)
	if slices.Equal(snapped.Sizes(), before) {
		return x
	}
	settled := snapped.Clone()
	if c.Settle(settled, scale) != nil {
		return x
	}
	after := settled.Sizes()
	return zeroed(settled, func(v int) bool {
		return small(v) && after[v] <= max(1e-3*before[v], 1e-16*scale.Var[v]) && after[v] != before[v]
	})
}

// zeroed returns x with some variables set to zero.
func zeroed(x *vector, chosen func(v int) bool) *vector {
	result := x.Clone()
	for v := range x.Variables() {
		switch {
		case !chosen(v):
		case x.Mesh == nil:
			result.U[v] = 0
		default:
			x.Mesh.Clear(result.U, v)
		}
	}
	return result
}
