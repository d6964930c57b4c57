package checkpoint

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/simulate"
)

// Fingerprint tells one frame from another. It is no hash, since a frame that is computed again on
// another processor differs by rounding, and must still be known.
type Fingerprint struct {
	Time float64 `json:"t"`
	Grid []int   `json:"grid"`
	// Sums has, for each variable, sums of its values with random signs, divided by the root of their number.
	// Those of two frames differ by about the root mean square of the frames' difference.
	Sums [][sumCount]float64 `json:"sums"`
	// Sizes has the greatest magnitude of each variable.
	Sizes []float64 `json:"sizes"`
}

const (
	sumCount = 8
	// sameFrame is the relative difference that rounding may explain. A perturbation that is worth judging is larger.
	sameFrame = 1e-11
)

// FingerprintOf is part of the format, so its signs must never change.
func FingerprintOf(f *simulate.Frame) Fingerprint {
	p := Fingerprint{Time: f.Time(), Grid: f.Domain().Grid, Sums: make([][sumCount]float64, f.Variables())}
	random := rand.NewPCG(1, 2)
	for v := range p.Sums {
		values := f.Array(v)
		weight := 1 / math.Sqrt(float64(len(values)))
		for _, x := range values {
			signs := random.Uint64()
			for k := range sumCount {
				p.Sums[v][k] += weight * x * (1 - 2*float64(signs>>k&1))
			}
		}
		p.Sizes = append(p.Sizes, max(f.Max(v), -f.Min(v)))
	}
	return p
}

// Matches reports whether a stored fingerprint is of the same frame.
func (p Fingerprint) Matches(stored Fingerprint) bool {
	if p.Time != stored.Time || !slices.Equal(p.Grid, stored.Grid) || len(p.Sums) != len(stored.Sums) {
		return false
	}
	for v, sums := range p.Sums {
		for k, sum := range sums {
			if math.Abs(sum-stored.Sums[v][k]) > sameFrame*p.Sizes[v] {
				return false
			}
		}
	}
	return true
}

// SameEquations reports whether two models have the same variables, parameters and rates. The lines of
// the script do not count, nor does the order in which terms were built, nor that of two factors or summands.
func SameEquations(a, b *model.Model) bool {
	return slices.Equal(a.Vars, b.Vars) && slices.Equal(a.Params, b.Params) && slices.Equal(a.Positive, b.Positive) &&
		slices.Equal(digests(a.Rates), digests(b.Rates))
}

func digests(roots []*expr.Node) (result []string) {
	listing, positions := expr.List(roots)
	nodes := make([]string, len(listing))
	for i, instruction := range listing {
		var operands []string
		for _, at := range instruction.Operands {
			operands = append(operands, nodes[at])
		}
		if instruction.Op == "add" || instruction.Op == "mul" {
			slices.Sort(operands)
		}
		sum := sha256.Sum256(fmt.Appendln(nil, instruction.Op, instruction.Value, instruction.Index, operands))
		nodes[i] = string(sum[:])
	}
	for _, at := range positions {
		result = append(result, nodes[at])
	}
	return result
}
