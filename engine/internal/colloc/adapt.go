package colloc

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/space"
)

const (
	fewestIntervals = 4
	grading         = 3    // the largest ratio of neighbouring widths
	mostPieces      = 16   // into which grading divides an interval at once, beside a far narrower one
	margin          = 0.05 // a new mesh aims at this share of the allowed error
)

// Estimate is the error of a function on each interval, as a share of what is allowed.
type Estimate struct {
	mesh   *Mesh
	shares []float64
	rough  []bool // the Legendre coefficients do not decay, so the order of convergence is low
}

// Estimate judges u against the allowed error of each variable. The first Legendre coefficient
// that u^(m) lacks is extrapolated from the last four that it has; integrated m times, it is the
// error. That a smooth solution's local errors cancel at the nodes is not relied on where the
// coefficients decay slowly, or where u^(m) jumps at a node by more than they explain.
func (m *Mesh) Estimate(u, allowed []float64) space.Estimate { return m.estimate(u, allowed) }

func (m *Mesh) estimate(u, allowed []float64) Estimate {
	if m.cell != nil {
		cell := *m.cell
		cell.periodic = false
		e := cell.estimate(u, allowed)
		return Estimate{m, slices.Repeat(e.shares, m.symmetry.Order), slices.Repeat(e.rough, m.symmetry.Order)}
	}
	n, k := m.Intervals(), m.k
	e := Estimate{m, make([]float64, n), make([]bool, n)}
	missing, left, right := make([]float64, n), make([]float64, n), make([]float64, n)
	highest := make([]float64, n)
	record := func(i int, share float64, rough bool) {
		if share > e.shares[i] || math.IsNaN(share) {
			e.shares[i], e.rough[i] = share, rough
		}
	}
	for v, order := range m.orders {
		carried := m.carried(u, v)
		for i := range n {
			w := m.piece(u, i, v, order)
			left[i], right[i] = 0, 0
			for j := 0; j < k; j += 2 {
				left[i], right[i] = left[i]+w.c[j]-w.c[j+1], right[i]+w.c[j]+w.c[j+1]
			}
			a1, a2 := math.Abs(w.c[k-1]), math.Abs(w.c[k-2])
			decay := min(1, math.Sqrt((a1+a2)/(math.Abs(w.c[k-3])+math.Abs(w.c[k-4])+1e-300)))
			highest[i] = a1 + a2
			missing[i] = max(a1, a2*decay) * decay
			local := power(m.width(i)/float64(4*k+2), order)
			global := m.width(i) * carried * power(decay, k) / float64(4*k+2)
			record(i, missing[i]*(local+global)/allowed[v], decay > 0.7)
		}
		for i := range n {
			if m.standsOut(highest, i) {
				record(i, 2*highest[i]*m.width(i)*carried/allowed[v], true)
			}
			next := (i + 1) % n
			if excess := math.Abs(right[i]-left[next]) - 10*(missing[i]+missing[next]); (next > 0 || m.periodic) && !m.breaksAt(next) {
				unseen := 4 * m.points[0] * carried * excess / allowed[v]
				record(i, unseen*m.width(i), true)
				record(next, unseen*m.width(next), true)
			}
		}
	}
	return e
}

// carried is the factor from an error in u^(m−1) to one in u: that of the longest mode or, at high
// order, where this is far too much for a pattern of many ripples, a multiple of the function's own.
func (m *Mesh) carried(u []float64, v int) float64 {
	order := m.orders[v]
	longest := power(1/(2*math.Pi), order-1)
	if order < 3 {
		return longest
	}
	low, high, steepest := math.Inf(1), math.Inf(-1), 0.0
	for i := range m.Intervals() {
		z := m.z(u, i, v)
		low, high, steepest = min(low, z[0]), max(high, z[0]), max(steepest, math.Abs(z[order-1]))
	}
	if own := 30 * (high - low) / steepest; own > 0 && own < longest {
		return own
	}
	return longest
}

// standsOut reports whether the highest coefficients on an interval dwarf those of its neighbours,
// as they do where it holds a jump, even if they happen to decay.
func (m *Mesh) standsOut(highest []float64, i int) bool {
	n, compared := m.Intervals(), false
	for _, j := range [2]int{i - 1, i + 1} {
		if !m.periodic && (j < 0 || j == n) || m.breaksAt(max(i, j)) {
			continue
		}
		j, compared = (j+n)%n, true
		if highest[i] <= 100*highest[j]*power(max(1, m.width(i)/m.width(j)), m.k-1) {
			return false
		}
	}
	return compared
}

