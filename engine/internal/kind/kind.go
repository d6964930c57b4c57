// Package kind says what a kind of solution must tell the rest of the engine, beyond its [cont.Formulation].
// Each package below it is one kind, and has a variable Registration.
package kind

import (
	"context"

	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/flow"
)

// Registration describes a kind of solution.
type Registration struct {
	Name cont.Kind
	// Labels lists those that no other kind has brought.
	Labels []cont.Label
	Codec  archive.Codec
	// Switch, if there is one, follows the branch of this kind that leaves a point, which may be of another kind.
	// It gives nil, and no error, if none does. Branch points need none.
	Switch func(ctx context.Context, s *cont.Solution, o cont.Options) (*cont.Branch, error)
	// Dynamics, if there is one, brings the runs of a new kind of model.
	Dynamics *flow.Dynamics
}

// Multiplied is a formulation whose solutions have multipliers.
type Multiplied interface {
	// Exponents gives the logarithms of all of them, by falling real part, in a new slice.
	Exponents(ctx context.Context, s *cont.Solution) ([]complex128, error)
}
