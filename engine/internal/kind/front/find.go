package front

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

var errOscillatory = errors.New("perturbations of the unstable state spread with oscillations, or not at a finite speed, " +
	"so no steady front is selected. Simulate the invasion instead")

// Find gives the front between two uniform states: into an unstable one, the selected front.
func Find(ctx context.Context, m *model.Model, settings system.Settings, r Request) (*cont.Solution, error) {
	if len(m.Conserved()) > 0 {
		return nil, errors.New("the model conserves a quantity, so its uniform states are not isolated; " +
			"integrate the conservation law once, and use rps.bvp")
	}
	ends, err := r.endStates(ctx, m, settings)
	if err != nil {
		return nil, err
	}
	roles, err := r.roles(m, settings.Params, ends)
	if err != nil {
		return nil, err
	}
	f, err := newFormulation(m, roles, m.Vanishing(settings.Params))
	if err != nil {
		return nil, err
	}
	front, err := f.find(ctx, slices.Concat(settings.Slots(m), ends[left].X.U, ends[right].X.U, []float64{0}), settings.Tol, r)
	if err == nil {
		front, err = front.Admit(ctx)
	}
	if err != nil {
		return nil, explain(ctx, err, ends)
	}
	shapeOf(front).warnIfCut(ctx)
	return front, nil
}

// find sets up a first profile and solves.
func (f *formulation) find(ctx context.Context, p []float64, tol float64, r Request) (*cont.Solution, error) {
	var spread spreading
	invades := false
	for end := right; end >= left && !invades && !f.isPulse(p); end-- {
		spread, invades = f.spreading(p, end)
	}
	switch speed := f.system.Speed(); {
	case invades && math.IsNaN(spread.speed):
		return nil, errOscillatory
	case !invades && !math.IsNaN(r.Speed):
		return nil, report.Fatalf("neither end is unstable, so the speed is determined and cannot be set; give `speed_guess` instead of `speed`")
	case !math.IsNaN(r.SpeedGuess):
		p[speed] = r.SpeedGuess
	case r.Guess != nil && r.Guess.Solution != nil && r.Guess.Solution.Kind() != equilibrium.Name:
		p[speed] = r.Guess.Solution.Slot(model.Speed)
	case invades:
		p[speed] = spread.speed
	}
	start, err := f.firstProfile(p, r, math.Abs(spread.decay))
	if err != nil {
		return nil, err
	}
	if !invades {
		return f.findBistable(ctx, start, tol, r.Guess != nil)
	}
	front, err := f.findSelected(ctx, start, tol, spread)
	if err != nil || math.IsNaN(r.Speed) {
		return front, err
	}
	return f.selecting(prescribed, spread.end).speedUp(ctx, front, r.Speed)
}

// speedUp carries the selected front to a prescribed speed.
func (f *formulation) speedUp(ctx context.Context, selected *cont.Solution, speed float64) (*cont.Solution, error) {
	least, tol := selected.Slot(model.Speed), selected.Tol
	switch {
	case scalar.Agree(speed, least, tol):
		return selected, nil
	case outward(f.lead)*(speed-least) < 0:
		return nil, report.Fatalf("the selected front has speed %.8g, and only faster ones exist; `speed` = %g is not faster", least, speed)
	}
	start, err := f.Finish(ctx, cont.NewSolution(f, selected.X, tol))
	if err != nil {
		return nil, err
	}
	return start.Carry(ctx, map[int]float64{f.system.Speed(): speed}, tol)
}

// converge solves from a profile, on a domain that suits it.
func (f *formulation) converge(ctx context.Context, start *Vector, tol float64) (*cont.Solution, error) {
	if f.selection == pushed { // its speed is found from afar only on a short domain
		short, _ := f.at(start, profile.GuessTol).refitted()
		start = cmp.Or(short, start)
	}
	x, err := cont.Converge(f, cont.NewCurve(ctx, f, f.system.Unknown, tol), f.resolvingTail(start))
	if err != nil {
		return nil, err
	}
	if profile.Collapsed(x, start, tol) {
		return nil, profile.ErrCollapsed
	}
	return f.Finish(ctx, cont.NewSolution(f, x, tol))
}

// findBistable trusts a guess first, since a pulse may be unstable and so not be reached in time.
func (f *formulation) findBistable(ctx context.Context, start *Vector, tol float64, guessed bool) (*cont.Solution, error) {
	steady := f.selecting(bistable, right)
	if centred := steady.centring(start); guessed && centred != steady {
		front, err := centred.converge(ctx, start, tol)
		if err == nil {
			front, err = front.Admit(ctx)
		}
		if report.Settled(ctx, err) {
			return front, err
		}
	}
	if guessed {
		if front, err := steady.converge(ctx, start, tol); report.Settled(ctx, err) {
			return front, err
		}
	}
	frozen, err := profile.Freeze(ctx, f, start)
	if err == nil && profile.Collapsed(frozen, start, profile.GuessTol) {
		err = errors.New("the guess dies out")
	}
	switch {
	case err == nil:
		return steady.converge(ctx, frozen, tol)
	case !guessed && !report.IsFatal(ctx, err):
		return steady.converge(ctx, start, tol)
	}
	return nil, err
}

// findSelected lets a steep profile evolve, and then solves for a pushed front if it outruns
// small perturbations, or if the pulled front turns out to overshoot.
func (f *formulation) findSelected(ctx context.Context, start *Vector, tol float64, spread spreading) (*cont.Solution, error) {
	frozen, err := profile.Freeze(ctx, f, start)
	if frozen == nil || report.IsFatal(ctx, err) { // long steps can upset the unstable state ahead
		return nil, err
	}
	attempt := func(selection selection, speed float64) (*cont.Solution, error) {
		selecting, x := f.selecting(selection, spread.end), frozen.Clone()
		x.P[f.system.Speed()] = speed
		spread.setExponents(selecting, x)
		front, err := selecting.converge(ctx, x, tol)
		if err != nil {
			return nil, err
		}
		if margin, err := shapeOf(front).consistency(); err != nil || margin < -inconsistentTols*tol {
			return front, errors.Join(err, errors.New("neither a pushed nor a pulled front is consistent"))
		}
		return front, nil
	}
	if speed := frozen.P[f.system.Speed()]; outward(spread.end)*(speed-spread.speed) > 0 {
		if front, err := attempt(pushed, speed); report.Settled(ctx, err) {
			return front, err
		}
	}
	front, err := attempt(pulled, spread.speed)
	if front != nil {
		frozen = front.X
	}
	for _, steeper := range pushedSteepnesses {
		if report.Settled(ctx, err) {
			break
		}
		front, err = attempt(pushed, outward(spread.end)*spread.speedAt(steeper*math.Abs(spread.decay)))
	}
	return front, err
}