// Blame makes an estimate of errors that were found by other means, and whose order is not known.
func (m *Mesh) Blame(shares []float64) Estimate {
	return Estimate{m, shares, slices.Repeat([]bool{true}, len(shares))}
}

// Include raises each share to that of another estimate on the same mesh.
func (e Estimate) Include(estimate space.Estimate) {
	other := estimate.(Estimate)
	for i, share := range other.shares {
		if share > e.shares[i] {
			e.shares[i], e.rough[i] = share, other.rough[i]
		}
	}
}

// Worst is the largest share.
func (e Estimate) Worst() float64 { return slices.Max(e.shares) }

// Refined halves the intervals whose error is near or beyond what is allowed, and keeps all nodes.
// It ends the cycles into which Adapted can fall where the estimate is erratic.
func (e Estimate) Refined() (space.Space, error) {
	m := e.mesh
	if m.cell != nil {
		m = m.cell
	}
	fine := m.Split(func(i int) int {
		if e.shares[i] > 0.3 {
			return 2
		}
		return 1
	})
	if e.mesh.cell != nil {
		fine.Nodes[fine.Intervals()] = m.Nodes[m.Intervals()]
		fine = e.mesh.repeated(fine.Nodes, e.mesh.symmetry)
	}
	for i := range fine.Intervals() {
		if fine.Intervals() >= e.mesh.Limit() || fine.width(i) < 1e-14 {
			return nil, space.ErrTooFine
		}
	}
	return fine, nil
}

// Adapted returns a mesh that spreads the error evenly, well within what is allowed.
func (e Estimate) Adapted() (space.Space, error) {
	m, n := e.mesh, e.mesh.Intervals()
	exponent := 1 / float64(m.k+slices.Min(m.orders))
	widths := make([]float64, n)
	for i, share := range e.shares {
		pieces := min(max(math.Pow(share/margin, exponent), 0.6), 5)
		if e.rough[i] && share > 1 {
			pieces = max(pieces, 4)
		}
		widths[i] = min(m.width(i)/pieces, m.widest)
	}
	for j := range 2 * n {
		for _, pair := range [2][2]int{{j % n, (j + 1) % n}, {(2*n - j) % n, (2*n - j - 1) % n}} {
			if from, to := pair[0], pair[1]; m.periodic || from-to == 1 || to-from == 1 {
				if !m.breaksAt(max(from, to)) {
					widths[to] = min(widths[to], max(grading*widths[from], m.width(to)/mostPieces))
				}
			}
		}
	}
	total := 0.0
	if m.cell != nil {
		widths = widths[:m.cell.Intervals()]
	}
	for i, width := range widths {
		total += m.width(i) / width
	}
	if !(total < float64(m.Limit())) || slices.Min(widths) < 1e-14 {
		return nil, space.ErrTooFine
	}
	nodes, first := []float64{0}, 0
	for last := 1; last <= len(widths); last++ {
		if last == len(widths) || m.breaksAt(last) {
			nodes = m.equidistribute(nodes, widths[:last], first)
			first = last
		}
	}
	if m.cell != nil {
		return m.repeated(nodes, m.symmetry), nil
	}
	adapted := m.WithNodes(nodes)
	adapted.breaks = m.breaks
	return adapted, nil
}

// equidistribute appends nodes of about the wanted widths, for the intervals from the first one on.
func (m *Mesh) equidistribute(nodes, widths []float64, first int) []float64 {
	total := 0.0
	for i := first; i < len(widths); i++ {
		total += m.width(i) / widths[i]
	}
	count := max(int(math.Ceil(total-1e-9)), 2)
	i, passed := first, 0.0
	for j := 1; j < count; j++ {
		wanted := total * float64(j) / float64(count)
		for ; passed+m.width(i)/widths[i] < wanted; i++ {
			passed += m.width(i) / widths[i]
		}
		nodes = append(nodes, m.Nodes[i]+(wanted-passed)*widths[i])
	}
	return append(nodes, m.Nodes[len(widths)])
}
