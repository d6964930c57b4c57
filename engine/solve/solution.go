package solve

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/model"
)

// Label says what is special about a point of a branch.
type Label string

// The labels.
const (
	Fold           Label = "fold"
	BranchPoint    Label = "branch"
	Hopf           Label = "hopf"
	PeriodDoubling Label = "period_doubling"
	Torus          Label = "torus"
	Homoclinic     Label = "homoclinic"
	Eckhaus        Label = "eckhaus"
	Instability    Label = "instability"
	Cusp           Label = "cusp"
	BogdanovTakens Label = "bogdanov_takens"
	Bautin         Label = "bautin"
	Resonance      Label = "resonance"
	PushedPulled   Label = "pushed_pulled"
)

// Labels lists all labels.
func Labels() []Label {
	return []Label{Fold, BranchPoint, Hopf, PeriodDoubling, Torus, Homoclinic, Eckhaus, Instability, Cusp, BogdanovTakens, Bautin, Resonance, PushedPulled}
}

// Solution is a solution of a model, converged to a tolerance.
type Solution struct {
	*shape
	x   *vector
	tol float64
	*derived

	label Label
	// course is that of the branch which the solution is on, and node its place there.
	course *course
	node   *node
	// defined is the condition that singles the point out on its branch.
	defined *condition
	// twin is the same point as a regular one of another branch, such as the equilibrium at which
	// an orbit is born.
	twin *Solution
	// special is the point as the branch has it, if :where has defined it anew.
	special *Solution
}

// derived holds what is computed when it is first asked for.
type derived struct {
	extrema       memo[[2][]float64]
	eigenvalues   memo[[]complex128]
	floquet       memo[floquetSpectrum]
	sideband      memo[sideband]
	rightmost     memo[Point]
	peaks         memo[[]Point]
	middle        memo[float64]
	monitors      memo[[]float64]
	discontinuous memo[bool]
	truncation    memo[float64]
	// admitted marks a solution that has passed the gate. It is set before the solution is shared.
	admitted bool
}

func (h *shape) solution(x *vector, tol float64) *Solution {
	return &Solution{shape: h, x: x, tol: tol, derived: new(derived)}
}

// marked returns the solution as the point that a condition defines.
func (s *Solution) marked(label Label, defined *condition) *Solution {
	marked := *s
	marked.label, marked.defined = label, defined
	return &marked
}

// Model is the model that is solved.
func (s *Solution) Model() *model.Model { return s.model }

// Kind says what the solution is.
func (s *Solution) Kind() Kind { return s.kind }

// Label is empty except at a special point.
func (s *Solution) Label() Label { return s.label }

// Tol is the relative tolerance that the solution meets.
func (s *Solution) Tol() float64 { return s.tol }

// Params gives the values of the model's parameters.
func (s *Solution) Params() []float64 { return slices.Clone(s.x.P[:len(s.model.Params)]) }

// Uniform reports whether the solution is the same at all times and places.
func (s *Solution) Uniform() bool { return s.flat }

// span gives the time or place at s = 0, and the length of the domain.
func (s *Solution) span() (origin, length float64) {
	switch s.kind {
	case BVP:
		return s.model.Interval[0], s.model.Interval[1] - s.model.Interval[0]
	case Front:
		return -s.frontMiddle() * s.x.P[s.length()], s.x.P[s.length()]
	case Equilibrium:
		return 0, 1
	}
	return 0, s.x.P[s.length()]
}

// Domain gives the first and the last time or place of the computed solution.
func (s *Solution) Domain() (from, to float64) {
	origin, length := s.span()
	return origin, origin + length
}

// Places gives rising times or places, as close as the solution needs for a smooth picture.
func (s *Solution) Places() []float64 {
	origin, length := s.span()
	if s.flat {
		return []float64{origin, origin + length}
	}
	pieces := max(12, 400/s.x.Mesh.Intervals())
	places := s.x.Mesh.Split(func(int) int { return pieces }).Nodes
	for j := range places {
		places[j] = origin + length*places[j]
	}
	return places
}

// Eval gives the state at a time or place: periodically for an orbit or wave, and otherwise at the
// nearest point of the domain.
func (s *Solution) Eval(at float64) []float64 {
	state := s.unknownsAt(at)
	for v := range state {
		state[v] = s.plain(v, state[v])
	}
	return state
}

// EvalLog gives the logarithms of the state, even where that is too small for a number.
func (s *Solution) EvalLog(at float64) []float64 {
	state := s.unknownsAt(at)
	for v, role := range s.form.Roles {
		if role != model.Logarithmic {
			state[v] = math.Log(state[v])
		}
	}
	return state
}

func (s *Solution) unknownsAt(at float64) []float64 {
	origin, length := s.span()
	place := (at - origin) / length
	if s.periodic() {
		place -= math.Floor(place)
	}
	return stateAt(s.x, min(max(place, 0), 1))
}

func stateAt(x *vector, place float64) []float64 {
	state := make([]float64, x.Variables())
	for v := range state {
		x.Sample(state[v:], v, 0, []float64{place})
	}
	return state
}

// Extrema gives the least and the greatest value of each variable.
func (s *Solution) Extrema() (least, most []float64) {
	both, _ := s.extrema.get(func() (both [2][]float64, _ error) {
		for v := range s.model.Vars {
			low, high := s.x.U[v], s.x.U[v]
			if !s.flat {
				low, high = s.x.Mesh.Extrema(s.x.U, v)
			}
			both[0], both[1] = append(both[0], s.plain(v, low)), append(both[1], s.plain(v, high))
		}
		return both, nil
	})
	return slices.Clone(both[0]), slices.Clone(both[1])
}

// Mean gives the mean of each variable over the domain.
func (s *Solution) Mean() []float64 {
	return s.x.Mean(func(v int, value, _ float64) float64 { return s.plain(v, value) })
}

func (s *Solution) norm() float64 {
	sum := 0.0
	for _, square := range s.x.Mean(func(v int, value, _ float64) float64 { return s.plain(v, value) * s.plain(v, value) }) {
		sum += square
	}
	return math.Sqrt(sum)
}

// Stable reports whether no small perturbation grows. At a bifurcation, where one neither grows
// nor decays, rounding decides.
func (s *Solution) Stable(ctx context.Context) (bool, error) {
	switch {
	case s.kind == BVP:
		return false, &Undefined{"stability", "a boundary value problem has no time"}
	case s.kind == Front:
		return false, &Undefined{"stability", "the point spectrum of a front is not computed"}
	case s.kind == Orbit && s.model.Kind == model.PDE:
		return false, &Undefined{"stability", "the multipliers of a uniform oscillation hold for uniform perturbations only"}
	case s.kind == Orbit:
		return s.orbitStable(ctx)
	case s.kind == Wave && !s.flat:
		if band, err := s.band(ctx); err == nil && band.diffusion < -band.blur(s.tol) {
			return false, nil
		}
		fallthrough
	case s.model.Kind == model.PDE:
		rightmost, err := s.rightmostPoint(ctx)
		return real(rightmost.Lambda) <= 0, err
	}
	values, err := s.Eigenvalues()
	return err == nil && growthOf(values, 0) < 0, err
}

// fresh returns the unknowns without what a branch added to them.
func (s *Solution) fresh() *vector {
	x := s.x.Clone()
	x.P = x.P[:s.width()]
	x.P[s.unfolding()] = 0
	return x
}

// width is the number of parameters and slots of a solution on no branch.
func (h *shape) width() int {
	if h.kind == Front {
		return h.front.width(h.model)
	}
	return h.model.Width()
}
