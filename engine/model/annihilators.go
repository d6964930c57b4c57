package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// A sum is judged to vanish against the size of the terms that cancel in it, never against its own
// remainder, which for a law in flux form is nothing but rounding.
const (
	// rounding is the share of its terms below which a single expression is 0: some hundred roundoffs.
	rounding = 2e-14
	// cancelled is that share for a weighted sum of expressions, whose weights have errors too.
	cancelled = 1e-12
	// negligibleWeight is the share of the largest weight, each times its expression, that is an error.
	negligibleWeight = 1e-11
)

// sample holds the values of some expressions at one point, and the sizes of their terms.
type sample struct {
	values, terms []float64
	// remote marks a point at which the variables are tiny or vast.
	remote bool
}

// sample evaluates expressions in general position: near 1 and, if thorough, near the model's own guess
// and at remote sizes, since in some units one term swamps all others. It gives nil if too few values are finite.
func (m *Model) sample(roots []*expr.Node, thorough bool) (samples []sample) {
	take := func(seed int, remote bool, place func(v, order int, random float64) float64) {
		point := m.somewhere(seed, nil)
		random := point.Var
		point.Var = func(v, order int) float64 { return place(v, order, random(v, order)) }
		values, terms := point.EvalTerms(roots)
		if !(dense.MaxAbs(values) <= math.MaxFloat64 && dense.MaxAbs(terms) <= math.MaxFloat64) {
			return
		}
		for v := range values {
			if math.Abs(values[v]) <= rounding*terms[v] || terms[v] < 1e-280 {
				values[v], terms[v] = 0, 0
			}
		}
		samples = append(samples, sample{values, terms, remote})
	}
	needed := len(m.Vars) + 2
	for seed := range 2 * needed {
		take(seed, false, func(_, _ int, random float64) float64 { return random })
		if !thorough && len(samples) == needed {
			return samples
		}
	}
	for seed := 0; seed < 2*needed && m.Near != nil && (seed < 2 || len(samples) < needed); seed++ {
		take(seed, len(samples) >= needed, func(v, order int, random float64) float64 {
			if order > 0 || m.Near[v] == 0 {
				return random
			}
			return m.Near[v] * (0.9 + 0.2*random)
		})
	}
	if len(samples) < needed {
		return nil
	}
	for seed, size := range []float64{1e-18, 1e-12, 1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9, 1e12, 1e18} {
		take(seed, true, func(_, _ int, random float64) float64 { return size * random })
	}
	for seed, rate := range wavenumbers[1:] {
		take(seed, true, func(_, order int, random float64) float64 {
			return random * math.Pow(rate, float64(order%(2*expr.MaxDepth+1))) // the highest order is a weight
		})
	}
	return samples
}

// annihilators gives the reduced echelon basis of the vectors that are normal to all samples of n values.
func annihilators(samples []sample, n int) (basis [][]float64) {
	if samples == nil {
		return nil
	}
	units := unitsOf(samples, n)
	rows := mat.NewDense(len(samples), n, nil)
	for i, s := range samples {
		noise := 0.0
		for v, size := range s.terms {
			noise = max(noise, size/units[v])
		}
		for v := 0; v < n && noise > 0; v++ {
			rows.Set(i, v, s.values[v]/units[v]/noise)
		}
	}
	var svd mat.SVD
	var vectors mat.Dense
	if !svd.Factorize(rows, mat.SVDThinV) {
		return nil
	}
	svd.VTo(&vectors)
	for j, singular := range svd.Values(nil) {
		if singular < cancelled {
			basis = append(basis, mat.Col(nil, j, &vectors))
		}
	}
	reduceToEchelon(basis)
	for _, weights := range basis {
		normalise(weights, units)
	}
	return slices.DeleteFunc(basis, func(weights []float64) bool {
		return slices.ContainsFunc(samples, func(s sample) bool { return s.refutes(weights) })
	})
}

// unitsOf gives the largest value of each expression, away from remote points if it has one there.
func unitsOf(samples []sample, n int) []float64 {
	units := make([]float64, n)
	for _, s := range samples {
		for v, value := range s.values {
			if !s.remote {
				units[v] = max(units[v], math.Abs(value))
			}
		}
	}
	for v := range units {
		if units[v] == 0 {
			units[v] = 1
		}
	}
	return units
}

// reduceToEchelon is Gauss–Jordan elimination on rows of about unit length.
func reduceToEchelon(rows [][]float64) {
	const leastPivot = 1e-6 // well above the errors of the singular vectors
	done := 0
	for column := 0; done < len(rows) && column < len(rows[0]); column++ {
		for i := done; i < len(rows); i++ {
			if math.Abs(rows[i][column]) > math.Abs(rows[done][column]) {
				rows[i], rows[done] = rows[done], rows[i]
			}
		}
		pivot := rows[done]
		if math.Abs(pivot[column]) < leastPivot {
			continue
		}
		dense.Scale(pivot, 1/pivot[column])
		for i, row := range rows {
			if i != done {
				dense.AddScaled(row, -row[column], pivot)
			}
		}
		done++
	}
}

// normalise turns weights of scaled expressions into those of the expressions, of which the first is 1.
// One that is a short decimal but for its errors becomes that.
func normalise(weights, units []float64) {
	const decimals = 1e6
	largest, first := dense.MaxAbs(weights), 0.0
	for v := range weights {
		if math.Abs(weights[v]) < negligibleWeight*largest {
			weights[v] = 0
			continue
		}
		if first == 0 {
			first = weights[v] / units[v]
		}
		weights[v] = weights[v] / units[v] / first
		if short := math.Round(weights[v]*decimals) / decimals; math.Abs(short-weights[v]) < negligibleWeight*math.Abs(short) {
			weights[v] = short
		}
	}
}

// refutes reports whether a weighted sum of the values is more than the errors of the weights explain.
func (s sample) refutes(weights []float64) bool {
	terms := 0.0
	for v, weight := range weights {
		terms += math.Abs(weight) * s.terms[v]
	}
	return math.Abs(dense.Dot(weights, s.values)) > 100*negligibleWeight*terms
}
