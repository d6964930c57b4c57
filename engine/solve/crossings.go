package solve

import (
	"math"
	"math/cmplx"
	"slices"
)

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

func (t *trail) reaching(sign complex128) func(*station) (float64, error) {
	return func(s *station) (float64, error) {
		f, err := t.exponentsAt(s)
		if f.vague() {
			return math.NaN(), err
		}
		return denoised(f.reaching(sign), t.tol/1000), err
	}
}

// tongueTest labels nothing. Its dips show where a pair of multipliers meets near 1, and one of them
// briefly leaves the circle, so that the other tests get a station there.
func (t *trail) tongueTest() *test {
	return &test{
		value:  t.reaching(1),
		found:  func(*station, bool) (*station, error) { return nil, nil },
		locate: func(_, _ *station) (*station, error) { return nil, nil },
	}
}

// doublingTest sees the like near −1, and a multiplier that rushes from 1 through 0 to beyond −1,
// whose modulus alone would dip too briefly.
func (t *trail) doublingTest() *test {
	return &test{
		value: t.reaching(-1),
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
			if err != nil || j >= len(f.exponents) || f.vague() {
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
