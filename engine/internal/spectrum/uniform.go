package spectrum

import (
	"context"
	"errors"
)

var errPending = errors.New("spectra of uniform states are not available yet")

// Uniform is the spectrum of an operator with constant coefficients.
type Uniform struct{}

// NewUniform checks the operator, in which values[t] is the coefficient of terms[t].
func NewUniform(variables int, terms []Term, values []float64, o Options) (*Uniform, error) {
	return &Uniform{}, nil
}

// At returns the eigenvalues right of the floor at one wavenumber, by falling real part.
func (u *Uniform) At(ctx context.Context, k float64) ([]complex128, error) { return nil, errPending }

// Curves returns every curve right of the floor.
func (u *Uniform) Curves(ctx context.Context) ([][]Point, error) { return nil, errPending }

// Rightmost returns the point with the largest real part.
func (u *Uniform) Rightmost(ctx context.Context) (Point, error) { return Point{}, errPending }

// MaxFrequency returns the bound on |Im λ| in use, or +Inf if none is needed.
func (u *Uniform) MaxFrequency() float64 { return 0 }

// AbsoluteCurves returns the absolute spectrum right of the floor.
func (u *Uniform) AbsoluteCurves(ctx context.Context) ([][]Point, error) { return nil, errPending }

// AbsoluteGrowth returns the largest real part of the absolute spectrum.
func (u *Uniform) AbsoluteGrowth(ctx context.Context) (float64, error) { return 0, errPending }
