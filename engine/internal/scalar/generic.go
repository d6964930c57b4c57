package scalar

import (
	"math"
	"math/rand/v2"
)

// Generic gives number j of a fixed sequence in general position: it has no symmetry, and no simple relation
// holds among its members. They have either sign, and magnitudes between ⅓ and 1.
func Generic(j int) float64 {
	const least = 1.0 / 3
	var source rand.PCG
	source.Seed(uint64(j), 0)
	uniform := 2*float64(source.Uint64())/math.MaxUint64 - 1
	return math.Copysign(least+(1-least)*math.Abs(uniform), uniform)
}

// GenericShare is such a number between 0.1 and 0.9, at which most models are finite.
func GenericShare(j int) float64 { return 0.5 + 0.4*Generic(j) }

// Scattered gives a coordinate, 0 or 1, of point j of a sequence in the unit square. Any stretch of it is spread
// evenly, and it has no period that could beat with that of a grid.
func Scattered(j, axis int) float64 {
	return math.Mod(float64(j)*[2]float64{math.Phi, math.Sqrt2}[axis], 1)
}
