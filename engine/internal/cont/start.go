package cont

import (
	"fmt"
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
)

func (l *Locator) explainStart(err error, x *Vector) error {
	return report.Explain(l.Context, err, "the branch cannot be started at "+l.Setup.Describe(x), "The point may be degenerate; try one beside it")
}

// Fit applies the formulation's Fitter, if it has one.
func (c *Setup) Fit(x *Vector) *Vector {
	if fitter, has := c.Formulation.(Fitter); has {
		return fitter.Fit(c, x)
	}
	return x
}

// convergeStart gives the first point of a branch.
func (l *Locator) convergeStart(x, hint *Vector) (*Point, error) {
	x = l.Setup.Fit(x)
	scale := l.Setup.StartScale(x, l.Curve.Free)
	polished, err := l.polishStart(x, scale)
	var n *Node
	if err == nil {
		n, err = l.Curve.NodeAt(polished, polished.Along(l.Setup.Primary.Slot), scale)
	}
	if err != nil {
		return nil, l.explainStart(err, x)
	}
	n = l.withoutFalseFold(n)
	scale = n.Scale
	if hint == nil && n.Det.PivotRatio > regularPivots {
		return l.arrive(n, 0)
	}
	if hint == nil {
		hint, err = l.tangentBeside(n)
	}
	if err != nil {
		return nil, err
	}
	n.T = l.Curve.Unit(hint.On(n.X.Space), scale)
	n.T.P = n.T.P[:len(n.X.P)]
	start := l.Setup.PointAt(n, 0)
	start.Singular = true
	return start, nil
}

// withoutFalseFold mends a start at which the primary quantity seems to stand still only because a parameter that
// is solved for has far too small a scale. No step could then change the former by more than its rounding.
func (l *Locator) withoutFalseFold(n *Node) *Node {
	primary := l.Setup.Primary.Slot
	if math.Abs(n.Slope(primary)) > singularSlope {
		return n
	}
	scale, raised := l.Setup.System().Widened(n.X, l.Curve.Free, n.Scale)
	if !raised {
		return n
	}
	other, err := l.Curve.NodeAt(n.X, n.X.Along(primary), scale)
	if err != nil || math.Abs(other.Slope(primary)) <= singularSlope {
		return n
	}
	return other
}

// polishStart converges to the curve with the primary quantity held, if it can be.
func (l *Locator) polishStart(x *Vector, scale Scale) (*Vector, error) {
	pinned := l.Setup.Curve(l.Context)
	pinned.Pins = system.With(pinned.Pins, l.Setup.Primary.Slot)
	pinned.Audit = l.Curve.Audit
	polished, err := pinned.Polish(x.Clone(), scale)
	if err != nil || l.Curve.Apart(x, polished, scale) > startTols*l.Setup.Tol {
		nearest, failure := l.Curve.Polish(x.Clone(), scale)
		switch {
		case failure == nil:
			polished = nearest
		case err == nil:
		case len(l.Setup.Conditions) == 0 && l.Context.Err() == nil:
			polished = x // a solution that the corrector cannot improve is a singular one
		default:
			return nil, err
		}
	}
	before, after := x.Sizes(), polished.Sizes()
	return polished.Zeroed(func(v int) bool { return before[v] == 0 && after[v] < rounding*scale.Var[v] }), nil
}

// tangentBeside finds a tangent at a singular point from a solution at a slightly different parameter.
func (l *Locator) tangentBeside(n *Node) (*Vector, error) {
	p := l.Setup.Primary.Slot
	for _, nudge := range []float64{0, nudgeShare} {
		for _, side := range []float64{SingularReach, -SingularReach} {
			x := n.X.Clone()
			dense.Scale(x.U, 1+nudge)
			x.P[p] += side * n.Scale.P[p]
			beside, err := l.Curve.Correct(x, n.T, p, n.Scale)
			if l.Context.Err() != nil {
				return nil, l.Context.Err()
			}
			if err == nil && beside.Det.PivotRatio > usablePivots {
				return space.Chord(n.X, beside.X).Times(side), nil
			}
		}
	}
	if n.Det.PivotRatio > usablePivots {
		return n.T, nil
	}
	return nil, fmt.Errorf("the Jacobian is singular at %s and beside it, so that the solution is not isolated. "+
		"The likely cause is a conserved quantity or a continuous symmetry: eliminate a variable with it, or add a condition that fixes it",
		l.Setup.Describe(n.X))
}

// labelStart finds out whether a start is itself a special point, from a point on either side.
func (l *Locator) labelStart(start *Point) (*Point, error) {
	tests := l.tests()
	suspect := start.Singular
	for _, test := range tests {
		value, err := l.Read(test, start)
		if err != nil {
			return nil, err
		}
		suspect = suspect || value == 0
	}
	if !suspect {
		return start, nil
	}
	l.Points = nil
	for _, side := range []float64{-SingularReach, SingularReach} {
		n, err := l.Curve.CorrectAhead(start.Node(), side)
		if err != nil {
			return start, l.Context.Err()
		}
		flank, err := l.arrive(n, side)
		if err != nil {
			return start, l.Context.Err()
		}
		l.Points = append(l.Points, flank)
	}
	for _, test := range tests {
		values, err := l.readAll(test, l.Points[0], start, l.Points[1])
		if err != nil {
			return nil, err
		}
		if !scalar.Opposite(values[0], values[2]) || math.Abs(values[1]) > 0 {
			continue
		}
		if event, err := test.Found(start, true); event != nil || err != nil {
			return event, err
		}
	}
	return start, nil
}
