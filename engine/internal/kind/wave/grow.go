package wave

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// fromOnset tries uniform states, and follows the waves that are born on the first that has any.
func fromOnset(ctx context.Context, m *model.Model, settings system.Settings, r Request) (*cont.Solution, error) {
	guesses := [][]float64{r.Near}
	if r.Near == nil {
		guesses = [][]float64{m.Near}
		for _, value := range []float64{1, 0.1, 10} {
			guesses = append(guesses, slices.Repeat([]float64{value}, len(m.Vars)))
		}
	}
	var tried []string
	var failure error
	where := system.AtParams(m, settings.Params)
	for _, guess := range guesses {
		state, err := equilibrium.Find(ctx, m, settings, guess)
		if err != nil {
			failure = cmp.Or(failure, err)
			continue
		}
		name := system.DescribeState(m, state.X.U)
		if slices.Contains(tried, name) {
			continue
		}
		tried = append(tried, name)
		wave, reasons, err := followOnsets(ctx, state, r)
		if wave != nil || err != nil {
			return wave, err
		}
		if reasons != nil {
			return nil, fmt.Errorf("no wave of length %g was found%s. From the uniform state %s:\n  %s\n"+
				"Choose such a wavelength, or give another state as `near`, or a `guess`", r.Wavelength, where, name, strings.Join(reasons, "\n  "))
		}
	}
	if tried == nil {
		return nil, fmt.Errorf("waves are sought from a uniform state, given as `near`, but %w", failure)
	}
	return nil, fmt.Errorf("no waves branch off the uniform state %s%s: no mode of it turns from growth to decay as the wavelength changes. "+
		"Give another state as `near`, or a `guess`, or start at parameters where the state is unstable and use :move_to",
		strings.Join(tried, "; nor off "), where)
}

// followOnsets follows each family of waves on a uniform state until one has the wavelength. It
// says how the others went.
func followOnsets(ctx context.Context, state *cont.Solution, r Request) (wave *cont.Solution, reasons []string, _ error) {
	onsets, err := onsetsOn(state, r.Wavelength)
	if err != nil {
		return nil, nil, err
	}
	length, speed := state.System().Length(), state.System().Speed()
	if !math.IsNaN(r.Speed) {
		sortBy(onsets, func(x *Vector) float64 { return math.Abs(math.Abs(x.P[speed]) - math.Abs(r.Speed)) })
	}
	for _, onset := range onsets {
		reason := fmt.Sprintf("waves begin at wavelength %.6g", onset.P[length])
		f, half, err := grow(ctx, state, onset, r.Wavelength)
		if err == nil && half.Reached(length, r.Wavelength) {
			x := half.Last().Fresh()
			x.P[length] = r.Wavelength
			wave, err = f.converge(ctx, x, state.Tol)
		}
		switch {
		case wave != nil || report.IsFatal(ctx, err):
			return wave, nil, err
		case err != nil:
			reason += fmt.Sprintf(" but could not be followed: %v", err)
		default:
			least, most := half.Extent(length)
			reason += fmt.Sprintf(" and were followed over wavelengths %.6g to %.6g%s", least, most, half.Ending())
		}
		reasons = append(reasons, reason)
	}
	return nil, reasons, nil
}

// grow follows the waves that are born at an onset until they have a wavelength, or have gone far the wrong way.
func grow(ctx context.Context, state *cont.Solution, onset *Vector, wavelength float64) (*formulation, *cont.HalfBranch, error) {
	f, err := growingFrom(state.Model(), onset)
	if err != nil {
		return nil, nil, err
	}
	length := cont.MeasureAt(f, f.System().Length())
	born := onset.P[length.Slot]
	bound := cont.Bound{Name: length.Name, Low: born / wrongWay, High: wavelength}
	if born > wavelength {
		bound.Low, bound.High = wavelength, wrongWay*born
	}
	setup := &cont.Setup{
		Formulation: f, Free: []int{f.System().Speed(), length.Slot}, Primary: length,
		Bounds: []cont.Bound{bound}, Tol: max(state.Tol, cont.RoughTol), EndpointOnly: true,
	}
	start, step, err := onsetOf(state.Model()).Leave(cont.NewLocator(ctx, setup), f.collocation, onset.Clone())
	if err != nil {
		return nil, nil, err
	}
	half, err := cont.Run(ctx, setup, start, step, cont.Options{MaxSteps: growingSteps})
	return f, half, errors.Join(err, ctx.Err())
}
