package scalar

import "math"

const (
	// maxProbes is enough to bisect down to rounding, with some to spare for interpolation that gains less.
	maxProbes = 70
	// leastFirstShare keeps the first probe away from the ends, where it would show nothing new.
	leastFirstShare = 1e-3
	// poleGrowth is the factor by which |f| at both ends must exceed its first values for a pole.
	poleGrowth = 10
	// zeroDecay is the share of its first values below which |f| must fall for a zero, and not a jump.
	zeroDecay = 1e-3
)

// Outcome says why a function changes its sign.
type Outcome int

// The outcomes.
const (
	Open      Outcome = iota // the search goes on
	Zero                     // the function passes through zero
	Jump                     // it is discontinuous, but bounded
	Pole                     // it grows without bound
	Undefined                // it gave NaN, or does not change its sign
)

// Sample is a place with the value of a function.
type Sample struct{ X, Value float64 }

// Bracket closes in on a change of sign by the method of Chandrupatla, Adv. Eng. Softw. 28 (1997) 145:
// inverse quadratic interpolation where the last three samples make that monotone, and bisection elsewhere.
//
// The caller evaluates the function at Next and passes the value to Narrow, while the Outcome is Open.
// It can thus handle errors, and keep what it has computed at each place.
type Bracket struct {
	newest, other Sample  // the ends
	share         float64 // of the way from newest to other, at which the next probe lies
	converged     bool
	precision     float64
	largest       float64 // of |f| at the first ends
	probes        int
	outcome       Outcome
}

// NewBracket begins a search between two samples, for a place that is within precision of the change of sign.
func NewBracket(a, b Sample, precision float64) *Bracket {
	secant := a.Value / (a.Value - b.Value)
	if math.IsInf(a.Value, 0) || math.IsInf(b.Value, 0) {
		secant = 0.5
	}
	k := &Bracket{
		newest: a, other: b, precision: precision,
		share:   min(max(secant, leastFirstShare), 1-leastFirstShare),
		largest: max(math.Abs(a.Value), math.Abs(b.Value)),
	}
	switch {
	case a.Value == 0 || b.Value == 0:
		k.outcome = Zero
	case !Opposite(a.Value, b.Value):
		k.outcome = Undefined
	}
	return k
}

// Outcome is Open until the search has ended.
func (k *Bracket) Outcome() Outcome { return k.outcome }

// Ends gives the samples between which the sign changes.
func (k *Bracket) Ends() (newest, other Sample) { return k.newest, k.other }

// Best is the end at which |f| is smaller.
func (k *Bracket) Best() Sample {
	if math.Abs(k.other.Value) < math.Abs(k.newest.Value) || k.other.Value == 0 {
		return k.other
	}
	return k.newest
}

// Converged reports that interpolation puts the zero within the precision of the newest sample. A caller
// whose function is costly saves a probe by stopping on it.
func (k *Bracket) Converged() bool { return k.converged && k.outcome != Pole && k.outcome != Undefined }

// Stop ends the search with the bracket as it is.
func (k *Bracket) Stop() {
	k.outcome = Jump
	if math.Abs(k.Best().Value) < zeroDecay*k.largest {
		k.outcome = Zero
	}
}

// Next is the place at which the function is wanted.
func (k *Bracket) Next() float64 { return k.newest.X + k.share*(k.other.X-k.newest.X) }

// Narrow takes the value of the function at Next.
func (k *Bracket) Narrow(value float64) {
	if math.IsNaN(value) {
		k.outcome = Undefined
		return
	}
	probe := Sample{k.Next(), value}
	dropped := k.newest
	if Opposite(value, k.newest.Value) {
		dropped = k.other
		k.other = k.newest
	}
	k.newest = probe
	k.probes++

	width := math.Abs(k.other.X - k.newest.X)
	least := math.Abs(k.Best().Value)
	share, smooth := nextShare(k.newest, k.other, dropped)
	k.converged = smooth && share*width < k.precision
	switch {
	case least > poleGrowth*k.largest:
		k.outcome = Pole
	case value == 0:
		k.outcome = Zero
	case width < k.precision || k.probes == maxProbes:
		k.Stop()
	default:
		margin := k.precision / width / 2
		k.share = min(max(share, margin), 1-margin)
	}
}

// nextShare interpolates inversely if the samples allow it, and otherwise bisects. In units in which other is
// (0, 0) and dropped is (1, 1), newest is (ξ, φ). The parabola x(f) is monotone if 1 − √(1 − ξ) < φ < √ξ.
func nextShare(newest, other, dropped Sample) (share float64, smooth bool) {
	f1, f2, f3 := newest.Value, other.Value, dropped.Value
	ξ := (newest.X - other.X) / (dropped.X - other.X)
	φ := (f1 - f2) / (f3 - f2)
	if φ*φ < ξ && (1-φ)*(1-φ) < 1-ξ {
		return f1/(f2-f1)*f3/(f2-f3) + (dropped.X-newest.X)/(other.X-newest.X)*f1/(f3-f1)*f2/(f3-f2), true
	}
	return 0.5, false
}

// Root finds where a function changes its sign between a and b, to a precision, and says why it does.
func Root(f func(x float64) float64, a, b, precision float64) (float64, Outcome) {
	k := NewBracket(Sample{a, f(a)}, Sample{b, f(b)}, precision)
	for k.Outcome() == Open {
		k.Narrow(f(k.Next()))
	}
	return k.Best().X, k.Outcome()
}
