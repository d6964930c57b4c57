package front

import (
	"cmp"
	"errors"
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
)

// countModes finds how many each end must rule out, which those of fast-growing perturbations tell. It
// also gives the range of their rates.
func (f *formulation) countModes(p []float64) (shallowest, steepest float64, _ error) {
	shallowest = math.Inf(1)
	for end := range f.excluded {
		t, err := f.tailAt(p, end, f.fastRate(p))
		if err != nil {
			return 0, 0, err
		}
		for _, ν := range t.roots {
			if outward(end)*real(ν) > 0 {
				f.excluded[end]++
			}
			steepest = max(steepest, math.Abs(real(ν)))
			shallowest = min(shallowest, math.Abs(real(ν)))
		}
		if end == right && f.excluded[left]+f.excluded[right] != t.n {
			return 0, 0, errors.New("a variable is carried inwards at both ends, or outwards, which makes a shock rather than a smooth front")
		}
	}
	return shallowest, steepest, nil
}

// firstProfile completes the formulation, and puts the guess or a smooth step on a domain some decay lengths wide.
// The step is steeper than a given rate, since a shallow one would invade too fast.
func (f *formulation) firstProfile(p []float64, r Request, steep float64) (*Vector, error) {
	speed := f.system.Speed()
	unknownSpeed := p[speed] == 0
	if _, err := f.tailAt(p, left, 0); unknownSpeed && errors.Is(err, errImplicitTail) {
		p[speed] = f.diffusiveSpeed(p)
	}
	shallowest, steepest, err := f.countModes(p)
	if err != nil {
		return nil, err
	}
	guess := *cmp.Or(r.Guess, f.smoothStep(p, max(math.Sqrt(steepest*shallowest)/2, stepSteepness*steep)))
	if len(guess.Places) == 0 {
		guess.Places = gradedPlaces(f.guessReach(&guess, p, firstReach/shallowest), steepest)
	}
	p[f.system.Length()] = guess.Length()
	x, err := f.collocation().DiscretiseFrom(guess.Places, r.Guess != nil && len(r.Guess.Places) == 0, guess.Sampler(0, 0), p)
	if err == nil && unknownSpeed && r.Guess != nil && math.IsNaN(r.SpeedGuess) {
		if fitted := profile.FittedSpeed(f.system, x); x.P[speed] == 0 || fitted*x.P[speed] > 0 {
			x.P[speed] = fitted
		}
	}
	return x, err
}

func (f *formulation) smoothStep(p []float64, rate float64) *profile.Guess {
	ends := f.states(p)
	return &profile.Guess{At: func(state []float64, z float64) error {
		for v := range state {
			state[v] = ends[left][v] + (ends[right][v]-ends[left][v])/(1+math.Exp(-rate*z))
		}
		return nil
	}}
}

// gradedPlaces are dense in the middle, where a narrow profile could be missed.
func gradedPlaces(reach, steepest float64) (places []float64) {
	grading := math.Asinh(reach * steepest / decayLengths)
	for j := -placesPerSide; j <= placesPerSide; j++ {
		places = append(places, reach*math.Sinh(grading*float64(j)/placesPerSide)/math.Sinh(grading))
	}
	return places
}

// diffusiveSpeed is the speed √(D·rate) that diffusion and reaction make together.
func (f *formulation) diffusiveSpeed(p []float64) (speed float64) {
	symbol, _ := f.endSymbol(f.states(p)[left], p)
	for term, value := range symbol.Terms() {
		if term.Order == 2 {
			speed = max(speed, math.Sqrt(math.Abs(value)*f.fastRate(p)/fastFactor))
		}
	}
	return speed
}

// guessReach doubles a distance until a guess is near its end states there.
func (f *formulation) guessReach(g *profile.Guess, p []float64, least float64) float64 {
	ends, state := f.states(p), make([]float64, len(f.system.Model.Vars))
	miss := func(z float64, end int) float64 {
		if g.At(state, z) != nil {
			return 0
		}
		return dense.Distance(state, ends[end])
	}
	size := max(miss(0, left), miss(0, right))
	for reach := least; reach < widestGuess*least; reach *= 2 {
		if max(miss(-reach, left), miss(reach, right)) < profile.GuessTol*size {
			return reach
		}
	}
	return least
}
