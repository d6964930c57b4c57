// Package space holds the unknowns of a discrete problem, and all that continuation needs to know of a
// discretisation.
package space

import (
	"errors"

	"github.com/rpslua/rpslua/engine/expr"
)

// Space is a finite-dimensional space of functions with several components, such as the piecewise
// polynomials of a mesh. It is immutable and comparable. A function in it is a list of coefficients.
type Space interface {
	// Variables is the number of components of a function.
	Variables() int
	// Size is the number of its coefficients.
	Size() int
	// Count is the number of quadrature points, at which norms, sizes and means are taken.
	Count() int
	// Elements is the number of pieces that adaptation adds or removes.
	Elements() int
	// Cell is the part of the domain from which a symmetry makes the rest, or else the space itself.
	// The coefficients of that part come first.
	Cell() Space

	// Values sets dst to each variable in turn at the quadrature points.
	Values(dst, u []float64)
	// Inputs sets dst to the derivatives and coordinates that a system takes, at those points.
	Inputs(dst []float64, system *expr.System, u []float64)
	// Mean integrates f over the domain, given the values of variable v. A place runs from 0 to 1.
	Mean(values []float64, v int, f func(v int, value, place float64) float64) float64
	// Extrema gives the least and the greatest value of a variable, between the points too.
	Extrema(u []float64, v int) (least, most float64)

	// AddConstant adds a value to a variable, and Clear sets one to zero.
	AddConstant(u []float64, v int, value float64)
	Clear(u []float64, v int)
	// Transfer gives the coefficients of a plain state, or of a function in another space of the same sort.
	Transfer(x *Vector) []float64
	// Estimate judges the error of a function against what is allowed in each variable.
	Estimate(u, allowed []float64) Estimate
}

// Estimate is the error of a function in each element of a space, as a share of what is allowed.
type Estimate interface {
	// Worst is the largest share.
	Worst() float64
	// Include raises each share to that of another estimate in the same space.
	Include(other Estimate)
	// Adapted returns a space that spreads the error evenly, well within what is allowed.
	Adapted() (Space, error)
	// Refined returns one that is nowhere coarser. It ends the cycles into which Adapted can fall.
	Refined() (Space, error)
}

// Broken is a Space whose functions may have kinks at places that move with the parameters.
type Broken interface {
	// SameBreaks reports whether another space has them at the same places.
	SameBreaks(other Space) bool
}

// Divisible is a Space whose elements can all be halved, which shows what is only an effect of their size.
type Divisible interface {
	Halved() Space
}

// ErrTooFine reports a function that no affordable space resolves.
var ErrTooFine = errors.New("the solution needs more mesh intervals than fit in memory, or has a singularity; a larger `tol` may do")
