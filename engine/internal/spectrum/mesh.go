package spectrum

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

var errTooFine = errors.New("the perturbations vary too fast to be resolved over one wavelength: " +
	"raise `floor` or lower `max_frequency`, or check that no coefficient of a highest derivative nearly vanishes")

// sample returns the coefficients at rising places, by term and then by place.
func sample(op Operator, places []float64) ([]float64, error) {
	out := make([]float64, len(op.Terms)*len(places))
	if err := op.Coefficients(out, places); err != nil {
		return nil, err
	}
	if !(dense.MaxAbs(out) < largestCoefficient) {
		return nil, errNotFinite
	}
	return out, nil
}

// freeze returns the symbols at the middles of the given spans.
func freeze(op Operator, l *layout, spans []span) ([]Symbol, error) {
	places := make([]float64, len(spans))
	for i, s := range spans {
		places[i] = s.start + s.width/2
	}
	out, err := sample(op, places)
	if err != nil {
		return nil, err
	}
	symbols := make([]Symbol, len(places))
	for i := range symbols {
		symbols[i] = Symbol{l, make([]float64, len(op.Terms))}
		for t := range op.Terms {
			symbols[i].values[t] = out[t*len(places)+i]
		}
	}
	return symbols, nil
}

// span is a part of the period. Solutions change across it by at most about e^(width·wavenumber),
// or for λ near the origin by e^(width·nearWavenumber).
type span struct{ start, width, wavenumber, nearWavenumber float64 }

func (s span) part(i, of int) span {
	return span{s.start + s.width*float64(i)/float64(of), s.width / float64(of), s.wavenumber, s.nearWavenumber}
}

// divide cuts each interval of a mesh into equal spans, so that there are at least so many.
func divide(mesh []float64, atLeast int) []span {
	var spans []span
	parts := (atLeast + len(mesh) - 2) / (len(mesh) - 1)
	for i := range len(mesh) - 1 {
		for j := range parts {
			spans = append(spans, span{start: mesh[i], width: mesh[i+1] - mesh[i]}.part(j, parts))
		}
	}
	return spans
}

// piece is a span with its collocation equations.
type piece struct {
	span     span
	interval interval
}

// mesher divides the period finely enough for all λ in a box.
type mesher struct {
	op      Operator
	layout  *layout
	tol     float64
	near    complex128 // the extreme λ near the origin
	unit    float64    // the wavenumber by which derivatives are scaled
	factors []float64  // by term: what scaling the derivatives and the variables does to it
}

// pieces returns intervals that resolve the exponentials of the frozen symbol at the extreme
// values of λ, and on which halving does not change the transfer matrix at the probe.
func (m *mesher) pieces(ctx context.Context, extremes []complex128, probe complex128) ([]piece, error) {
	pending, err := m.resolveSymbol(ctx, extremes)
	if err != nil {
		return nil, err
	}
	var done []piece
	allowed := max(min(m.tol, defaultTol)/meshGain, rounding)
	for round := 0; len(pending) > 0; round++ {
		if round > maxHalvings || len(done)+len(pending) > m.limit() {
			return nil, errTooFine
		}
		intervals, err := m.collocate(pending)
		if err != nil {
			return nil, err
		}
		var doubtful []piece
		var halves, next []span
		for i, s := range pending {
			// Gauss's rule errs by about the square of the tail, unless an order 0 divides by λ − A(z).
			if len(m.layout.algebraic) == 0 && intervals[i].roughness() < math.Sqrt(allowed)/roughnessGain {
				done = append(done, piece{s, intervals[i]})
			} else {
				doubtful = append(doubtful, piece{s, intervals[i]})
				halves = append(halves, s.part(0, 2), s.part(1, 2))
			}
		}
		fine, err := m.collocate(halves)
		if err != nil {
			return nil, err
		}
		for i, p := range doubtful {
			change, err := halvingError(p.interval, fine[2*i], fine[2*i+1], probe)
			err = cmp.Or(err, ctx.Err())
			if err != nil {
				return nil, err
			}
			if change <= allowed {
				done = append(done, p)
			} else {
				next = append(next, halves[2*i], halves[2*i+1])
			}
		}
		pending = next
	}
	slices.SortFunc(done, func(a, b piece) int { return cmp.Compare(a.span.start, b.span.start) })
	return done, nil
}

