package space

import (
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Vector is a function U together with its parameters P. Without a Space, U is a plain state.
type Vector struct {
	P, U  []float64
	Space Space
}

// Scale gives the typical size of each parameter and of each variable.
type Scale struct{ P, Var []float64 }

// Clone returns a copy.
func (s Scale) Clone() Scale { return Scale{slices.Clone(s.P), slices.Clone(s.Var)} }

// Clone returns a copy.
func (x *Vector) Clone() *Vector { return &Vector{slices.Clone(x.P), slices.Clone(x.U), x.Space} }

// Plain reports whether x is a state, and not a function.
func (x *Vector) Plain() bool { return x.Space == nil }

// SetZero makes x a zero vector like y, reusing its storage.
func (x *Vector) SetZero(y *Vector) {
	x.P = dense.Resize(x.P, len(y.P))
	x.U = dense.Resize(x.U, len(y.U))
	x.Space = y.Space
	clear(x.P)
	clear(x.U)
}

// ZeroLike returns a zero vector like x.
func (x *Vector) ZeroLike() *Vector {
	return &Vector{make([]float64, len(x.P)), make([]float64, len(x.U)), x.Space}
}

// Along returns the direction in which only one parameter of x grows.
func (x *Vector) Along(p int) *Vector {
	direction := x.ZeroLike()
	direction.P[p] = 1
	return direction
}

// Add adds a·y, which is in the same space, to x, and returns x.
func (x *Vector) Add(a float64, y *Vector) *Vector {
	dense.AddScaled(x.P, a, y.P)
	dense.AddScaled(x.U, a, y.U)
	return x
}

// Plus returns x + a·y as a new vector.
func (x *Vector) Plus(a float64, y *Vector) *Vector { return x.Clone().Add(a, y) }

// Times multiplies x by a, and returns x.
func (x *Vector) Times(a float64) *Vector {
	dense.Scale(x.P, a)
	dense.Scale(x.U, a)
	return x
}

// Chord returns b − a, in the space of b.
func Chord(a, b *Vector) *Vector { return b.Plus(-1, a.On(b.Space)) }

// On returns x in another space, or x itself if it is there already.
func (x *Vector) On(other Space) *Vector {
	if other == x.Space {
		return x
	}
	return &Vector{slices.Clone(x.P), other.Transfer(x), other}
}

// Halved returns x on elements of half the size, or x itself if its space has none.
func (x *Vector) Halved() *Vector {
	if divisible, ok := x.Space.(Divisible); ok {
		return x.On(divisible.Halved())
	}
	return x
}

// Cell gives the part of a function from which its symmetry makes the rest. It shares the storage of x.
func (x *Vector) Cell() *Vector {
	if x.Plain() {
		return x
	}
	cell := x.Space.Cell()
	if cell == x.Space {
		return x
	}
	return &Vector{x.P, x.U[:cell.Size()], cell}
}

// Less returns x less a plain state, with its parameters.
func (x *Vector) Less(state *Vector) *Vector {
	if x.Plain() {
		return x.Plus(-1, state)
	}
	result := x.Clone()
	dense.AddScaled(result.P, -1, state.P)
	for v, value := range state.U {
		x.Space.AddConstant(result.U, v, -value)
	}
	return result
}

// Deviation returns x without its means and parameters.
func (x *Vector) Deviation() *Vector { return x.Less(&Vector{P: x.P, U: x.Means()}) }

// Zeroed returns x with the chosen variables set to zero.
func (x *Vector) Zeroed(chosen func(v int) bool) *Vector {
	result := x.Clone()
	for v := range x.Variables() {
		switch {
		case !chosen(v):
		case x.Plain():
			result.U[v] = 0
		default:
			x.Space.Clear(result.U, v)
		}
	}
	return result
}
