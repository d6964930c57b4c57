package solve

import "slices"

// fence is a test that is negative beyond a bound.
func (t *trail) fence(m measure, level, slack float64, upper bool) *test {
	k := t.levelTest(m, level, slack)
	if value := k.value; upper {
		k.value = func(s *station) (float64, error) {
			excess, err := value(s)
			return -excess, err
		}
	}
	return k
}

// outside says which kind of fence a station is beyond, if any.
func (w *walker) outside(s *station) (end string, err error) {
	for i, k := range slices.Concat(w.fences, w.signs) {
		value, err := w.read(k, s)
		switch {
		case err != nil:
			return "", err
		case value < 0 && i < len(w.fences):
			return endRange, nil
		case value < 0:
			return endPositive, nil
		}
	}
	return "", nil
}

// signFences end a branch where a positive variable reaches zero. The tail of a front is always near
// zero, so there only the gate tells, unless the speed is given.
func (t *trail) signFences() (fences []*test) {
	var margins []func(s *station) (float64, error)
	for _, v := range t.signed() {
		if t.kind != Front {
			margins = append(margins, func(s *station) (float64, error) {
				least, _ := s.Extrema()
				return denoised(least[v]/s.node.Scale.Var[v], 1e-5*t.tol), nil
			})
		}
	}
	if t.kind == Front && t.front.selection == prescribed && t.signed() != nil {
		margins = append(margins, func(s *station) (float64, error) { return s.monotonicity() })
	}
	for _, margin := range margins {
		found := func(at *station, _ bool) (*station, error) { return at, nil }
		fences = append(fences, &test{value: margin, found: found, plain: true, measures: true})
	}
	return fences
}
