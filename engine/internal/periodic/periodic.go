// Package periodic holds what orbits and periodic waves share: turns and symmetries, the onset at which their
// amplitude vanishes, and the homoclinic limit at which their period is infinite.
package periodic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// Vector holds all unknowns, and Scale their sizes.
type (
	Vector = space.Vector
	Scale  = space.Scale
)

// ErrNotValid reports an iterate whose period is not positive, or whose linearisation is not finite.
var ErrNotValid = errors.New("the solution leaves the range in which its equations hold")

// RequirePeriod refuses a period that is not positive.
func RequirePeriod(sys *system.System, x *Vector) error {
	if !(x.P[sys.Length()] > 0) {
		return ErrNotValid
	}
	return nil
}

// RequireOscillation is the gate's check that some variable oscillates by more than the rounding of its mean.
func RequireOscillation(x *Vector, _ gate.Allowance) error {
	least, most := x.Ranges()
	if slices.EqualFunc(least, most, func(low, high float64) bool { return scalar.Agree(low, high, cont.NoAmplitude) }) {
		return errors.New("the oscillation is lost in the rounding of a constant state")
	}
	return nil
}

// Remedy names a density whose logarithm would help a branch that has failed, if there is one.
func Remedy(last *cont.Solution) string {
	least, most := last.Extrema()
	for v, positive := range last.Model().Positive {
		if !positive && !last.X.Plain() && math.Abs(least[v]) < deepDensity*most[v] {
			return fmt.Sprintf("If %s is a density, which here comes very near zero, list it in the model's `positive`.", last.Model().Vars[v])
		}
	}
	return ""
}

// Transformed returns the periodic function x(offset + stretch·s) on a mesh.
func Transformed(x *Vector, mesh *colloc.Mesh, offset, stretch float64) *Vector {
	u := mesh.Project(func(dst []float64, v, d int, places []float64) {
		moved := make([]float64, len(places))
		for j, s := range places {
			moved[j] = offset + stretch*s
			moved[j] -= math.Floor(moved[j])
		}
		colloc.Sample(dst, x, v, d, moved)
		dense.Scale(dst[:len(places)], math.Pow(stretch, float64(d)))
	})
	return &Vector{P: slices.Clone(x.P), U: u, Space: mesh}
}

// Change returns x(s + offset) − x(s).
func Change(x *Vector, offset float64) *Vector {
	return Transformed(x, colloc.MeshOf(x), offset, 1).Add(-1, x)
}

// Repeats reports whether a periodic function runs through the same values several times, to a
// tolerance that is relative to another's amplitudes too.
func Repeats(x, like *Vector, times int, tol float64) bool {
	own, other, sizes := x.Deviation().Sizes(), like.Deviation().Sizes(), x.Sizes()
	for v, change := range Change(x, 1/float64(times)).Sizes() {
		if change > tol*max(own[v], other[v])+system.NoiseShare*sizes[v] {
			return false
		}
	}
	return true
}

// MostTurns bounds the number of turns of a periodic function: each takes every variable that oscillates up
// through its mean. It counts them in the one that oscillates most for its size.
func MostTurns(x *Vector) (count int) {
	deviation, sizes, chosen := x.Deviation(), x.Sizes(), 0
	amplitudes := deviation.Sizes()
	for v, amplitude := range amplitudes {
		if amplitude*sizes[chosen] > amplitudes[chosen]*sizes[v] || amplitudes[chosen] == 0 {
			chosen = v
		}
	}
	values := deviation.Values(nil)[chosen*x.Count():][:x.Count()]
	for j, value := range values {
		if value <= 0 && values[(j+1)%len(values)] > 0 {
			count++
		}
	}
	return count
}

// OneTurn returns the first of the turns of a function that repeats.
func OneTurn(c profile.Collocation, x *Vector, times int) *Vector {
	nodes := []float64{0}
	for _, s := range colloc.MeshOf(x).Nodes[1:] {
		if s *= float64(times); s < 1-leastInterval {
			nodes = append(nodes, s)
		}
	}
	mesh := colloc.MeshOf(x).WithNodes(append(nodes, 1))
	if mesh.Intervals() < modeIntervals {
		mesh = c.Mesh(turnIntervals)
	}
	turn := Transformed(x, mesh, 0, 1/float64(times))
	turn.P[c.System.Length()] /= float64(times)
	return turn
}

// Halves reports whether a branch point is one at which the solutions of a branch meet those of half their
// period, and how many turns they have before that. Beyond it the branch would repeat itself, shifted.
func Halves(l *cont.Locator, event, before, after *cont.Point) (turns int, halves bool) {
	repeat := func(p *cont.Point) bool { return Repeats(p.X(), p.X(), turns, repeatsTo) }
	turns = max(MostTurns(before.X()), 1)
	for turns > 1 && (!repeat(before) || !repeat(after)) {
		turns--
	}
	asymmetry := func(p *cont.Point) float64 {
		if p.X().Plain() {
			return 0
		}
		return l.Curve.Norm(Change(p.X(), 0.5/float64(turns)), event.Node().Scale)
	}
	around := max(asymmetry(before), asymmetry(after))
	return turns, around >= repeatsTo && asymmetry(event) <= max(repeatsTo, halvedShare*around)
}
