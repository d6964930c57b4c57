package space

import "math"

// What a relative tolerance allows.
const (
	// Negligible is the share of its scale below which an unknown is converged absolutely, and not relatively.
	Negligible = 1e-3
	// A function that is all but constant has no range to speak of. These shares of its size, or of its
	// scale, then stand for one.
	flatShareOfSize, flatShareOfScale = 1e-4, 1e-5
	// representable is the relative error below which no value can be asked for.
	representable = 1e-15
)

// Allowed gives the error that a tolerance allows in each variable. In a function it is relative to the
// variable's range, so that a small oscillation about a large mean is resolved too. In a logarithm it is absolute.
func Allowed(x *Vector, scale Scale, tol float64, logarithmic []bool) []float64 {
	allowed := make([]float64, x.Variables())
	if x.Plain() {
		for v, value := range x.U {
			allowed[v] = tol * max(math.Abs(value), Negligible*scale.Var[v])
		}
		return allowed
	}
	least, most := x.Ranges()
	for v := range allowed {
		size := max(-least[v], most[v])
		spread := max(most[v]-least[v], flatShareOfSize*size, flatShareOfScale*scale.Var[v])
		if logarithmic != nil && logarithmic[v] {
			spread = min(spread, 1)
		}
		allowed[v] = max(tol*spread, representable*size)
	}
	return allowed
}

// RestsOnScale reports whether some allowed error comes from the scale, and not from the solution itself.
func RestsOnScale(x *Vector, allowed []float64, scale Scale, tol float64) bool {
	share := flatShareOfScale
	if x.Plain() {
		share = Negligible
	}
	for v, size := range scale.Var {
		if allowed[v] <= tol*(share*size) {
			return true
		}
	}
	return false
}
