package simulate

import (
	"math"
	"math/rand/v2"
	"testing"
)

func sampled(t *testing.T, d Domain, logarithmic bool, f func(x, y float64) float64) *Frame {
	t.Helper()
	values := make([]float64, int(d.points()))
	for i := range values {
		values[i] = f(d.place(i)[0], d.place(i)[1])
	}
	frame, err := NewFrame(0, d, []Field{{values, logarithmic}})
	if err != nil {
		t.Fatal(err)
	}
	return frame
}

func TestInterpolationIsExactForTrigonometricPolynomials(t *testing.T) {
	even := func(x, y float64) float64 { return cos(6*x)*cos(3*y) + cos(x) }
	for _, c := range []struct {
		domain Domain
		f      func(x, y float64) float64
	}{
		{Domain{[]float64{2 * pi, 2 * pi}, []int{12, 7}, Periodic}, func(x, y float64) float64 { return even(x, y) + sin(5*x-2*y) }},
		{Domain{[]float64{2 * pi}, []int{13}, Periodic}, func(x, _ float64) float64 { return sin(6*x + 1) }},
		{walled(box(pi, pi, 7, 4)), even},
		{walled(line(pi, 8)), func(x, _ float64) float64 { return even(x, 0) }},
	} {
		frame, random := sampled(t, c.domain, false, c.f), rand.New(rand.NewPCG(1, 1))
		points := [][2]float64{{0, 0}, c.domain.place(3)}
		for range 300 {
			points = append(points, [2]float64{20*random.Float64() - 10, 20*random.Float64() - 10})
		}
		for i, value := range frame.Sample(points)[0] {
			x, y := points[i][0], points[i][1]
			near(t, "Eval", frame.Eval(x, y)[0], c.f(x, y), 1e-13)
			near(t, "Sample", value, c.f(x, y), 3e-11)
		}
		fine, err := frame.Resample([]int{31, 20}[:len(c.domain.Grid)], 0)
		if err != nil {
			t.Fatal(err)
		}
		back, err := fine.Resample(c.domain.Grid, 0)
		if err != nil {
			t.Fatal(err)
		}
		exact := one(func(x, y, _ float64) float64 { return c.f(x, y) })
		near(t, "the error on a finer grid", exact.errorIn(fine), 0, 1e-13)
		near(t, "the error back on the first", exact.errorIn(back), 0, 1e-13)
	}
}

func TestFramesShowDensitiesAndNotLogarithms(t *testing.T) {
	f := sampled(t, Domain{[]float64{2 * pi}, []int{256}, Periodic}, true, func(x, _ float64) float64 { return 80 * (cos(x) - 1) })
	f.Array(0)[0], f.Field(0).Values[0], f.Domain().Size[0] = 7, 7, 7 // copies
	near(t, "the greatest value", f.Array(0)[0], f.Max(0), 0)
	near(t, "log of the least", math.Log(f.Min(0)), -160, 1e-12)
	near(t, "log of a value", math.Log(f.Eval(3, 0)[0]), 80*(cos(3)-1), 1e-12)
	near(t, "the mean", f.Mean(0), (1+1.0/640+9.0/(2*640*640))/math.Sqrt(160*pi), 1e-8) // exp(−80)·I_0(80)
}

func TestAFrameMovesToAnotherBoundary(t *testing.T) {
	f := sampled(t, Domain{[]float64{2 * pi}, []int{256}, Periodic}, false, func(x, _ float64) float64 { return 2 + cos(x) })
	last := simulate(t, heat, Options{From: f, Domain: Domain{Boundary: Neumann}, End: 1}).Last
	near(t, "the error", one(func(x, _, t float64) float64 { return 2 + cos(x)*exp(-t) }).errorIn(last), 0, 1e-10)
}

func TestNewFrameRefusesBadArrays(t *testing.T) {
	for _, field := range []Field{{Values: []float64{1}}, {Values: []float64{1, math.NaN()}}, {[]float64{1, 800}, true}, {[]float64{1, math.Inf(-1)}, true}} {
		if _, err := NewFrame(0, walled(line(1, 2)), []Field{field}); err == nil {
			t.Errorf("%v is accepted", field)
		}
	}
}
