package profile

import (
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Guess is a rough solution. The facade describes its fields.
type Guess struct {
	At       func(state []float64, at float64) error
	Places   []float64
	Solution *cont.Solution
}

// Sampler sets the state at a place s of the unit interval.
type Sampler func(state []float64, s float64) error

// Length is that of the guess's own domain.
func (g *Guess) Length() float64 { return g.Places[len(g.Places)-1] - g.Places[0] }

// Sampler gives the guess as a function of s, on its own domain or else on the given one.
func (g *Guess) Sampler(origin, length float64) Sampler {
	if len(g.Places) > 1 {
		origin, length = g.Places[0], g.Length()
	}
	return func(state []float64, s float64) error {
		if err := g.At(state, origin+length*s); err != nil {
			return report.Fatal(err)
		}
		if !dense.Finite(state) {
			return report.Fatalf("the guess is not finite at %g", origin+length*s)
		}
		return nil
	}
}

// Roles takes logarithms of the positive variables in which a guess is positive.
func (sample Sampler) Roles(m *model.Model) ([]model.Role, error) {
	state, least := make([]float64, len(m.Vars)), slices.Repeat([]float64{math.Inf(1)}, len(m.Vars))
	for j := 0; j <= signSamples && slices.Contains(m.Positive, true); j++ {
		if err := sample(state, float64(j)/signSamples); err != nil {
			return nil, err
		}
		for v, value := range state {
			least[v] = min(least[v], value)
		}
	}
	return system.RolesAbove(m, least), nil
}

// ShowingTerms puts a guess on a mesh that shows the given functions in the equations, since without
// them the first linear system may be singular or absurd.
func (c Collocation) ShowingTerms(guess *Vector) *Vector {
	if !c.Explicit {
		return guess
	}
	terms := gate.New(c.System.Form.System, nil, true)
	for range termRounds {
		estimate := colloc.MeshOf(guess).Blame(terms.Coefficients(guess, GuessTol))
		mesh, err := estimate.Refined()
		if estimate.Worst() <= 1 || err != nil {
			break
		}
		guess = guess.On(mesh)
	}
	return guess
}

// ErrCollapsed reports a solve that has lost the profile.
var ErrCollapsed = errors.New("Newton's method ends on a constant state") //nolint:staticcheck // a name

// Collapsed reports a function that is constant to within a tolerance, or against its guess.
func Collapsed(x, guess *Vector, tol float64) bool {
	whole, before := x.Sizes(), guess.Deviation().Sizes()
	for v, size := range x.Deviation().Sizes() {
		if size > max(tol*whole[v], collapsedShare*before[v]) {
			return false
		}
	}
	return true
}

// FittedSpeed gives the speed c that makes the residual f + c·U′ of a travelling guess least.
func FittedSpeed(sys *system.System, guess *Vector) float64 {
	x, eval, count := guess.Clone(), sys.Form.System.Evaluator(nil), guess.Count()
	x.P[sys.Speed()] = 0
	in, rates := x.Inputs(nil, sys.Form.System), make([]float64, eval.Equations()*count)
	if eval.Residual(rates, in, x.P, count) != nil {
		return 0
	}
	var product, square float64
	for v, size := range x.Deviation().Sizes() {
		if !(size > fittedShare*dense.MaxAbs(x.U)) {
			continue
		}
		for j := range count {
			_, weight := colloc.MeshOf(x).Point(j)
			slope := in[eval.Input(v, 1)*count+j] / size
			product += weight * slope * rates[v*count+j] / size
			square += weight * slope * slope
		}
	}
	return -product / (square + scalar.Tiny) * x.P[sys.Length()]
}
