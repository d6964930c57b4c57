package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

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
	if len(w.stations) < 2 {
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
