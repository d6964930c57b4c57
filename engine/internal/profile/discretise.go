package profile

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/model"
)

// Discretise puts a guess on a mesh that is dense where its places are. If it has none, the mesh is adapted.
func (c Collocation) Discretise(places []float64, sample Sampler, params []float64) (*Vector, error) {
	return c.DiscretiseFrom(places, len(places) == 0, sample, params)
}

// DiscretiseFrom starts from a mesh that is dense where some places are. It adapts that to a function if asked to,
// and otherwise makes it fine enough for the data at those places.
func (c Collocation) DiscretiseFrom(places []float64, adapt bool, sample Sampler, params []float64) (*Vector, error) {
	guess := sampled{c: c, sample: sample, params: params}
	x, err := guess.on(c.meshThrough(places, placesPerInterval))
	switch {
	case err != nil:
		return nil, err
	case adapt:
		return guess.adapted(x)
	}
	return guess.fitted(x, places)
}

// sampled is a guess on its way onto a mesh.
type sampled struct {
	c      Collocation
	sample Sampler
	params []float64
}

// unknowns gives the guess in the variables of the form.
func (g sampled) unknowns(state []float64, s float64) error {
	err := g.sample(state, s)
	for v, role := range g.c.System.Form.Roles {
		switch role {
		case model.Logarithmic:
			state[v] = math.Log(max(state[v], scalar.Tiny))
		case model.Absent:
			state[v] = 0
		}
	}
	return err
}

func (g sampled) on(mesh *colloc.Mesh) (*Vector, error) {
	u, err := mesh.Interpolate(g.unknowns)
	return &Vector{P: g.params, U: u, Space: mesh}, err
}

// allowed gives the error that a tolerance allows in each variable.
func (g sampled) allowed(x *Vector, tol float64) []float64 {
	scale := Scale{Var: x.Sizes()}
	for v := range scale.Var {
		scale.Var[v] += scalar.Tiny
	}
	return space.Allowed(x, scale, tol, g.c.System.Form.Logarithmic())
}

func (g sampled) adapted(x *Vector) (*Vector, error) {
	for range guessRounds {
		estimate := x.Space.Estimate(x.U, g.allowed(x, GuessTol))
		mesh, err := estimate.Adapted()
		if estimate.Worst() <= 1 || err != nil || mesh.Elements() > mostIntervals {
			break
		}
		if x, err = g.on(mesh.(*colloc.Mesh)); err != nil {
			return nil, err
		}
	}
	return x, nil
}

// fitted refines the mesh of x while it misses the data. A spectral grid has only a few points to a ripple, and a mesh
// that barely holds the ripples pulls harder on them than they do on each other. Newton's method then reaches another
// solution than the one that was given.
func (g sampled) fitted(x *Vector, places []float64) (*Vector, error) {
	allowed := g.allowed(x, dataTol)
	miss, err := g.miss(x, places, allowed)
	for each := placesPerInterval / 2; err == nil && miss > 1 && each >= fewestPlaces; each /= 2 {
		mesh := g.c.meshThrough(places, each)
		if mesh.Elements() == x.Space.Elements() {
			continue
		}
		finer, err := g.on(mesh)
		if err != nil {
			return nil, err
		}
		less, err := g.miss(finer, places, allowed)
		if err != nil || resolvingGain*less > miss {
			return x, err
		}
		x, miss = finer, less
	}
	return x, err
}

// miss is the most by which x differs from the guess at its places, as a share of what is allowed.
func (g sampled) miss(x *Vector, places, allowed []float64) (worst float64, _ error) {
	state, last := make([]float64, len(allowed)), len(places)-1
	for j := 1; j < last; j += 1 + last/missPlaces {
		s := (places[j] - places[0]) / (places[last] - places[0])
		if err := g.unknowns(state, s); err != nil {
			return 0, err
		}
		for v, value := range colloc.StateAt(x, s) {
			worst = max(worst, math.Abs(value-state[v])/(allowed[v]+scalar.Tiny))
		}
	}
	return worst, nil
}

// meshThrough has about so many places in each interval.
func (c Collocation) meshThrough(places []float64, each int) *colloc.Mesh {
	mesh, count := c.Mesh(leastIntervals), len(places)-1
	if count <= 2*leastIntervals {
		return mesh
	}
	intervals := max(min(count/each, mostIntervals, mesh.Limit()), leastIntervals)
	nodes := make([]float64, intervals+1)
	for i := range nodes {
		nodes[i] = (places[i*count/intervals] - places[0]) / (places[count] - places[0])
	}
	return mesh.WithNodes(slices.Compact(nodes))
}
