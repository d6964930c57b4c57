package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// endings is what a walker remembers in order to see that a branch has come to an end.
type endings struct {
	// home is the start, and homeScale the scale in which signatures are taken.
	home      *station
	homeScale sizes
	// homeMark is its signature, and heading the direction in which that first changes.
	homeMark, heading []float64
	closing           *test
	// size and rate are those of the amplitude at the walk's node.
	size, rate, largestAmplitude float64
}

// signature describes a solution by a few numbers that do not depend on its mesh or phase.
func (w *walker) signature(s *station) (mark []float64) {
	for _, p := range w.moving {
		if p != w.unfolding() && (w.kind != Front || w.nameOf(p) != "") {
			mark = append(mark, s.x.P[p]/w.homeScale.P[p])
		}
	}
	if w.kind == Front {
		return mark
	}
	x, size := s.node.X, w.homeScale.Var
	means := x.Mean(func(v int, value, _ float64) float64 { return value / size[v] })
	if mark = append(mark, means...); x.Mesh == nil {
		return mark
	}
	for _, square := range x.Mean(func(v int, value, _ float64) float64 {
		value = value/size[v] - means[v]
		return value * value
	}) {
		mark = append(mark, math.Sqrt(square))
	}
	return append(mark, x.Mean(func(v int, value, place float64) float64 {
		if value = value/size[v] - means[v]; w.periodic() {
			return value * value * value
		}
		return value * math.Exp(2*place)
	})...)
}

func distance(a, b []float64) float64 {
	sum := 0.0
	for j := range a {
		sum += (a[j] - b[j]) * (a[j] - b[j])
	}
	return math.Sqrt(sum)
}

// watchClosing ends a branch that comes back to its start, heading the same way.
func (w *walker) watchClosing() error {
	if w.hasty || len(w.stations) < 2 {
		return nil
	}
	if w.home == nil {
		w.setHome()
	}
	for i := 1; i < len(w.stations); i++ {
		a, b := w.stations[i-1], w.stations[i]
		if a.at < w.window || a == w.home || b.flat != w.flat {
			continue
		}
		if !w.passesHome(a, b) {
			continue
		}
		values, _ := w.readAll(w.closing, a, b)
		before, after := w.signature(a), w.signature(b)
		toA, toB, step := distance(before, w.homeMark), distance(after, w.homeMark), distance(before, after)
		if len(before) != len(w.homeMark) || values[0] >= 0 || toA+toB > 1.2*step {
			continue
		}
		if toB > 1e-6*max(step, 1) {
			if values[1] < 0 {
				continue
			}
			root, _, err := w.root(w.closing, a, b, 1e-7)
			if fatal(w.ctx, err) {
				return err
			} else if root == nil || distance(w.signature(root), w.homeMark) > 1e-5*max(step, 1) {
				continue
			}
			b = root
		}
		w.closeAt(b)
		break
	}
	return nil
}

// passesHome is a cheap first test, by the varied quantity alone.
func (w *walker) passesHome(a, b *station) bool {
	p := w.vary.slot
	return math.Abs(a.x.P[p]-w.home.x.P[p]) <= math.Abs(b.x.P[p]-a.x.P[p])+(b.at-a.at)*(math.Abs(a.node.T.P[p])+math.Abs(b.node.T.P[p]))+1e-6*w.homeScale.P[p]
}

func (w *walker) setHome() {
	w.home, w.homeScale = w.stations[0], w.stations[0].node.Scale
	w.homeMark, w.heading = w.signature(w.home), w.signature(w.stations[len(w.stations)-1])
	dense.AddScaled(w.heading, -1, w.homeMark)
	w.closing = &test{measures: true, value: func(s *station) (float64, error) {
		mark := w.signature(s)
		dense.AddScaled(mark, -1, w.homeMark)
		return dense.Dot(mark, w.heading), nil
	}}
}

// closeAt ends the trail with a plain copy of its start, in place of a station that is the same.
func (w *walker) closeAt(same *station) {
	again := &station{Solution: w.home.marked("", nil), at: same.at, end: endClosed, blind: true}
	again.node, again.twin = same.node, nil
	if w.flat {
		again.node = w.home.node
	}
	w.stations = append(slices.DeleteFunc(w.stations, func(s *station) bool { return s.at > same.at-1e-6 }), again)
}

// measureAmplitude finds the size of a periodic function about its mean, and its rate along the tangent.
func (w *walker) measureAmplitude(n *node) {
	shape := n.X.Deviation()
	if w.size, w.rate = w.curve.Norm(shape, n.Scale), 0; w.size > 1e-12 {
		w.rate = w.curve.Dot(shape, n.T.Deviation(), n.Scale) / w.size
	}
	w.largestAmplitude = max(w.largestAmplitude, w.size)
}

func (w *walker) oscillates() bool { return w.periodic() && !w.flat && !w.forced() }

// brake lets an amplitude that shrinks approach zero, but not step through it.
func (w *walker) brake() {
	if w.rate < -0.7 {
		w.walk.Step = min(w.walk.Step, -0.75*w.size/w.rate)
	} else if w.rate < 0 {
		w.walk.Step = min(w.walk.Step, -0.45*w.size/w.rate)
	}
}

