package solve

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/engine/model"
)

func waveFromOnset(ctx context.Context, m *model.Model, settings Settings, r WaveRequest) (*Solution, error) {
	guesses := [][]float64{r.Near}
	if r.Near == nil {
		guesses = [][]float64{m.Near}
		for _, value := range []float64{1, 0.1, 10} {
			guesses = append(guesses, slices.Repeat([]float64{value}, len(m.Vars)))
		}
	}
	var tried, reasons []string
	var failure error
	for _, guess := range guesses {
		state, err := FindEquilibrium(ctx, m, settings, guess)
		if err != nil {
			if failure == nil {
				failure = err
			}
			continue
		}
		if name := describeState(m, state.x.U); !slices.Contains(tried, name) {
			tried = append(tried, name)
			wave, why, err := state.followOnsets(ctx, r)
			if wave != nil || err != nil {
				return wave, err
			}
			if reasons = append(reasons, why...); len(why) > 0 {
				break
			}
		}
	}
	where := flatShape(m, Wave).atParams(settings.Params)
	switch {
	case len(tried) == 0:
		return nil, fmt.Errorf("waves are sought from a uniform state, given as `near`, but %w", failure)
	case len(reasons) == 0:
		return nil, fmt.Errorf("no waves branch off the uniform state %s%s: no mode of it turns from growth to decay as the wavelength changes. "+
			"Give another state as `near`, or a `guess`, or start at parameters where the state is unstable and use :move_to", strings.Join(tried, "; nor off "), where)
	}
	return nil, fmt.Errorf("no wave of length %g was found%s. From the uniform state %s:\n  %s\nChoose such a wavelength, or give another state as `near`, or a `guess`",
		r.Wavelength, where, tried[len(tried)-1], strings.Join(reasons, "\n  "))
}

// followOnsets follows each family of waves on a uniform state until one has the wavelength. It
// says how the others went.
func (s *Solution) followOnsets(ctx context.Context, r WaveRequest) (wave *Solution, reasons []string, err error) {
	onsets, err := s.onsets(r.Wavelength)
	if err != nil {
		return nil, nil, err
	}
	if !math.IsNaN(r.Speed) {
		slices.SortStableFunc(onsets, func(a, b *Solution) int {
			return int(math.Copysign(1, math.Abs(math.Abs(a.x.P[a.speed()])-math.Abs(r.Speed))-math.Abs(math.Abs(b.x.P[a.speed()])-math.Abs(r.Speed))))
		})
	}
	for _, onset := range onsets {
		born := onset.x.P[onset.length()]
		trip, err := onset.grow(ctx, r.Wavelength)
		if fatal(ctx, err) {
			return nil, nil, err
		}
		if err == nil && trip.end == endRange && agree(trip.last().x.P[onset.length()], r.Wavelength, 1e-6) {
			x := trip.last().fresh()
			x.P[onset.length()] = r.Wavelength
			if wave, err = trip.last().settled(ctx, x, s.tol); err == nil || fatal(ctx, err) {
				return wave, nil, err
			}
		}
		reason := fmt.Sprintf("waves begin at wavelength %.6g", born)
		if err != nil {
			reason += fmt.Sprintf(" but could not be followed: %v", err)
		} else {
			least, most := trip.extent(onset.length())
			reason += fmt.Sprintf(" and were followed over wavelengths %.6g to %.6g%s", least, most, trip.ending())
		}
		reasons = append(reasons, reason)
	}
	return nil, reasons, nil
}
