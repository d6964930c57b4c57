package spectrum

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Uniform is the spectrum of an operator with constant coefficients: the eigenvalues of its symbol.
type Uniform struct {
	symbol       Symbol
	options      Options
	frozen       *frozen
	maxFrequency float64
}

// NewUniform checks the operator.
func NewUniform(operator Symbol, o Options) (*Uniform, error) {
	variables, terms, values := operator.Variables(), operator.layout.terms, operator.values
	if err := o.check(); err != nil {
		return nil, err
	}
	if variables < 1 || len(values) != len(terms) {
		return nil, fmt.Errorf("an operator needs a variable, and one value for each of its %d terms, not %d",
			len(terms), len(values))
	}
	if !(dense.MaxAbs(values) < largestCoefficient) {
		return nil, errNotFinite
	}
	var s Symbol
	var present []Term
	orders := make([]int, variables)
	for t, term := range terms {
		if values[t] == 0 {
			continue
		}
		present = append(present, term)
		s.values = append(s.values, values[t])
		if term.Variable >= 0 && term.Variable < variables {
			orders[term.Variable] = max(orders[term.Variable], term.Order)
		}
	}
	var err error
	s.layout, err = newLayout(present, orders)
	if err != nil {
		return nil, err
	}
	u := &Uniform{symbol: s, options: o, maxFrequency: o.MaxFrequency}
	least, _ := s.balances(0)
	u.frozen = newFrozen([]Symbol{s}, least)
	if u.maxFrequency == 0 {
		u.maxFrequency = math.Inf(1)
		// An ill-posed operator still has eigenvalues at each wavenumber.
		e, err := u.region(o.Floor)
		if err == nil && e.vertical {
			u.maxFrequency = e.top
		}
	}
	return u, nil
}

// balances returns the least and the greatest wavenumber at which terms of different orders, or
// a term and the given rate, are of the same size.
func (s Symbol) balances(rate float64) (least, greatest float64) {
	type size struct {
		order int
		value float64
	}
	sizes := []size{{0, max(rate, s.rate(0, 1))}}
	for order := 1; order <= slices.Max(s.layout.orders); order++ {
		sizes = append(sizes, size{order, s.rate(order, 1)})
	}
	for t, term := range s.layout.terms {
		if term.Equation == term.Variable && term.Order > 0 {
			sizes = append(sizes, size{term.Order, math.Abs(s.values[t])})
		}
		for other, back := range s.layout.terms { // a loop between two variables, as in the wave equation
			loop := term.Equation == back.Variable && term.Variable == back.Equation && term.Equation != term.Variable
			if loop && term.Order > back.Order && sizes[0].value > 0 {
				ratio := sizes[0].value * sizes[0].value / math.Abs(s.values[t]*s.values[other])
				k := math.Pow(ratio, 1/float64(term.Order+back.Order))
				greatest = max(greatest, k)
			}
		}
	}
	least = math.Inf(1)
	for _, low := range sizes {
		for _, high := range sizes {
			if low.order < high.order && low.value > 0 && high.value > 0 {
				k := math.Pow(low.value/high.value, 1/float64(high.order-low.order))
				least = min(least, k)
				greatest = max(greatest, k)
			}
		}
	}
	if greatest == 0 && rate == 0 { // the operator has no scale of its own
		return s.balances(1)
	}
	if greatest == 0 {
		return 1, 1
	}
	return min(least, greatest), greatest
}

func (u *Uniform) region(level float64) (region, error) {
	e := region{right: level}
	depth := min(level, 0) - regionDepth*u.frozen.rate
	_, natural := u.symbol.balances(-depth)
	_, err := u.frozen.scan(&e, u.symbol, depth, natural)
	return u.frozen.widen(e), err
}

// MaxFrequency returns the bound on |Im λ| in use, or +Inf if none is needed.
func (u *Uniform) MaxFrequency() float64 { return u.maxFrequency }

// At returns the eigenvalues right of the floor at one wavenumber, by falling real part.
func (u *Uniform) At(ctx context.Context, k float64) ([]complex128, error) {
	if err := checkWavenumber(k); err != nil {
		return nil, err
	}
	eigenvalues, err := u.eigenvalues(ctx, k, nil)
	var values []complex128
	for _, r := range eigenvalues {
		if real(r.λ) >= u.options.Floor {
			values = append(values, r.λ)
		}
	}
	return values, err
}

// eigenvalues returns all the eigenvalues at k, by falling real part.
func (u *Uniform) eigenvalues(ctx context.Context, k float64, _ []guess) ([]eigenvalue, error) {
	if u.options.Progress != nil {
		u.options.Progress()
	}
	values, err := u.symbol.Temporal(k)
	if err != nil {
		return nil, err
	}
	nudge := slopeNudge * (math.Abs(k) + u.frozen.zone)
	moved, err := u.symbol.Temporal(k + nudge)
	if err != nil {
		return nil, err
	}
	eigenvalues := make([]eigenvalue, len(values))
	distance := func(i, j int) float64 { return dense.Size(values[i] - moved[j]) }
	for i, j := range assign(len(values), len(moved), distance) {
		eigenvalues[i] = eigenvalue{k, values[i], scaled(moved[j]-values[i], 1/nudge)}
	}
	if k == 0 {
		pairConjugates(eigenvalues, realAxis*u.frozen.rate)
		slices.SortFunc(eigenvalues, func(a, b eigenvalue) int { return dense.ByFallingRealPart(a.λ, b.λ) })
	}
	return eigenvalues, ctx.Err()
}

