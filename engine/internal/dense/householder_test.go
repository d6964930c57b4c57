package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestReflectorOfAnySize(t *testing.T) {
	for _, unit := range []float64{0x1p-1060, 1e-200, 1e-160, 1, 1e160, 1e300} {
		for _, x := range [][]float64{{2, -3, 6}, {-7, 0, 0}, {0, 0, 7}} {
			v, images := slices.Clone(x), slices.Repeat(append(slices.Clone(x), 9), 6)
			Scale(v, unit)
			beta := Reflector(v) / unit
			ReflectEach(images, v, 6, 4)
			if !(math.Abs(math.Abs(beta)-7) < 1e-14) || !floats.EqualApprox(images, slices.Repeat([]float64{beta, 0, 0, 9}, 6), 1e-14) {
				t.Errorf("%v times %g: β = %v, images %v", x, unit, beta, images)
			}
		}
	}
}

func factored(rows, columns int, a []float64) (w *Wide, independence float64) {
	w = new(Wide)
	w.Reset(rows, columns)
	copy(w.A, a)
	return w, w.Factor()
}

func TestWideAgainstGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for rows := 1; rows <= 9; rows++ {
		for columns := rows; columns <= rows+3; columns++ {
			a, b := mat.NewDense(rows, columns, normals(r, rows*columns)), normals(r, rows)
			var want mat.VecDense
			if err := want.SolveVec(a, mat.NewVecDense(rows, b)); err != nil {
				t.Fatal(err)
			}
			for i := range rows {
				unit := math.Pow(10, 400*r.Float64()-200)
				Scale(a.RawRowView(i), unit)
				b[i] *= unit
			}
			w, _ := factored(rows, columns, a.RawMatrix().Data)
			x := make([]float64, columns)
			if !w.Solve(x, b) || !floats.EqualApprox(x, want.RawVector().Data, 1e-11) {
				t.Errorf("%d×%d: solution %v, want %v", rows, columns, x, want.RawVector().Data)
			}
			completed := mat.NewDense(columns, columns, nil)
			for i := range rows {
				AddScaled(completed.RawRowView(i), w.RowScale(i), a.RawRowView(i))
			}
			for j := rows; j < columns; j++ {
				w.Kernel(completed.RawRowView(j), j-rows)
				for i := range j + 1 {
					product := Dot(completed.RawRowView(i), completed.RawRowView(j))
					if i == j {
						product--
					}
					if !(math.Abs(product) < 1e-14) {
						t.Errorf("%d×%d: rows %d and %d miss orthonormality by %g", rows, columns, i, j, product)
					}
				}
			}
			if got, want := w.Determinant(), mat.Det(completed); !(math.Abs(got/want-1) < 1e-11) {
				t.Errorf("%d×%d: determinant %v, want %v", rows, columns, got, want)
			}
		}
	}
}

func TestWideWithDependentRows(t *testing.T) {
	for _, c := range []struct {
		name     string
		a, b     []float64
		solvable bool
	}{
		{"repeated", []float64{1, 2, 3, 2, 4, 6, 0, 1, 0}, []float64{1, 2, 5}, true},
		{"repeated before a row that needs its column", []float64{1, 0, 0, 2, 0, 0, 0, 1, 0}, []float64{1, 2, 5}, true},
		{"contradictory", []float64{1, 2, 3, 2, 4, 6, 0, 1, 0}, []float64{1, 3, 5}, false},
		{"zero", []float64{0, 0, 0, 1, 0, 0, 0, 1, 1}, []float64{0, 2, 5}, true},
		{"zero and contradictory", []float64{0, 0, 0, 1, 0, 0, 0, 1, 1}, []float64{1e-30, 2, 5}, false},
	} {
		w, independence := factored(3, 3, c.a)
		x := make([]float64, 3)
		if solved := w.Solve(x, c.b); solved != c.solvable || !(independence < 1e-15) {
			t.Errorf("%s: solved %v, independence %g", c.name, solved, independence)
			continue
		}
		for i := 0; i < 3 && c.solvable; i++ {
			if got := Dot(x, c.a[3*i:]); !(math.Abs(got-c.b[i]) < 1e-13) {
				t.Errorf("%s: row %d gives %v, want %v", c.name, i, got, c.b[i])
			}
		}
	}
}

func TestWideRefusesNaN(t *testing.T) {
	w, independence := factored(2, 2, []float64{1, 0, math.NaN(), 1})
	if x := make([]float64, 2); w.Solve(x, []float64{1, 0}) || independence > 0 {
		t.Errorf("solution %v, independence %v", x, independence)
	}
}
