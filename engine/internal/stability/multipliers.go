package stability

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// Multipliers gives the logarithms of a solution's multipliers, by falling real part, without any trivial one.
type Multipliers struct {
	Exponents func(context.Context, *cont.Solution) ([]complex128, error)
	// Rough may be less accurate where none is near the axis, and gives nil where they cannot place a special point.
	Rough func(context.Context, *cont.Solution) ([]complex128, error)
}

// Multiplier is the exponential of an exponent, and exactly real where it should be.
func Multiplier(exponent complex128) complex128 {
	switch size := math.Exp(real(exponent)); math.Abs(imag(exponent)) {
	case 0:
		return complex(size, 0)
	case math.Pi:
		return complex(-size, 0)
	}
	return cmplx.Exp(exponent)
}

// capped gives the multipliers of some exponents, with the vast ones cut down.
func capped(exponents []complex128) []complex128 {
	values := make([]complex128, len(exponents))
	for i, exponent := range exponents {
		values[i] = Multiplier(complex(min(real(exponent), largestExponent), imag(exponent)))
	}
	return values
}

// reaching vanishes where a multiplier is 1 or −1, as given. It stays smooth where two collide.
func reaching(exponents []complex128, sign complex128) float64 {
	product := 1 + 0i
	for _, μ := range capped(exponents) {
		product *= (1 - sign*μ) / complex(1+cmplx.Abs(μ), 0)
	}
	return real(product)
}

func (m Multipliers) reachingTest(l *cont.Locator, sign complex128) func(*cont.Point) (float64, error) {
	return func(p *cont.Point) (float64, error) {
		exponents, err := m.Rough(l.Context, p.Solution)
		if exponents == nil {
			return math.NaN(), err
		}
		return scalar.Chop(reaching(exponents, sign), productTols*l.Setup.Tol), err
	}
}

// TongueTest labels nothing. Its dips show where a pair of multipliers meets near 1, and one of them
// briefly leaves the circle, as in a resonance tongue.
func (m Multipliers) TongueTest(l *cont.Locator) *cont.TestFunction {
	return cont.Sentinel(m.reachingTest(l, 1))
}

// Tests gives a test function for each of the first exponents: its real part. Before them comes one for doublings,
// which sees a pair that meets near −1, and a multiplier that rushes from 1 through 0 to beyond −1.
func (m Multipliers) Tests(l *cont.Locator, count int) []*cont.TestFunction {
	tests := []*cont.TestFunction{{
		Value: m.reachingTest(l, -1),
		Found: func(at *cont.Point, sharp bool) (*cont.Point, error) {
			if !sharp {
				return nil, nil
			}
			return at.Labelled(PeriodDoubling, &cont.Condition{}), nil
		},
	}}
	for j := range count {
		tests = append(tests, m.modulusTest(l, j))
	}
	return tests
}

func (m Multipliers) modulusTest(l *cont.Locator, j int) *cont.TestFunction {
	return &cont.TestFunction{
		Value: func(p *cont.Point) (float64, error) {
			exponents, err := m.Rough(l.Context, p.Solution)
			switch {
			case err != nil || j >= len(exponents):
				return math.NaN(), err
			case explained(p, exponents, j):
				return 0, nil
			}
			return math.Asinh(scalar.Chop(real(exponents[j]), ExponentTols*l.Setup.Tol)), nil
		},
		Found: func(at *cont.Point, sharp bool) (*cont.Point, error) {
			exponents, err := m.Exponents(l.Context, at.Solution)
			if err != nil || !sharp {
				return nil, nil
			}
			return labelByAngle(l, at, math.Abs(imag(exponents[j]))), nil
		},
	}
}

// labelByAngle labels a point at which a multiplier is on the unit circle.
func labelByAngle(l *cont.Locator, at *cont.Point, angle float64) *cont.Point {
	setup := l.Setup
	switch {
	case angle > math.Pi-realAngle:
		return at.Labelled(PeriodDoubling, &cont.Condition{})
	case angle >= realAngle:
		return at.Labelled(Torus, &cont.Condition{Reference: cont.Eigenvalue{Lambda: cmplx.Rect(1, angle)}})
	case l.Beside(at, cont.Fold, cont.BranchPoint):
		return nil
	case math.Abs(at.Node().Slope(setup.Primary.Slot)) < steepTols*setup.Tol:
		return at.Labelled(cont.Fold, &cont.Condition{Measure: setup.Primary, Parent: setup})
	}
	return l.LabelBranchPoint(at)
}

// TorusTests gives those of a curve of torus points, which ends where the pair meets on the real axis.
func TorusTests(l *cont.Locator) cont.Tests {
	resonance := l.ConditionTest(&cont.Condition{Label: Resonance}, true)
	// Where the curve meets a branch point, the pair only touches 1, and the curve turns back on its mirror image.
	touching := func(at *cont.Point) *cont.Point {
		if gap, err := resonance.Value(at); err != nil || !(math.Abs(gap) < resonanceTols*l.Setup.Tol) {
			return nil
		}
		event, _ := resonance.Found(at, true)
		return event
	}
	return cont.Tests{Turn: touching, Late: []*cont.TestFunction{resonance}}
}

// torusPair gives the sum and product of the multipliers that a condition follows: 2·cos θ and 1 where it holds.
func (m Multipliers) torusPair(ctx context.Context, s *cont.Solution, c *cont.Condition) (sum, product float64, err error) {
	exponents, err := m.Exponents(ctx, s)
	reference := c.ReferenceAt(s.X).Lambda
	sum, product, _ = PairNear(capped(exponents), reference, cmplx.Conj(reference))
	return sum, product, err
}

// Define gives the equation of a period doubling, a torus point or a resonance, and nil for other conditions.
func (m Multipliers) Define(c *cont.Condition) *cont.Equation {
	switch c.Label {
	case PeriodDoubling:
		return &cont.Equation{Residual: func(ctx context.Context, s *cont.Solution) (float64, error) {
			exponents, err := m.Exponents(ctx, s)
			return reaching(exponents, -1), err
		}}
	case Torus:
		return &cont.Equation{
			Residual: func(ctx context.Context, s *cont.Solution) (float64, error) {
				_, product, err := m.torusPair(ctx, s, c)
				return product - 1, err
			},
			Follow: func(ctx context.Context, s *cont.Solution) (cont.Eigenvalue, error) {
				sum, _, err := m.torusPair(ctx, s, c)
				return cont.Eigenvalue{Lambda: cmplx.Exp(complex(0, math.Acos(scalar.Clamp(sum/2, -1, 1))))}, err
			},
		}
	case Resonance:
		return &cont.Equation{Residual: func(ctx context.Context, s *cont.Solution) (float64, error) {
			sum, _, err := m.torusPair(ctx, s, cmp.Or(s.Holds(Torus), c))
			return 1 - math.Abs(sum)/2, err
		}}
	}
	return nil
}
