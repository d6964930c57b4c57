package figure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var unitAxes = axes{scale{to: 1}, scale{to: 1}, box{0, 0, 100, 100}}

func near(p, q point) bool { return p.distance(q) < 1e-3 }

func TestLinesAreBrokenAndClipped(t *testing.T) {
	got := unitAxes.strokes(Line{
		X: []float64{-1, 0.5, 0.5, 0.7, 0.7, math.NaN(), 0.1, 0.2},
		Y: []float64{0.5, 0.5, 1e308, 1e308, 0.9, 0, 0.1, math.Inf(1)},
	})
	want := [][]point{{{0, 50}, {50, 50}, {50, 0}}, {{70, 0}, {70, 10}}, {{10, 90}}}
	if !slices.EqualFunc(got, want, func(s stroke, path []point) bool { return slices.EqualFunc(s.path, path, near) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRegionsMayReachInfinity(t *testing.T) {
	inf := math.Inf(1)
	got := unitAxes.polygon(Region{X: []float64{0.5, inf, inf, 0.5}, Y: []float64{-inf, -inf, inf, inf}})
	for _, corner := range (box{50, 0, 100, 100}).outline() {
		if !slices.ContainsFunc(got, func(p point) bool { return near(p, corner) }) {
			t.Errorf("%v lacks the corner %v", got, corner)
		}
	}
}

func TestAMillionNoisyPointsKeepTheirSpike(t *testing.T) {
	const n = 1000000
	random := rand.New(rand.NewPCG(1, 2))
	line := Line{X: make([]float64, n), Y: make([]float64, n)}
	for i := range n {
		line.X[i], line.Y[i] = float64(i)/n, random.Float64()/2
	}
	line.Y[n/4] = 0.9
	path := unitAxes.strokes(line)[0].path
	if len(path) > 2500 || !slices.ContainsFunc(path, func(p point) bool { return near(p, point{25, 10}) }) {
		t.Errorf("kept %d points, want few and the spike among them", len(path))
	}
}

func TestThinningKeepsACircleRound(t *testing.T) {
	path := thinned(regularPolygon(point{}, 100, 9000, 0))
	if len(path) > 400 {
		t.Errorf("kept %d points", len(path))
	}
	walk(path, 0.5, func(p point, _ float64) {
		if r := p.distance(point{}); math.Abs(r-100) > 0.021 {
			t.Fatalf("%v lies at radius %g", p, r)
		}
	})
}

func TestDenseCloudsLoseOnlyHiddenMarks(t *testing.T) {
	marks := append(slices.Repeat([]Mark{{X: 0.5, Y: 0.5}}, 20000), Mark{X: 0.9, Y: 0.9}, Mark{X: 2})
	if got := unitAxes.symbols(marks); len(got) != 2 {
		t.Errorf("got %d symbols, want 2", len(got))
	}
}
