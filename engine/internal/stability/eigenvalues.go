package stability

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Eigenvalues gives those of a solution, by falling real part. They are not changed.
type Eigenvalues func(s *cont.Solution) ([]complex128, error)

// Tests gives a test function for each of the first eigenvalues: its real part. That is continuous, and so finds
// crossings that leave every determinant's sign as it is.
func (of Eigenvalues) Tests(l *cont.Locator, count int) (tests []*cont.TestFunction) {
	for j := range count {
		tests = append(tests, &cont.TestFunction{
			Value: func(p *cont.Point) (float64, error) {
				values, err := of(p.Solution)
				if err != nil || explained(p, values, j) {
					return 0, err
				}
				return Growth(values, j), nil
			},
			Found: func(at *cont.Point, _ bool) (*cont.Point, error) { return of.labelCrossing(l, at, j), nil },
		})
	}
	return tests
}

// HopfAt is the condition that the pair near ±iω is on the axis.
func HopfAt(ω float64) *cont.Condition {
	return &cont.Condition{Label: Hopf, Reference: cont.Eigenvalue{Lambda: complex(0, ω)}, Multiple: true}
}

// labelCrossing labels a point at which eigenvalue j is on the axis. Other pairs that cross with it get points of their own.
func (of Eigenvalues) labelCrossing(l *cont.Locator, at *cont.Point, j int) *cont.Point {
	values, err := of(at.Solution)
	if err != nil {
		return nil
	}
	ω, left := math.Abs(imag(values[j])), math.Abs(real(values[j]))
	if !(ω > oscillatory*left && ω > leastFrequency*of.recentSize(l, j)) {
		if l.Beside(at, cont.Fold, cont.BranchPoint) {
			return nil
		}
		return l.LabelBranchPoint(at) // two real ones cross together
	}
	for _, λ := range values {
		neutral := math.Abs(real(λ)) <= togetherFactor*left+ownRounding*ω
		other := imag(λ) > togetherFrequency*ω && !cont.SameFrequency(imag(λ), ω)
		if neutral && other && len(l.Points) > 2 && of.crosses(l, at, λ) {
			l.Insert(at.Labelled(Hopf, HopfAt(imag(λ))))
		}
	}
	return at.Labelled(Hopf, HopfAt(ω))
}

// crosses reports whether an eigenvalue that is on the axis at a point was off it before.
func (of Eigenvalues) crosses(l *cont.Locator, at *cont.Point, λ complex128) bool {
	for _, before := range slices.Backward(l.Points) {
		values, err := of(before.Solution)
		if err == nil && before.Arclength < at.Arclength-cont.SingularReach {
			return Growth(values, dense.Nearest(values, λ)) != 0
		}
	}
	return false
}

// recentSize is the largest modulus of eigenvalue j over the last few points.
func (of Eigenvalues) recentSize(l *cont.Locator, j int) (largest float64) {
	for _, p := range l.Recent(recentPoints) {
		if values, err := of(p.Solution); err == nil {
			largest = max(largest, cmplx.Abs(values[j]))
		}
	}
	return largest
}

// HopfPair gives the sum and product of the eigenvalues that a condition follows: 0 and ω² where it holds.
func (of Eigenvalues) HopfPair(s *cont.Solution, c *cont.Condition) (sum, product float64, err error) {
	values, err := of(s)
	reference := c.ReferenceAt(s.X).Lambda
	sum, product, _ = PairNear(values, reference, -reference)
	return sum, product, err
}

// Define gives the equation of a Hopf or Bogdanov–Takens point, and nil for other conditions.
func (of Eigenvalues) Define(c *cont.Condition) *cont.Equation {
	switch c.Label {
	case Hopf:
		return &cont.Equation{
			Residual: func(_ context.Context, s *cont.Solution) (float64, error) {
				sum, _, err := of.HopfPair(s, c)
				return sum, err
			},
			Follow: func(_ context.Context, s *cont.Solution) (cont.Eigenvalue, error) {
				_, product, err := of.HopfPair(s, c)
				return cont.Eigenvalue{Lambda: cmplx.Sqrt(complex(-product, 0))}, err
			},
		}
	case BogdanovTakens:
		return &cont.Equation{Residual: of.secondZero}
	}
	return nil
}

// secondZero changes sign where a second eigenvalue joins the zero of a fold, or the pair of a
// Hopf point meets at zero.
func (of Eigenvalues) secondZero(_ context.Context, s *cont.Solution) (float64, error) {
	if hopf := s.Holds(Hopf); hopf != nil {
		_, product, err := of.HopfPair(s, hopf)
		return product, err
	}
	values, err := of(s)
	if len(values) < 2 {
		return math.NaN(), err
	}
	// This is the linear coefficient of the characteristic polynomial, over the larger moduli.
	values = slices.Clone(values)
	slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
	sum, phase := values[0]+values[1], 1+0i
	for _, λ := range values[2:] {
		if λ != 0 {
			sum += values[0] * values[1] / λ
			phase = phase * λ / complex(cmplx.Abs(λ), 0)
		}
	}
	return real(sum * phase), err
}
