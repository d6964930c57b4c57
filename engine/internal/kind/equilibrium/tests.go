package equilibrium

import (
	"gonum.org/v1/gonum/mat"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

func (f *formulation) Tests(l *cont.Locator) cont.Tests {
	setup, m := l.Setup, f.system.Model
	switch {
	case setup.Ordinary():
		tests := cont.Tests{BranchPoints: &cont.BranchPoints{}, Late: eigenvalues.Tests(l, len(m.Vars))}
		if setup.Stability && m.Kind == model.PDE {
			tests.Late = append(tests.Late, patternTest(l))
		}
		return tests
	case setup.Tracks() == cont.Fold:
		return cont.Tests{Late: []*cont.TestFunction{doubleZeroTest(l)}}
	case setup.Tracks() == stability.Hopf:
		return cont.Tests{Late: []*cont.TestFunction{
			l.ConditionTest(&cont.Condition{Label: stability.BogdanovTakens}, true),
			l.ConditionTest(bautinCondition(f), false),
		}}
	}
	return cont.Tests{}
}

func (f *formulation) Watch(s *cont.Stepper) cont.Watch {
	setup := s.Locator.Setup
	watch := cont.Watch{Signs: s.Locator.SignTests()}
	if setup.Ordinary() {
		watch.Subdivide = func() error { return eigenvalues.SeparateCrossings(s) }
	}
	if setup.Ordinary() && setup.Stability && f.system.Laws() > 0 { // the largest growth rate is then 0 throughout
		watch.Search = func() error { return essential.FindVerdictChanges(s) }
	}
	return watch
}

// patternTest finds where a uniform state loses stability to a mode that is not uniform.
func patternTest(l *cont.Locator) *cont.TestFunction {
	growth := cont.BuiltIn(l.Setup.Formulation, essential.GrowthField)
	return &cont.TestFunction{
		Value: func(p *cont.Point) (float64, error) { return growth.Of(l.Context, p.Solution) },
		Found: func(at *cont.Point, sharp bool) (*cont.Point, error) {
			if !sharp || l.Beside(at, cont.Fold, cont.BranchPoint, stability.Hopf) {
				return nil, nil
			}
			return at.Labelled(essential.Instability, &cont.Condition{Measure: growth}), nil
		},
	}
}

// doubleZeroTest finds the Bogdanov–Takens points of a curve of folds.
func doubleZeroTest(l *cont.Locator) *cont.TestFunction {
	test := l.ConditionTest(&cont.Condition{Label: stability.BogdanovTakens}, false)
	label := test.Found
	test.Found = func(at *cont.Point, sharp bool) (*cont.Point, error) {
		return label(at, sharp && defective(l, at))
	}
	return test
}

// defective reports whether a double zero eigenvalue has only one eigenvector: whether the second least singular
// value is as large as elsewhere on the curve.
func defective(l *cont.Locator, at *cont.Point) bool {
	n, sizes := len(at.X().U), at.Node().Scale.Var
	var second, largest float64
	for _, p := range []*cont.Point{l.Points[0], l.Last(), at} {
		a, err := uniform.Jacobian(p.Solution.Model(), p.X())
		for j := range a {
			a[j] *= sizes[j%n] / sizes[j/n]
		}
		var svd mat.SVD
		if err != nil || !svd.Factorize(mat.NewDense(n, n, a), mat.SVDNone) {
			return false
		}
		second = svd.Values(nil)[n-2]
		largest = max(largest, second)
	}
	return second > defectiveShare*largest
}
