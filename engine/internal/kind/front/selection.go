package front

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/stability"
)

// PushedPulled labels a point at which the selection changes.
const PushedPulled cont.Label = "pushed_pulled"

// Pushed reports whether the nonlinear terms drive a front into an unstable state faster than
// small perturbations spread.
func Pushed(s *cont.Solution) (bool, error) {
	if f, is := s.Formulation.(*formulation); is && f.selection != bistable {
		if _, unstable := f.spreading(s.X.P, f.lead); unstable {
			return f.selection == pushed, nil
		}
	}
	return false, report.Lacks("pushed or pulled front", "only a front into an unstable state is one or the other")
}

// consistency is positive where a front's selection is the right one, and vanishes where it changes.
// For a pushed front it is the gap between the steep exponent and the other. A pulled one ends in
// (a·z + b)·exp(νz), and it is a, which turns negative when the tail would overshoot.
func (s shape) consistency() (float64, error) {
	t, err := s.f.tailAt(s.x.P, s.f.lead, 0)
	if err != nil {
		return 0, err
	}
	sum, _, rest := s.f.leadingPair(t, s.x.P)
	if s.f.selection == pushed {
		return 2*s.x.P[s.f.decay()]/sum - 1, nil
	}
	return s.shallowPart(t, sum/2, sum/2, rest), nil
}

// monotonicity is positive for a front of a given speed that is faster than the selected one. Below
// the linear speed the tail oscillates, and below that of a pushed front its shallow mode changes sign.
func (s shape) monotonicity() (float64, error) {
	lead, speed := s.f.lead, s.speed()
	spread, unstable := s.f.spreading(s.x.P, lead)
	if !unstable || math.IsNaN(spread.speed) {
		return math.NaN(), nil
	}
	steep, shallow := spread.rateAt(speed, 1), spread.rateAt(speed, -1)
	t, err := s.f.tailAt(s.x.P, lead, 0)
	if err != nil {
		return 0, err
	}
	_, _, rest := stability.PairNear(t.roots, complex(steep, 0), complex(shallow, 0))
	excess := outward(lead) * (speed - spread.speed) / max(math.Abs(speed), math.Abs(spread.speed))
	return scalar.Chop(min(excess, s.shallowPart(t, steep, shallow, rest)), marginTols*s.tol), nil
}

// leadingOffset gives Z less the end state, as far out on the leading tail as that can be trusted. Between nodes a
// coarse tail is not accurate, but at them it keeps to its modes exactly.
func (s shape) leadingOffset(t tail, invaders []bool, shallow, folds float64) []float64 {
	lead, mesh := s.f.lead, colloc.MeshOf(s.x)
	for v, spread := range s.x.Spreads() { // the tail must stay above the rounding of the state
		if invaders[v] && spread > 0 {
			folds = min(folds, math.Log(spread/(faintestTail*math.Abs(t.state[v]))))
		}
	}
	reach := min(folds/math.Abs(shallow*s.length()), outermostShare*math.Abs(float64(lead)-s.middle()))
	i, _ := slices.BinarySearch(mesh.Nodes, s.middle()+outward(lead)*reach)
	offset, _ := s.f.offset(mesh.AtNode(s.x.U, i+lead-1), t.state, s.length())
	return offset
}

// shallowPart gives the share of a leading tail that is not its steep mode: positive if that part lies
// on the side of the front, and negative if it overshoots. The rest are the tail's other exponents.
// Variables that are only driven may have longer tails, and do not count.
func (s shape) shallowPart(t tail, steep, shallow float64, rest []complex128) float64 {
	lead, invaders, folds := s.f.lead, s.f.invaders(s.x.P), selectingFolds
	if steep != shallow {
		folds = unselectingFolds
	}
	y, ν := dense.Complex(s.leadingOffset(t, invaders, shallow, folds)), complex(shallow, 0)
	// without applies (A − root)/divisor, which removes that mode.
	without := func(y []complex128, root, divisor complex128) []complex128 {
		image := make([]complex128, t.n)
		for j, entry := range t.matrix {
			image[j/t.n] += complex(entry, 0) * y[j%t.n] / divisor
		}
		dense.AddScaledComplex(image, -root/divisor, y)
		return image
	}
	for _, root := range rest {
		y = without(y, root, ν-root)
	}
	remainder, ends := without(y, complex(steep, 0), ν), s.f.states(s.x.P)
	sizes := s.f.system.NaturalScale(s.x, nil, nil).Var
	part, whole, j := 0.0, 0.0, 0
	for v, order := range s.f.system.Form.Orders {
		if order > 0 && invaders[v] {
			part -= real(remainder[j]) * (ends[1-lead][v] - ends[lead][v]) / (sizes[v] * sizes[v])
			whole += math.Abs(real(y[j])) / sizes[v]
		}
		j += order
	}
	return part / whole
}

// pushedPulledTest finds where the selection changes, and goes on with the other one.
func (f *formulation) pushedPulledTest(l *cont.Locator) *cont.TestFunction {
	other := pushed
	if f.selection == pushed {
		other = pulled
	}
	return &cont.TestFunction{
		NoPairs: true,
		Value:   func(p *cont.Point) (float64, error) { return shapeOf(p.Solution).consistency() },
		Found: func(at *cont.Point, _ bool) (*cont.Point, error) {
			event := at.Labelled(PushedPulled, &cont.Condition{})
			event.End = string(PushedPulled)
			event.Restart = f.selecting(other, f.lead).takeOver(l, event, at.X().Clone())
			return event, nil
		},
	}
}

func (f *formulation) Define(c *cont.Condition) *cont.Equation {
	if c.Label != PushedPulled {
		return nil
	}
	return &cont.Equation{Residual: func(_ context.Context, s *cont.Solution) (float64, error) { return shapeOf(s).consistency() }}
}

// Track follows a change of the selection as a pushed front, for which its condition is exact.
func (f *formulation) Track(_ context.Context, _ *cont.Solution, setup *cont.Setup, kept *cont.Condition) (*cont.Setup, error) {
	if kept.Label == PushedPulled {
		return setup.Reformulated(f.selecting(pushed, f.lead)), nil
	}
	return setup, nil
}
