package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/kind/bvp"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/kind/front"
	"github.com/rpslua/rpslua/engine/internal/kind/orbit"
	"github.com/rpslua/rpslua/engine/internal/kind/wave"
	"github.com/rpslua/rpslua/engine/model"
)

// FindEquilibrium finds an equilibrium of an ODE, or a uniform state of a PDE, near a guess. A nil guess
// stands for the model's Near.
func FindEquilibrium(ctx context.Context, m *model.Model, settings Settings, guess []float64) (*Solution, error) {
	complete, err := settings.complete(m, model.ODE, model.PDE, model.BVP)
	if err != nil {
		return nil, err
	}
	guess, err = stateOrNear(m, guess)
	if err != nil {
		return nil, err
	}
	return found(equilibrium.Find(ctx, m, complete, guess))
}

// FindOrbit finds a periodic orbit near a guess of one turn. The period of an autonomous orbit is its least. If
// Newton's method fails, the flow from the guess is tried. A period of 0 stands for the length of the guess's own domain.
func FindOrbit(ctx context.Context, m *model.Model, settings Settings, guess *Guess, period float64) (*Solution, error) {
	complete, err := settings.complete(m, model.ODE, model.PDE)
	if err != nil {
		return nil, err
	}
	if guess == nil {
		return nil, errors.New("an orbit needs a guess")
	}
	turn, err := guess.complete(m)
	if err != nil {
		return nil, err
	}
	period, err = lengthOf(turn, "period", period)
	if err != nil {
		return nil, err
	}
	return found(orbit.Find(ctx, m, complete, turn, period))
}

// SolveBVP solves a boundary value problem, and for the listed parameters too. A nil guess stands for the model's Near.
func SolveBVP(ctx context.Context, m *model.Model, settings Settings, guess *Guess, free []int) (*Solution, error) { //nolint:revive // a released name
	complete, err := settings.complete(m, model.BVP)
	if err != nil {
		return nil, err
	}
	near := &Guess{At: func(state []float64, _ float64) error {
		copy(state, m.Near)
		return nil
	}}
	start, err := cmp.Or(guess, near).complete(m)
	if err != nil {
		return nil, err
	}
	for i, p := range free {
		if p < 0 || p >= len(m.Params) || slices.Contains(free[:i], p) {
			return nil, fmt.Errorf("the free parameters must be distinct indices below %d, not %v", len(m.Params), free)
		}
	}
	return found(bvp.Find(ctx, m, complete, start, slices.Clone(free)))
}

// WaveRequest says which periodic travelling wave is wanted.
type WaveRequest struct {
	// Wavelength may be 0 if the guess has a domain of its own.
	Wavelength float64
	// Guess is a profile. Without one, waves are followed from their onset on a uniform state.
	Guess *Guess
	// Near is a guess of that state. If it is nil, several are tried.
	Near []float64
	// Speed is a guess, or NaN.
	Speed float64
}

// FindWave finds a periodic travelling wave of a PDE.
func FindWave(ctx context.Context, m *model.Model, settings Settings, r WaveRequest) (*Solution, error) {
	complete, err := settings.complete(m, model.PDE)
	if err != nil {
		return nil, err
	}
	guess, err := r.Guess.complete(m)
	if err != nil {
		return nil, err
	}
	wavelength, err := lengthOf(guess, "wavelength", r.Wavelength)
	if err == nil && r.Near != nil {
		err = checkState(m, "Near", r.Near)
	}
	if err != nil {
		return nil, err
	}
	return found(wave.Find(ctx, m, complete, wave.Request{Wavelength: wavelength, Guess: guess, Near: r.Near, Speed: r.Speed}))
}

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
	complete, err := settings.complete(m, model.PDE)
	if err != nil {
		return nil, err
	}
	guess, err := r.Guess.complete(m)
	if err := cmp.Or(err, checkState(m, "Left", r.Left), checkState(m, "Right", r.Right)); err != nil {
		return nil, err
	}
	if r.Speed == 0 && r.SpeedGuess == 0 {
		r.Speed, r.SpeedGuess = math.NaN(), math.NaN()
	}
	request := front.Request{Left: r.Left, Right: r.Right, Guess: guess, SpeedGuess: r.SpeedGuess, Speed: r.Speed}
	return found(front.Find(ctx, m, complete, request))
}
