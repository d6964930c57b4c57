package explicit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
)

type node = *expr.Node

// shapes writes terms briefly.
type shapes struct {
	*expr.Graph
	x, y, t node
}

func newShapes() shapes {
	g := expr.NewGraph()
	return shapes{g, g.Coordinate(expr.X), g.Coordinate(expr.Y), g.Coordinate(expr.T)}
}

// scaled is (n − centre)/width.
func (g shapes) scaled(n node, centre, width float64) node {
	return g.Div(g.Sub(n, g.Const(centre)), g.Const(width))
}

func (g shapes) square(n node) node { return g.Mul(n, n) }

func (g shapes) below(n node, level float64) node {
	return g.IfElse(g.Sub(g.Const(level), n), g.Const(1), g.Const(0))
}

func (g shapes) fall(n node) node { return g.Apply(expr.Exp, g.Apply(expr.Neg, n)) }

func termsOf(term node, size ...float64) *Terms { return New([]node{term}, nil, size, []float64{0}) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

// moments sums a term over the unit box, with the rules in place of its values where there are any. It
// gives the mass, and the first and second moments in x about a place.
func moments(term node, grid Grid, steep bool, about float64) (sums [3]float64) {
	size := []float64{1, 1}[:min(2, grid.Points[1])]
	whole := expr.AsTerm([]node{term}, nil)
	value := func(x, y float64) float64 { return whole.At([3]float64{x, y}) }
	cutter := termsOf(term, size...).Cutter(grid, steep, 1)
	cutter.Corrections = true
	replaced, added := map[[2]int]float64{}, map[[2]int]float64{}
	for _, cell := range cutter.Cells(0) {
		sums := replaced
		if cell.Role != Mean {
			sums = added
		}
		for _, node := range cell.Nodes {
			sums[cell.Index] += node.Weight * value(node.X, node.Y)
		}
	}
	for point := range grid.Points[0] * grid.Points[1] {
		index := [2]int{point % grid.Points[0], point / grid.Points[0]}
		at := cutter.centreOf(index)
		mean, ruled := replaced[index]
		if !ruled {
			mean = value(at[0], at[1])
		}
		offset := at[0] - about
		if grid.Offset == 0 {
			offset = math.Remainder(offset, 1)
		}
		for power := range sums {
			sums[power] += (mean + added[index]) * math.Pow(offset, float64(power)) / float64(grid.Points[0]*grid.Points[1])
		}
	}
	return sums
}

func TestAHatHasItsMassAndItsPlace(t *testing.T) {
	random, g := rand.New(rand.NewPCG(1, 2)), newShapes()
	for i := range 60 {
		centre, half := 0.3+0.4*random.Float64(), 0.2*math.Pow(1e-5, random.Float64())
		if i < 4 { // its edges are those of cells, or their centres
			centre, half = 0.5, 0.125
		}
		got := moments(g.below(g.Abs(g.scaled(g.x, centre, half)), 1), Grid{Points: [2]int{32, 1}, Offset: float64(i%2) / 2}, false, centre)
		near(t, "the mass", got[0], 2*half, 1e-12)
		near(t, "the first moment", got[1], 0, 1e-12)
		near(t, "the second moment", got[2], 2*half*half*half/3, 1e-7) // h²/12 of the mass would be 1e-5
	}
}

func TestATermAtASeamHasItsPlace(t *testing.T) {
	const width, narrow = 0.02, 0.001
	g, grid := newShapes(), Grid{Points: [2]int{200, 1}}
	layer := moments(g.fall(g.scaled(g.x, 0, width)), grid, false, 0)
	near(t, "the centre of a layer", layer[1]/layer[0]/width, 1, 2e-4) // (h/width)²/12 is 5e-3
	hat := moments(g.below(g.x, narrow), grid, false, 0)
	near(t, "the centre of a hat within the first cell", hat[1]/hat[0], narrow/2, 1e-12)
}

func TestADiskHasItsMassAndItsPlace(t *testing.T) {
	random, g := rand.New(rand.NewPCG(5, 6)), newShapes()
	for i := range 40 {
		x, y, radius := 0.4+0.2*random.Float64(), 0.4+0.2*random.Float64(), 0.3*math.Pow(0.03, random.Float64())
		if i == 0 {
			radius = 1e-4
		}
		disk := g.below(g.Add(g.square(g.scaled(g.x, x, radius)), g.square(g.scaled(g.y, y, radius))), 1)
		got, area := moments(disk, Grid{Points: [2]int{40, 36}, Offset: float64(i%2) / 2}, false, x), math.Pi*radius*radius
		near(t, "the area", got[0]/area, 1, 2e-5)
		near(t, "the first moment", got[1]/area, 0, 1e-6)
		near(t, "the second moment", got[2]/area, radius*radius/4, 1e-6)
	}
}

func TestTermsThatAreNotConstantBesideTheirSwitches(t *testing.T) {
	g := newShapes()
	cusp := g.fall(g.Abs(g.scaled(g.x, 0.4321, 0.02)))
	missed := func(n int) float64 {
		return moments(cusp, Grid{Points: [2]int{n, 1}, Offset: 0.5}, false, 0)[0]/0.04 - 1
	}
	near(t, "the mass of a cusp on 200 points", missed(200), 0, 1e-5)
	near(t, "the mass of x in a periodic box", moments(g.x, Grid{Points: [2]int{16, 1}, Offset: 0}, false, 0)[0], 0.5, 1e-15)
	needle := g.fall(g.square(g.scaled(g.x, 0.4321, 1e-6)))
	near(t, "the mass of a needle", moments(needle, Grid{Points: [2]int{16, 1}, Offset: 0.5}, true, 0)[0]/(1e-6*math.SqrtPi), 1, 1e-4)
}

func TestSpacingsResolveNarrowTerms(t *testing.T) {
	random, g := rand.New(rand.NewPCG(3, 4)), newShapes()
	for range 20 {
		centre, width := 0.3+0.4*random.Float64(), 0.01*math.Pow(1e-4, random.Float64())
		s := g.scaled(g.x, centre, width)
		for name, c := range map[string]struct {
			term        node
			least, most float64 // spacings, in widths
		}{
			"Gaussian": {g.fall(g.square(s)), 0.4, 0.65},
			"tanh":     {g.Apply(expr.Tanh, s), 0.4, 0.8},
			"Lorentz":  {g.Div(g.Const(1), g.Add(g.Const(1), g.square(s))), 0.2, 0.5},
			"flash":    {g.fall(g.Add(g.square(s), g.square(g.scaled(g.t, 0.7, 1e-5)))), 0.4, 0.65},
			"rate":     {g.Mul(g.Var(0, 0), g.fall(g.square(s))), 0.4, 0.65},
		} {
			spacings := termsOf(c.term, 1).Spacings(0, 1, [2]float64{1.0 / 32}, false)
			if len(spacings) != 1 || spacings[0][0] < c.least*width || spacings[0][0] > c.most*width {
				t.Errorf("a %s of width %g gets the spacings %v", name, width, spacings)
			}
		}
	}
	for name, term := range map[string]node{"a jump": g.below(g.x, 0.3),
		"a long wave": g.Apply(expr.Sin, g.Mul(g.Const(10), g.x))} {
		spacings := termsOf(term, 1).Spacings(0, 1, [2]float64{1.0 / 32}, false)
		if spacings != nil {
			t.Errorf("%s gets the spacings %v", name, spacings)
		}
	}
}

func TestStridesEndAtSwitchesAndShortenInPulses(t *testing.T) {
	g := newShapes()
	square, smooth := g.below(g.Abs(g.scaled(g.t, 3, 1e-9)), 1), g.fall(g.square(g.scaled(g.t, 7, 1e-6)))
	terms := termsOf(g.Add(square, smooth))
	var ends []float64
	for now := 0.0; now < 10 && len(ends) < 1000; now = ends[len(ends)-1] {
		stride := terms.Stride(now, 10, 1, [2]float64{})
		if now < 7 && stride.End >= 7 && stride.Step > 1e-6 {
			t.Errorf("the peak is passed with steps of %g", stride.Step)
		}
		ends = append(ends, stride.End)
	}
	for _, edge := range []float64{3 - 1e-9, 3 + 1e-9} {
		at := slices.IndexFunc(ends, func(end float64) bool { return math.Abs(end-edge) < 1e-15 })
		if at < 0 || !terms.Switches(ends[at]) {
			t.Errorf("no stride ends at the switch %.17g", edge)
		}
	}
	if len(ends) > 80 || terms.Incomplete {
		t.Errorf("there are %d strides", len(ends))
	}
}

func TestAConditionThatCannotBeDecidedIsReported(t *testing.T) {
	g := newShapes()
	one := g.Add(g.square(g.Apply(expr.Sin, g.t)), g.square(g.Apply(expr.Cos, g.t)))
	terms := termsOf(g.below(one, 1+1e-12))
	near(t, "the end", terms.Stride(0, 1, 0.1, [2]float64{}).End, 1, 0)
	if !terms.Incomplete {
		t.Error("the search claims to be complete")
	}
}