func (u *Uniform) follower(ctx context.Context) follower {
	return func(k float64, g guess) (eigenvalue, bool) {
		eigenvalues, err := u.eigenvalues(ctx, k, nil)
		if err != nil {
			return eigenvalue{}, false
		}
		best := eigenvalues[0]
		for _, r := range eigenvalues {
			if dense.Size(r.λ-g.λ) < dense.Size(best.λ-g.λ) {
				best = r
			}
		}
		return best, true
	}
}

// arcs follows every eigenvalue from k = 0 until it has its asymptotic form and, unless it tends
// to a limit or runs off vertically, has passed a level.
func (u *Uniform) arcs(ctx context.Context, level float64) ([]arc, error) {
	if _, err := u.region(level); err != nil {
		return nil, err
	}
	first, err := u.eigenvalues(ctx, 0, nil)
	if err != nil {
		return nil, err
	}
	_, natural := u.symbol.balances(u.frozen.rate + math.Abs(level))
	var wavenumbers []float64
	for k := u.frozen.zone / firstKParts; k < lastK*natural && u.symbol.layout.states > 0; k *= uniformRatio {
		wavenumbers = append(wavenumbers, k)
		if k < u.frozen.zone/sparseKParts || k > sparseK*natural {
			k *= sparseRatio
		}
	}
	s := tracer{
		solve:       u.eigenvalues,
		finest:      u.frozen.zone / firstKParts,
		finestShare: finestKChange,
		blur:        samePoint * u.frozen.rate,
	}
	return s.run(ctx, section{0, first}, wavenumbers)
}

// Curves returns every curve right of the floor, by falling height. K rises along each.
func (u *Uniform) Curves(ctx context.Context) ([][]Point, error) {
	floor, follow := u.options.Floor, u.follower(ctx)
	arcs, err := u.arcs(ctx, floor)
	if err != nil {
		return nil, err
	}
	var visible []arc
	for _, a := range arcs {
		visible = append(visible, a.within(box{floor, math.Inf(1), -u.maxFrequency, u.maxFrequency}, follow)...)
	}
	size := 0.0
	for _, a := range visible {
		size = max(size, cmplx.Abs(a[0].λ), cmplx.Abs(a.last().λ), math.Abs(real(a.highest().λ)))
	}
	for i, a := range visible {
		visible[i] = refine(a, follow, size, finestDetail*size)
	}
	return toPoints(unfold(visible, math.Inf(1), samePoint*u.frozen.rate)), ctx.Err()
}

// Rightmost returns the point with the largest real part, with K ≥ 0, whatever the floor. If that
// is approached only as k → ∞, it is a far point of the curve with the limit as its real part.
func (u *Uniform) Rightmost(ctx context.Context) (Point, error) {
	arcs, err := u.arcs(ctx, 0)
	if err != nil {
		return Point{}, err
	}
	follow, rate := u.follower(ctx), u.frozen.rate
	b := box{math.Inf(-1), math.Inf(1), math.Inf(-1), math.Inf(1)}
	top := u.options.MaxFrequency
	if top > 0 {
		b.bottom = -top
		b.top = top
	}
	var candidates []candidate
	var best *eigenvalue
	offer := func(r eigenvalue) {
		// Of equal heights, the first and so the longest wave is kept.
		if best == nil || real(r.λ) > real(best.λ)+rounding*rate {
			best = &r
		}
	}
	for _, whole := range arcs {
		for _, a := range whole.within(b, follow) {
			offer(a[0])
			for _, s := range candidatesOn(a) {
				if s.eigenvalue.k == whole.last().k && s.eigenvalue.k > 0 {
					offer(limit(s.eigenvalue, follow))
				} else {
					candidates = append(candidates, s)
				}
			}
		}
	}
	if best == nil {
		return Point{}, errEmpty
	}
	for _, r := range climbAll(candidates, follow, b, real(best.λ), rate, true) {
		offer(r)
	}
	if best.k < 0 {
		*best = best.mirror()
	}
	if math.Abs(real(best.λ)) < rounding*rate { // a neutral mode, as of a conservation law
		best.λ = complex(0, imag(best.λ))
	}
	return best.point(), ctx.Err()
}

// limit replaces the real part of a far eigenvalue by its limit, given that it is a series in 1/k².
// Two steps of Richardson's extrapolation remove the terms in 1/k² and 1/k⁴.
func limit(far eigenvalue, follow follower) eigenvalue {
	half, ok := follow(far.k/2, guess{λ: far.toward(far.k / 2)})
	quarter, ok2 := follow(far.k/4, guess{λ: half.toward(far.k / 4)})
	if ok && ok2 && math.Abs(real(far.λ-half.λ)) < math.Abs(real(half.λ-quarter.λ))/2 {
		far.λ = complex(real(64*far.λ-20*half.λ+quarter.λ)/45, imag(far.λ))
	}
	return far
}
