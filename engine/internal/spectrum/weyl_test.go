package spectrum

import (
	"math"
	"strings"
	"testing"
)

// The eigenvalues of u_t = d·u_zz on a period L are −d(2πn/L)², and those of u_t = −u_zzzz are −(2πn/L)⁴.
func TestCountFollowsWeylsLaw(t *testing.T) {
	const period = 20
	for name, c := range map[string]struct {
		op          Operator
		floor, want float64
	}{
		"two rates of diffusion": {operator(period, constant(0, 0, 2, 1), constant(1, 1, 2, 0.25)), -1e6,
			3000 * period / math.Pi},
		"fourth order": {operator(period, constant(0, 0, 4, -1)), -1e12, 1000 * period / math.Pi},
	} {
		p := must(NewPeriodic(c.op, Options{Floor: c.floor, Tol: 1e-8}))(t)
		if got := must(p.weylCount(t.Context()))(t); math.Abs(got/c.want-1) > weylRatio-1 {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func TestFloorBeyondTheLimitIsRefusedButLeavesTheVerdict(t *testing.T) {
	p := must(NewPeriodic(lambdaOmega(0.3, 0.5), Options{Floor: -1e7, Tol: 1e-8}))(t)
	_, atErr := p.At(t.Context(), 0)
	_, curvesErr := p.Curves(t.Context())
	for _, err := range []error{atErr, curvesErr} {
		if err == nil || !strings.Contains(err.Error(), "the limit is 5000; raise `floor`") {
			t.Errorf("got %v", err)
		}
	}
	if top := must(p.Rightmost(t.Context()))(t); math.Abs(real(top.Lambda)) > 1e-8 {
		t.Errorf("the rightmost point is %v", top)
	}
}

func TestFloorWithinTheLimitPassesTheCount(t *testing.T) {
	const highest = maxEigenvalues/2 - 1
	const floor = -highest * highest
	p := must(NewPeriodic(operator(2*math.Pi, constant(0, 0, 2, 1)), Options{Floor: floor, Tol: 1e-8}))(t)
	if err := p.checkCount(t.Context()); err != nil {
		t.Error(err)
	}
}
