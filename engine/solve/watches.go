package solve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rpslua/rpslua/engine/model"
)

// watches lists the tests of a trail. Those of folds and branch points come first, since they
// explain the real eigenvalues that cross.
func (t *trail) watches() (tests []*test) {
	tracked := len(t.conditions) > 0 || t.flat && t.periodic()
	if t.kind == Front && t.front.selected() && t.keeps(PushedPulled) == nil {
		tests = append(tests, t.pushedPulledTest())
	}
	switch {
	case t.hasty:
		return append(tests, t.turnTest(t.vary))
	case tracked:
		return append(tests, t.curveTests()...)
	case t.hasMultipliers() && len(t.model.Vars) > 1:
		tests = append(tests, t.tongueTest(), t.determinantTest())
	case t.kind == BVP:
		tests = append(tests, t.stiffnessTest(), t.determinantTest())
	case t.kind != Front:
		tests = append(tests, t.determinantTest())
	}
	tests = append(tests, t.turnTest(t.vary))
	switch {
	case t.kind == Equilibrium:
		for j := range t.model.Vars {
			tests = append(tests, t.eigenvalueTest(j))
		}
		if t.stability && t.model.Kind == model.PDE {
			tests = append(tests, t.patternTest())
		}
	case t.hasMultipliers():
		tests = append(tests, t.doublingTest())
		for j := range t.model.Vars {
			tests = append(tests, t.multiplierTest(j))
		}
	case t.hasSideband():
		tests = append(tests, t.eckhausTest(false), t.eckhausTest(true))
	}
	return tests
}

func (c *course) hasMultipliers() bool {
	return c.kind == Orbit && slices.Contains(c.moving, c.length())
}

// curveTests lists those of a tracked curve.
func (t *trail) curveTests() []*test {
	tests := []*test{t.turnTest(t.vary)}
	if len(t.conditions) != 1 {
		return tests
	}
	switch kept := t.conditions[0]; kept.label {
	case Fold:
		other := t.turnTest(kept.measure)
		turn := other.found
		other.found = func(at *station, sharp bool) (*station, error) {
			if event, err := turn(at, sharp); event != nil && event.label == Cusp {
				return event, err
			}
			return nil, nil
		}
		tests = append(tests, other)
		if t.kind == Equilibrium {
			tests = append(tests, t.conditionTest(&condition{label: BogdanovTakens}, false))
		}
	case Hopf:
		tests = append(tests, t.conditionTest(&condition{label: BogdanovTakens}, true),
			t.conditionTest(&condition{label: Bautin, measure: t.builtIn("lyapunov")}, false))
	case Torus:
		resonance := t.conditionTest(&condition{label: Resonance}, true)
		// Where the curve meets a branch point of the orbits, the pair only touches 1, and the curve turns back on its mirror image.
		turn := tests[0].found
		tests[0].found = func(at *station, sharp bool) (*station, error) {
			if gap, err := resonance.value(at); err == nil && math.Abs(gap) < 1e3*t.tol {
				return resonance.found(at, true)
			}
			return turn(at, sharp)
		}
		tests = append(tests, resonance)
	}
	return tests
}

func (t *trail) conditionTest(c *condition, ends bool) *test {
	return &test{
		value: func(s *station) (float64, error) { return c.residual(t.ctx, s.Solution) },
		found: func(at *station, sharp bool) (*station, error) {
			if !sharp || c.label == BogdanovTakens && !ends && !t.defective(at) {
				return nil, nil
			}
			event := at.labelled(c.label, c)
			if ends {
				event.end = string(c.label)
			}
			return event, nil
		},
	}
}

// defective reports whether a double zero eigenvalue has only one eigenvector.
func (t *trail) defective(at *station) bool {
	n, size, second := len(at.x.U), 0.0, 0.0
	for _, s := range []*station{t.stations[0], t.stations[len(t.stations)-1], at} {
		a, err := s.jacobian()
		for j := range a {
			a[j] *= at.node.Scale.Var[j%n] / at.node.Scale.Var[j/n]
		}
		var svd mat.SVD
		if err != nil || !svd.Factorize(mat.NewDense(n, n, a), mat.SVDNone) {
			return false
		}
		second = svd.Values(nil)[n-2]
		size = max(size, second)
	}
	return second > 1e-6*size
}

// beside reports whether a station with one of the labels is near.
func (t *trail) beside(at *station, distance float64, labels ...Label) bool {
	return slices.ContainsFunc(t.stations, func(s *station) bool {
		return math.Abs(s.at-at.at) <= distance && slices.Contains(labels, s.label)
	})
}

// eckhausTest is the phase diffusion. That has a pole wherever the determinant at fixed
// wavelength vanishes, so a zero in the same step shows only in the product with its sign.
func (t *trail) eckhausTest(signed bool) *test {
	diffusion := t.builtIn("phase_diffusion")
	k := &test{plain: signed, poles: !signed}
	k.value = func(s *station) (float64, error) {
		band, err := s.band(t.ctx)
		pole := s.label == Fold && t.vary.slot != t.speed() && slices.Contains(t.moving, t.speed())
		switch {
		case pole && signed && math.Abs(band.diffusion) > 1e6*band.usual(): // one tiny pivot gives both factors their signs
			return math.Copysign(band.usual(), band.diffusion*band.sign), err
		case pole || s.label == Eckhaus || s.label == BranchPoint:
			return math.NaN(), err
		case signed:
			band.diffusion *= band.sign
		}
		return denoised(band.diffusion, band.noise), err
	}
	k.found = func(at *station, sharp bool) (*station, error) {
		if !sharp || t.beside(at, 1e-4, BranchPoint) || t.neutralAround(at) {
			return nil, nil
		}
		return at.labelled(Eckhaus, &condition{measure: diffusion}), nil
	}
	return k
}

// neutralAround reports that the phase diffusion is lost in its error on both sides of a zero, and
// not merely because the step is short.
func (t *trail) neutralAround(zero *station) bool {
	i := slices.IndexFunc(t.stations, func(s *station) bool { return s.at > zero.at })
	if i < 1 {
		return false
	}
	a, b := t.stations[i-1], t.stations[i]
	before, errBefore := a.band(t.ctx)
	after, errAfter := b.band(t.ctx)
	change := math.Abs(before.diffusion) + math.Abs(after.diffusion)
	return errBefore == nil && errAfter == nil && change < before.blur(t.tol)*min(1, 100*(b.at-a.at))
}

// patternTest finds where a uniform state loses stability to a mode that is not uniform.
func (t *trail) patternTest() *test {
	growth := t.builtIn("max_growth")
	return &test{
		value: func(s *station) (float64, error) { return growth.of(t.ctx, s.Solution) },
		found: func(at *station, sharp bool) (*station, error) {
			if !sharp || t.beside(at, 1e-5, Fold, BranchPoint, Hopf) {
				return nil, nil
			}
			return at.labelled(Instability, &condition{measure: growth}), nil
		},
	}
}
