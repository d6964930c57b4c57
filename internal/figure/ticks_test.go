package figure

import (
	"math"
	"strings"
	"testing"
)

func TestTickLabels(t *testing.T) {
	for _, c := range []struct {
		s    scale
		want string
	}{
		{scale{from: 0, to: 1}, "0 0.2 0.4 0.6 0.8 1.0"},
		{scale{from: -30, to: 20}, "−30 −20 −10 0 10 20"},
		{scale{from: 3, to: 0}, "0 1 2 3"},
		{scale{from: 1.33550, to: 1.33552}, "1.335500 1.335505 1.335510 1.335515 1.335520"},
		{scale{from: -1e-7, to: 1e-7}, "−1.0×10⁻⁷ −0.5×10⁻⁷ 0 0.5×10⁻⁷ 1.0×10⁻⁷"},
		{scale{from: 0, to: 3e9}, "0 1×10⁹ 2×10⁹ 3×10⁹"},
		{scale{from: 100000, to: 100003}, "100000 100001 100002 100003"},
		{scale{from: -math.MaxFloat64, to: math.MaxFloat64}, "−1×10³⁰⁸ 0 1×10³⁰⁸"},
		{scale{from: -2, to: 1, log: true}, "10⁻² 10⁻¹ 10⁰ 10¹"},
		{scale{from: -160, to: 0, log: true}, "10⁻¹⁵⁰ 10⁻¹⁰⁰ 10⁻⁵⁰ 10⁰"},
		{scale{from: 0.2, to: 1.5, log: true}, "2 5 10 20"},
		{scale{from: math.Log10(2), to: math.Log10(5), log: true}, "2 3 4 5"},
	} {
		var labels []string
		for _, tick := range labelled(c.s.ticks(5)) {
			labels = append(labels, plainText(tick.label))
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%+v: got %s, want %s", c.s, got, c.want)
		}
	}
}

func TestFittedRanges(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct {
		f        Figure
		from, to float64
	}{
		"margin":      {lineFigure([]float64{0, 1}, []float64{0, 100}), -4, 104},
		"constant":    {lineFigure([]float64{0, 1}, []float64{5, 5}), 4.5, 5.5},
		"zero":        {lineFigure([]float64{0}, []float64{0}), -1, 1},
		"all NaN":     {lineFigure([]float64{0, 1}, []float64{nan, nan}), 0, 1},
		"rule":        {Figure{Layers: []Layer{{Rules: []Rule{{At: 50}}}}}, 0, 1},
		"enlargement": {Figure{X: Axis{Range: &[2]float64{1, 2}}, Layers: diagonal(100).Layers}, 0.96, 2.04},
	} {
		_, y, err := c.f.scales()
		if err != nil || math.Abs(y.from-c.from) > 1e-9 || math.Abs(y.to-c.to) > 1e-9 {
			t.Errorf("%s: got %+v, %v, want %g to %g", name, y, err, c.from, c.to)
		}
	}
}
