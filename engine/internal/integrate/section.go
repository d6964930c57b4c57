package integrate

import (
	"math"
	"slices"
)

// section holds the upward crossings of one variable through the middle of its final range.
type section struct {
	tr       *Trajectory
	variable int
	times    []float64
	points   [][]float64 // the oscillating variables, each over its range
	recent   int         // the first crossing in the last third of the run
	noise    float64     // a distance between points that is not to be believed
}

// behaviour is what a variable does towards the end of a run.
type behaviour int

const (
	settling behaviour = iota
	oscillating
	creeping // one way, and ever more slowly
	drifting // one way, without slowing
)

// after returns the time at which a fraction of the run has passed.
func (tr *Trajectory) after(fraction float64) float64 {
	return tr.times[0] + fraction*(tr.times[len(tr.times)-1]-tr.times[0])
}

// span returns the extremes of a variable at the nodes of the steps between two fractions of the run.
func (tr *Trajectory) span(variable int, from, to float64) (least, most float64) {
	first, _ := tr.locate(tr.after(from))
	last, _ := tr.locate(tr.after(to))
	return tr.nodeRange(variable, first*tr.method.stages, (last+1)*tr.method.stages)
}

func (tr *Trajectory) classify(variable int) behaviour {
	width := func(from, to float64) float64 {
		least, most := tr.span(variable, from/6, to/6)
		return most - least
	}
	at := func(sixths float64) float64 {
		step, tau := tr.locate(tr.after(sixths / 6))
		return tr.at(step, variable, tau)
	}
	final := width(4, 6)
	switch {
	case final <= min(30*tr.tol, 0.02)*math.Abs(at(6))+100*tr.floor[variable]:
		return settling
	case final < 0.5*width(2, 4) && width(2, 4) < 0.5*width(0, 2) && width(5, 6) < 0.85*width(4, 5):
		return settling
	case width(3, 4.5)+width(4.5, 6) > 1.2*math.Abs(at(6)-at(3)):
		return oscillating
	case math.Abs(at(6)-at(4.5)) < 0.9*math.Abs(at(4.5)-at(3)):
		return creeping
	}
	return drifting
}

// newSection uses the variable with the most crossings, since one that crosses only on its larger
// turns would hide the shorter period.
func newSection(tr *Trajectory) (*section, error) {
	p := &section{tr: tr, noise: 1e-5}
	kinds, ranges := make([]behaviour, tr.n), make([]float64, tr.n)
	var nodes []int
	var level float64
	for j := range kinds {
		if kinds[j] = tr.classify(j); kinds[j] != oscillating {
			continue
		}
		least, most := tr.span(j, 2.0/3, 1)
		ranges[j] = most - least
		p.noise = max(p.noise, min(0.02, (10*tr.tol*max(most, -least)+10*tr.floor[j])/ranges[j]))
		if found := tr.crossings(j, least+ranges[j]/2); len(found) > len(nodes) {
			nodes, level, p.variable = found, least+ranges[j]/2, j
		}
	}
	if slices.Max(kinds) == settling {
		return nil, errEquilibrium
	}
	state := make([]float64, tr.n)
	for _, node := range nodes {
		t := tr.crossingTime(node, p.variable, level)
		tr.Eval(state, t)
		var point []float64
		for j, width := range ranges {
			if width > 0 {
				point = append(point, state[j]/width)
			}
		}
		p.times, p.points = append(p.times, t), append(p.points, point)
	}
	for j, kind := range kinds {
		if kind == drifting && len(nodes) > 2 && !p.slows(j) {
			return nil, errDrifting
		}
	}
	p.recent, _ = slices.BinarySearch(p.times, tr.after(2.0/3))
	return p, nil
}

// slows compares a variable's gains over two equal numbers of turns. These are alike in phase, so
// a slow decay can be told from an angle.
func (p *section) slows(variable int) bool {
	last := len(p.times) - 1
	turns := last / 16 * 4
	at := func(k int) float64 {
		step, tau := p.tr.locate(p.times[k])
		return p.tr.at(step, variable, tau)
	}
	return math.Abs(at(last)-at(last-turns)) < 0.98*math.Abs(at(last-turns)-at(last-2*turns))
}

// crossings lists the nodes after which a variable rises through a level.
func (tr *Trajectory) crossings(variable int, level float64) (nodes []int) {
	for i := range len(tr.values)/tr.n - 1 {
		if tr.node(i, variable) < level && tr.node(i+1, variable) >= level {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

func (tr *Trajectory) crossingTime(node, variable int, level float64) float64 {
	step, stage := node/tr.method.stages, node%tr.method.stages
	low, high := tr.method.nodes[stage], tr.method.nodes[stage+1]
	for range 48 {
		if middle := (low + high) / 2; tr.at(step, variable, middle) < level {
			low = middle
		} else {
			high = middle
		}
	}
	return tr.times[step] + high*(tr.times[step+1]-tr.times[step])
}

// amplitude is the range of the section's variable over the steps that cover a time.
func (p *section) amplitude(from, to float64) float64 {
	first, _ := p.tr.locate(from)
	last, _ := p.tr.locate(to)
	least, most := p.tr.extrema(p.variable, first, last+1)
	return most - least
}
