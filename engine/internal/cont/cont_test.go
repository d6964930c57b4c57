package cont_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rpslua/rpslua/engine/internal/cont"
)

var (
	circle = []term{{1, 2}, {1, 0, 2}, {-1}}
	line   = []term{{1, 1}, {-1, 0, 1}}
	// cusp is p + q·u − u³, whose folds lie on 27p² = 4q³.
	cusp = []term{{1, 0, 1}, {1, 1, 0, 1}, {-1, 3}}
)

func TestACircleClosesAfterTwoFolds(t *testing.T) {
	branch := polynomial(circle...).through(t, 0.8, 0.6, 0, varying("p", -2, 2))
	requireAt(t, "folds", branch.Find(cont.Fold), -1, 1)
	if branch.Ends != [2]string{cont.EndClosed, cont.EndClosed} {
		t.Errorf("the ends are %q", branch.Ends)
	}
	first, last := branch.Points[0], branch.Points[len(branch.Points)-1]
	if math.Abs(first.X().U[0]-last.X().U[0]) > tol {
		t.Errorf("it goes from u = %g to %g", first.X().U[0], last.X().U[0])
	}
	requireAt(t, "u = 0.6", must(branch.Where(t.Context(), "u", 0.6))(t), -0.8, 0.8)
}

func TestFoldsAreFoundHoweverCloseTheyAre(t *testing.T) {
	for _, q := range []float64{3, 0.1, 1e-3} {
		branch := polynomial(cusp...).through(t, -2, 2*q-8, q, varying("p", -10, 10))
		p := math.Sqrt(4 * q * q * q / 27)
		requireAt(t, "folds", branch.Find(cont.Fold), -p, p)
		ends := []*cont.Solution{branch.Points[0].Solution, branch.Points[len(branch.Points)-1].Solution}
		requireAt(t, "ends", ends, -10, 10)
	}
}

func TestTrackedFoldsMeetInACusp(t *testing.T) {
	fold := polynomial(cusp...).through(t, -2, -2, 3, varying("p", -10, 10)).First(cont.Fold)
	tracked := must(fold.Track(t.Context(), varying("q", -1, 4)))(t)
	for _, point := range tracked.Points {
		if p, q := point.X().P[0], point.X().P[1]; math.Abs(27*p*p-4*q*q*q) > 1e3*tol {
			t.Errorf("p = %g, q = %g is no fold", p, q)
		}
	}
	requireAt(t, "cusps", tracked.Find(cont.Cusp), 0)
}

// (u − p)·(u + 2p − 1) = 0 is two lines that cross at p = ⅓.
func TestSwitchingFollowsTheOtherBranch(t *testing.T) {
	crossing := polynomial(term{1, 2}, term{1, 1, 1}, term{-2, 0, 2}, term{-1, 1}, term{1, 0, 1})
	branch := crossing.through(t, -1, -1, 0, varying("p", -1, 2))
	requireAt(t, "branch points", branch.Find(cont.BranchPoint), 1.0/3)
	other := must(branch.First(cont.BranchPoint).SwitchAtBranchPoint(t.Context(), cont.Options{}))(t)
	for _, point := range other.Points {
		if u, p := point.X().U[0], point.X().P[0]; math.Abs(u+2*p-1) > 10*tol {
			t.Errorf("u = %g, p = %g is not on the other line", u, p)
		}
	}
	if other.Ends != [2]string{cont.EndRange, cont.EndRange} {
		t.Errorf("the ends are %q", other.Ends)
	}
}

func TestAnImperfectCrossingIsNoBranchPoint(t *testing.T) {
	for _, gap := range []float64{1e-2, 1e-5} { // u·(u − p) = gap²
		branch := polynomial(term{1, 2}, term{-1, 1, 1}, term{-gap * gap}).through(t, gap*gap, -1+gap*gap, 0, varying("p", -1, 1))
		requireAt(t, "branch points", branch.Find(cont.BranchPoint))
		if last := branch.Points[len(branch.Points)-1].X().U[0]; last < 1 {
			t.Errorf("with a gap of %g the branch has jumped to u = %g", gap, last)
		}
	}
}

func TestPairsOfZerosWithinAStepAreFound(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		centre, half := 1.6*random.Float64()-0.8, math.Pow(10, -1-4*random.Float64())
		c := polynomial(line...)
		c.test = func(_, p float64) float64 { return math.Cosh(p-centre) - math.Cosh(half) }
		requireAt(t, "zeros", c.through(t, -1, -1, 0, varying("p", -1, 1)).Find("zero"), centre-half, centre+half)
	}
}

func TestPolesAndJumpsAreNoZeros(t *testing.T) {
	c := polynomial(line...)
	c.test = func(_, p float64) float64 { return (p - 0.5) / (p + 0.321) * math.Copysign(1, p-0.123) }
	requireAt(t, "zeros", c.through(t, -1, -1, 0, varying("p", -1, 1)).Find("zero"), 0.5)
}

func TestABranchEndsOnTheBoundOfAnyMeasure(t *testing.T) {
	o := varying("p", -2, 2)
	o.Monitors = []cont.Monitor{{Name: "sum", Value: func(_ context.Context, s *cont.Solution) (float64, error) {
		return s.X.U[0] + s.X.P[0], nil
	}}}
	o.Bounds = append(o.Bounds, cont.Bound{Name: "sum", Low: 0.2, High: 2})
	branch := polynomial(circle...).through(t, 0.8, 0.6, 0, o)
	requireAt(t, "ends", []*cont.Solution{branch.Points[0].Solution, branch.Points[len(branch.Points)-1].Solution}, -0.6, 0.8)
}

func TestStepsKeepToTheirLimits(t *testing.T) {
	o := varying("p", 0, 1)
	o.Direction, o.MaxStep, o.MaxSteps = cont.Up, 1e-3, 200
	branch := polynomial(line...).through(t, 0.1, 0.1, 0, o)
	if len(branch.Points) != o.MaxSteps+1 || branch.Ends[1] != cont.EndSteps {
		t.Fatalf("%d points, and the end %q", len(branch.Points), branch.Ends[1])
	}
	for i, point := range branch.Points[1:] {
		if step := point.X().P[0] - branch.Points[i].X().P[0]; !(step > 0 && step <= o.MaxStep) {
			t.Fatalf("step %d is %g", i, step)
		}
	}
}