// limit is the number of intervals whose transfer matrices take some hundred megabytes.
func (m *mesher) limit() int {
	size := m.layout.states
	if len(m.layout.algebraic) > 0 {
		size += m.layout.variables * gaussPoints / 3
	}
	return min(maxIntervals, maxEntries/(size*size))
}

func (m *mesher) resolveSymbol(ctx context.Context, extremes []complex128) ([]span, error) {
	spans := divide(m.op.Mesh, leastSpans)
	symbols, err := freeze(m.op, m.layout, spans)
	if err != nil {
		return nil, err
	}
	widest := widestInterval * min(1, math.Pow(m.tol/defaultTol, 1.0/(2*gaussPoints)))
	var resolved []span
	var total, length float64
	for i, s := range spans {
		s.wavenumber, err = symbols[i].wavenumber(extremes...)
		if err == nil && len(m.layout.algebraic) == 0 {
			s.nearWavenumber, err = symbols[i].wavenumber(m.near)
		}
		err = cmp.Or(err, ctx.Err())
		if err != nil {
			return nil, err
		}
		total = total + s.width*s.wavenumber
		length = length + s.width
		if !(total/widest < float64(m.limit())) {
			return nil, errTooFine
		}
		parts := max(1, int(math.Ceil(s.width*s.wavenumber/widest)))
		for j := range parts {
			resolved = append(resolved, s.part(j, parts))
		}
	}
	m.scale(symbols, max(total/2, 1)/length)
	return resolved, nil
}

// scale chooses units, all powers of two, in which the states are of comparable size.
func (m *mesher) scale(symbols []Symbol, wavenumber float64) {
	n := m.layout.variables
	m.unit = math.Ldexp(1, math.Ilogb(wavenumber))
	sizes := make([]float64, n*n)
	for t, term := range m.layout.terms {
		for _, s := range symbols {
			entry := &sizes[term.Equation*n+term.Variable]
			*entry = max(*entry, math.Abs(s.values[t])*math.Pow(m.unit, float64(term.Order)))
		}
	}
	exponents := make([]int, n)
	for range balancingPasses {
		for i := range n {
			row, column := sizes[i*n+i], sizes[i*n+i]
			for j := range n {
				row += math.Ldexp(sizes[i*n+j], exponents[j]-exponents[i])
				column += math.Ldexp(sizes[j*n+i], exponents[i]-exponents[j])
			}
			if row > 0 && column > 0 {
				exponents[i] += (math.Ilogb(row) - math.Ilogb(column)) / 2
			}
		}
	}
	m.factors = nil
	for _, term := range m.layout.terms {
		derivative := math.Pow(m.unit, float64(term.Order))
		m.factors = append(m.factors, math.Ldexp(derivative, exponents[term.Variable]-exponents[term.Equation]))
	}
}

func (m *mesher) collocate(spans []span) ([]interval, error) {
	if len(spans) == 0 {
		return nil, nil
	}
	places := make([]float64, 0, len(spans)*gaussPoints)
	for _, s := range spans {
		for _, τ := range gauss().τ[:gaussPoints] {
			places = append(places, s.start+s.width*τ)
		}
	}
	out, err := sample(m.op, places)
	if err != nil {
		return nil, err
	}
	intervals := make([]interval, len(spans))
	for i, s := range spans {
		intervals[i] = interval{m.layout, s.width * m.unit, make([]float64, len(m.factors)*gaussPoints)}
		for t, factor := range m.factors {
			values := intervals[i].coefficients[t*gaussPoints:][:gaussPoints]
			dense.AddScaled(values, factor, out[t*len(places)+i*gaussPoints:])
		}
	}
	return intervals, nil
}