// keepsPhase reports whether a step has kept clear of zero amplitude.
func (w *walker) keepsPhase(last, next *station) bool {
	if w.rate >= 0 {
		return true
	}
	before := last.node.X.Deviation()
	return w.curve.Dot(before, next.x.Deviation(), next.node.Scale) > 0.02*w.curve.Dot(before, before, next.node.Scale)
}

// watchEndings looks for the ends that no test function marks.
func (w *walker) watchEndings(here *station) error {
	if w.kind == Front {
		return w.watchDomain(here)
	}
	if v := w.runaway(here); v >= 0 {
		return fmt.Errorf("%s grows without bound; bound it in `range`", w.model.Vars[v])
	}
	if !w.oscillates() {
		return nil
	}
	w.measureAmplitude(w.walk.At)
	w.endIfHomoclinic(here)
	return w.endIfShrinking(here, 0.01)
}

// runaway finds a variable of an equilibrium that has grown vastly while the varied quantity stands
// still, or −1.
func (w *walker) runaway(here *station) int {
	bounded := slices.ContainsFunc(w.bounds, func(b Bound) bool { return slices.Contains(w.model.Vars, b.Name) })
	for v := 0; v < len(here.x.U) && w.flat; v++ {
		growth := math.Abs(here.x.U[v]) / w.stations[0].node.Scale.Var[v]
		if growth > 1e30 || growth > 1e4 && !bounded && math.Abs(here.node.Slope(w.vary.slot)) < 10*w.tol {
			return v
		}
	}
	return -1
}

// endIfShrinking looks for the onset once the amplitude has fallen to a share of its largest.
func (w *walker) endIfShrinking(here *station, share float64) error {
	if w.rate < 0 && w.size < share*w.largestAmplitude {
		return w.endAtOnset(here, w.size/w.rate)
	}
	return nil
}

// endAtOnset solves for the point at which the amplitude vanishes. Near it the mean and the
// parameters are even in the amplitude, which is at a signed distance −reach.
func (w *walker) endAtOnset(here *station, reach float64) error {
	lifted := here.x.Clone().Add(-reach/2, here.node.T)
	guess := &vector{P: lifted.P, U: lifted.Means()}
	lifted = guess.Clone().On(here.x.Mesh)
	for v, value := range guess.U {
		guess.U[v] = w.plain(v, value)
	}
	h := flatShape(w.model, w.kind)
	curve := h.curve(w.ctx, without(w.moving, w.unfolding()), w.tol)
	scale := here.node.Scale.Clone()
	for v, logarithmic := range w.curve.Logarithmic {
		if logarithmic {
			scale.Var[v] = guess.U[v]
		}
	}
	x, err := curve.Polish(guess, scale)
	if err != nil {
		return w.ctx.Err()
	}
	x = h.snap(curve, x, scale)
	h.still(x, scale, w.tol)
	n := &node{X: w.lift(x, here.x.Mesh), Scale: here.node.Scale}
	n.T = w.curve.Unit(here.x.Deviation().Times(-1), n.Scale)
	apart := w.curve.Distance(here.node, n)
	if w.curve.Norm(arclength.Chord(lifted, n.X), n.Scale) > 0.1*apart {
		return nil
	}
	end := &station{Solution: w.onset(x), at: here.at + apart, blind: true}
	end.node = n
	if outside, err := w.outside(end); outside || err != nil {
		return err
	}
	w.stations, w.end = append(w.stations, end), string(Hopf)
	return nil
}

// onset makes the solution of zero amplitude at which the course's orbits or waves end.
func (c *course) onset(x *vector) *Solution {
	flat := *c
	flat.shape, flat.conditions = flatShape(c.model, c.kind), nil
	s := flat.at(x).marked(Hopf, nil)
	if len(c.conditions) == 0 {
		s.defined = &condition{label: Hopf}
	}
	if c.kind == Orbit {
		steady := flat
		steady.shape, steady.moving = flatShape(c.model, Equilibrium), without(c.moving, c.length())
		s.twin = steady.at(x).marked(Hopf, &condition{label: Hopf, guide: Point{Lambda: complex(0, 2*math.Pi/x.P[c.length()])}})
	}
	return s
}

// lift returns a plain state as a constant function.
func (h *shape) lift(x *vector, mesh *colloc.Mesh) *vector {
	state := x.Clone()
	for v, role := range h.form.Roles {
		if role == model.Logarithmic {
			state.U[v] = math.Log(state.U[v])
		}
	}
	return state.On(mesh)
}

// endIfHomoclinic ends a branch on which only the period has been changing, if nothing bounds that.
func (w *walker) endIfHomoclinic(here *station) {
	length := w.length()
	if _, high := w.interval(length); !math.IsInf(high, 1) || w.vary.slot == length || !slices.Contains(w.moving, length) {
		return
	}
	for _, earlier := range slices.Backward(w.stations) {
		for _, p := range without(w.moving, length) {
			if math.Abs(earlier.x.P[p]-here.x.P[p]) > w.tol*here.node.Scale.P[p] {
				return
			}
		}
		if 1.5*earlier.x.P[length] < here.x.P[length] {
			least, most := here.Extrema()
			formerLeast, formerMost := earlier.Extrema()
			if distance(least, formerLeast)+distance(most, formerMost) < 1e-3*distance(least, most) {
				w.insert(here.labelled(Homoclinic, &condition{measure: slotMeasure(w.nameOf(length), length), value: here.x.P[length]}))
				w.end = string(Homoclinic)
			}
			return
		}
	}
}
