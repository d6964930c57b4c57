package cont

import (
	"errors"
	"math"
	"slices"
)

// TestFunction is a function on a branch whose zeros are special points.
type TestFunction struct {
	// Value is 0 within its noise, and NaN where it is not defined.
	Value func(*Point) (float64, error)
	// Found labels a zero, or gives nil if it means nothing. sharp is false at a jump.
	Found func(at *Point, sharp bool) (*Point, error)
	// Touches counts zeros without a change of sign.
	Touches bool
	// NoPairs skips the search for pairs of zeros that hide in one step.
	NoPairs bool
	// Poles marks a test that is infinite at branch points.
	Poles bool
	// Measures marks a test that can be read at singular points, and whose errors count.
	Measures bool

	// raw, if there is one, is the value with its noise.
	raw func(*Point) (float64, error)
	// locate, if there is one, replaces the search for the zero between two points.
	locate func(a, b *Point) (*Point, error)
	// exponential marks a test whose size has a steep trend of its own.
	exponential bool
	// faint is the value below which a dip is not worth the search.
	faint float64
	// probes holds the last points at which zeros were sought.
	probes []*Point
}

// Sentinel is a test that labels nothing. Where it dips through zero the branch gets a point, at which the
// other tests can then see what they would have stepped over.
func Sentinel(value func(*Point) (float64, error)) *TestFunction {
	return &TestFunction{
		Value:  value,
		Found:  func(*Point, bool) (*Point, error) { return nil, nil },
		locate: func(_, _ *Point) (*Point, error) { return nil, nil },
	}
}

// ErrLost reports a special point that cannot be located: the step may have left the branch.
var ErrLost = errors.New("a test function changes sign, but its zero cannot be located")

// tests lists those of the segment.
func (l *Locator) tests() []*TestFunction {
	own := l.Setup.Formulation.Tests(l)
	tests := slices.Clone(own.Early)
	if own.BranchPoints != nil {
		tests = append(tests, l.branchPointTest(own.BranchPoints))
	}
	tests = append(tests, l.foldTest(l.Setup.Primary, own.Turn))
	if l.Setup.Tracks() == Fold {
		tests = append(tests, l.cuspTest())
	}
	return append(tests, own.Late...)
}

// Read gives the value of a test at a point.
func (l *Locator) Read(test *TestFunction, p *Point) (float64, error) {
	if value, known := p.readings[test]; known {
		return value, nil
	}
	if p.Singular && !test.Measures {
		return math.NaN(), nil
	}
	value, err := test.Value(p)
	if err != nil && (l.Fatal(err) || test.Measures) {
		return 0, err
	}
	if err != nil {
		value = math.NaN()
	}
	p.Record(test, value)
	return value, nil
}

// readAll reads a test at several points.
func (l *Locator) readAll(test *TestFunction, points ...*Point) ([]float64, error) {
	values := make([]float64, len(points))
	for i, p := range points {
		value, err := l.Read(test, p)
		if err != nil {
			return nil, err
		}
		values[i] = value
	}
	return values, nil
}
