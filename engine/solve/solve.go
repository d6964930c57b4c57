// Package solve finds a model's equilibria, orbits, waves, fronts, fixed points and solutions of boundary value
// problems, follows them through parameters, and locates the points at which they change.
//
// Solutions and branches are immutable and safe for concurrent use. Long work stops when its
// context is cancelled.
package solve

import (
	"context"

	"github.com/rpslua/rpslua/engine/internal/report"
)

// Reporter hears about work in hand. Its Progress is called often, with a function that describes how far the
// work is. Its Warn is told of a result that is incomplete or less accurate than was asked. Either may be nil.
type Reporter = report.Reporter

// WithReporter returns a context under which work is reported.
func WithReporter(ctx context.Context, r Reporter) context.Context { return report.With(ctx, r) }

// Undefined is the error of asking a solution for something that it does not have: What that is, and Why.
type Undefined = report.Undefined

// UnknownName is the error of a Name that is none of the Valid ones. What says what it should have named.
type UnknownName = report.UnknownName
