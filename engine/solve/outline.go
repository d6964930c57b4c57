package solve

import (
	"context"
	"slices"
)

// Outline gives two measures along the branch, with places between its solutions filled in for a
// picture. Those are interpolated, not converged. index holds the position of each solution.
func (b *Branch) Outline(ctx context.Context, names [2]string) (columns [2][]float64, index []int, err error) {
	var exact [2][]float64
	var measures [2]measure
	pieces := min(6, 1+300/len(b.points))
	for axis, name := range names {
		if exact[axis], err = b.Column(ctx, name); err != nil {
			return columns, nil, err
		}
		measures[axis], _ = b.up[0].measure(name, b.up[0].monitors)
		if measures[axis].costly {
			pieces = 1
		}
	}
	fill := map[*Solution][]*Solution{} // on the way to a solution, coming from the start
	for _, leg := range slices.Concat(b.down, b.up) {
		curve := leg.newCurve(ctx)
		for i := 1; i < len(leg.stations); i++ {
			from, to := leg.stations[i-1], leg.stations[i]
			for j := 1; j < pieces && from.at < to.at; j++ {
				x, _ := curve.Interpolate(from.node, to.node, float64(j)/float64(pieces))
				for p, value := range from.x.P { // what is the same at both ends, such as a speed of 0, is so between
					if value == to.x.P[p] {
						x.P[p] = value
					}
				}
				fill[to.Solution] = append(fill[to.Solution], leg.at(x))
			}
		}
	}
	for i, point := range b.points {
		between := fill[point.Solution]
		for axis, m := range measures {
			values := make([]float64, len(between), len(between)+1)
			for j, s := range between {
				values[j], _ = m.orNaN(ctx, s)
			}
			if values = append(values, exact[axis][i]); i < b.start {
				slices.Reverse(values)
			}
			columns[axis] = append(columns[axis], values...)
		}
		if index = append(index, len(columns[0])-1); i < b.start {
			index[i] -= len(between)
		}
	}
	return columns, index, nil
}
