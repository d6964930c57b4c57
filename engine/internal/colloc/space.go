package colloc

import (
	"sync"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Vector holds all unknowns, and Scale their sizes.
type (
	Vector = space.Vector
	Scale  = space.Scale
)

var _ space.Space = (*Mesh)(nil)

// MeshOf gives the mesh of a function, or nil for a plain state.
func MeshOf(x *Vector) *Mesh {
	mesh, _ := x.Space.(*Mesh)
	return mesh
}

// Sample sets dst to derivative d of variable v at the given places. A plain state is constant.
func Sample(dst []float64, x *Vector, v, d int, places []float64) {
	if !x.Plain() {
		MeshOf(x).Sample(dst, x.U, v, d, places)
		return
	}
	value := 0.0
	if d == 0 {
		value = x.U[v]
	}
	for j := range places {
		dst[j] = value
	}
}

// DerivativeAt gives derivative d of variable v at one place.
func DerivativeAt(x *Vector, v, d int, place float64) float64 {
	var value [1]float64
	Sample(value[:], x, v, d, []float64{place})
	return value[0]
}

// StateAt gives all variables at one place.
func StateAt(x *Vector, place float64) []float64 {
	state := make([]float64, x.Variables())
	for v := range state {
		state[v] = DerivativeAt(x, v, 0, place)
	}
	return state
}

// Elements is the number of intervals.
func (m *Mesh) Elements() int { return m.Intervals() }

// Cell is the first part of a symmetric mesh, or else the mesh itself.
func (m *Mesh) Cell() space.Space {
	if m.cell == nil {
		return m
	}
	return m.cell
}

// Transfer projects a function of another mesh, or a plain state.
func (m *Mesh) Transfer(x *Vector) []float64 {
	return m.Project(func(dst []float64, v, d int, places []float64) { Sample(dst, x, v, d, places) })
}

// Values sets dst to each variable in turn at all Gauss points.
func (m *Mesh) Values(dst, u []float64) {
	cell, count := m, m.Count()
	if m.cell != nil {
		cell = m.cell
	}
	for v := range m.Variables() {
		cell.AtPoints(dst[v*count:], u, v, 0)
	}
	part := cell.Count()
	for at := part; at < count; at += part {
		for v, image := range m.symmetry.Image {
			signed(dst[v*count+at:], m.symmetry.Sign[v], dst[image*count+at-part:][:part])
		}
	}
}

// Inputs sets dst to the inputs of a system at every Gauss point.
func (m *Mesh) Inputs(dst []float64, system *expr.System, u []float64) {
	count := m.Count()
	for v := range system.Variables() {
		for d := range system.Reach(v) + 1 {
			m.AtPoints(dst[system.Input(v, d)*count:], u, v, d)
		}
	}
	m.places(dst[len(dst)-count:])
}

// Mean integrates f over s, given the values of variable v at the Gauss points.
func (m *Mesh) Mean(values []float64, v int, f func(v int, value, s float64) float64) (mean float64) {
	for i := range m.Intervals() {
		start, h, own := m.Nodes[i], m.width(i), values[i*m.k:]
		for q, weight := range m.weights {
			mean += h * weight * f(v, own[q], start+h*m.points[q])
		}
	}
	return mean
}

// AddConstant adds a value to a variable.
func (m *Mesh) AddConstant(u []float64, v int, value float64) {
	if m.orders[v] > 0 {
		for i := range m.Nodes {
			m.z(u, i, v)[0] += value
		}
		return
	}
	for i := range m.Intervals() {
		w := m.w(u, i, v)
		for q := range w {
			w[q] += value
		}
	}
}

// scratch spares the page faults of fresh memory, which cost a short run more than its arithmetic.
var scratch = sync.Pool{New: func() any { return new([]float64) }}

// borrow returns so many arbitrary numbers, to be put back in scratch.
func borrow(count int) *[]float64 {
	room := scratch.Get().(*[]float64)
	*room = dense.Resize(*room, count)
	return room
}

// Halved divides every interval in two.
func (m *Mesh) Halved() space.Space { return m.Split(func(int) int { return 2 }) }
