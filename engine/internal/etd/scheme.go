// Package etd steps u_t = Lu + N(u, t) by exponential time differencing, pseudo-spectrally. L acts
// on each mode by itself, and is integrated exactly.
package etd

// weight is a function of z = hL: a sum of φ_k(z) and φ_k(z/2), where φ_0 = exp and
// φ_(k+1)(z) = (φ_k(z) − 1/k!)/z. The φ_k with k > 0 carry a factor h.
type weight struct{ whole, half [phis]float64 }

const (
	phis       = 4
	maxSources = 5 // of a stage: the state and the N_j
)

// stage evaluates N_i at the time t + at·h, and from it forms the state for the next evaluation,
// state·u + Σ rates[j]·N_j. The last stage forms the new u.
type stage struct {
	at    float64
	state weight
	rates []weight
}

// Scheme is a table of coefficients from Cox and Matthews (2002).
type Scheme struct {
	Order  int
	stages []stage
	// starter takes the first step of a two-step scheme, in which N_1 is the last step's N_0.
	starter *Scheme
}

func whole(c ...float64) (w weight) {
	copy(w.whole[:], c)
	return w
}

func half(c ...float64) (w weight) {
	copy(w.half[:], c)
	return w
}

// The schemes.
var (
	TwoStep = &Scheme{Order: 2, starter: RungeKutta2, stages: []stage{
		{0, whole(1), []weight{whole(0, 1, 1), whole(0, 0, -1)}},
	}}
	RungeKutta2 = &Scheme{Order: 2, stages: []stage{
		{0, whole(1), []weight{whole(0, 1)}},
		{1, whole(1), []weight{whole(0, 1, -1), whole(0, 0, 1)}},
	}}
	RungeKutta4 = &Scheme{Order: 4, stages: []stage{
		{0, half(1), []weight{half(0, 0.5)}},
		{0.5, half(1), []weight{{}, half(0, 0.5)}},
		{0.5, whole(1), []weight{{whole: [phis]float64{0, 1}, half: [phis]float64{0, -1}}, {}, half(0, 1)}},
		{1, whole(1), []weight{whole(0, 1, -3, 4), whole(0, 0, 2, -4), whole(0, 0, 2, -4), whole(0, 0, -1, 4)}},
	}}
)

// stored is the number of N_j that outlive their stage.
func (s *Scheme) stored() int {
	if s.starter != nil {
		return 2
	}
	return len(s.stages) - 1
}

// weights lists the distinct weights, with the starter's.
func (s *Scheme) weights() []weight {
	var list []weight
	seen := map[weight]bool{{}: true}
	for ; s != nil; s = s.starter {
		for _, stage := range s.stages {
			for _, w := range append([]weight{stage.state}, stage.rates...) {
				if !seen[w] {
					seen[w], list = true, append(list, w)
				}
			}
		}
	}
	return list
}
