package report

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// Undefined is the error of asking a solution for something that it does not have.
type Undefined struct{ What, Why string }

func (e *Undefined) Error() string { return fmt.Sprintf("there is no %s here: %s", e.What, e.Why) }

// Lacks makes an Undefined.
func Lacks(what, why string) error { return &Undefined{what, why} }

// UnknownName is the error of a name that is none of the valid ones.
type UnknownName struct {
	What, Name string
	Valid      []string
}

func (e *UnknownName) Error() string {
	return fmt.Sprintf("there is no %s %q; there are: %s", e.What, e.Name, strings.Join(e.Valid, ", "))
}

type fatalError struct{ cause error }

func (e fatalError) Error() string { return e.cause.Error() }

func (e fatalError) Unwrap() error { return e.cause }

// Fatal marks an error that no shorter step or other start will mend, such as one of the user's own function.
func Fatal(cause error) error { return fatalError{cause} }

// Fatalf formats such an error.
func Fatalf(format string, arguments ...any) error { return Fatal(fmt.Errorf(format, arguments...)) }

// IsFatal reports an error after which nothing else should be tried: a Fatal one, or any after an interruption.
func IsFatal(ctx context.Context, err error) bool {
	_, marked := errors.AsType[fatalError](err)
	return marked || err != nil && ctx.Err() != nil
}

// Settled reports that an attempt has succeeded, or failed for good.
func Settled(ctx context.Context, err error) bool { return err == nil || IsFatal(ctx, err) }

// Explain says what a solver's error has prevented, and the remedy. A fatal error speaks for itself.
func Explain(ctx context.Context, err error, what, remedy string) error {
	if IsFatal(ctx, err) {
		return err
	}
	return fmt.Errorf("%s: %w. %s", what, err, remedy)
}
