package solve

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
)

// condition is what singles out a point of a branch, and what a tracked curve keeps.
type condition struct {
	label Label
	// measure takes the value. At a fold or cusp it is what turns on the parent's curve.
	measure measure
	value   float64
	parent  *course
	// A straight line keeps measure − gradient·lead at the value.
	lead     int
	gradient float64
	// guide is near the eigenvalue, multiplier or peak of the spectrum that is meant. On a tracked
	// curve it moves, and each point holds its own in three slots that begin at guideSlot.
	guide     Point
	guideSlot int
	// invader, at a branch point, counts from 1 to the variable that can invade there. It is 0 for others.
	invader int
}

func (c *condition) guideAt(x *vector) Point {
	if c.guideSlot == 0 {
		return c.guide
	}
	p := x.P[c.guideSlot:]
	return Point{K: p[0], Lambda: complex(p[1], p[2])}
}

func (c *condition) setGuide(x *vector, guide Point) {
	copy(x.P[c.guideSlot:], []float64{guide.K, real(guide.Lambda), imag(guide.Lambda)})
}

// onPeak reports a condition on a local maximum of a wave's spectrum.
func (c *condition) onPeak(h *shape) bool {
	return c.measure.field == "max_growth" && h.kind == Wave && !h.flat
}

// follow gives the guide that belongs to a solution near the one whose guide it holds.
func (c *condition) follow(ctx context.Context, s *Solution) (Point, error) {
	switch c.label {
	case Hopf:
		_, product, err := s.hopfPair(c)
		return Point{Lambda: cmplx.Sqrt(complex(-product, 0))}, err
	case Torus:
		sum, _, err := s.torusPair(ctx, c)
		return Point{Lambda: cmplx.Exp(complex(0, math.Acos(min(max(sum/2, -1), 1))))}, err
	}
	return s.peakNear(ctx, c.guideAt(s.x))
}

// residual vanishes where a condition holds that is a function of the solution alone.
func (c *condition) residual(ctx context.Context, s *Solution) (float64, error) {
	switch {
	case c.label == Hopf:
		sum, _, err := s.hopfPair(c)
		return sum, err
	case c.label == BogdanovTakens:
		return s.secondZero()
	case c.label == PeriodDoubling:
		f, err := s.floquetSpectrum(ctx)
		return f.reaching(-1), err
	case c.label == Torus:
		_, product, err := s.torusPair(ctx, c)
		return product - 1, err
	case c.label == Resonance:
		sum, _, err := s.torusPair(ctx, s.holds(Torus))
		return 1 - math.Abs(sum)/2, err
	case c.label == PushedPulled:
		return s.pushing()
	case c.onPeak(s.shape):
		peak, err := s.peakNear(ctx, c.guideAt(s.x))
		return real(peak.Lambda) - c.value, err
	}
	value, err := c.measure.of(ctx, s)
	return value - c.gradient*s.x.P[c.lead] - c.value, err
}

func (c *condition) constraint(ctx context.Context, on *course) arclength.Constraint {
	single := func(of func(x *vector, scale sizes) (float64, error)) arclength.Constraint {
		return arclength.Constraint{Values: func(x *vector, scale sizes) ([]float64, error) {
			value, err := of(x, scale)
			return []float64{value}, err
		}}
	}
	switch {
	case c.invader > 0:
		return single(func(x *vector, _ sizes) (float64, error) {
			rate, _, _ := on.invasionRate(x, c.invader-1)
			return rate, nil
		})
	case c.label == BranchPoint:
		return newUnfolding(ctx, c.parent).constraint()
	case c.parent != nil: // the tangent times the determinant is smooth, even at a branch point
		curve, reference := c.parent.newCurve(ctx), math.NaN()
		return single(func(x *vector, scale sizes) (float64, error) {
			basis, det, err := curve.Directions(x, scale)
			if err != nil {
				return 0, err
			}
			det.Regularity = 1
			return scaledDeterminant(det, &reference) * basis[0].P[c.measure.slot] / scale.P[c.measure.slot], nil
		})
	case c.measure.field == "phase_diffusion": // as below, with one solver for all points
		curve := on.curve(ctx, []int{on.speed()}, on.tol)
		return single(func(x *vector, scale sizes) (float64, error) {
			band, err := on.sidebandOn(curve, x, scale)
			return band.diffusion - c.value, err
		})
	}
	return single(func(x *vector, _ sizes) (float64, error) { return c.residual(ctx, on.at(x)) })
}

// secondZero changes sign where a second eigenvalue joins the zero of a fold, or the pair of a
// Hopf point meets at zero.
func (s *Solution) secondZero() (float64, error) {
	if hopf := s.holds(Hopf); hopf != nil {
		_, product, err := s.hopfPair(hopf)
		return product, err
	}
	values, err := s.Eigenvalues()
	if len(values) < 2 {
		return math.NaN(), err
	}
	// This is the linear coefficient of the characteristic polynomial, over the larger moduli.
	slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
	sum, phase := values[0]+values[1], 1+0i
	for _, λ := range values[2:] {
		if λ != 0 {
			sum, phase = sum+values[0]*values[1]/λ, phase*λ/complex(cmplx.Abs(λ), 0)
		}
	}
	return real(sum * phase), err
}

// multipliers leaves out the trivial one, and caps the others so that they stay numbers.
func (f floquetSpectrum) multipliers() []complex128 {
	values := slices.Clone(f.exponents)
	for i, exponent := range values {
		values[i] = Multiplier(complex(min(real(exponent), 100), imag(exponent)))
	}
	return values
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

// reaching vanishes where a multiplier is 1 or −1, as given. It stays smooth where two collide.
func (f floquetSpectrum) reaching(sign complex128) float64 {
	product := 1 + 0i
	for _, μ := range f.multipliers() {
		product *= (1 - sign*μ) / complex(1+cmplx.Abs(μ), 0)
	}
	return real(product)
}

func (s *Solution) torusPair(ctx context.Context, c *condition) (sum, product float64, err error) {
	f, err := s.floquetSpectrum(ctx)
	guide := c.guideAt(s.x).Lambda
	sum, product, _ = pairNear(f.multipliers(), guide, cmplx.Conj(guide))
	return sum, product, err
}
