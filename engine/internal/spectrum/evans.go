package spectrum

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
)

// evans is the periodic Evans function D(λ, k) = det(Φ(λ) − e^(ikL)) of Gardner (1993), for λ in
// and around a box. Its zeros in λ are the eigenvalues at the Bloch wavenumber k, with their
// multiplicities.
type evans struct {
	period, rate, tol float64
	progress          func()
	// The function is accurate where |λ| ≤ radius and Re λ > leftmost.
	radius, leftmost float64
	// offset is the computed eigenvalue of the translation mode, which is taken off every λ.
	offset float64
	// The factors of Φ are polynomials or, with variables of order 0, pencils. Most values are
	// wanted near the origin, where solutions grow slowly and fewer polynomials do.
	whole, near factors
	pencils     []pencil

	product      *product
	matrix, work []complex128
	powers       powers
}

// newEvans discretises the operator to a tolerance.
func (p *Periodic) newEvans(ctx context.Context, b box, tol float64) (*evans, error) {
	n := p.layout.states
	e := &evans{
		period: p.period, rate: p.frozen.rate, tol: p.options.Tol, progress: p.options.Progress,
		radius:   radiusMargin * math.Hypot(max(-b.left, b.right), max(b.top, -b.bottom)),
		leftmost: (real(p.frozen.accumulation) + b.left) / 2,
		product:  newProduct(n), matrix: make([]complex128, n*n),
	}
	extremes := []complex128{complex(0, e.radius)}
	probe := complex(min(e.rate, e.radius), 0)
	if len(p.layout.algebraic) > 0 {
		probe = complex(b.left, imag(p.frozen.accumulation))
		extremes = append(extremes, probe)
	}
	e.whole = factors{radius: e.radius, widest: widestStep}
	e.near = factors{radius: nearShare * e.radius, widest: widestNearStep}
	m := mesher{op: p.op, layout: p.layout, tol: tol, near: complex(0, e.near.radius)}
	pieces, err := m.pieces(ctx, extremes, probe)
	if err != nil {
		return nil, err
	}
	saving := 0.0 // in steps, if the near factors are to repay their making
	for _, piece := range pieces {
		s := piece.span
		saving += s.width * (nearBreakEven*s.wavenumber/e.whole.widest - s.nearWavenumber/e.near.widest)
	}
	for _, piece := range pieces {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(p.layout.algebraic) > 0 {
			e.pencils = append(e.pencils, piece.interval.pencil())
			continue
		}
		step, err := piece.interval.expand(0, e.radius)
		if err != nil {
			return nil, err
		}
		e.whole.add(step, piece.span.width*piece.span.wavenumber)
		if saving > 0 {
			e.near.add(step.within(nearShare), piece.span.width*piece.span.nearWavenumber)
		}
	}
	if p.op.Origin != nil && e.covers(0) {
		// The wave's own error moves the translation eigenvalue, and would hide a small growth rate.
		found := e.polish(ctx, 0, nil, guess{0, e.tol * e.rate})
		if len(found) > 0 && cmplx.Abs(found[0].λ) < originError*e.tol*e.rate {
			e.offset = real(found[0].λ)
		}
	}
	return e, ctx.Err()
}

func (e *evans) covers(λ complex128) bool { return cmplx.Abs(λ) <= e.radius && real(λ) > e.leftmost }

// unit is the size against which an error in λ is measured.
func (e *evans) unit(λ complex128) float64 { return e.rate + cmplx.Abs(λ) }

// zone is the edge π/L of the Brillouin zone.
func (e *evans) zone() float64 { return math.Pi / e.period }

func (e *evans) multiplier(k float64) complex128 { return cmplx.Rect(1, k*e.period) }

// at returns Φ(λ). It means nothing once the context is cancelled.
func (e *evans) at(ctx context.Context, λ complex128) monodromy {
	if e.progress != nil {
		e.progress()
	}
	λ += complex(e.offset, 0)
	f := &e.whole
	if cmplx.Abs(λ) <= e.near.radius && e.near.steps != nil {
		f = &e.near
	}
	e.powers.raise(scaled(λ, 1/f.radius), f.terms)
	e.product.reset()
	for i := range max(len(f.steps), len(e.pencils)) {
		if i%factorsPerCheck == 0 && ctx.Err() != nil {
			break
		}
		if f.steps != nil {
			e.powers.evaluate(e.matrix, f.steps[i])
		} else {
			e.work = e.pencils[i].solve(e.matrix, λ, e.work)
		}
		e.product.multiply(e.matrix)
	}
	return e.product.monodromy()
}

// slope is dλ/dk at an eigenvalue, from the multiplier that has moved least in Φ(λ + nudge). The
// copies of a multiple eigenvalue, numbered by rank, take the next ones.
func (e *evans) slope(nudged monodromy, nudge, k float64, rank int) complex128 {
	moves := nudged.multipliers()
	for i, μ := range moves {
		moves[i] = cmplx.Log(μ * e.multiplier(-k))
	}
	slices.SortFunc(moves, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
	if len(moves) == 0 || moves[0] == 0 {
		return 0
	}
	return complex(0, nudge*e.period) / moves[min(rank, len(moves)-1)]
}
