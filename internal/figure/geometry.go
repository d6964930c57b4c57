package figure

import "math"

// A point is measured from the top left of the picture: in printer's points
// on paper, and in Braille dots on a terminal.
type point struct{ x, y float64 }

func (p point) plus(dx, dy float64) point { return point{p.x + dx, p.y + dy} }

func (p point) towards(q point, t float64) point {
	return point{p.x + t*(q.x-p.x), p.y + t*(q.y-p.y)}
}

func (p point) distance(q point) float64 {
	dx, dy := q.x-p.x, q.y-p.y
	return math.Sqrt(dx*dx + dy*dy)
}

func pathLength(path []point) float64 {
	length := 0.0
	for i := 1; i < len(path); i++ {
		length += path[i-1].distance(path[i])
	}
	return length
}

// walk visits points along path, at most step apart, with the distance covered.
func walk(path []point, step float64, visit func(p point, distance float64)) {
	visit(path[0], 0)
	covered := 0.0
	for i := 1; i < len(path); i++ {
		length := path[i-1].distance(path[i])
		n := math.Ceil(length / step)
		for k := 1.0; k <= n; k++ {
			visit(path[i-1].towards(path[i], k/n), covered+length*k/n)
		}
		covered += length
	}
}

type box struct{ left, top, right, bottom float64 }

func boxAround(centre point, width, height float64) box {
	return box{centre.x - width/2, centre.y - height/2, centre.x + width/2, centre.y + height/2}
}

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }
func (b box) centre() point   { return point{(b.left + b.right) / 2, (b.top + b.bottom) / 2} }

func (b box) grown(dx, dy float64) box {
	return box{b.left - dx, b.top - dy, b.right + dx, b.bottom + dy}
}

func (b box) contains(p point) bool {
	const slack = 1e-6 // a point on the frame is inside, however it was rounded
	return within(p.x, b.left-slack, b.right+slack) && within(p.y, b.top-slack, b.bottom+slack)
}

func (b box) nearest(p point) point {
	return point{clamp(p.x, b.left, b.right), clamp(p.y, b.top, b.bottom)}
}

func (b box) intersection(c box) box {
	return box{max(b.left, c.left), max(b.top, c.top), min(b.right, c.right), min(b.bottom, c.bottom)}
}

// movedInto shifts b as little as brings it inside c.
func (b box) movedInto(c box) box {
	return boxAround(c.grown(-b.width()/2, -b.height()/2).nearest(b.centre()), b.width(), b.height())
}

// outline is closed: it ends where it starts.
func (b box) outline() []point {
	return []point{{b.left, b.top}, {b.right, b.top}, {b.right, b.bottom}, {b.left, b.bottom}, {b.left, b.top}}
}

// depths returns how far p lies inside each side of b.
func (b box) depths(p point) [4]float64 {
	return [4]float64{p.x - b.left, p.y - b.top, b.right - p.x, b.bottom - p.y}
}

// clipSegment returns the part of pq in b, as parameters from 0 at p to 1 at q
// (Liang and Barsky 1984).
func (b box) clipSegment(p, q point) (enter, leave float64, ok bool) {
	enter, leave = 0, 1
	dq := b.depths(q)
	for side, dp := range b.depths(p) {
		switch {
		case dp < 0 && dq[side] < 0:
			return 0, 0, false
		case dp < 0:
			enter = max(enter, dp/(dp-dq[side]))
		case dq[side] < 0:
			leave = min(leave, dp/(dp-dq[side]))
		}
	}
	return enter, leave, enter <= leave
}

// clipPolygon returns the part of polygon in b (Sutherland and Hodgman 1974).
func (b box) clipPolygon(polygon []point) []point {
	for side := range 4 {
		var kept []point
		for i, q := range polygon {
			p := polygon[(i+len(polygon)-1)%len(polygon)]
			dp, dq := b.depths(p)[side], b.depths(q)[side]
			if (dp < 0) != (dq < 0) {
				kept = append(kept, p.towards(q, dp/(dp-dq)))
			}
			if dq >= 0 {
				kept = append(kept, q)
			}
		}
		polygon = kept
	}
	return polygon
}
