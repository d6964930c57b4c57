package solve

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/kind/front"
	"github.com/rpslua/rpslua/engine/model"
)

// Solution is a solution of a model, converged to a tolerance.
type Solution struct{ inner *cont.Solution }

// handleList holds the Solutions of one solution, with each of its marks.
type handleList struct {
	lock sync.Mutex
	all  []*Solution
}

var handles cont.Result[*handleList]

// handleOf always gives the same pointer for the same solution, so that callers can compare them.
func handleOf(s *cont.Solution) *Solution {
	if s == nil {
		return nil
	}
	list, _ := handles.Get(s, func() (*handleList, error) { return new(handleList), nil })
	list.lock.Lock()
	defer list.lock.Unlock()
	for _, handle := range list.all {
		if handle.inner == s {
			return handle
		}
	}
	list.all = append(list.all, &Solution{s})
	return list.all[len(list.all)-1]
}

func handlesOf(solutions []*cont.Solution) (list []*Solution) {
	for _, s := range solutions {
		list = append(list, handleOf(s))
	}
	return list
}

func found(s *cont.Solution, err error) (*Solution, error) {
	if err != nil {
		return nil, err
	}
	return handleOf(s), nil
}

// Model is the model that is solved.
func (s *Solution) Model() *model.Model { return s.inner.Model() }

// Kind says what the solution is.
func (s *Solution) Kind() Kind { return s.inner.Kind() }

// Label is empty except at a special point.
func (s *Solution) Label() Label { return s.inner.Label }

// Tol is the relative tolerance that the solution meets.
func (s *Solution) Tol() float64 { return s.inner.Tol }

// Params gives the values of the model's parameters.
func (s *Solution) Params() []float64 { return s.inner.Params() }

// Uniform reports whether the solution is the same at all times and places.
func (s *Solution) Uniform() bool { return s.inner.X.Plain() }

func (s *Solution) view() cont.View { return s.inner.Formulation.View(s.inner) }

// Domain gives the first and the last time or place of the computed solution.
func (s *Solution) Domain() (from, to float64) {
	view := s.view()
	return view.From, view.To
}

// Places gives rising times or places, as close as the solution needs for a smooth picture.
func (s *Solution) Places() []float64 { return s.view().Places() }

// Eval gives the state at a time or place: periodically for an orbit, cycle or wave, and otherwise at the
// nearest point of the domain.
func (s *Solution) Eval(at float64) []float64 { return s.inner.Eval(at) }

// EvalLog gives the logarithms of the state, even where that is too small for a number.
func (s *Solution) EvalLog(at float64) []float64 {
	state := s.view().At(at)
	for v, role := range s.inner.System().Form.Roles {
		if role != model.Logarithmic {
			state[v] = math.Log(state[v])
		}
	}
	return state
}

// Extrema gives the least and the greatest value of each variable.
func (s *Solution) Extrema() (least, most []float64) {
	least, most = s.inner.Extrema()
	return slices.Clone(least), slices.Clone(most)
}

// Mean gives the mean of each variable over the domain.
func (s *Solution) Mean() []float64 { return s.inner.System().Means(s.inner.X) }

// Reserved lists the main built-in measures. A parameter, variable or monitor may take the name of
// one, which is then reached with a leading dot, as in ".period".
func Reserved() []string {
	return []string{"period", "wavelength", "speed", "norm", "group_velocity", "phase_diffusion", "max_growth"}
}

// Measures lists the names that Get takes.
func (s *Solution) Measures() []string { return s.inner.Measures() }

// Get gives a measure. The error is an *Undefined if this solution, unlike others of its kind,
// does not have it.
func (s *Solution) Get(ctx context.Context, name string) (float64, error) {
	return s.inner.Get(ctx, name)
}

// Pushed reports whether the nonlinear terms drive a front into an unstable state faster than
// small perturbations spread.
func (s *Solution) Pushed() (bool, error) { return front.Pushed(s.inner) }

// Ends gives the uniform states that a front joins, or nil for other solutions.
func (s *Solution) Ends() [][]float64 { return front.Ends(s.inner) }
