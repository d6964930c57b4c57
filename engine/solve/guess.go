package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/model"
)

// Guess is a rough solution.
type Guess struct {
	// At sets the state at a time or place. Its error ends the solve.
	At func(state []float64, at float64) error
	// Places, if there are any, rise through the guess's own domain, closely where it changes fast.
	// That domain is stretched to the one that is wanted.
	Places []float64
	// Solution is set if the guess is one, of the same model.
	Solution *Solution
}

// sampler gives the guess as a function of s, on its own domain or else on the given one.
func (g *Guess) sampler(origin, length float64) func(state []float64, s float64) error {
	if len(g.Places) > 1 {
		origin, length = g.Places[0], g.Places[len(g.Places)-1]-g.Places[0]
	}
	return func(state []float64, s float64) error {
		if err := g.At(state, origin+length*s); err != nil {
			return callbackError{err}
		}
		if v := slices.IndexFunc(state, func(x float64) bool { return x-x != 0 }); v >= 0 {
			return callbackError{fmt.Errorf("the guess is not finite at %g", origin+length*s)}
		}
		return nil
	}
}

// rolesOf takes logarithms of the positive variables in which a guess is positive.
func rolesOf(m *model.Model, sample func(state []float64, s float64) error) ([]model.Role, error) {
	state, least := make([]float64, len(m.Vars)), slices.Repeat([]float64{math.Inf(1)}, len(m.Vars))
	for j := 0; j <= 256 && slices.Contains(m.Positive, true); j++ {
		if err := sample(state, float64(j)/256); err != nil {
			return nil, err
		}
		for v, value := range state {
			least[v] = min(least[v], value)
		}
	}
	return rolesAbove(m, least), nil
}

// discretise puts a guess on a mesh that shows its features. It does not chase kinks and noise.
func (h *shape) discretise(g *Guess, sample func(state []float64, s float64) error, params []float64) (*vector, error) {
	return h.discretiseFrom(g.Places, len(g.Places) == 0, sample, params)
}

// discretiseFrom starts from a mesh that is dense where some places are, and adapts it if asked to.
func (h *shape) discretiseFrom(places []float64, adapt bool, sample func(state []float64, s float64) error, params []float64) (*vector, error) {
	mesh := h.mesh(12)
	if count := len(places) - 1; count > 24 {
		intervals := max(min(count/10, 300, mesh.Limit()), 12)
		nodes := make([]float64, intervals+1)
		for i := range nodes {
			nodes[i] = (places[i*count/intervals] - places[0]) / (places[count] - places[0])
		}
		mesh = mesh.WithNodes(slices.Compact(nodes))
	}
	x := &vector{P: params}
	for round := 0; ; round++ {
		u, err := mesh.Interpolate(func(state []float64, s float64) error {
			err := sample(state, s)
			for v, role := range h.form.Roles {
				switch role {
				case model.Logarithmic:
					state[v] = math.Log(max(state[v], 1e-300))
				case model.Absent:
					state[v] = 0
				}
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		x.U, x.Mesh = u, mesh
		scale := sizes{Var: x.Sizes()}
		for v := range scale.Var {
			scale.Var[v] += 1e-300
		}
		estimate := mesh.Estimate(u, arclength.Allowed(x, scale, 1e-3, h.form.Logarithmic()))
		if mesh, err = estimate.Adapted(); round == 3 || !adapt || estimate.Worst() <= 1 || err != nil || mesh.Intervals() > 300 {
			return x, nil
		}
	}
}

// collapsed reports a function that is constant to within a tolerance, or against its guess.
func collapsed(x, guess *vector, tol float64) bool {
	whole, before := x.Sizes(), guess.Deviation().Sizes()
	for v, size := range x.Deviation().Sizes() {
		if size > max(tol*whole[v], 1e-6*before[v]) {
			return false
		}
	}
	return true
}

// transformed returns the periodic function x(offset + stretch·s) on a mesh.
func transformed(x *vector, mesh *colloc.Mesh, offset, stretch float64) *vector {
	return &vector{P: slices.Clone(x.P), Mesh: mesh, U: mesh.Project(func(dst []float64, v, d int, places []float64) {
		moved := make([]float64, len(places))
		for j, s := range places {
			moved[j] = offset + stretch*s
			moved[j] -= math.Floor(moved[j])
		}
		x.Sample(dst, v, d, moved)
		for j := range places {
			dst[j] *= math.Pow(stretch, float64(d))
		}
	})}
}

// repeats reports whether a periodic function runs through the same values several times, to a
// tolerance that is relative to another's amplitudes too.
func repeats(x, like *vector, times int, tol float64) bool {
	own, other, mean := x.Deviation().Sizes(), like.Deviation().Sizes(), x.Sizes()
	for v, size := range transformed(x, x.Mesh, 1/float64(times), 1).Add(-1, x).Sizes() {
		if size > tol*max(own[v], other[v])+1e-13*mean[v] {
			return false
		}
	}
	return true
}

// crossingsOfMean bounds the number of turns of a periodic function: each turn takes each variable
// that oscillates up through its mean. It counts them in the one that oscillates most for its size.
func crossingsOfMean(x *vector) (count int) {
	deviation, sizes, chosen := x.Deviation(), x.Sizes(), 0
	amplitudes := deviation.Sizes()
	for v, amplitude := range amplitudes {
		if amplitude*sizes[chosen] > amplitudes[chosen]*sizes[v] || amplitudes[chosen] == 0 {
			chosen = v
		}
	}
	values := deviation.Values(nil)[chosen*x.Count():][:x.Count()]
	for j, value := range values {
		if value <= 0 && values[(j+1)%len(values)] > 0 {
			count++
		}
	}
	return count
}

// oneTurn returns the first of the turns of a function that repeats.
func (h *shape) oneTurn(x *vector, times int) *vector {
	nodes := []float64{0}
	for _, s := range x.Mesh.Nodes {
		if s *= float64(times); s > 0 && s < 0.999 {
			nodes = append(nodes, s)
		}
	}
	mesh := x.Mesh.WithNodes(append(nodes, 1))
	if mesh.Intervals() < 4 {
		mesh = h.mesh(6)
	}
	turn := transformed(x, mesh, 0, 1/float64(times))
	turn.P[h.length()] /= float64(times)
	return turn
}
