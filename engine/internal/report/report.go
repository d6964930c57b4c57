// Package report carries what the solvers have to tell a user: progress, warnings, and the errors that
// callers tell apart.
package report

import (
	"context"
	"fmt"
)

// Reporter hears about work in hand. Either function may be nil.
type Reporter struct {
	// Progress is called often, with a function that describes how far the work is.
	Progress func(describe func() string)
	// Warn is told of a result that is incomplete or less accurate than was asked.
	Warn func(message string)
}

type reporterKey struct{}

// With returns a context under which work is reported.
func With(ctx context.Context, r Reporter) context.Context {
	return context.WithValue(ctx, reporterKey{}, r)
}

// Progress offers a description of the work, which is made only if it is shown.
func Progress(ctx context.Context, describe func() string) {
	r, _ := ctx.Value(reporterKey{}).(Reporter)
	if r.Progress != nil {
		r.Progress(describe)
	}
}

// Warn formats a warning.
func Warn(ctx context.Context, format string, arguments ...any) {
	r, _ := ctx.Value(reporterKey{}).(Reporter)
	if r.Warn != nil {
		r.Warn(fmt.Sprintf(format, arguments...))
	}
}
