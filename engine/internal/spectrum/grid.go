package spectrum

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
	"sort"
)

// gridCrossing is a point of the absolute spectrum on a grid line, with the size of the cells there.
type gridCrossing struct {
	point         Point
	width, height float64
}

// isBeside tells whether λ is within about one cell of the crossing.
func (m gridCrossing) isBeside(λ complex128) bool {
	offset := m.point.Lambda - λ
	return math.Abs(real(offset)) < besideWidths*m.width && math.Abs(imag(offset)) < besideHeights*m.height
}

func byRealPart(a, b gridCrossing) int {
	return cmp.Compare(real(a.point.Lambda), real(b.point.Lambda))
}

// cell names a cell of a grid, or the node at its lower left corner.
type cell struct{ i, j int }

// grid traces the absolute spectrum from cell to cell, starting at its boundary. Only the cells
// that a curve passes through are visited.
type grid struct {
	splitting *splitting
	xs, ys    []float64
	nodes     map[cell]spatialExponents
	edges     map[[2]cell][]int // the crossings on each
	crossings []gridCrossing
	visited   []cell
	cells     [][]int // the crossings around each of those
}

func (s *splitting) evenGrid(b box, n int) *grid {
	g := &grid{splitting: s, nodes: map[cell]spatialExponents{}, edges: map[[2]cell][]int{}}
	for i := range n + 1 {
		t := float64(i) / float64(n)
		g.xs = append(g.xs, b.left+t*(b.right-b.left))
		g.ys = append(g.ys, b.bottom+t*(b.top-b.bottom))
	}
	return g
}

// wholeGrid covers |Im λ| ≤ b.top. Its rows are closest near the real axis, which none lies on.
func (s *splitting) wholeGrid(b box, n int) *grid {
	g := s.evenGrid(b, n)
	scale := min(b.right-b.left, s.uniform.frozen.rate) / 2
	rows := n + 1 + 2*int(float64(n)*math.Asinh(b.top/scale)/rowParts)
	g.ys = nil
	for j := range rows + 1 {
		g.ys = append(g.ys, scale*math.Sinh(math.Asinh(b.top/scale)*float64(2*j-rows)/float64(rows)))
	}
	return g
}

func (g *grid) cellOf(λ complex128) cell {
	place := func(lines []float64, x float64) int {
		return min(max(sort.SearchFloat64s(lines, x)-1, 0), len(lines)-2)
	}
	return cell{place(g.xs, real(λ)), place(g.ys, imag(λ))}
}

func (g *grid) crossingAt(λ complex128) gridCrossing {
	j := g.cellOf(λ).j
	low, high := max(j-1, 0), min(j+2, len(g.ys)-1)
	return gridCrossing{Point{Lambda: λ}, g.xs[1] - g.xs[0], (g.ys[high] - g.ys[low]) / float64(high-low)}
}

func (g *grid) node(ctx context.Context, c cell) spatialExponents {
	x, ok := g.nodes[c]
	if !ok {
		x = g.splitting.at(ctx, complex(g.xs[c.i], g.ys[c.j]))
		g.nodes[c] = x
	}
	return x
}

// side returns the crossings on the side that a cell shares with a neighbour.
func (g *grid) side(ctx context.Context, c, neighbour cell) []int {
	from := cell{max(c.i, neighbour.i), max(c.j, neighbour.j)}
	to := cell{from.i + 1, from.j}
	if c.j == neighbour.j {
		to = cell{from.i, from.j + 1}
	}
	found, ok := g.edges[[2]cell{from, to}]
	if !ok {
		for _, x := range g.splitting.cross(ctx, g.node(ctx, from), g.node(ctx, to), 0) {
			m := g.crossingAt(x.λ)
			m.point = g.splitting.point(x)
			found = append(found, len(g.crossings))
			g.crossings = append(g.crossings, m)
		}
		g.edges[[2]cell{from, to}] = found
	}
	return found
}

