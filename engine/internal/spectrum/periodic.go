package spectrum

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Periodic is the spectrum of an operator with periodic coefficients. It keeps what it has
// computed, and is not safe for concurrent use.
type Periodic struct {
	op           Operator
	options      Options
	layout       *layout
	frozen       *frozen
	period       float64
	maxFrequency float64
	whole        *halfPlane // right of the floor
	rightmost    *Point
}

// NewPeriodic checks the operator. The spectrum is computed when it is first needed.
func NewPeriodic(op Operator, o Options) (*Periodic, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if err := op.check(); err != nil {
		return nil, err
	}
	shape, err := newLayout(op.Terms, op.Orders)
	if err != nil {
		return nil, err
	}
	if shape.states == 0 {
		return nil, errors.New("the equations have no derivative in space, so a wave has no Bloch spectrum")
	}
	p := &Periodic{op: op, options: o, layout: shape, period: op.Mesh[len(op.Mesh)-1]}
	symbols, err := freeze(op, shape, divide(op.Mesh, frozenSamples))
	if err != nil {
		return nil, err
	}
	p.frozen = newFrozen(symbols, math.Pi/p.period)
	if len(shape.algebraic) > 0 {
		if err := p.frozen.findAccumulation(op, shape); err != nil {
			return nil, err
		}
	}
	p.options.Floor = max(o.Floor, real(p.frozen.accumulation)+p.frozen.rate/accumulationFloorParts)
	p.maxFrequency = o.MaxFrequency
	if p.maxFrequency == 0 {
		p.maxFrequency = math.Inf(1)
		e, err := p.frozen.region(context.Background(), max(min(o.Floor, 0), -deepestFloor*p.frozen.rate))
		if err != nil {
			return nil, err
		}
		if e.vertical {
			p.maxFrequency = e.top
		}
	}
	return p, nil
}

// MaxFrequency returns the bound on |Im λ| in use, or +Inf if none is needed.
func (p *Periodic) MaxFrequency() float64 { return p.maxFrequency }

// Floor returns the floor in use. It is above the one asked for if that would take in a set
// at which variables of order 0 make infinitely many eigenvalues accumulate.
func (p *Periodic) Floor() float64 { return p.options.Floor }

// rightOf returns the spectrum right of a level. The window begins a little further left, since
// round numbers are likely to be eigenvalues.
func (p *Periodic) rightOf(ctx context.Context, level float64) (*halfPlane, error) {
	w, err := p.newWindow(ctx, level-floorMargin*(p.frozen.rate+math.Abs(level)), 1)
	if err != nil {
		return nil, err
	}
	return p.newHalfPlane(ctx, w)
}

func (p *Periodic) findWhole(ctx context.Context) error {
	if p.whole != nil {
		return nil
	}
	if err := p.checkCount(ctx); err != nil {
		return err
	}
	whole, err := p.rightOf(ctx, p.options.Floor)
	if err == nil {
		p.whole = whole
	}
	return err
}

// At returns the eigenvalues right of the floor at one wavenumber, by falling real part.
func (p *Periodic) At(ctx context.Context, k float64) ([]complex128, error) {
	if err := checkWavenumber(k); err != nil {
		return nil, err
	}
	err := p.findWhole(ctx)
	if err != nil {
		return nil, err
	}
	eigenvalues := p.whole.atZero
	zone := p.whole.window.evans.zone()
	k = math.Remainder(k, 2*zone)
	if math.Abs(k) > resolution*zone {
		var guesses []guess
		for _, r := range eigenvalues {
			guesses = append(guesses, guess{r.toward(k), cmplx.Abs(r.slope) * math.Abs(k) / sectionGuessGain})
		}
		eigenvalues, err = p.whole.window.eigenvalues(ctx, k, guesses)
		if err != nil {
			return nil, err
		}
	}
	var values []complex128
	for _, r := range eigenvalues {
		if real(r.λ) >= p.options.Floor {
			values = append(values, r.λ)
		}
	}
	slices.SortFunc(values, dense.ByFallingRealPart)
	return values, nil
}

