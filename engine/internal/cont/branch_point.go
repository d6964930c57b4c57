package cont

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// BranchPoints says how a kind's simple branch points are found, as zeros of the bordered determinant.
type BranchPoints struct {
	// Touches and NoPairs are as for any TestFunction.
	Touches, NoPairs bool
	// Exponential marks a determinant whose size has a steep trend of its own.
	Exponential bool
	// EvenPivots says that a small pivot is a zero even if it has been small all along.
	EvenPivots bool
	// Confirm asks that a vanishing pivot be confirmed by the response to a forcing. Those of a long
	// solution can vanish merely because its tails do.
	Confirm bool
	// Then, if there is one, may change a branch point, given the points before and after it.
	Then func(event, before, after *Point) *Point
}

func (l *Locator) branchPointTest(how *BranchPoints) *TestFunction {
	reference, best := math.NaN(), 0.0
	then := how.Then
	if then == nil {
		then = func(event, _, _ *Point) *Point { return event }
	}
	test := &TestFunction{Touches: how.Touches, NoPairs: how.NoPairs, exponential: how.Exponential}
	test.Value = func(p *Point) (float64, error) {
		det := p.Node().Det
		best = max(best, det.PivotRatio)
		if !how.EvenPivots && det.PivotRatio > max(fallenShare*best, roundingPivots) {
			det.PivotRatio = 1
		}
		if how.Exponential {
			det.Log += det.Normalisation
		}
		return scaledDeterminant(det, &reference), nil
	}
	test.Found = func(at *Point, _ bool) (*Point, error) {
		if how.Confirm && l.isRegular(at) {
			return nil, nil
		}
		i := slices.Index(l.Points, at)
		if i < 1 {
			return l.LabelBranchPoint(at), nil
		}
		// A pivot is small well before it vanishes, if the scales are uneven.
		before, after := l.Points[i-1], l.Points[min(i+1, len(l.Points)-1)]
		exact, err := l.polishBranchPoint(at, before, at.Arclength-before.Arclength)
		if err == nil && math.Abs(exact.Arclength-at.Arclength) > samePoint(l.Setup.Tol) {
			at = exact
		}
		return then(l.LabelBranchPoint(at), before, after), nil
	}
	test.locate = func(a, b *Point) (*Point, error) {
		point, err := l.locateBranchPoint(test, a, b)
		if err != nil {
			return nil, err
		}
		return then(l.LabelBranchPoint(point), a, b), nil
	}
	return test
}

// scaledDeterminant is the determinant over its first size, whose logarithm is kept as the reference.
func scaledDeterminant(det dense.Signed, reference *float64) float64 {
	if det.PivotRatio < SingularPivots {
		return 0
	}
	if math.IsNaN(*reference) {
		*reference = det.Log
	}
	return det.Sign * math.Exp(scalar.Clamp(det.Log-*reference, -widestLog, widestLog))
}

// isRegular reports that a solution answers a forcing by a change of the same order, in its own space or a finer
// one. A long element in a flat tail holds the solution, but not its perturbations, and can be singular by itself.
func (l *Locator) isRegular(at *Point) bool {
	responds := func(x *Vector, least float64) bool {
		gradient, err := l.unfoldedGradient(x, at.Node().Scale, l.Setup.System().Unfolding())
		return err == nil && dense.MaxAbs(gradient) > least
	}
	return responds(at.X(), regularResponse) || responds(at.X().Halved(), max(regularResponse, math.Sqrt(l.Setup.Tol)))
}

// unfoldedGradient is that of a parameter along the unfolding, at x.
func (l *Locator) unfoldedGradient(x *Vector, scale Scale, slot int) (gradient []float64, err error) {
	plane, err := NewUnfolding(l.Context, l.Setup).TangentPlane(x, scale)
	for _, direction := range plane {
		gradient = append(gradient, direction.P[slot])
	}
	return gradient, err
}

var errNearMiss = errors.New("two branches pass close to each other without meeting")

func (c *Setup) errNotPersistent() error {
	return fmt.Errorf("the branch point does not persist as %s changes: %w. "+
		"Track it in a parameter that keeps the symmetry or the trivial solution", c.Primary.Name, errNearMiss)
}

// maxForcing is the largest forcing that errors of rounding or of the mesh explain.
func (c *Setup) maxForcing() float64 {
	if c.Formulation.Traits().Algebraic {
		return system.NoiseShare
	}
	return c.Tol
}

