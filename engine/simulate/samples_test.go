package simulate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const sampledLength = 10

// spacedPlaces has n places, of which the first is offset cells from 0.
func spacedPlaces(n, cells int, offset float64) []float64 {
	places := make([]float64, n)
	for i := range places {
		places[i] = (float64(i) + offset) * sampledLength / float64(cells)
	}
	return places
}

func sampledLine(t *testing.T, places []float64, f func(x float64) float64, to Domain, positive bool) *Frame {
	t.Helper()
	values := make([]float64, len(places))
	for i, x := range places {
		values[i] = f(x)
	}
	to.Size = []float64{sampledLength}
	frame, err := Samples{[][]float64{places}, [][]float64{values}}.Frame(t.Context(), to, []bool{positive}, 0)
	if err != nil {
		t.Fatal(err)
	}
	return frame
}

func TestSamplesOfASmoothFunction(t *testing.T) {
	functions := map[Boundary]func(x float64) float64{
		Periodic:  func(x float64) float64 { return math.Sin(2*math.Pi*x/sampledLength + 1) },
		Neumann:   func(x float64) float64 { return math.Cos(3 * math.Pi * x / sampledLength) },
		Dirichlet: func(x float64) float64 { return math.Sin(3 * math.Pi * x / sampledLength) },
	}
	random, jittered := rand.New(rand.NewPCG(1, 2)), spacedPlaces(200, 200, 0.5)
	for i := range jittered {
		jittered[i] += 0.04 * (random.Float64() - 0.5)
	}
	for name, c := range map[string]struct {
		places   []float64
		boundary Boundary
		grid     []int
		tol      float64
	}{
		"on the grid":                    {spacedPlaces(8, 8, 0), Periodic, nil, 0},
		"on the grid between walls":      {spacedPlaces(8, 8, 0.5), Neumann, nil, 0},
		"with both ends":                 {spacedPlaces(9, 8, 0), Periodic, nil, 0},
		"a prime number":                 {spacedPlaces(7, 7, 0), Periodic, nil, 1e-14},
		"a large prime":                  {spacedPlaces(10007, 10007, 0), Periodic, nil, 1e-13},
		"to a large prime":               {spacedPlaces(8, 8, 0.5), Neumann, []int{1009}, 1e-13},
		"centres of periodic cells":      {spacedPlaces(8, 8, 0.5), Periodic, nil, 1e-14},
		"to a coarser grid":              {spacedPlaces(50, 50, 0), Periodic, []int{6}, 1e-14},
		"on the walls":                   {spacedPlaces(9, 8, 0), Neumann, nil, 1e-14},
		"on one wall":                    {spacedPlaces(200, 200, 0), Neumann, nil, 1e-8},
		"uneven":                         {jittered, Periodic, nil, 1e-9},
		"uneven, and short of the walls": {jittered, Neumann, []int{512}, 1e-8},
		"sines on the grid":              {spacedPlaces(8, 8, 0.5), Dirichlet, nil, 0},
		"a prime number of sines":        {spacedPlaces(13, 13, 0.5), Dirichlet, nil, 1e-14},
		"sines on the walls":             {spacedPlaces(17, 16, 0), Dirichlet, nil, 1e-14},
		"sines within the walls":         {spacedPlaces(199, 200, 1), Dirichlet, nil, 1e-8},
		"uneven sines":                   {jittered, Dirichlet, []int{512}, 1e-8},
	} {
		f := functions[c.boundary]
		frame := sampledLine(t, c.places, f, Domain{Grid: c.grid, Boundary: c.boundary}, false)
		for i, got := range frame.Array(0) {
			if x := frame.Domain().Position(0, i); math.Abs(got-f(x)) > c.tol {
				t.Errorf("%s: at %g it is off by %g", name, x, got-f(x))
				break
			}
		}
	}
}

func TestSamplesThatDoNotVanishAtDirichletWallsDoNotRing(t *testing.T) {
	f := func(x float64) float64 { return 2 + math.Cos(math.Pi*x/sampledLength) }
	frame := sampledLine(t, spacedPlaces(21, 20, 0), f, Domain{Grid: []int{64}, Boundary: Dirichlet}, false)
	for i, got := range frame.Array(0) {
		near(t, "a value", got, f(frame.Domain().Position(0, i)), 1e-13)
	}
}

func TestSamplesOfAStepDoNotRing(t *testing.T) {
	step := func(x float64) float64 { return math.Floor(x / 5) }
	frame := sampledLine(t, spacedPlaces(101, 101, 0.5), step, Domain{Boundary: Neumann}, false)
	for i, got := range frame.Array(0) {
		x := frame.Domain().Position(0, i)
		if got < 0 || got > 1 || math.Abs(x-5) > 0.3 && math.Abs(got-step(x)) > 1e-14 {
			t.Fatalf("at %g it is %g", x, got)
		}
	}
}

func TestSamplesOfADeepDensityStayPositive(t *testing.T) {
	pulse := func(x float64) float64 { return math.Exp(-4 * (x - 5) * (x - 5)) }
	frame := sampledLine(t, spacedPlaces(101, 101, 0), pulse, Domain{Boundary: Periodic}, true)
	if frame.Min(0) <= 0 || math.Abs(frame.Eval(5, 0)[0]-1) > 1e-12 {
		t.Errorf("it goes from %g to %g", frame.Min(0), frame.Eval(5, 0)[0])
	}
}

func TestSamplesInThePlaneKeepTheirAxes(t *testing.T) {
	xs, ys := spacedPlaces(7, 7, 0), spacedPlaces(12, 11, 0)
	f := func(x, y float64) float64 {
		return math.Sin(2*math.Pi*x/sampledLength) + 2*math.Cos(4*math.Pi*y/sampledLength)
	}
	var values []float64
	for _, y := range ys {
		for _, x := range xs {
			values = append(values, f(x, y))
		}
	}
	box := Domain{Size: []float64{sampledLength, sampledLength}, Boundary: Periodic}
	frame, err := Samples{[][]float64{xs, ys}, [][]float64{values}}.Frame(t.Context(), box, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	if got := frame.Eval(1, 2)[0]; !slices.Equal(frame.Domain().Grid, []int{8, 12}) || math.Abs(got-f(1, 2)) > 1e-13 {
		t.Errorf("got %g on the grid %v, want %g", got, frame.Domain().Grid, f(1, 2))
	}
}

func TestSamplesThatDoNotFitAreRefused(t *testing.T) {
	for name, s := range map[string]Samples{
		"nothing":             {},
		"no variable":         {Places: [][]float64{{0, 1}}},
		"too few values":      {[][]float64{{0, 1, 2}}, [][]float64{{1, 2}}},
		"a repeated place":    {[][]float64{{0, 1, 1}}, [][]float64{{1, 2, 3}}},
		"a place that is NaN": {[][]float64{{math.NaN(), 1, 2}}, [][]float64{{1, 2, 3}}},
		"a value that is NaN": {[][]float64{{0, 1, 2}}, [][]float64{{1, math.NaN(), 3}}},
	} {
		to := Domain{Size: []float64{3}, Grid: []int{}, Boundary: Periodic}
		if _, err := s.Frame(t.Context(), to, nil, 0); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