// Curves returns every curve right of the floor, the one through the origin first, and the others
// by falling height. K rises along each; it is 0 at the origin.
func (p *Periodic) Curves(ctx context.Context) ([][]Point, error) {
	if err := p.findWhole(ctx); err != nil {
		return nil, err
	}
	s := p.whole
	e := s.window.evans
	if err := s.trace(ctx); err != nil {
		return nil, err
	}
	size := e.rate / leastSizeParts
	for _, a := range s.arcs {
		size = max(size, cmplx.Abs(a[0].λ), cmplx.Abs(a.last().λ))
	}
	detail := finestDetail * e.rate
	if s.origin != nil && s.origin.Diffusion < 0 { // show the unstable hump, however low
		detail = min(detail, max(-humpDetail*s.origin.Diffusion*e.zone()*e.zone(), s.leastGrowth()))
	}
	arcs := make([]arc, len(s.arcs))
	for i, a := range s.arcs {
		arcs[i] = refine(a, e.follower(ctx), min(size, e.unit(a[0].λ)), detail)
	}
	curves := unfold(arcs, e.zone(), samePoint*e.rate)
	for _, curve := range curves {
		curve.centre(slices.Index(curve, curve.highest()), e.zone())
	}
	if s.origin != nil {
		translationFirst(curves, *s.origin, e.zone())
	}
	shown := box{p.options.Floor, math.Inf(1), math.Inf(-1), math.Inf(1)}
	var visible []arc
	for _, curve := range curves {
		visible = append(visible, curve.within(shown, e.follower(ctx))...)
	}
	return toPoints(visible), ctx.Err()
}

// Peaks returns the local maxima of Re λ above a level, other than the origin, highest first.
// Of a maximum and its mirror image it gives the one with 0 ≤ K ≤ π/L.
func (p *Periodic) Peaks(ctx context.Context, level float64) ([]Point, error) {
	if math.IsNaN(level) || math.IsInf(level, 0) {
		return nil, fmt.Errorf("the level of the peaks must be finite, not %g", level)
	}
	s, err := p.rightOf(ctx, max(level-p.margin(), real(p.frozen.accumulation)+p.margin()))
	if err != nil {
		return nil, err
	}
	peaks, err := s.peaks(ctx, level, false)
	return toPoints([]arc{peaks})[0], err
}

// PeakNear returns the local maximum of Re λ near one of a slightly different operator.
func (p *Periodic) PeakNear(ctx context.Context, near Point) (Point, error) {
	if err := checkWavenumber(near.K + cmplx.Abs(near.Lambda)); err != nil {
		return Point{}, err
	}
	reach := peakReach*cmplx.Abs(near.Lambda) + p.frozen.rate/2
	left := max(-reach, (real(near.Lambda)+real(p.frozen.accumulation))/2)
	e, err := p.newEvans(ctx, box{left, reach, 0, 0}, min(p.options.Tol, peakMeshTol))
	if err != nil {
		return Point{}, err
	}
	follow := e.follower(ctx)
	step := e.zone() / peakStepParts
	k := math.Abs(math.Remainder(near.K, 2*e.zone()))
	if k > besideOriginK*e.zone() && cmplx.Abs(near.Lambda) < e.rate/nearOriginParts {
		step = min(step, k/originStepParts)
	}
	peak, ok := follow(near.K, guess{near.Lambda, peakSpread * e.rate})
	if ok {
		peak, ok = climb(follow, peak, step, e.rate)
	}
	if err := ctx.Err(); err != nil {
		return Point{}, err
	}
	if !ok {
		return Point{}, fmt.Errorf("the growth rate has no local maximum near λ = %.4g at k = %.4g; take a smaller step",
			near.Lambda, near.K)
	}
	return peak.point(), nil
}