// flood visits the cells that the absolute spectrum joins to the boundary or to a seed.
func (g *grid) flood(ctx context.Context, seeds []complex128) {
	columns, rows := len(g.xs)-1, len(g.ys)-1
	var queue []cell
	seen := map[cell]bool{}
	visit := func(c cell) {
		if !seen[c] && c.i >= 0 && c.i < columns && c.j >= 0 && c.j < rows {
			seen[c] = true
			queue = append(queue, c)
		}
	}
	enter := func(c, outside cell) {
		if len(g.side(ctx, c, outside)) > 0 {
			visit(c)
		}
	}
	for j := range rows {
		enter(cell{0, j}, cell{-1, j})
		enter(cell{columns - 1, j}, cell{columns, j})
	}
	for i := range columns {
		enter(cell{i, 0}, cell{i, -1})
		enter(cell{i, rows - 1}, cell{i, rows})
	}
	for _, λ := range seeds {
		visit(g.cellOf(λ))
	}
	for ; len(queue) > 0 && g.splitting.err == nil; queue = queue[1:] {
		c := queue[0]
		var around []int
		for _, neighbour := range []cell{{c.i - 1, c.j}, {c.i + 1, c.j}, {c.i, c.j - 1}, {c.i, c.j + 1}} {
			found := g.side(ctx, c, neighbour)
			if len(found) > 0 {
				around = append(around, found...)
				visit(neighbour)
			}
		}
		g.visited = append(g.visited, c)
		g.cells = append(g.cells, around)
	}
}

// candidates returns the crossings of the upper half-plane beside which the rightmost point may lie.
func (g *grid) candidates() []gridCrossing {
	below := func(m gridCrossing) bool { return imag(m.point.Lambda) < 0 }
	crossings := slices.DeleteFunc(slices.Clone(g.crossings), below)
	slices.SortStableFunc(crossings, func(a, b gridCrossing) int { return byRealPart(b, a) })
	var found []gridCrossing
	for i, m := range crossings {
		beside := func(higher gridCrossing) bool { return higher.isBeside(m.point.Lambda) }
		high := real(crossings[0].point.Lambda-m.point.Lambda) < besideWidths*m.width
		if high && len(found) < maxCandidates && !slices.ContainsFunc(crossings[:i], beside) {
			found = append(found, m)
		}
	}
	return found
}

// links joins the crossings around each cell in pairs, or to the point at which a curve ends.
func (g *grid) links(ctx context.Context) map[int][]int {
	links := map[int][]int{}
	join := func(a, b int) {
		links[a] = append(links[a], b)
		links[b] = append(links[b], a)
	}
	for c, around := range g.cells {
		if len(around) == 1 {
			last := g.crossings[around[0]]
			end, ok := g.splitting.branchPoint(ctx, last)
			if !ok {
				end = g.splitting.zoom(ctx, last, g.ys[len(g.ys)-1])
			}
			if real(end.Lambda) >= g.xs[0] && (ok || g.cellOf(end.Lambda) == g.visited[c]) {
				g.crossings = append(g.crossings, gridCrossing{point: end})
				join(around[0], len(g.crossings)-1)
			}
			continue
		}
		for rest := slices.Clone(around); len(rest) > 0; {
			a, choices := rest[0], rest[1:]
			if len(choices) == 0 { // the third curve at a triple point
				choices = slices.DeleteFunc(slices.Clone(around), func(b int) bool { return b == a })
			}
			distance := func(b int) float64 {
				p, q := g.crossings[a].point, g.crossings[b].point
				cells := cmplx.Abs(p.Lambda-q.Lambda) / g.crossings[a].width
				return cells + wavenumberWeight*math.Abs(p.K-q.K)/(p.K+q.K+tiny)
			}
			b := slices.MinFunc(choices, func(b, c int) int { return cmp.Compare(distance(b), distance(c)) })
			join(a, b)
			rest = slices.DeleteFunc(rest[1:], func(c int) bool { return c == b })
		}
	}
	return links
}

// curves returns the chains of linked crossings, each from its right end, the rightmost first.
func (g *grid) curves(ctx context.Context) [][]Point {
	links := g.links(ctx)
	order := make([]int, len(g.crossings))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return byRealPart(g.crossings[b], g.crossings[a]) })
	var curves [][]Point
	for _, loops := range []bool{false, true} {
		for _, at := range order {
			if len(links[at]) == 0 || len(links[at])%2 == 0 && !loops {
				continue
			}
			curve := []Point{g.crossings[at].point}
			for len(links[at]) > 0 {
				next := links[at][0]
				back := slices.Index(links[next], at)
				links[at] = links[at][1:]
				links[next] = slices.Delete(links[next], back, back+1)
				at = next
				curve = append(curve, g.crossings[next].point)
			}
			curves = append(curves, curve)
		}
	}
	return curves
}
