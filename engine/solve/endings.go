package solve

import (
	"errors"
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
	// homeMark is its signature, and homeHeading the direction in which that first changes.
	homeMark, homeHeading []float64
	closing               *test
	// size and rate are those of the amplitude at the walk's node.
	size, rate, largestAmplitude float64
	largestForcing               float64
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
	if w.forced() && len(w.conditions) > 0 {
		return w.watchForcing(here)
	} else if !w.oscillates() {
		return nil
	}
	w.measureAmplitude(w.walk.At)
	if w.homoclinic {
		return w.watchPeriod(here)
	}
	w.endIfHomoclinic(here, 1.5)
	if w.foldsOfCycles() { // the end is solved for, and small amplitudes blur the fold
		return w.endIfShrinking(here, 0.08)
	}
	return w.endIfShrinking(here, 0.01)
}

// explainFailure looks less strictly for an end, at the last station before a step failed. Rounding
// swamps the smallest amplitudes about a large mean, and the closest passes of a saddle.
func (w *walker) explainFailure() bool {
	if w.walk.HeadsOut(0) {
		w.end = endRange
		return true
	}
	if last := w.stations[len(w.stations)-1]; w.oscillates() && w.endIfShrinking(last, 0.2) == nil && w.end == "" {
		w.endIfHomoclinic(last, 1.15)
	}
	return w.end != ""
}

func (c *course) foldsOfCycles() bool {
	return c.kind == Orbit && len(c.conditions) == 1 && c.keeps(Fold) != nil
}

var errUnforced = errors.New("the forcing all but vanishes there, as at the tip of a resonance tongue, so that the phase is free")

// watchForcing ends a tracked curve that rounding has begun to blur because its forcing fades.
func (w *walker) watchForcing(here *station) error {
	change, _, err := w.forcingChange(here.x, here.x.P, w.forcingTimes(here.x.P), here.x.P[w.length()]/(math.Phi*math.Phi))
	if err != nil {
		return nil
	}
	if w.largestForcing = max(w.largestForcing, dense.MaxAbs(change)); here.tol > w.tol && dense.MaxAbs(change) < 0.03*w.largestForcing {
		return errUnforced
	}
	return nil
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
	if w.foldsOfCycles() {
		curve.Constraints = append(curve.Constraints, arclength.Constraint{Values: func(x *vector, _ sizes) ([]float64, error) {
			coefficient, err := w.onset(x).twin.lyapunov()
			return []float64{coefficient}, err
		}})
	}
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
	if beyond, err := w.outside(end); beyond != "" || err != nil {
		return err
	}
	w.stations, w.end = append(w.stations, end), string(end.label)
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
	if c.foldsOfCycles() { // the point is one of a curve of Hopf points
		hopf, guided := *s.twin.defined, x.Clone()
		hopf.guideSlot, guided.P = len(x.P), append(guided.P, 0, 0, 0)
		hopf.setGuide(guided, hopf.guide)
		s.twin.course.conditions = []*condition{&hopf}
		lyapunov := s.twin.builtIn("lyapunov")
		s.label, s.twin = Bautin, s.twin.course.at(guided).marked(Bautin, &condition{label: Bautin, measure: lyapunov})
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