// polishBranchPoint solves Moore's regular system of a branch point, from a point near it. The result must lie
// within reach. Another point beside it picks the branch.
func (l *Locator) polishBranchPoint(near, beside *Point, reach float64) (*Point, error) {
	setup, sys, scale := l.Setup, l.Setup.System(), near.Node().Scale
	unfolding := NewUnfolding(l.Context, setup)
	curve := setup.unfolded().Curve(l.Context)
	curve.Constraints = append(curve.Constraints, unfolding.constraint())
	x, err := curve.Polish(near.X().Clone(), scale)
	if err != nil {
		return nil, err
	}
	if math.Abs(x.P[sys.Unfolding()]) > setup.maxForcing() {
		return nil, errNearMiss
	}
	x.P[sys.Unfolding()] = 0
	before, after := beside.X().Sizes(), x.Sizes()
	x = x.Zeroed(func(v int) bool { return min(before[v], after[v]) < system.NoiseShare*scale.Var[v] })
	for _, p := range sys.Unknown {
		if sys.Settable(p) {
			x.P[p] = scalar.Chop(x.P[p], system.NoiseShare*scale.P[p])
		}
	}
	shift := space.Chord(near.X(), x)
	if l.Curve.Norm(shift, scale) > reach {
		return nil, ErrLost
	}
	tangent, _, err := unfolding.branches(x, beside.Node().T, scale)
	if err == nil {
		err = Accept(setup.Formulation, x, scale, setup.Tol)
	}
	if err != nil {
		return nil, err
	}
	n := &Node{X: x, T: tangent, Scale: scale, MeshMoved: near.Node().MeshMoved}
	return setup.PointAt(n, near.Arclength+l.Curve.Dot(shift, tangent, scale)), nil
}

// locateBranchPoint closes in on a zero of the determinant for as long as the corrector is
// safe, and then polishes. A degenerate point, which cannot be polished, is bisected to the end.
func (l *Locator) locateBranchPoint(test *TestFunction, a, b *Point) (*Point, error) {
	width, tol := b.Arclength-a.Arclength, l.Setup.Tol
	reach := polishShare * width
	near, _, err := l.Root(test, a, b, approachShare*width)
	if l.Fatal(err) {
		return nil, err
	}
	if near == nil {
		x, direction := l.Curve.Interpolate(a.Node(), b.Node(), 0.5)
		near = l.Setup.PointAt(&Node{X: x, T: direction, Scale: b.Node().Scale, MeshMoved: b.Node().MeshMoved}, a.Arclength+width/2)
		reach = width
	}
	beside := a
	if near.Arclength-a.Arclength > b.Arclength-near.Arclength {
		beside = b
	}
	point, err := l.polishBranchPoint(near, beside, reach)
	if l.Fatal(err) || errors.Is(err, errNearMiss) {
		return nil, err
	}
	if err != nil || point.Arclength < a.Arclength-tol || point.Arclength > b.Arclength+tol {
		var sharp bool
		point, sharp, err = l.Root(test, a, b, zeroTols*tol)
		if err != nil || !sharp {
			return nil, errors.Join(ErrLost, err)
		}
	}
	point.Arclength = scalar.Clamp(point.Arclength, math.Nextafter(a.Arclength, b.Arclength), math.Nextafter(b.Arclength, a.Arclength))
	return point, nil
}

// LabelBranchPoint labels a point at which the equations are singular. Its own tangent is then not
// to be trusted, so that of an earlier point picks the branch.
func (l *Locator) LabelBranchPoint(at *Point) *Point {
	event := at.Labelled(BranchPoint, &Condition{Parent: l.Setup})
	if len(l.Points) == 0 {
		return event
	}
	i := len(l.Points) - 1
	for i > 0 && l.Points[i].Arclength >= at.Arclength-SingularReach {
		i--
	}
	c, before, own := l.Curve, l.Points[i].Node(), at.Node()
	n := &Node{X: at.X(), Scale: own.Scale, MeshMoved: own.MeshMoved}
	_, tangent := c.Interpolate(before, n, 1)
	turned := c.Sine(c.Unit(before.T, own.Scale), tangent, own.Scale)
	astray := c.Sine(own.T, tangent, own.Scale) > turnMultiple*turned+l.Setup.Tol
	if c.Dot(own.T, tangent, own.Scale) > 0 && !astray { // its own is the more exact
		tangent = own.T
	}
	if c.Norm(tangent, own.Scale) > 0 {
		n.T = c.Unit(tangent, own.Scale)
		event.Solution.Node = n
	}
	return event
}
