package solve

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
)

// Point is a point of a spectrum, with its wavenumber.
type Point = spectrum.Point

// Window says which part of a spectrum is wanted. Floor is the least real part. MaxFrequency bounds the imaginary
// part, and is automatic if 0. Speed is that of the frame from which a uniform state is seen.
type Window = essential.Window

// Spectrum is the essential spectrum of a wave, a uniform state or a front. Its parts are computed
// when they are first asked for. It is not safe for concurrent use.
type Spectrum struct {
	solution *Solution
	window   Window
	parts    []essential.Part
}

// Spectrum sets up the spectrum of a solution of a PDE.
func (s *Solution) Spectrum(ctx context.Context, w Window) (*Spectrum, error) {
	parts, err := essential.Operators(ctx, s.inner, w)
	if err != nil {
		return nil, err
	}
	return &Spectrum{s, w, parts}, nil
}

// Window is the one with which the spectrum was set up.
func (s *Spectrum) Window() Window { return s.window }

// Solution is the solution whose spectrum it is.
func (s *Spectrum) Solution() *Solution { return s.solution }

// Floor is the least real part that is shown. It is raised above a set at which eigenvalues accumulate.
func (s *Spectrum) Floor() float64 {
	if periodic, is := s.parts[0].(*spectrum.Periodic); is {
		return periodic.Floor()
	}
	return s.window.Floor
}

// Rightmost gives the point with the largest real part, wherever the floor is.
func (s *Spectrum) Rightmost(ctx context.Context) (Point, error) {
	return essential.RightmostIn(ctx, s.solution.inner, s.window, s.parts)
}

// gather joins what each operator gives.
func gather[Item any](parts []essential.Part, of func(essential.Part) ([]Item, error)) (all []Item, _ error) {
	for _, part := range parts {
		items, err := of(part)
		if err != nil {
			return nil, err
		}
		all = append(all, items...)
	}
	return all, nil
}

// At gives the eigenvalues right of the floor at one wavenumber, by falling real part.
func (s *Spectrum) At(ctx context.Context, k float64) ([]complex128, error) {
	values, err := gather(s.parts, func(p essential.Part) ([]complex128, error) { return p.At(ctx, k) })
	if len(s.parts) > 1 {
		slices.SortStableFunc(values, dense.ByFallingRealPart)
	}
	return values, err
}

// Curves gives every curve right of the floor. For a wave the first passes through the origin.
func (s *Spectrum) Curves(ctx context.Context) ([][]Point, error) {
	return gather(s.parts, func(p essential.Part) ([][]Point, error) { return p.Curves(ctx) })
}

// MaxFrequency gives the bound on the imaginary part, or +Inf if none is needed.
func (s *Spectrum) MaxFrequency() float64 {
	bound := math.Inf(1)
	for _, part := range s.parts {
		bound = min(bound, part.MaxFrequency())
	}
	return bound
}

// gatherAbsolute is gather for operators that have an absolute spectrum.
func gatherAbsolute[Item any](parts []essential.Part, of func(*spectrum.Uniform) ([]Item, error)) ([]Item, error) {
	return gather(parts, func(p essential.Part) ([]Item, error) {
		if uniform, is := p.(*spectrum.Uniform); is {
			return of(uniform)
		}
		return nil, report.Lacks("absolute spectrum", "it is computed for uniform states and fronts")
	})
}

// AbsoluteCurves gives the absolute spectrum right of the floor.
func (s *Spectrum) AbsoluteCurves(ctx context.Context) ([][]Point, error) {
	return gatherAbsolute(s.parts, func(u *spectrum.Uniform) ([][]Point, error) { return u.AbsoluteCurves(ctx) })
}

// AbsoluteGrowth gives the largest real part of the absolute spectrum.
func (s *Spectrum) AbsoluteGrowth(ctx context.Context) (float64, error) {
	rates, err := gatherAbsolute(s.parts, func(u *spectrum.Uniform) ([]float64, error) {
		rate, err := u.AbsoluteGrowth(ctx)
		return []float64{rate}, err
	})
	if err != nil {
		return 0, err
	}
	return slices.Max(rates), nil
}
