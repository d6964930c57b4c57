package cont

import (
	"math"
	"slices"
	"sync"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// StartScale measures a parameter against its own size, or against its scale on the branch from which
// this one starts, unless its range is narrower or it is next to nothing in a range that holds zero.
// The listed slots are the unknowns of the setup's curve.
func (c *Setup) StartScale(x *Vector, free []int) Scale {
	sys := c.System()
	natural := sync.OnceValue(func() Scale { return sys.NaturalScale(x, free, nil) })
	given := map[int]float64{}
	for _, p := range c.Free {
		low, high := c.Interval(p)
		value, width := math.Abs(x.P[p]), high-low
		size := max(value, c.inherited[p])
		if math.IsInf(width, 0) && size == value { // that is the natural scale
			continue
		}
		if sys.Settable(p) && size > 0 && size < width/rangeParts {
			size = max(size, min(natural().P[p], width/rangeParts))
		}
		switch {
		case math.IsInf(width, 0):
			given[p] = size
		case low <= 0 && high >= 0 && size < nextToNothing*width:
			given[p] = width / rangeParts
		case c.EndpointOnly:
			given[p] = size
		default:
			given[p] = max(min(size, width), finestScale*value)
		}
	}
	scale := sys.NaturalScale(x, free, given)
	if c.Formulation.Traits().Oscillates {
		dense.Scale(scale.Var, zoom(x, scale))
	}
	return scale
}

// zoom is the factor, below 1, by which an oscillation that is tiny against its mean shrinks the scale.
func zoom(x *Vector, scale Scale) float64 {
	largest := 0.0
	for v, amplitude := range x.Deviation().Sizes() {
		largest = max(largest, amplitude/scale.Var[v])
	}
	if largest < NoAmplitude {
		return 1
	}
	return scalar.Clamp(zoomAmplitudes*largest, deepestZoom, 1)
}

// scalesOnBranch gives those of the parameters that are free along the solution's branch, if it is on one.
func (s *Solution) scalesOnBranch() map[int]float64 {
	if s.Setup == nil || s.Node == nil {
		return nil
	}
	scales := map[int]float64{}
	for _, p := range s.Setup.Free {
		if s.System().Settable(p) {
			scales[p] = s.Node.Scale.P[p]
		}
	}
	return scales
}

// offsets gives the means and parameters that are far larger than their scale, and 0 for the others.
func offsets(n *Node) *Vector {
	origin := &Vector{U: n.X.Means(), P: slices.Clone(n.X.P)}
	for v, mean := range origin.U {
		origin.U[v] = scalar.Chop(mean, offsetScales*n.Scale.Var[v])
	}
	for p, size := range n.Scale.P {
		origin.P[p] = scalar.Chop(origin.P[p], offsetScales*size)
	}
	return origin
}
