package cont

import (
	"context"
	"slices"
)

// Outline gives two measures along the branch, with places between its solutions filled in for a
// picture. Those are interpolated, not converged. index holds the position of each solution.
func (b *Branch) Outline(ctx context.Context, names [2]string) (columns [2][]float64, index []int, err error) {
	var exact [2][]float64
	var measures [2]Measure
	pieces := min(outlinePieces, 1+outlinePlaces/len(b.Points))
	for axis, name := range names {
		exact[axis], err = b.Column(ctx, name)
		if err != nil {
			return columns, nil, err
		}
		measures[axis], _ = b.Setup().Measure(name)
		if measures[axis].Costly {
			pieces = 1
		}
	}
	fill := b.interpolated(ctx, pieces)
	for i, p := range b.Points {
		between := fill[p.Solution]
		own := len(columns[0]) + len(between)
		if i < b.Start {
			own = len(columns[0])
		}
		index = append(index, own)
		for axis, m := range measures {
			var values []float64
			for _, s := range between {
				value, _ := m.orNaN(ctx, s)
				values = append(values, value)
			}
			values = append(values, exact[axis][i])
			if i < b.Start {
				slices.Reverse(values)
			}
			columns[axis] = append(columns[axis], values...)
		}
	}
	return columns, index, nil
}

// interpolated divides each step into pieces. It gives the places on the way to each solution, coming from the start.
func (b *Branch) interpolated(ctx context.Context, pieces int) map[*Solution][]*Solution {
	fill := map[*Solution][]*Solution{}
	for _, segment := range slices.Concat(b.Down, b.Up) {
		curve := segment.Setup.Curve(ctx)
		for i, to := range segment.Points[1:] {
			from := segment.Points[i]
			for j := 1; j < pieces && from.Arclength < to.Arclength; j++ {
				x, _ := curve.Interpolate(from.Node(), to.Node(), float64(j)/float64(pieces))
				for p, value := range from.X().P { // what is the same at both ends, such as a speed of 0, is so between
					if value == to.X().P[p] {
						x.P[p] = value
					}
				}
				fill[to.Solution] = append(fill[to.Solution], segment.Setup.At(x))
			}
		}
	}
	return fill
}
