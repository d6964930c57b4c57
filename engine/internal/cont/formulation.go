package cont

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// Vector holds all unknowns, Scale their sizes, and Node a solution with its tangent.
type (
	Vector = space.Vector
	Scale  = space.Scale
	Node   = arclength.Node
)

// Kind says what a solution is.
type Kind string

// Formulation is a kind of solution of one model, with the equations that it solves. It is an immutable pointer.
type Formulation interface {
	Traits() Traits
	System() *system.System
	// Curve sets up the discrete equations, with the setup's free slots unknown, and without its conditions.
	Curve(ctx context.Context, setup *Setup) *arclength.Curve
	// Gate checks solutions for which the listed slots were unknown.
	Gate(free []int) Gate
	// Measures lists those beyond the parameters, the norm, and the extrema and means of the variables.
	Measures() []Measure
	// Tests gives the test functions of a segment, beyond that of folds.
	Tests(l *Locator) Tests
	// Watch is called as a stepper begins a segment.
	Watch(s *Stepper) Watch
	// Signature describes a solution by a few numbers that do not depend on its mesh, phase or domain.
	// The variables count over the given sizes. It decides whether a branch has closed.
	Signature(x *Vector, sizes []float64) []float64
	// View shows a solution as a function of time or place.
	View(s *Solution) View
	// Stable reports whether no small perturbation grows.
	Stable(ctx context.Context, s *Solution) (bool, error)
}

// Traits says what continuation must know of a formulation.
type Traits struct {
	Kind Kind
	// Algebraic marks equations that have no error of discretisation.
	Algebraic bool
	// Differenced marks a Jacobian of which some rows are differences, so that tangents are noisy.
	Differenced bool
	// Oscillates marks solutions whose scale is their amplitude, if that is tiny against their mean.
	Oscillates bool
	// Delicate marks solutions that must be followed at their own tolerance even if only the last is wanted.
	Delicate bool
	// Pointwise marks solutions whose variables are measures.
	Pointwise bool
	// Extended marks those of them that have further states, so that their extrema are of interest too.
	Extended bool
	// Keeps is the label of a condition that is part of the equations, so that every solution is such a point.
	Keeps Label
}

// Gate checks solutions by other means than those that found them. It is not safe for concurrent use.
type Gate interface {
	// Check refuses a solution that is not one of the user's problem, to the tolerance.
	Check(x *Vector, scale Scale, tol float64) error
	// Solves reports whether x satisfies the equations, whatever else is wrong with it.
	Solves(x *Vector, scale Scale, tol float64) bool
	// Audit says where a space must be finer for that.
	Audit(x *Vector, scale Scale, tol float64) space.Estimate
}

// View is a solution as a function of time or place.
type View struct {
	From, To float64
	// Places gives rising times or places, as close as a smooth picture needs.
	Places func() []float64
	// At gives the unknowns, which may be logarithms.
	At func(at float64) []float64
}

// Tests lists the test functions of a segment, in the order in which they are read. Those of branch points and
// folds come early, since they explain the real eigenvalues that cross.
type Tests struct {
	Early []*TestFunction
	// BranchPoints is nil if none are sought.
	BranchPoints *BranchPoints
	// Turn, if there is one, may give another meaning to a turn of the primary quantity.
	Turn func(at *Point) *Point
	Late []*TestFunction
}

// Watch follows one segment for a kind. Any field may be nil.
type Watch struct {
	// LimitStep may shorten the next step.
	LimitStep func(length float64) float64
	// CheckStep refuses a point that a step should not have reached.
	CheckStep func(last, next *Point) error
	// Subdivide adds points before the test functions are read, and Search adds special points afterwards.
	Subdivide, Search func() error
	// FindEnd looks, at a point that has been accepted, for an end or restart that no test function marks.
	FindEnd func(here *Point) error
	// ExplainFailure looks less strictly, at the last point before a step failed.
	ExplainFailure func(last *Point)
	// Signs are negative where a positive variable is.
	Signs []*TestFunction
}

// Acceptor chops the slots of x that are only errors of discretisation, and refuses a solution of the
// discrete equations that is none of the model's.
type Acceptor interface {
	Accept(x *Vector, scale Scale, tol float64) error
}

// Observer sees each new point while the locator's curve is still linearised there.
type Observer interface {
	Observe(l *Locator, p *Point) error
}

// Fitter gives x in the space, or on the domain, that suits a setup.
type Fitter interface {
	Fit(setup *Setup, x *Vector) *Vector
}

// Starter gives the point from which a branch starts, in place of the one that was converged.
type Starter interface {
	Start(l *Locator, p *Point) (*Point, error)
}

// Finisher completes a solution that has been converged on no branch.
type Finisher interface {
	Finish(ctx context.Context, s *Solution) (*Solution, error)
}

// Chooser has slots that are set or solved for, as the user chooses.
type Chooser interface {
	// Unknowns lists the slots that follow when some are set. hold may name one to keep.
	Unknowns(set []int, hold string) ([]int, error)
	// Held names what a branch holds, so that one which leaves it can do so too.
	Held(parent *Setup) string
}

// Definer gives the equation of a condition that is the kind's own, and nil for any other.
type Definer interface {
	Define(c *Condition) *Equation
}

// Tracker may change the setup of a tracked curve, and the condition that is about to be added to it.
type Tracker interface {
	Track(ctx context.Context, from *Solution, setup *Setup, kept *Condition) (*Setup, error)
}

// Reviewer warns of what may be wrong with a finished half of a branch. If that has failed, it may give
// a remedy, as a sentence.
type Reviewer interface {
	Review(ctx context.Context, half *HalfBranch) (remedy string)
}

// Accept applies a formulation's Acceptor, if it has one.
func Accept(f Formulation, x *Vector, scale Scale, tol float64) error {
	if acceptor, has := f.(Acceptor); has {
		return acceptor.Accept(x, scale, tol)
	}
	return nil
}

// Moments is a Signature: the mean and the deviation of each variable, and the mean of a further function of its
// departure from the mean, which tells mirror images apart.
func Moments(x *Vector, sizes []float64, further func(departure, place float64) float64) []float64 {
	means := x.Mean(func(v int, value, _ float64) float64 { return value / sizes[v] })
	if x.Plain() {
		return means
	}
	deviations := x.Mean(func(v int, value, _ float64) float64 {
		departure := value/sizes[v] - means[v]
		return departure * departure
	})
	for v, square := range deviations {
		deviations[v] = math.Sqrt(square)
	}
	others := x.Mean(func(v int, value, place float64) float64 { return further(value/sizes[v]-means[v], place) })
	return slices.Concat(means, deviations, others)
}

// Skewness is the further function of Moments for solutions that have no origin.
func Skewness(departure, _ float64) float64 { return departure * departure * departure }
