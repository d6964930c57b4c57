package spectrum

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// guess is a place where an eigenvalue is expected, to within about spread.
type guess struct {
	λ      complex128
	spread float64
}

// search gathers the eigenvalues at one wavenumber. Those found outside the window are kept too:
// dividing them out smooths the function on the boundary.
type search struct {
	window *window
	k      float64
	found  []eigenvalue
}

// eigenvalues returns all those in the window, by falling real part. Their number equals the
// winding number of the Evans function.
func (w *window) eigenvalues(ctx context.Context, k float64, guesses []guess) ([]eigenvalue, error) {
	s := search{window: w, k: k}
	for _, g := range guesses {
		s.try(ctx, g)
	}
	if err := s.exhaust(ctx, w.box); err != nil {
		return nil, err
	}
	inside := slices.DeleteFunc(s.found, func(r eigenvalue) bool { return !w.box.contains(r.λ) })
	if s.isReal() {
		pairConjugates(inside, w.evans.tol*w.evans.rate)
	}
	slices.SortFunc(inside, func(a, b eigenvalue) int { return dense.ByFallingRealPart(a.λ, b.λ) })
	return inside, nil
}

// isReal tells whether the eigenvalues come in conjugate pairs.
func (s *search) isReal() bool { return math.Abs(imag(s.window.evans.multiplier(s.k))) < resolution }

func (s *search) try(ctx context.Context, g guess) bool {
	found := s.window.evans.polish(ctx, s.k, s.found, g)
	s.found = append(s.found, found...)
	return len(found) > 0
}

// exhaust finds the eigenvalues that are missing in a box: from their mean, or else by halving it.
func (s *search) exhaust(ctx context.Context, b box) error {
	for halved := false; ; {
		count, mean, err := s.window.windingNumber(ctx, b, s.k, s.found)
		if err != nil || count == 0 {
			return err
		}
		if count < 0 || halved || count+len(s.found) > maxEigenvalues || b.diameter() < smallestBox*s.window.evans.rate {
			return errUncounted
		}
		before := len(s.found)
		if s.try(ctx, guess{mean, min(b.diameter(), s.window.evans.rate) / closeGuessGain}) {
			s.tryNeighbours(ctx, before)
			if slices.ContainsFunc(s.found[before:], func(r eigenvalue) bool { return b.contains(r.λ) }) {
				continue
			}
		}
		for _, half := range b.halves() {
			if err := s.exhaust(ctx, half); err != nil {
				return err
			}
		}
		halved = true
	}
}

// tryNeighbours looks, from each eigenvalue found since the given one, for its conjugate and for its
// neighbours one zone further along its curve. A long wave has hundreds of them in a row.
func (s *search) tryNeighbours(ctx context.Context, since int) {
	rate := s.window.evans.rate
	for i := since; i < len(s.found) && len(s.found) < maxEigenvalues; i++ {
		r := s.found[i]
		if !s.window.box.contains(r.λ) {
			continue
		}
		step := scaled(r.slope, 2*s.window.evans.zone())
		size := cmplx.Abs(step)
		var guesses []guess
		if s.isReal() {
			guesses = append(guesses, guess{cmplx.Conj(r.λ), samePoint * rate})
		}
		if size > leastNeighbourStep*rate && (!s.isReal() || imag(r.λ) > -lowerHalfPlane*rate) {
			guesses = append(guesses, guess{r.λ + step, size / 2}, guess{r.λ - step, size / 2})
		}
		for _, g := range guesses {
			near := func(other eigenvalue) bool { return dense.Size(other.λ-g.λ) < g.spread }
			if s.window.box.contains(g.λ) && !slices.ContainsFunc(s.found, near) {
				s.try(ctx, g)
			}
		}
	}
}

// halves cuts a box across its longer side, but not along the real axis, where eigenvalues gather.
func (b box) halves() [2]box {
	first, second := b, b
	if b.right-b.left > b.top-b.bottom {
		second.right = (b.left + b.right) / 2
		first.left = second.right
		return [2]box{first, second}
	}
	second.top = (b.bottom + b.top) / 2
	if second.top == 0 {
		second.top = b.top / offAxisParts
	}
	first.bottom = second.top
	return [2]box{first, second}
}

// pairConjugates makes the eigenvalues of a real problem exactly real or conjugate.
func pairConjugates(eigenvalues []eigenvalue, tolerance float64) {
	paired := make([]bool, len(eigenvalues))
	for i, r := range eigenvalues {
		if math.Abs(imag(r.λ)) <= tolerance/eigenvalueGain {
			eigenvalues[i].λ = complex(real(r.λ), 0)
			continue
		}
		for j := i + 1; j < len(eigenvalues) && !paired[i]; j++ {
			if !paired[j] && dense.Size(eigenvalues[j].λ-cmplx.Conj(r.λ)) <= tolerance/eigenvalueGain {
				eigenvalues[j].λ = cmplx.Conj(r.λ)
				paired[i] = true
				paired[j] = true
			}
		}
	}
}
