package solve

import (
	"errors"
	"math"
)

// firstProfile counts the modes that each end must rule out, which those of fast-growing
// perturbations tell, and puts the guess or a smooth step on a domain some decay lengths wide.
// The step is steeper than a given rate, since a shallow one would invade too fast.
func (h *shape) firstProfile(p []float64, r FrontRequest, steep float64) (*vector, error) {
	unknownSpeed := p[h.speed()] == 0
	if _, err := h.tailAt(p, left, 0); unknownSpeed && errors.Is(err, errImplicitTail) {
		p[h.speed()] = h.diffusiveSpeed(p)
	}
	steepest, shallowest := 0.0, math.Inf(1)
	for end := range h.front.excluded {
		t, err := h.tailAt(p, end, h.fastRate(p))
		if err != nil {
			return nil, err
		}
		for _, ν := range t.roots {
			if outward(end)*real(ν) > 0 {
				h.front.excluded[end]++
			}
			steepest, shallowest = max(steepest, math.Abs(real(ν))), min(shallowest, math.Abs(real(ν)))
		}
		if end == right && h.front.excluded[left]+h.front.excluded[right] != t.n {
			return nil, errors.New("a variable is carried inwards at both ends, or outwards, which makes a shock rather than a smooth front")
		}
	}
	guess, half := r.Guess, 40/shallowest
	if guess == nil {
		ends, rate := h.front.states(h.model, p), max(math.Sqrt(steepest*shallowest)/2, 1.2*steep)
		guess = &Guess{At: func(state []float64, z float64) error {
			for v := range state {
				state[v] = ends[left][v] + (ends[right][v]-ends[left][v])/(1+math.Exp(-rate*z))
			}
			return nil
		}}
	}
	if len(guess.Places) == 0 {
		own := *guess
		guess, half = &own, max(half, h.guessReach(guess, p, half))
		for j := -150; j <= 150; j++ { // dense in the middle, where a narrow profile could be missed
			spread := math.Asinh(half * steepest / 4)
			own.Places = append(own.Places, half*math.Sinh(spread*float64(j)/150)/math.Sinh(spread))
		}
	}
	p[h.length()] = guess.Places[len(guess.Places)-1] - guess.Places[0]
	x, err := h.discretiseFrom(guess.Places, r.Guess != nil && len(r.Guess.Places) == 0, guess.sampler(0, 0), p)
	if err == nil && unknownSpeed && r.Guess != nil && math.IsNaN(r.SpeedGuess) {
		if fitted := h.fittedSpeed(x); x.P[h.speed()] == 0 || fitted*x.P[h.speed()] > 0 {
			x.P[h.speed()] = fitted
		}
	}
	return x, err
}

// diffusiveSpeed is the speed √(D·rate) that diffusion and reaction make together.
func (h *shape) diffusiveSpeed(p []float64) (speed float64) {
	s, _ := h.endSymbol(h.front.states(h.model, p)[left], p)
	for t, term := range s.terms {
		if term.Order == 2 {
			speed = max(speed, math.Sqrt(math.Abs(s.values[t])*h.fastRate(p)/4))
		}
	}
	return speed
}

// guessReach doubles a distance until a guess is near its end states there.
func (h *shape) guessReach(g *Guess, p []float64, half float64) float64 {
	ends, state := h.front.states(h.model, p), make([]float64, len(h.model.Vars))
	miss := func(z float64, end int) float64 {
		if g.At(state, z) != nil {
			return 0
		}
		return distance(state, ends[end])
	}
	size := max(miss(0, left), miss(0, right))
	for reach := half; reach < 100*half; reach *= 2 {
		if max(miss(-reach, left), miss(reach, right)) < 1e-3*size {
			return reach
		}
	}
	return half
}
