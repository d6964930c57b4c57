package figure

import (
	"math"
	"slices"
)

// thinned drops the points of a path that make no visible difference. That
// keeps files small, and keeps dashes even: rasterisers round every segment.
func thinned(path []point) []point {
	if len(path) > 10000 {
		path = envelope(path, func(p point) (float64, float64) { return p.x, p.y })
		path = envelope(path, func(p point) (float64, float64) { return p.y, p.x })
	}
	if len(path) <= 2 {
		return path
	}
	// Blocks bound the quadratic worst case of the simplification.
	const block = 256
	kept := []point{path[0]}
	for i := 0; i < len(path)-1; i += block {
		kept = appendSimplified(kept, path[i:min(i+block+1, len(path))])
	}
	return kept
}

// envelope keeps the first, lowest, highest and last of each run of points
// within one narrow strip, which is all that shows of a noisy signal.
func envelope(path []point, coordinates func(point) (across, along float64)) []point {
	const strip = 0.2
	var kept []point
	for first := 0; first < len(path); {
		start, lowest := coordinates(path[first])
		highest := lowest
		low, high, last := first, first, first
		for ; last+1 < len(path); last++ {
			across, along := coordinates(path[last+1])
			if math.Abs(across-start) > strip {
				break
			}
			if along < lowest {
				low, lowest = last+1, along
			}
			if along > highest {
				high, highest = last+1, along
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), last}) {
			kept = append(kept, path[i])
		}
		first = last + 1
	}
	return kept
}

// appendSimplified appends what is needed of path after its first point
// (Douglas and Peucker 1973).
func appendSimplified(kept, path []point) []point {
	const tolerance = 0.02
	p, q := path[0], path[len(path)-1]
	dx, dy := q.x-p.x, q.y-p.y
	squared := max(dx*dx+dy*dy, 1e-18)
	farthest, worst := 0, tolerance
	for i := 1; i < len(path)-1; i++ {
		r := path[i]
		t := clamp(((r.x-p.x)*dx+(r.y-p.y)*dy)/squared, 0, 1)
		if d := r.distance(p.towards(q, t)); d > worst {
			farthest, worst = i, d
		}
	}
	if farthest == 0 {
		return append(kept, q)
	}
	return appendSimplified(appendSimplified(kept, path[:farthest+1]), path[farthest:])
}
