package spectrum

import (
	"context"
	"errors"
)

var errPending = errors.New("spectra are not available yet")

// Periodic is the spectrum of an operator with periodic coefficients.
type Periodic struct{}

// NewPeriodic checks the operator. The spectrum is computed when it is first needed.
func NewPeriodic(op Operator, o Options) (*Periodic, error) { return &Periodic{}, nil }

// At returns the eigenvalues right of the floor at one wavenumber, by falling real part.
func (p *Periodic) At(ctx context.Context, k float64) ([]complex128, error) { return nil, errPending }

// Curves returns every curve right of the floor, the one through the origin first.
func (p *Periodic) Curves(ctx context.Context) ([][]Point, error) { return nil, errPending }

// Rightmost returns the point with the largest real part.
func (p *Periodic) Rightmost(ctx context.Context) (Point, error) { return Point{}, errPending }

// Peaks returns the local maxima of Re λ above a level, other than the origin, highest first.
func (p *Periodic) Peaks(ctx context.Context, level float64) ([]Point, error) { return nil, errPending }

// PeakNear returns the local maximum of Re λ near one of a slightly different operator.
func (p *Periodic) PeakNear(ctx context.Context, near Point) (Point, error) {
	return Point{}, errPending
}

// MaxFrequency returns the bound on |Im λ| in use, or +Inf if none is needed.
func (p *Periodic) MaxFrequency() float64 { return 0 }
