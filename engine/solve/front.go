package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// FrontRequest says which front or pulse is wanted.
type FrontRequest struct {
	// Left and Right are near uniform states.
	Left, Right []float64
	// Guess is a profile in z, and may be nil if the ends differ.
	Guess *Guess
	// SpeedGuess may be NaN. So may Speed, which asks for a front faster than the selected one.
	// If both are 0, neither is given.
	SpeedGuess, Speed float64
}

// FindFront finds the front between two uniform states: into an unstable one, the selected front.
func FindFront(ctx context.Context, m *model.Model, settings Settings, r FrontRequest) (*Solution, error) {
	settings, err := settings.complete(m, model.PDE)
	if err == nil {
		r.Guess, err = r.Guess.complete(m)
	}
	if err == nil {
		err = cmp.Or(checkState(m, "Left", r.Left), checkState(m, "Right", r.Right))
	}
	if err != nil {
		return nil, err
	}
	if r.Speed == 0 && r.SpeedGuess == 0 {
		r.Speed, r.SpeedGuess = math.NaN(), math.NaN()
	}
	if len(m.Conserved()) > 0 {
		return nil, errors.New("the model conserves a quantity, so its uniform states are not isolated; integrate the conservation law once, and use rps.bvp")
	}
	ends, err := r.endStates(ctx, m, settings)
	if err != nil {
		return nil, err
	}
	h, err := r.shape(m, settings.Params, ends)
	if err != nil {
		return nil, err
	}
	p := append(settings.slots(m), slices.Concat(ends[left], ends[right], []float64{0})...)
	front, err := h.frontFrom(ctx, p, settings.Tol, r)
	if err == nil {
		front, err = front.admit(ctx, front.unknown)
	}
	if err != nil {
		what := fmt.Sprintf("no front was found that joins %s on the left to %s on the right", describeState(m, ends[left]), describeState(m, ends[right]))
		if slices.Equal(ends[left], ends[right]) {
			what = "no pulse was found on " + describeState(m, ends[left])
		}
		if errors.Is(err, errHigherElsewhere) || errors.Is(err, errOscillatory) || errors.Is(err, errTerrace) {
			return nil, fmt.Errorf("%s%s: %w", what, h.atParams(p), err)
		}
		return nil, failed(ctx, err, what+h.atParams(p), h.frontRemedy(ends, p))
	}
	front.warnIfCut(ctx)
	return front, nil
}

func (h *shape) frontRemedy(ends [2][]float64, p []float64) string {
	for _, state := range ends {
		if flatShape(h.model, Equilibrium).solution(&vector{P: p, U: state}, 0).multiplicity(0) > 0 {
			return "The state " + describeState(h.model, state) + " has a zero eigenvalue, as on a line of uniform states, and such ends are not supported; " +
				"pose the front with rps.bvp, or simulate it"
		}
	}
	return "There may be none, as when another state comes between the two; or give a closer `guess` and a `speed_guess`. " +
		"Diffusion that vanishes at an end needs rounding off"
}

// endStates converges the ends, which must be close to uniform states already.
func (r FrontRequest) endStates(ctx context.Context, m *model.Model, settings Settings) (ends [2][]float64, err error) {
	if err := requireSteady(m); err != nil {
		return ends, err
	}
	for end, given := range [][]float64{r.Left, r.Right} {
		name := []string{"left", "right"}[end]
		state, err := FindEquilibrium(ctx, m, settings, given)
		if fatal(ctx, err) {
			return ends, err
		} else if err != nil {
			return ends, fmt.Errorf("`%s` is not a uniform state, and %w", name, err)
		}
		ends[end] = state.x.U
		if distance(given, ends[end]) > 0.05*max(distance(r.Left, r.Right), dense.Norm(given)) && dense.Norm(given) > 0 || dense.Norm(given) == 0 && dense.Norm(ends[end]) > 0.05*distance(r.Left, r.Right) {
			return ends, fmt.Errorf("`%s`, %s, is not a uniform state of the model; the nearest that was found is %s", name, describeState(m, given), describeState(m, ends[end]))
		}
	}
	if distance(ends[left], ends[right]) <= 1e-9*dense.Norm(ends[left]) {
		if ends[right] = ends[left]; r.Guess == nil {
			return ends, errors.New("`left` and `right` are the same state, so this is a pulse, which needs a `guess`: a function of z")
		}
	}
	return ends, nil
}

// shape leaves out the positive variables that are zero at both ends and in the guess, and that nothing makes.
func (r FrontRequest) shape(m *model.Model, params []float64, ends [2][]float64) (*shape, error) {
	roles, middle := make([]model.Role, len(m.Vars)), make([]float64, len(m.Vars))
	if r.Guess != nil {
		if err := r.Guess.sampler(-1, 2)(middle, 0.5); err != nil {
			return nil, err
		}
	}
	for v, positive := range m.Positive {
		if positive && ends[left][v] == 0 && ends[right][v] == 0 && middle[v] == 0 {
			roles[v] = model.Absent
		}
	}
	for v := produced(m, params, roles); v >= 0; v = produced(m, params, roles) {
		roles[v] = model.Plain
	}
	h := &shape{model: m, kind: Front, form: m.Travelling(model.Unbounded, roles, m.Vanishing(params)), front: &frontShape{}}
	return h.selecting(evolving, right), checkOrders(h.form)
}

// produced finds a variable that is taken to be absent though the others make it, or gives −1.
func produced(m *model.Model, params []float64, roles []model.Role) int {
	rates := expr.NewGraph().OnLine(m.Rates)
	for seed := range 3 {
		point := expr.Point{Params: params, Var: func(v, order int) float64 {
			if roles[v] == model.Absent {
				return 0
			}
			return 0.5 + 0.4*math.Sin(float64(1+seed+3*v+7*order))
		}}
		for v, rate := range point.Eval(rates) {
			if roles[v] == model.Absent && math.Abs(rate) > 0 {
				return v
			}
		}
	}
	return -1
}

