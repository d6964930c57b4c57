package space

import (
	"sync"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Variables is the number of components of the function or state.
func (x *Vector) Variables() int {
	if x.Plain() {
		return len(x.U)
	}
	return x.Space.Variables()
}

// Count is the number of values of each variable that Values gives.
func (x *Vector) Count() int {
	if x.Plain() {
		return 1
	}
	return x.Space.Count()
}

// Values gives each variable in turn at all quadrature points, in dst if it is large enough.
func (x *Vector) Values(dst []float64) []float64 {
	dst = dense.Resize(dst, x.Variables()*x.Count())
	if x.Plain() {
		copy(dst, x.U)
	} else {
		x.Space.Values(dst, x.U)
	}
	return dst
}

// Inputs gives the inputs of a system at all quadrature points, in dst if it is large enough.
func (x *Vector) Inputs(dst []float64, system *expr.System) []float64 {
	dst = dense.Resize(dst, system.Inputs()*x.Count())
	if !x.Plain() {
		x.Space.Inputs(dst, system, x.U)
		return dst
	}
	clear(dst)
	for v, value := range x.U {
		dst[system.Input(v, 0)] = value
	}
	return dst
}

// scratch spares the page faults of fresh memory, which cost a short run more than its arithmetic.
var scratch = sync.Pool{New: func() any { return new([]float64) }}

// eachVariable visits the values of each variable, which last only for the call.
func (x *Vector) eachVariable(visit func(v int, values []float64)) {
	room := scratch.Get().(*[]float64)
	defer scratch.Put(room)
	*room = x.Values(*room)
	count := x.Count()
	for v := range x.Variables() {
		visit(v, (*room)[v*count:][:count])
	}
}

// Sizes gives the largest magnitude of each variable.
func (x *Vector) Sizes() []float64 {
	sizes := make([]float64, x.Variables())
	x.eachVariable(func(v int, values []float64) { sizes[v] = dense.MaxAbs(values) })
	return sizes
}

// Ranges gives the least and the greatest of each variable's values.
func (x *Vector) Ranges() (least, most []float64) {
	least = make([]float64, x.Variables())
	most = make([]float64, x.Variables())
	x.eachVariable(func(v int, values []float64) {
		low, high := values[0], values[0]
		for _, value := range values {
			if value < low {
				low = value
			} else if value > high {
				high = value
			}
		}
		least[v], most[v] = low, high
	})
	return least, most
}

// Spreads gives the width of each variable's range.
func (x *Vector) Spreads() []float64 {
	least, most := x.Ranges()
	dense.AddScaled(most, -1, least)
	return most
}

// Extrema gives the least and the greatest value of a variable, between the quadrature points too.
func (x *Vector) Extrema(v int) (least, most float64) {
	if x.Plain() {
		return x.U[v], x.U[v]
	}
	return x.Space.Extrema(x.U, v)
}

// Mean integrates f(value, place) over the domain for each variable.
func (x *Vector) Mean(f func(v int, value, place float64) float64) []float64 {
	means := make([]float64, x.Variables())
	x.eachVariable(func(v int, values []float64) {
		if x.Plain() {
			means[v] = f(v, values[0], 0)
		} else {
			means[v] = x.Space.Mean(values, v, f)
		}
	})
	return means
}

// Means gives the mean of each variable.
func (x *Vector) Means() []float64 {
	return x.Mean(func(_ int, value, _ float64) float64 { return value })
}
