package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// follower returns the eigenvalue at k near a guess, and whether it found one.
type follower func(k float64, g guess) (eigenvalue, bool)

// refine adds eigenvalues to an arc until its chords are within a small part of size of the
// curve. Real parts are held closer, down to detail, since figures stretch them near the imaginary axis.
func refine(a arc, follow follower, size, detail float64) arc {
	result := arc{a[0]}
	var fill func(from, to eigenvalue, depth int)
	fill = func(from, to eigenvalue, depth int) {
		k := (from.k + to.k) / 2
		expected := between(from, to, k)
		bulge := expected - (from.λ+to.λ)/2
		chord := cmplx.Abs(to.λ - from.λ)
		height := max(math.Abs(real(from.λ)), math.Abs(real(to.λ)))
		straight := cmplx.Abs(bulge) <= bulgePerChord*chord+bulgePerSize*size &&
			math.Abs(real(bulge)) <= bulgePerGrowth*height+detail
		if depth < maxRefinements && (!straight || chord > size/leastChords) {
			allowed := arcLength(from, to) / strayParts
			middle, ok := follow(k, guess{expected, mismatch(from, to)})
			if ok && cmplx.Abs(middle.λ-expected) < allowed {
				fill(from, middle, depth+1)
				fill(middle, to, depth+1)
				return
			}
		}
		result = append(result, to)
	}
	for i := 1; i < len(a); i++ {
		fill(a[i-1], a[i], 0)
	}
	return result
}

func (a arc) last() eigenvalue { return a[len(a)-1] }

func (a arc) mirror() arc {
	image := make(arc, len(a))
	for i, r := range a {
		image[len(a)-1-i] = r.mirror()
	}
	return image
}

func (a arc) highest() eigenvalue {
	return slices.MaxFunc(a, func(p, q eigenvalue) int { return cmp.Compare(real(p.λ), real(q.λ)) })
}

// unfold joins arcs of 0 ≤ k ≤ zone and their mirror images into whole curves, along which k rises
// from zone to zone. A closed curve ends with its first eigenvalue. Ends within blur are the same.
func unfold(arcs []arc, zone, blur float64) []arc {
	all := slices.Clone(arcs)
	for _, a := range arcs {
		all = append(all, a.mirror())
	}
	next := assign(len(all), len(all), func(i, j int) float64 {
		end, start := all[i].last(), all[j][0]
		touch := end.k == 0 && i >= len(arcs) && start.k == 0 && j < len(arcs) || end.k == zone && start.k == -zone
		if !touch || cmplx.Abs(end.λ-start.λ) > blur {
			return math.Inf(1)
		}
		turn := cmplx.Abs(end.slope-start.slope) / (cmplx.Abs(end.slope) + cmplx.Abs(start.slope) + tiny)
		return cmplx.Abs(end.λ-start.λ) + blur*turn/turnParts
	})
	var curves []arc
	used := make([]bool, len(all))
	trace := func(i int) {
		curve := arc{all[i][0]}
		for ; i >= 0 && !used[i]; i = next[i] {
			used[i] = true
			shift := curve.last().k - all[i][0].k
			for _, r := range all[i][1:] {
				curve = append(curve, eigenvalue{r.k + shift, r.λ, r.slope})
			}
		}
		curves = append(curves, curve)
	}
	for i := range all {
		if !slices.Contains(next, i) {
			trace(i)
		}
	}
	for i := range all {
		if !used[i] {
			trace(i)
		}
	}
	slices.SortStableFunc(curves, func(a, b arc) int { return cmp.Compare(real(b.highest().λ), real(a.highest().λ)) })
	return curves
}

// centre shifts the wavenumbers of a curve by whole zones, so that eigenvalue i lies in the first.
func (a arc) centre(i int, zone float64) {
	shift := 2 * zone * math.Round(a[i].k/(2*zone))
	for j := range a {
		a[j].k -= shift
		if math.Abs(a[j].k) < zeroWavenumber*zone {
			a[j].k = 0
		}
	}
}

func toPoints(curves []arc) [][]Point {
	result := make([][]Point, len(curves))
	for i, curve := range curves {
		for _, r := range curve {
			result[i] = append(result[i], r.point())
		}
	}
	return result
}
