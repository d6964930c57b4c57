// Package essential gives solutions of a PDE on the line their essential spectrum, and a verdict from it.
package essential

import (
	"context"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// Instability labels a point at which a part of the spectrum away from the origin crosses the axis.
const Instability cont.Label = "instability"

// Window says which part of a spectrum is wanted.
type Window struct {
	// Floor is the least real part. MaxFrequency bounds the imaginary part, and is automatic if 0.
	Floor, MaxFrequency float64
	// Speed is that of the frame from which a uniform state is seen.
	Speed float64
}

// DefaultWindow serves where only the rightmost part matters, which is found wherever the floor is.
var DefaultWindow = Window{Floor: -1}

// Part is the spectrum of one operator.
type Part interface {
	At(ctx context.Context, k float64) ([]complex128, error)
	Curves(ctx context.Context) ([][]spectrum.Point, error)
	Rightmost(ctx context.Context) (spectrum.Point, error)
	MaxFrequency() float64
}

// Owner is a formulation whose solutions have an essential spectrum.
type Owner interface {
	Operators(ctx context.Context, s *cont.Solution, w Window) ([]Part, error)
}

// Operators gives those whose spectra make up that of a solution.
func Operators(ctx context.Context, s *cont.Solution, w Window) ([]Part, error) {
	owner, has := s.Formulation.(Owner)
	if !has || s.Model().Kind != model.PDE {
		return nil, report.Lacks("spectrum", "it belongs to a wave, a front or a uniform state of a PDE; see .eigenvalues and .multipliers")
	}
	return owner.Operators(ctx, s, w)
}

// Options are those of an operator of a solution.
func Options(ctx context.Context, s *cont.Solution, w Window) spectrum.Options {
	return spectrum.Options{Floor: w.Floor, MaxFrequency: w.MaxFrequency, Tol: s.Tol, Progress: func() {
		report.Progress(ctx, func() string { return "computing a spectrum" })
	}}
}

// OfStates gives the operators of uniform states at a solution's parameters, in a frame with a speed.
func OfStates(ctx context.Context, s *cont.Solution, w Window, speed float64, states ...[]float64) (parts []Part, _ error) {
	for _, state := range states {
		symbol, err := uniform.SymbolAt(s.Model(), state, s.X.P)
		if err != nil {
			return nil, err
		}
		part, err := spectrum.NewUniform(symbol.Moving(speed), Options(ctx, s, w))
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

var rightmost cont.Result[spectrum.Point]

// Rightmost gives the point of a solution's spectrum with the largest real part.
func Rightmost(ctx context.Context, s *cont.Solution) (spectrum.Point, error) {
	return rightmost.Get(s, func() (spectrum.Point, error) {
		parts, err := Operators(ctx, s, DefaultWindow)
		if err != nil {
			return spectrum.Point{}, err
		}
		return rightmostOf(ctx, parts)
	})
}

// RightmostIn does so from operators that have been set up with a window.
func RightmostIn(ctx context.Context, s *cont.Solution, w Window, parts []Part) (spectrum.Point, error) {
	find := func() (spectrum.Point, error) { return rightmostOf(ctx, parts) }
	if w.Speed == 0 && w.MaxFrequency == 0 {
		return rightmost.Get(s, find)
	}
	return find()
}

func rightmostOf(ctx context.Context, parts []Part) (best spectrum.Point, _ error) {
	for i, part := range parts {
		point, err := part.Rightmost(ctx)
		if err != nil {
			return best, err
		}
		if i == 0 || real(point.Lambda) > real(best.Lambda) {
			best = point
		}
	}
	return best, nil
}

// Stable reports whether no part of a solution's spectrum is right of the axis.
func Stable(ctx context.Context, s *cont.Solution) (bool, error) {
	point, err := Rightmost(ctx, s)
	return real(point.Lambda) <= 0, err
}

// GrowthField names the measure MaxGrowth.
const GrowthField = "max_growth"

// MaxGrowth is the measure of the largest real part.
func MaxGrowth() cont.Measure {
	return cont.CostlyMeasure(GrowthField, func(ctx context.Context, s *cont.Solution) (float64, error) {
		point, err := Rightmost(ctx, s)
		return real(point.Lambda), err
	}).Untabled()
}
