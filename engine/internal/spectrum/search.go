package spectrum

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// maxEigenvalues bounds the number of eigenvalues at one wavenumber.
const maxEigenvalues = 5000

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
func (s *search) isReal() bool { return math.Abs(imag(s.window.evans.multiplier(s.k))) < 1e-14 }

func (s *search) try(ctx context.Context, g guess) bool {
	found := s.window.evans.polish(ctx, s.k, s.found, g.λ, g.spread)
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
		if count < 0 || halved || count+len(s.found) > maxEigenvalues || b.diameter() < 1e-11*s.window.evans.rate {
			return errUncounted
		}
		if before := len(s.found); s.try(ctx, guess{mean, min(b.diameter(), s.window.evans.rate) / 100}) {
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
	for i := since; i < len(s.found) && len(s.found) < maxEigenvalues; i++ {
		r := s.found[i]
		if !s.window.box.contains(r.λ) {
			continue
		}
		step := scaled(r.slope, 2*s.window.evans.zone())
		size := cmplx.Abs(step)
		var guesses []guess
		if s.isReal() {
			guesses = append(guesses, guess{cmplx.Conj(r.λ), 1e-6 * s.window.evans.rate})
		}
		if size > 1e-5*s.window.evans.rate && (!s.isReal() || imag(r.λ) > -1e-9*s.window.evans.rate) {
			guesses = append(guesses, guess{r.λ + step, size / 2}, guess{r.λ - step, size / 2})
		}
		for _, g := range guesses {
			if s.window.box.contains(g.λ) && !slices.ContainsFunc(s.found, func(other eigenvalue) bool { return dense.Size(other.λ-g.λ) < g.spread }) {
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
	if second.top = (b.bottom + b.top) / 2; second.top == 0 {
		second.top = b.top / 4
	}
	first.bottom = second.top
	return [2]box{first, second}
}

// pairConjugates makes the eigenvalues of a real problem exactly real or conjugate.
func pairConjugates(roots []eigenvalue, tolerance float64) {
	paired := make([]bool, len(roots))
	for i, r := range roots {
		if math.Abs(imag(r.λ)) <= tolerance/100 {
			roots[i].λ = complex(real(r.λ), 0)
			continue
		}
		for j := i + 1; j < len(roots) && !paired[i]; j++ {
			if !paired[j] && dense.Size(roots[j].λ-cmplx.Conj(r.λ)) <= tolerance/100 {
				roots[j].λ, paired[i], paired[j] = cmplx.Conj(r.λ), true, true
			}
		}
	}
}