var errOscillatory = errors.New("perturbations of the unstable state spread with oscillations, or not at a finite speed, so no steady front is selected. Simulate the invasion instead")

// frontFrom sets up a first profile and solves.
func (h *shape) frontFrom(ctx context.Context, p []float64, tol float64, r FrontRequest) (*Solution, error) {
	ends := h.front.states(h.model, p)
	var spread spreading
	invades := false
	for end := right; end >= left && !invades && !slices.Equal(ends[left], ends[right]); end-- {
		spread, invades = h.spreading(p, end)
	}
	switch speed := &p[h.speed()]; {
	case invades && math.IsNaN(spread.speed):
		return nil, errOscillatory
	case !invades && !math.IsNaN(r.Speed):
		return nil, callbackError{errors.New("neither end is unstable, so the speed is determined and cannot be set; give `speed_guess` instead of `speed`")}
	case !math.IsNaN(r.SpeedGuess):
		*speed = r.SpeedGuess
	case r.Guess != nil && r.Guess.Solution != nil && r.Guess.Solution.kind != Equilibrium:
		*speed = r.Guess.Solution.x.P[h.speed()]
	case invades:
		*speed = spread.speed
	}
	start, err := h.firstProfile(p, r, math.Abs(spread.decay))
	if err != nil {
		return nil, err
	}
	if !invades {
		return h.bistableFront(ctx, start, tol, r.Guess != nil)
	}
	front, err := h.selectedFront(ctx, start, tol, spread)
	if err != nil || math.IsNaN(r.Speed) {
		return front, err
	}
	selected := front.x.P[h.speed()]
	if agree(r.Speed, selected, tol) {
		return front, nil
	} else if outward(spread.end)*(r.Speed-selected) < 0 {
		return nil, callbackError{fmt.Errorf("the selected front has speed %.8g, and only faster ones exist; `speed` = %g is not faster", selected, r.Speed)}
	}
	faster, err := front.selecting(prescribed, spread.end).solution(front.x, tol).fitDomain(ctx)
	if err != nil {
		return nil, err
	}
	return faster.carry(ctx, map[int]float64{h.speed(): r.Speed}, tol)
}

// solveFront converges a profile, on a domain that suits it.
func (h *shape) solveFront(ctx context.Context, start *vector, tol float64) (*Solution, error) {
	if h.front.selection == pushed { // its speed is found from afar only on a short domain
		if short, _ := h.solution(start, 1e-3).refitted(); short != nil {
			start = short
		}
	}
	x, err := h.converge(h.curve(ctx, h.unknown, tol), start.On(start.Mesh.NoWiderThan(h.widest(start))))
	if err != nil {
		return nil, err
	}
	if collapsed(x, start, tol) {
		return nil, errCollapsed
	}
	return h.solution(x, tol).fitDomain(ctx)
}

// bistableFront trusts a guess first, since a pulse may be unstable and so not be reached in time.
func (h *shape) bistableFront(ctx context.Context, start *vector, tol float64, guessed bool) (front *Solution, err error) {
	steady := h.selecting(bistable, right)
	if centred := steady.centring(start); guessed && centred != steady {
		if front, err = centred.solveFront(ctx, start, tol); err == nil {
			front, err = front.admit(ctx, front.unknown)
		}
		if err == nil || fatal(ctx, err) {
			return front, err
		}
	}
	if guessed {
		if front, err = steady.solveFront(ctx, start, tol); err == nil || fatal(ctx, err) {
			return front, err
		}
	}
	relaxed, failure := h.relax(ctx, start)
	if failure == nil && collapsed(relaxed, start, 1e-3) {
		failure = errors.New("the guess dies out")
	}
	if failure == nil {
		return steady.solveFront(ctx, relaxed, tol)
	} else if !guessed && !fatal(ctx, failure) {
		return steady.solveFront(ctx, start, tol)
	}
	return nil, failure
}

// selectedFront lets a steep profile evolve, and then solves for a pushed front if it outruns
// small perturbations, or if the pulled front turns out to overshoot.
func (h *shape) selectedFront(ctx context.Context, start *vector, tol float64, spread spreading) (*Solution, error) {
	relaxed, err := h.relax(ctx, start)
	if relaxed == nil || fatal(ctx, err) { // long steps can upset the unstable state ahead
		return nil, err
	}
	attempt := func(selection selection, from *vector, speed float64) (*Solution, error) {
		shape, x := h.selecting(selection, spread.end), from.Clone()
		x.P[h.speed()] = speed
		spread.steepen(shape, x)
		front, err := shape.solveFront(ctx, x, tol)
		if err != nil {
			return nil, err
		}
		if pushing, err := front.pushing(); err != nil || pushing < -100*tol {
			return front, errors.Join(err, errors.New("neither a pushed nor a pulled front is consistent"))
		}
		return front, nil
	}
	if speed := relaxed.P[h.speed()]; outward(spread.end)*(speed-spread.speed) > 0 {
		if front, err := attempt(pushed, relaxed, speed); err == nil || fatal(ctx, err) {
			return front, err
		}
	}
	front, err := attempt(pulled, relaxed, spread.speed)
	if err == nil || fatal(ctx, err) {
		return front, err
	} else if front != nil {
		relaxed = front.x
	}
	for _, steeper := range []float64{1.02, 1.1, 1.3} {
		if front, err = attempt(pushed, relaxed, outward(spread.end)*spread.speedAt(steeper*math.Abs(spread.decay))); err == nil || fatal(ctx, err) {
			break
		}
	}
	return front, err
}
