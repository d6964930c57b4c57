package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMultiplyAddTouchesOnlyItsBlock(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	block := func(rows, columns int) Matrix {
		m := Matrix{Stride: columns + source.IntN(3)}
		for range (rows-1)*m.Stride + columns {
			m.Data = append(m.Data, source.NormFloat64())
		}
		return m
	}
	AtEachLevel(func(level Level) {
		for range 300 {
			rows, inner, columns := 1+source.IntN(6), 1+source.IntN(11), 1+source.IntN(27)
			c, a, b := block(rows, columns), block(rows, inner), block(inner, columns)
			want := slices.Clone(c.Data)
			for i := range rows * columns {
				for l := range inner {
					want[i/columns*c.Stride+i%columns] -= 2 * a.Data[i/columns*a.Stride+l] * b.Data[l*b.Stride+i%columns]
				}
			}
			MultiplyAdd(c, a, b, rows, inner, columns, -2)
			if !slices.EqualFunc(c.Data, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-13 }) {
				t.Fatalf("%v, %d×%d×%d: got %v, want %v", level, rows, inner, columns, c.Data, want)
			}
		}
	})
}

func TestAddScaledRows(t *testing.T) {
	source := rand.New(rand.NewPCG(3, 4))
	normals := func(count int) (list []float64) {
		for range count {
			list = append(list, source.NormFloat64())
		}
		return list
	}
	AtEachLevel(func(level Level) {
		for _, size := range [][2]int{{6, 9}, {8, 8}, {8, 21}, {8, 0}} {
			n, stride := size[0], size[1]
			c, b, weights := normals(n*stride+n), normals(n*n), normals(n)
			want := slices.Clone(c)
			for j, x := range b {
				want[j/n*stride+j%n] += 3 * weights[j/n] * x
			}
			AddScaledRows(Matrix{c, stride}, b, weights, 3)
			if !slices.EqualFunc(c, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-13 }) {
				t.Fatalf("%v, %d rows %d apart: got %v, want %v", level, n, stride, c, want)
			}
		}
	})
}
