package cont

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// levelTest vanishes where a measure takes a value, to within a slack. It grows with the measure times a sign.
func (l *Locator) levelTest(m Measure, level, slack, sign float64) *TestFunction {
	test := &TestFunction{Measures: true}
	test.Value = func(p *Point) (float64, error) {
		value, err := m.orNaN(l.Context, p.Solution)
		return sign * scalar.Chop(value-level, slack), err
	}
	test.Found = func(at *Point, sharp bool) (*Point, error) {
		if !sharp {
			return nil, nil
		}
		return at, nil
	}
	if m.Slot >= 0 {
		test.locate = func(a, b *Point) (*Point, error) { return l.reach(test, a, b, m.Slot, level) }
	}
	return test
}

// reach gives the point between two others at which a parameter has exactly a value.
func (l *Locator) reach(test *TestFunction, a, b *Point, slot int, value float64) (*Point, error) {
	l.assumeNoise(a, b)
	c, from, to := l.Curve, a.Node(), b.Node()
	if n, err := c.Reach(from, to, slot, value); err == nil {
		before, after, whole := c.Distance(from, n), c.Distance(n, to), c.Distance(from, to)
		heading := c.Dot(n.T, from.T, n.Scale) > 0 && scalar.Opposite(n.Slope(slot), a.X().P[slot]-b.X().P[slot])
		if before+after < longestDetour*whole && max(before, after) < whole && heading {
			return l.arrive(n, a.Arclength+(b.Arclength-a.Arclength)*before/(before+after))
		}
	}
	root, _, err := l.Root(test, a, b, levelTols*l.Setup.Tol)
	if err != nil || root == nil || root == a || root == b {
		return root, err
	}
	root.X().P[slot] = value
	return root, nil
}

// boundTests are negative beyond the setup's bounds.
func (l *Locator) boundTests() (tests []*TestFunction) {
	for _, bound := range l.Setup.Bounds {
		m, _ := l.Setup.Measure(bound.Name)
		add := func(level, sign float64) {
			slack := boundTols * l.Setup.Tol * math.Abs(level)
			if width := bound.High - bound.Low; level == 0 && scalar.Finite(width) {
				slack = rounding * width
			}
			if scalar.Finite(level) {
				tests = append(tests, l.levelTest(m, level, slack, sign))
			}
		}
		add(bound.Low, 1)
		add(bound.High, -1)
	}
	return tests
}

// SignTest ends a branch where a margin reaches zero.
func SignTest(margin func(*Point) (float64, error)) *TestFunction {
	found := func(at *Point, _ bool) (*Point, error) { return at, nil }
	return &TestFunction{Value: margin, Found: found, NoPairs: true, Measures: true}
}

// SignTests end a branch where the least value of a positive variable reaches zero.
func (l *Locator) SignTests() (tests []*TestFunction) {
	for _, v := range l.Setup.System().Signed() {
		tests = append(tests, SignTest(func(p *Point) (float64, error) {
			least, _ := p.Solution.Extrema()
			return scalar.Chop(least[v]/p.Node().Scale.Var[v], signTols*l.Setup.Tol), nil
		}))
	}
	return tests
}
