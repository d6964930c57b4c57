package spectrum

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
)

// section holds all the eigenvalues of a region at one wavenumber.
type section struct {
	k           float64
	eigenvalues []eigenvalue
}

// arc is a piece of one curve λ(k), by rising k.
type arc []eigenvalue

// between interpolates λ by Hermite's cubic.
func between(a, b eigenvalue, k float64) complex128 {
	h := b.k - a.k
	t := (k - a.k) / h
	chord := b.λ - a.λ
	bulge := scaled(scaled(a.slope, h)-chord, 1-t) - scaled(scaled(b.slope, h)-chord, t)
	return a.λ + scaled(chord, t) + scaled(bulge, t*(1-t))
}

// mismatch is how far two eigenvalues are from lying on one parabola with their slopes.
func mismatch(a, b eigenvalue) float64 {
	return cmplx.Abs(b.λ - a.λ - scaled(a.slope+b.slope, (b.k-a.k)/2))
}

// arcLength is about the length of the curve between two eigenvalues.
func arcLength(a, b eigenvalue) float64 {
	return (cmplx.Abs(b.λ-a.λ) + (cmplx.Abs(a.slope)+cmplx.Abs(b.slope))*math.Abs(b.k-a.k)/2) / 2
}

// assign pairs i < m with j < n, cheapest first, and returns the j of each i, or −1. An infinite
// cost forbids a pair.
func assign(m, n int, cost func(i, j int) float64) []int {
	type pair struct {
		i, j int
		cost float64
	}
	var pairs []pair
	partners, taken := make([]int, m), make([]bool, n)
	for i := range m {
		partners[i] = -1
		for j := range n {
			c := cost(i, j)
			if c < math.Inf(1) {
				pairs = append(pairs, pair{i, j, c})
			}
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(a.cost, b.cost) })
	for _, p := range pairs {
		if partners[p.i] < 0 && !taken[p.j] {
			partners[p.i] = p.j
			taken[p.j] = true
		}
	}
	return partners
}

// tracer follows all the eigenvalues of a region through rising wavenumbers. It solves for all of
// them at each, so that collisions, where λ(k) is not smooth, can confuse only how they are joined.
type tracer struct {
	solve     func(ctx context.Context, k float64, guesses []guess) ([]eigenvalue, error)
	crossings []crossing
	// The least step in k is finest + finestShare·k. Curves closer than blur need not be told apart.
	finest, finestShare, blur float64
	arcs                      []arc
	open                      []int // the arc of each eigenvalue of the last section
}

// run returns the arcs from a first section to the last of the wavenumbers.
func (s *tracer) run(ctx context.Context, first section, wavenumbers []float64) ([]arc, error) {
	for i, r := range first.eigenvalues {
		s.arcs = append(s.arcs, arc{r})
		s.open = append(s.open, i)
	}
	for _, k := range wavenumbers {
		var guesses []guess
		for _, r := range first.eigenvalues {
			guesses = append(guesses, guess{r.toward(k), cmplx.Abs(r.slope) * (k - r.k) / sectionGuessGain})
		}
		eigenvalues, err := s.solve(ctx, k, guesses)
		if err != nil {
			return nil, err
		}
		next := section{k, eigenvalues}
		if err := s.advance(ctx, first, next); err != nil {
			return nil, err
		}
		first = next
	}
	return s.arcs, nil
}

// advance extends the arcs from one section to the next, through others where the way is unclear.
func (s *tracer) advance(ctx context.Context, from, to section) error {
	starts := slices.Clone(from.eigenvalues)
	ends := slices.Clone(to.eigenvalues)
	for _, c := range s.crossings {
		if c.eigenvalue.k >= from.k && c.eigenvalue.k <= to.k && c.enters {
			starts = append(starts, c.eigenvalue)
		} else if c.eigenvalue.k >= from.k && c.eigenvalue.k <= to.k {
			ends = append(ends, c.eigenvalue)
		}
	}
	partners := assign(len(starts), len(ends), func(i, j int) float64 {
		miss := mismatch(starts[i], ends[j])
		if starts[i].k < ends[j].k && miss <= possibleMismatch*arcLength(starts[i], ends[j])+s.blur {
			return miss + cmplx.Abs(ends[j].λ-starts[i].λ)/nearnessParts
		}
		return math.Inf(1)
	})
	middle, unclear := (from.k+to.k)/2, false
	var guesses []guess
	for i, j := range partners {
		if j < 0 {
			unclear = unclear || i < len(from.eigenvalues)
			continue
		}
		a, b := starts[i], ends[j]
		unclear = unclear || mismatch(a, b) > clearMismatch*arcLength(a, b)+s.blur+dampedMismatch*math.Abs(real(a.λ))
		if a.k <= middle && middle <= b.k {
			guesses = append(guesses, guess{between(a, b, middle), mismatch(a, b)})
		}
	}
	for j := range to.eigenvalues {
		unclear = unclear || !slices.Contains(partners, j)
	}
	if unclear && to.k-from.k > finestSlack*(s.finest+s.finestShare*from.k) {
		eigenvalues, err := s.solve(ctx, middle, guesses)
		if err != nil {
			return err
		}
		if err := s.advance(ctx, from, section{middle, eigenvalues}); err != nil {
			return err
		}
		return s.advance(ctx, section{middle, eigenvalues}, to)
	}
	s.extend(starts, ends, partners, len(to.eigenvalues))
	return nil
}

// extend appends each end to the arc of its start. The first few ends are those that go on.
func (s *tracer) extend(starts, ends []eigenvalue, partners []int, goOn int) {
	open := make([]int, goOn)
	for j, end := range ends {
		index := len(s.arcs)
		i := slices.Index(partners, j)
		switch {
		case i >= len(s.open):
			s.arcs = append(s.arcs, arc{starts[i], end})
		case i >= 0:
			index = s.open[i]
			s.arcs[index] = append(s.arcs[index], end)
		case j < goOn:
			s.arcs = append(s.arcs, arc{end})
		}
		if j < goOn {
			open[j] = index
		}
	}
	s.open = open
}
