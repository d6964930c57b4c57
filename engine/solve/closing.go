package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// signature describes a solution by a few numbers that do not depend on its mesh, phase or domain.
func (c *course) signature(x *vector, scale sizes) (mark []float64) {
	for _, p := range slices.Sorted(slices.Values(c.moving)) {
		if p != c.unfolding() && (c.kind != Front || c.nameOf(p) != "") {
			mark = append(mark, x.P[p]/scale.P[p])
		}
	}
	size := scale.Var
	if c.kind == Front {
		return append(mark, c.frontMoments(x, size)...)
	}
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
		if value = value/size[v] - means[v]; c.periodic() {
			return value * value * value
		}
		return value * math.Exp(2*place)
	})...)
}

// frontMoments gives (∫u′² · ∫q²)^(1/6) for each variable, where q = (u − left)(u − right) vanishes at both ends.
// That has no unit of length, and grows with every crest.
func (h *shape) frontMoments(x *vector, size []float64) []float64 {
	ends, slopes := h.front.states(h.model, x.P), make([]float64, x.Count())
	moments := x.Mean(func(v int, value, _ float64) float64 {
		q := (value - ends[left][v]) * (value - ends[right][v]) / (size[v] * size[v])
		return q * q
	})
	for v := range moments {
		x.Mesh.AtPoints(slopes, x.U, v, 1)
		steepness := 0.0
		for j, slope := range slopes {
			_, weight := x.Mesh.Point(j)
			steepness += weight * slope * slope
		}
		moments[v] = math.Pow(moments[v]*steepness/(size[v]*size[v]), 1.0/6)
	}
	return moments
}

// heading gives the rate at which the signature changes along a node's tangent.
func (c *course) heading(n *node, scale sizes) []float64 {
	const step = 1e-4
	rate := c.signature(n.X.Clone().Add(step, n.T), scale)
	dense.AddScaled(rate, -1, c.signature(n.X.Clone().Add(-step, n.T), scale))
	return rate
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
		before, after := w.signature(a.node.X, w.homeScale), w.signature(b.node.X, w.homeScale)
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
			} else if root == nil || distance(w.signature(root.node.X, w.homeScale), w.homeMark) > 1e-5*max(step, 1) {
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
	w.homeMark, w.homeHeading = w.signature(w.home.node.X, w.homeScale), w.signature(w.stations[len(w.stations)-1].node.X, w.homeScale)
	dense.AddScaled(w.homeHeading, -1, w.homeMark)
	w.closing = &test{measures: true, value: func(s *station) (float64, error) {
		mark := w.signature(s.node.X, w.homeScale)
		dense.AddScaled(mark, -1, w.homeMark)
		return dense.Dot(mark, w.homeHeading), nil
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
