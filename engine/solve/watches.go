package solve

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rpslua/rpslua/engine/internal/dense"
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
	case t.kind == Orbit && slices.Contains(t.moving, t.length()):
		tests = append(tests, t.doublingTest())
		for j := range t.model.Vars {
			tests = append(tests, t.multiplierTest(j))
		}
	case t.hasSideband():
		tests = append(tests, t.eckhausTest(false), t.eckhausTest(true))
	}
	return tests
}

// parameters lists the model's own parameters that move.
func (c *course) parameters() []int {
	return slices.DeleteFunc(slices.Clone(c.moving), func(p int) bool { return p >= len(c.model.Params) })
}

// curveTests lists those of a tracked curve.
func (t *trail) curveTests() []*test {
	tests := []*test{t.turnTest(t.vary)}
	if len(t.conditions) != 1 {
		return tests
	}
	switch kept := t.conditions[0]; {
	case kept.label == Fold:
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
	case kept.label == Hopf:
		lyapunov, _ := t.measure("lyapunov", nil)
		tests = append(tests, t.conditionTest(&condition{label: BogdanovTakens}, true),
			t.conditionTest(&condition{label: Bautin, measure: lyapunov}, false))
	case kept.label == Torus:
		tests = append(tests, t.conditionTest(&condition{label: Resonance}, true))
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

// slope is that of the unit tangent, or 0 if errors of rounding or of the mesh could have made it.
func (t *trail) slope(s *station, slot int) float64 {
	noise := max(0.01*t.tol, 10*t.slopeNoise())
	if t.flat {
		noise = max(1e-13, 10*t.slopeNoise())
	}
	if s.node.Noise > t.noise() { // it was measured, and the constraint is far from linear
		noise = max(noise, 30*math.Sqrt(s.node.Noise))
	}
	if s.label == BranchPoint || s.label == Cusp {
		noise = 1e-5
	}
	return denoised(s.node.Slope(slot), noise)
}

// turnTest finds where a quantity turns: a fold or, if a curve of folds stands still, a cusp.
func (t *trail) turnTest(m measure) *test {
	faint := 0.0
	if !t.flat { // towards a homoclinic limit the slope decays for ever
		faint = 1e3 * t.tol
	}
	return &test{
		plain: t.hasty, faint: faint,
		value: func(s *station) (float64, error) { return t.slope(s, m.slot), nil },
		found: func(at *station, _ bool) (*station, error) {
			if t.beside(at, 1e-4, BranchPoint, Cusp) || !t.turnIsReal(at, m.slot) {
				return nil, nil
			}
			label, fold := Fold, t.keeps(Fold)
			if fold != nil && math.Hypot(at.node.Slope(fold.measure.slot), at.node.Slope(t.vary.slot)) < 1e-5*t.pace(fold.measure.slot) {
				label = Cusp
			}
			return at.labelled(label, &condition{measure: m, parent: t.course}), nil
		},
	}
}

// turnIsReal checks a turn between slopes that are as small as the mesh's errors: on a finer mesh
// they must stay as they are.
func (t *trail) turnIsReal(at *station, slot int) bool {
	finer := *t.course
	finer.tol = max(t.tol/1000, 1e-12, 1e3*t.noise())
	for i := 1; i < len(t.stations) && !t.flat && !t.hasty; i++ {
		a, b := t.stations[i-1], t.stations[i]
		if a.at > at.at || b.at < at.at {
			continue
		}
		for _, s := range []*station{a, b} {
			if slope := s.node.Slope(slot); s.at != at.at && math.Abs(slope) < 1e3*t.tol {
				n, err := finer.newCurve(t.ctx).Correct(s.node.X.Clone(), s.node.T, -1, s.node.Scale)
				if err != nil || math.Abs(n.Slope(slot)-slope) > 0.3*math.Abs(slope) {
					return false
				}
			}
		}
	}
	return true
}

// pace is the largest slope of the varied quantity or another one over the last few stations.
func (t *trail) pace(slot int) (largest float64) {
	for _, s := range t.stations[max(len(t.stations)-5, 0):] {
		largest = max(largest, math.Hypot(s.node.Slope(slot), s.node.Slope(t.vary.slot)))
	}
	return min(1, 100*largest)
}

// beside reports whether a station with one of the labels is near.
func (t *trail) beside(at *station, distance float64, labels ...Label) bool {
	return slices.ContainsFunc(t.stations, func(s *station) bool {
		return math.Abs(s.at-at.at) <= distance && slices.Contains(labels, s.label)
	})
}

// growthAt gives the real part of value j, as 0 if it is the one that makes a fold or branch point.
func growthAt(s *station, values []complex128, j int, growth float64) float64 {
	if (s.label == Fold || s.label == BranchPoint) && j == nearest(values, 0) && imag(values[j]) == 0 {
		return 0
	}
	return growth
}

// eigenvalueTest is the real part of the eigenvalue that comes j-th, which is continuous, and so
// finds crossings that leave every determinant's sign as it is.
func (t *trail) eigenvalueTest(j int) *test {
	return &test{
		value: func(s *station) (float64, error) {
			values, err := s.Eigenvalues()
			if err != nil {
				return 0, err
			}
			return growthAt(s, values, j, growthOf(values, j)), nil
		},
		found: func(at *station, _ bool) (*station, error) {
			values, err := at.Eigenvalues()
			if err != nil {
				return nil, nil
			}
			if ω := math.Abs(imag(values[j])); ω > 1e3*math.Abs(real(values[j])) && ω > 1e-6*t.rateNear(j) {
				for _, λ := range values { // other pairs may cross with it
					if math.Abs(real(λ)) <= 10*math.Abs(real(values[j]))+1e-12*ω && imag(λ) > 1e-3*ω && !agree(imag(λ), ω, 1e-4) && len(t.stations) > 2 && t.crosses(at, λ) {
						t.insert(at.labelled(Hopf, &condition{guide: Point{Lambda: complex(0, imag(λ))}}))
					}
				}
				return at.labelled(Hopf, &condition{guide: Point{Lambda: complex(0, ω)}}), nil
			}
			return t.realCrossing(at), nil
		},
	}
}

// crosses reports whether an eigenvalue that is on the axis at a station was off it before.
func (t *trail) crosses(at *station, λ complex128) bool {
	for _, before := range slices.Backward(t.stations) {
		if values, err := before.Eigenvalues(); err == nil && before.at < at.at-1e-4 {
			return growthOf(values, nearest(values, λ)) != 0
		}
	}
	return false
}

// rateNear is the size of eigenvalue j over the last few stations.
func (t *trail) rateNear(j int) (largest float64) {
	for _, s := range t.stations[max(len(t.stations)-4, 0):] {
		if values, err := s.Eigenvalues(); err == nil {
			largest = max(largest, cmplx.Abs(values[j]))
		}
	}
	return largest
}

// realCrossing labels a zero eigenvalue that no other test has seen: two cross together, or the
// branch is too steep for its turn to show.
func (t *trail) realCrossing(at *station) *station {
	switch {
	case t.beside(at, 1e-6, Fold, BranchPoint):
		return nil
	case t.kind == Orbit && math.Abs(at.node.Slope(t.vary.slot)) < 100*t.tol:
		return at.labelled(Fold, &condition{measure: t.vary, parent: t.course})
	}
	return t.branchPoint(at)
}

func (t *trail) exponentsAt(s *station) (floquetSpectrum, error) {
	if s.glimpsed != nil {
		return floquetSpectrum{exponents: s.glimpsed}, nil
	}
	return s.floquetSpectrum(t.ctx)
}

// doublingTest sees a multiplier that rushes from 1 through 0 to beyond −1, whose modulus alone
// would dip too briefly.
func (t *trail) doublingTest() *test {
	return &test{
		plain: true,
		value: func(s *station) (float64, error) {
			f, err := t.exponentsAt(s)
			if f.doubt > 1e-4 {
				return math.NaN(), err
			}
			return f.doubling(), err
		},
		found: func(at *station, sharp bool) (*station, error) {
			if !sharp {
				return nil, nil
			}
			return at.labelled(PeriodDoubling, &condition{}), nil
		},
	}
}

func (t *trail) multiplierTest(j int) *test {
	return &test{
		value: func(s *station) (float64, error) {
			f, err := t.exponentsAt(s)
			if err != nil || j >= len(f.exponents) || f.doubt > 1e-4 {
				return math.NaN(), err
			}
			return growthAt(s, f.exponents, j, math.Asinh(denoised(real(f.exponents[j]), t.tol/10))), nil
		},
		found: func(at *station, sharp bool) (*station, error) {
			f, err := at.floquetSpectrum(t.ctx)
			if err != nil || !sharp {
				return nil, nil
			}
			switch angle := math.Abs(imag(f.exponents[j])); {
			case angle < 1e-5 && t.beside(at, 1e-4, Fold, BranchPoint):
				return nil, nil
			case angle < 1e-5:
				return t.realCrossing(at), nil
			case angle > math.Pi-1e-5:
				return at.labelled(PeriodDoubling, &condition{}), nil
			default:
				return at.labelled(Torus, &condition{guide: Point{Lambda: cmplx.Rect(1, angle)}}), nil
			}
		},
	}
}

// eckhausTest is the phase diffusion. That has a pole wherever the determinant at fixed
// wavelength vanishes, so a zero in the same step shows only in the product with its sign.
func (t *trail) eckhausTest(signed bool) *test {
	diffusion, _ := t.measure("phase_diffusion", nil)
	k := &test{plain: signed}
	k.value = func(s *station) (float64, error) {
		band, err := s.band(t.ctx)
		if s.label == Eckhaus || s.label == Fold && t.vary.slot != t.speed() && slices.Contains(t.moving, t.speed()) {
			return math.NaN(), err
		} else if signed {
			band.diffusion *= band.sign
		}
		return denoised(band.diffusion, band.noise), err
	}
	k.found = func(at *station, sharp bool) (*station, error) {
		if !sharp || t.beside(at, 1e-4, BranchPoint) {
			return nil, nil
		}
		return at.labelled(Eckhaus, &condition{measure: diffusion}), nil
	}
	return k
}

// patternTest finds where a uniform state loses stability to a mode that is not uniform.
func (t *trail) patternTest() *test {
	growth, _ := t.measure("max_growth", nil)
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

// singular is the regularity below which a determinant's sign is chance.
const singular = 1e-11

// determinantTest finds simple branch points.
func (t *trail) determinantTest() *test {
	reference := math.NaN()
	k := &test{touches: t.kind == BVP || t.kind == Wave, plain: t.kind == Orbit, exponential: t.kind == BVP}
	k.value = func(s *station) (float64, error) {
		det := s.node.Det
		if k.exponential {
			det.Log += det.Normalisation
		}
		return scaledDeterminant(det, &reference), nil
	}
	k.found = func(at *station, _ bool) (*station, error) { return t.branchPoint(at), nil }
	k.locate = func(a, b *station) (*station, error) { return t.locateBranchPoint(k, a, b) }
	return k
}

func scaledDeterminant(det dense.Signed, reference *float64) float64 {
	if det.Regularity < singular {
		return 0
	}
	if math.IsNaN(*reference) {
		*reference = det.Log
	}
	return det.Sign * math.Exp(min(max(det.Log-*reference, -300), 300))
}
