package colloc

import (
	"slices"
	"sync"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Vector is a function together with its parameters. Without a mesh, U is a plain state.
type Vector struct {
	P, U []float64
	Mesh *Mesh
}

// Scale gives the typical size of each parameter and of each variable.
type Scale struct{ P, Var []float64 }

// Clone returns a copy.
func (s Scale) Clone() Scale { return Scale{slices.Clone(s.P), slices.Clone(s.Var)} }

// Clone returns a copy.
func (x *Vector) Clone() *Vector { return &Vector{slices.Clone(x.P), slices.Clone(x.U), x.Mesh} }

// Shape makes x a zero vector like y, reusing its storage.
func (x *Vector) Shape(y *Vector) {
	x.P, x.U, x.Mesh = dense.Resize(x.P, len(y.P)), dense.Resize(x.U, len(y.U)), y.Mesh
	clear(x.P)
	clear(x.U)
}

// Add adds a·y, which is on the same mesh, to x, and returns x.
func (x *Vector) Add(a float64, y *Vector) *Vector {
	dense.AddScaled(x.P, a, y.P)
	dense.AddScaled(x.U, a, y.U)
	return x
}

// Times multiplies x by a, and returns x.
func (x *Vector) Times(a float64) *Vector {
	dense.Scale(x.P, a)
	dense.Scale(x.U, a)
	return x
}

// On returns x on another mesh, or x itself if it is there already.
func (x *Vector) On(mesh *Mesh) *Vector {
	if mesh == x.Mesh {
		return x
	}
	return &Vector{slices.Clone(x.P), mesh.Project(x.Sample), mesh}
}

// Sample sets dst to derivative d of variable v at the given places. A plain state is constant.
func (x *Vector) Sample(dst []float64, v, d int, places []float64) {
	if x.Mesh != nil {
		x.Mesh.Sample(dst, x.U, v, d, places)
		return
	}
	clear(dst[:len(places)])
	for j := 0; j < len(places) && d == 0; j++ {
		dst[j] = x.U[v]
	}
}

// Variables is the number of components of the function or state.
func (x *Vector) Variables() int {
	if x.Mesh == nil {
		return len(x.U)
	}
	return x.Mesh.Variables()
}

// Count is the number of values of each variable that Values gives.
func (x *Vector) Count() int {
	if x.Mesh == nil {
		return 1
	}
	return x.Mesh.Count()
}

// Values gives each variable in turn at all Gauss points, in dst if it is large enough.
func (x *Vector) Values(dst []float64) []float64 {
	count := x.Count()
	dst = dense.Resize(dst, x.Variables()*count)
	if x.Mesh == nil {
		copy(dst, x.U)
		return dst
	}
	cell := x.Cell()
	for v := range x.Variables() {
		cell.Mesh.AtPoints(dst[v*count:], x.U, v, 0)
	}
	for part, at := cell.Count(), cell.Count(); at < count; at += part {
		for v, image := range x.Mesh.symmetry.Image {
			signed(dst[v*count+at:], x.Mesh.symmetry.Sign[v], dst[image*count+at-part:][:part])
		}
	}
	return dst
}

// scratch spares the page faults of fresh memory, which cost a short run more than its arithmetic.
var scratch = sync.Pool{New: func() any { return new([]float64) }}

// borrow returns so many arbitrary numbers, to be put back in scratch.
func borrow(count int) *[]float64 {
	room := scratch.Get().(*[]float64)
	*room = dense.Resize(*room, count)
	return room
}

// Sizes gives the largest magnitude of each variable.
func (x *Vector) Sizes() []float64 {
	room := borrow(x.Variables() * x.Count())
	defer scratch.Put(room)
	values, sizes := x.Values(*room), make([]float64, x.Variables())
	for v := range sizes {
		sizes[v] = dense.MaxAbs(values[v*x.Count():][:x.Count()])
	}
	return sizes
}

// Ranges gives the least and the greatest of each variable's values.
func (x *Vector) Ranges() (least, most []float64) {
	room := borrow(x.Variables() * x.Count())
	defer scratch.Put(room)
	for values := range slices.Chunk(x.Values(*room), x.Count()) {
		low, high := values[0], values[0]
		for _, value := range values {
			if value < low {
				low = value
			} else if value > high {
				high = value
			}
		}
		least, most = append(least, low), append(most, high)
	}
	return least, most
}

// Mean integrates f(value, s) over s for each variable.
func (x *Vector) Mean(f func(v int, value, s float64) float64) []float64 {
	room := borrow(x.Variables() * x.Count())
	defer scratch.Put(room)
	means, values := make([]float64, x.Variables()), x.Values(*room)
	for v := range means {
		if x.Mesh == nil {
			means[v] = f(v, values[v], 0)
			continue
		}
		for i := range x.Mesh.Intervals() {
			start, h, own := x.Mesh.Nodes[i], x.Mesh.width(i), values[v*x.Count()+i*x.Mesh.k:]
			for q, weight := range x.Mesh.weights {
				means[v] += h * weight * f(v, own[q], start+h*x.Mesh.points[q])
			}
		}
	}
	return means
}

// Means gives the mean of each variable.
func (x *Vector) Means() []float64 {
	return x.Mean(func(_ int, value, _ float64) float64 { return value })
}

// Deviation returns x without its means and parameters.
func (x *Vector) Deviation() *Vector { return x.Less(&Vector{P: x.P, U: x.Means()}) }

// Less returns x less a plain state, with its parameters.
func (x *Vector) Less(state *Vector) *Vector {
	if x.Mesh == nil {
		return x.Clone().Add(-1, state)
	}
	result, m := x.Clone(), x.Mesh
	dense.AddScaled(result.P, -1, state.P)
	for v, value := range state.U {
		for i := 0; i <= m.Intervals(); i++ {
			if m.orders[v] > 0 {
				m.z(result.U, i, v)[0] -= value
			}
			for q := 0; m.orders[v] == 0 && i < m.Intervals() && q < m.k; q++ {
				m.w(result.U, i, v)[q] -= value
			}
		}
	}
	return result
}
