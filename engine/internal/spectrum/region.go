package spectrum

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"
)

var errIllPosed = errors.New("short waves grow without bound, so the equation is ill-posed here: " +
	"check the signs of its highest derivatives")

// box is a rectangle of the complex plane.
type box struct{ left, right, bottom, top float64 }

func (b box) contains(λ complex128) bool {
	return real(λ) >= b.left && real(λ) <= b.right && imag(λ) >= b.bottom && imag(λ) <= b.top
}

func (b box) corners() [4]complex128 {
	return [4]complex128{
		complex(b.right, b.bottom), complex(b.right, b.top), complex(b.left, b.top), complex(b.left, b.bottom),
	}
}

func (b box) diameter() float64 { return math.Hypot(b.right-b.left, b.top-b.bottom) }

// frozen is what the symbols frozen along a period tell about the whole spectrum.
type frozen struct {
	symbols []Symbol
	// rate is the operator's own unit of λ, and zone the least wavenumber that matters.
	rate, zone float64
	// accumulation is the rightmost point at which variables of order 0 make the spectrum accumulate.
	// Its real part is −Inf if there are none.
	accumulation complex128
}

func newFrozen(symbols []Symbol, zone float64) *frozen {
	o := &frozen{symbols: symbols, zone: zone, accumulation: complex(math.Inf(-1), 0)}
	transport := 0.0
	excitation := 0.0
	slowest := math.Inf(1)
	for _, s := range symbols {
		o.rate = max(o.rate, s.rate(0, 1))
		excitation = max(excitation, s.excitation())
		for order := 1; order <= slices.Max(s.layout.orders); order++ {
			transport = max(transport, s.rate(order, zone))
		}
		for t, term := range s.layout.terms {
			if term.Equation == term.Variable && term.Order > 0 && term.Order == s.layout.orders[term.Variable] {
				slowest = min(slowest, math.Abs(s.values[t])*math.Pow(zone, float64(term.Order)))
			}
		}
	}
	if excitation > 0 { // fast decay within a spike would make every box huge
		o.rate = min(o.rate, max(excitationRates*excitation, o.rate/leastRateParts))
	}
	// Where reaction is weak or absent, as in a conservation law, transport sets the unit.
	o.rate = max(o.rate, transport/leastRateParts, min(slowest, transport))
	if o.rate == 0 {
		o.rate = 1
	}
	return o
}

// findAccumulation maximises the real part of the points of accumulation over z, on ever finer samples.
func (o *frozen) findAccumulation(op Operator, shape *layout) error {
	spans := divide(op.Mesh, accumulationSamples)
	period := op.Mesh[len(op.Mesh)-1]
	for range accumulationRounds {
		symbols, err := freeze(op, shape, spans)
		if err != nil {
			return err
		}
		best := spans[len(spans)/2]
		for i, s := range symbols {
			points, err := s.accumulationPoints()
			if err != nil {
				return err
			}
			if real(points[0]) > real(o.accumulation) {
				o.accumulation = points[0]
				best = spans[i]
			}
		}
		around := []float64{max(best.start-best.width, 0), min(best.start+2*best.width, period)}
		spans = divide(around, accumulationSubsamples)
	}
	return nil
}

// region says where the spectrum right of some level can lie.
type region struct {
	right, top float64
	// vertical tells that curves run off to infinite frequency, near the line Re λ = asymptote.
	vertical  bool
	asymptote float64
}

// region bounds the spectrum right of a level by the dispersion curves of the frozen symbols,
// taken one unit of rate further left and widened: that is about as far as the variation of the
// coefficients can move them.
func (o *frozen) region(ctx context.Context, level float64) (region, error) {
	e := region{right: level}
	depth := min(level, 0) - regionDepth*o.rate
	stride := (len(o.symbols) + frozenSamples - 1) / frozenSamples
	var tails []float64
	for i := 0; i < len(o.symbols); i += stride {
		if err := ctx.Err(); err != nil {
			return e, err
		}
		natural, err := o.symbols[i].wavenumber(complex(max(real(o.accumulation), 0)-depth, o.rate))
		if err != nil {
			return e, err
		}
		tail, err := o.scan(&e, o.symbols[i], depth, natural)
		if err != nil {
			return e, err
		}
		tails = append(tails, tail...)
	}
	for _, tail := range tails {
		e.asymptote += tail / float64(len(tails))
	}
	return o.widen(e), nil
}

func (o *frozen) widen(e region) region {
	e.right = max(e.right, real(o.accumulation)) + regionRightMargin*o.rate
	e.top = regionTopFactor*e.top + regionTopMargin*o.rate
	if e.vertical {
		e.top = max(e.top, leastCutOff*o.rate)
	}
	return e
}

// scan widens e to hold the dispersion curves of one symbol right of depth. It returns the real
// part of the rightmost vertical tail, if there is one. Beyond the natural wavenumber the highest
// derivatives dominate.
func (o *frozen) scan(e *region, s Symbol, depth, natural float64) (tail []float64, err error) {
	last := asymptoticK * max(natural, o.zone)
	far, err := s.Temporal(last)
	if err != nil {
		return nil, err
	}
	farther, err := s.Temporal(fartherK * last)
	if err != nil {
		return nil, err
	}
	if real(farther[0]) > 2*max(real(far[0]), o.rate)+illPosedNoise*cmplx.Abs(farther[0]) {
		return nil, errIllPosed
	}
	tails := 0
	for _, λ := range farther {
		if real(λ) > depth && math.Abs(imag(λ)) > tailFrequency*o.rate {
			tails++
			if tails == 1 {
				e.vertical = true
				tail = []float64{real(λ)}
			}
		}
	}
	var frequencies []float64
	for k := 0.0; k < last; k = max(scanRatio*k, o.zone/2) {
		values, err := s.Temporal(k)
		if err != nil {
			return nil, err
		}
		e.right = max(e.right, real(values[0]))
		frequencies = frequencies[:0]
		for _, λ := range values {
			if real(λ) > depth || k <= 2*o.zone && tails > 0 {
				frequencies = append(frequencies, math.Abs(imag(λ)))
			}
		}
		slices.Sort(frequencies)
		if k > 2*o.zone { // beyond their first bands the tails are cut off
			frequencies = frequencies[:max(len(frequencies)-tails, 0)]
		}
		if len(frequencies) > 0 {
			e.top = max(e.top, frequencies[len(frequencies)-1])
		}
		if k > 2*natural {
			k *= 2
		}
	}
	return tail, nil
}
