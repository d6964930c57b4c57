package floquet

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// irreducible splits the variables into groups that drive one another. In a suitable order of the
// groups every factor is block triangular, so each group has multipliers of its own, and rounding
// cannot leak from one to another.
func irreducible(factors []float64, n int) [][]int {
	drives := make([]bool, n*n)
	for a := range slices.Chunk(factors, n*n) {
		for i, x := range a {
			drives[i] = drives[i] || x != 0
		}
		if !slices.Contains(drives, false) {
			break
		}
	}
	for k := range n { // Warshall's transitive closure
		for i := range n {
			for j := 0; j < n && drives[i*n+k]; j++ {
				drives[i*n+j] = drives[i*n+j] || drives[k*n+j]
			}
		}
	}
	var groups [][]int
	for i := range n {
		g := slices.IndexFunc(groups, func(g []int) bool { return drives[i*n+g[0]] && drives[g[0]*n+i] })
		if g < 0 {
			g, groups = len(groups), append(groups, nil)
		}
		groups[g] = append(groups[g], i)
	}
	return groups
}

// restrict returns the rows and columns of the factors that belong to a group.
func restrict(factors []float64, n int, group []int) []float64 {
	if len(group) == n {
		return factors
	}
	part := make([]float64, 0, len(factors)/(n*n)*len(group)*len(group))
	for a := range slices.Chunk(factors, n*n) {
		for _, i := range group {
			for _, j := range group {
				part = append(part, a[i*n+j])
			}
		}
	}
	return part
}

// balance replaces every factor by D⁻¹·Γ·D and returns the diagonal of D.
func balance(factors []float64, n int) []float64 {
	units := naturalUnits(factors, n)
	if slices.Min(units) == slices.Max(units) {
		return units
	}
	ratios := make([]float64, n*n)
	for i := range ratios {
		ratios[i] = units[i%n] / units[i/n]
	}
	for a := range slices.Chunk(factors, n*n) {
		for i, ratio := range ratios {
			a[i] *= ratio
		}
	}
	return units
}

// naturalUnits returns powers of two in which each variable drives the others about as strongly as
// they drive it, by Osborne's iteration on the sum of the factors' magnitudes. A coupling in one
// direction only is reduced no further than to a size that does not depend on the units.
func naturalUnits(factors []float64, n int) []float64 {
	sum := make([]float64, n*n)
	for a := range slices.Chunk(factors, n*n) {
		weight := 1 / max(dense.MaxAbs(a), 1e-300)
		for i, x := range a {
			sum[i] += weight * math.Abs(x)
		}
	}
	floor := 1e-300
	for i := range n {
		floor = max(floor, 1e-6*sum[i*n+i])
		for j := range i {
			floor = max(floor, math.Sqrt(sum[i*n+j])*math.Sqrt(sum[j*n+i]), math.Abs(sum[i*n+i]-sum[j*n+j]))
		}
	}
	units := slices.Repeat([]float64{1}, n)
	for changed, passes := true, 0; changed && passes < 500; passes++ {
		changed = false
		for i := range n {
			row, column := floor, floor
			for j := range n {
				if j != i {
					row += sum[i*n+j]
					column += sum[j*n+i]
				}
			}
			f := min(max(math.Sqrt(row/column), 1e-150/units[i]), 1e150/units[i])
			if 0.9 < f && f < 1.1 {
				continue
			}
			for j := range n {
				sum[i*n+j] /= f
				sum[j*n+i] *= f
			}
			units[i] *= f
			changed = true
		}
	}
	for i, unit := range units {
		units[i] = math.Ldexp(1, math.Ilogb(unit*math.Sqrt2))
	}
	return units
}

// mergedCondition bounds the condition number of a product of neighbouring factors, and with it
// the growth of rounding errors from forming that product.
const mergedCondition = 100

// merge multiplies neighbouring factors together, in place, for as long as their product stays
// well conditioned, and takes powers of two out of them so that nothing overflows.
func merge(factors []float64, n int) *cycle {
	c := &cycle{n: n}
	size := n * n
	product, scratch, pivots := make([]float64, size), make([]float64, size), make([]int, n)
	kept, open := 0, false
	for a := range slices.Chunk(factors, size) {
		c.power += normalise(a)
		if open {
			last := factors[kept-size : kept]
			multiply(product, a, last, n)
			if wellConditioned(product, scratch, pivots) {
				c.power += normalise(product)
				copy(last, product)
				continue
			}
		}
		open = wellConditioned(a, scratch, pivots)
		kept += copy(factors[kept:], a)
	}
	c.triangles, c.h = factors[:kept-size], factors[kept-size:kept]
	return c
}

// normalise divides a by 2^power if it is far from unit size.
func normalise(a []float64) (power int) {
	if largest := dense.MaxAbs(a); largest > 0x1p20 || largest < 0x1p-20 {
		_, power = math.Frexp(largest)
		for i, x := range a {
			a[i] = math.Ldexp(x, -power)
		}
	}
	return power
}

func multiply(dst, a, b []float64, n int) {
	for i := range n {
		row := a[i*n:][:n]
		for j := range n {
			sum := 0.0
			for k, x := range row {
				sum += x * b[k*n+j]
			}
			dst[i*n+j] = sum
		}
	}
}

// wellConditioned applies the bound cond A ≤ 2·(‖A‖_F/√n)ⁿ/|det A| of Guggenheimer, Edelman and
// Johnson (1995).
func wellConditioned(a, scratch []float64, pivots []int) bool {
	n := len(pivots)
	square := dense.Dot(a, a) / float64(n)
	if square < 1e-100 {
		return false
	}
	switch n {
	case 2:
		return 2*square <= mergedCondition*math.Abs(a[0]*a[3]-a[1]*a[2])
	case 3:
		det := a[0]*(a[4]*a[8]-a[5]*a[7]) - a[1]*(a[3]*a[8]-a[5]*a[6]) + a[2]*(a[3]*a[7]-a[4]*a[6])
		return 2*square*math.Sqrt(square) <= mergedCondition*math.Abs(det)
	}
	copy(scratch, a)
	if dense.Eliminate(scratch, pivots, n, n) == 0 {
		return false
	}
	bound, mean := 2.0, math.Sqrt(square)
	for i := range n {
		bound *= mean * math.Abs(scratch[i*n+i])
	}
	return bound <= mergedCondition
}
