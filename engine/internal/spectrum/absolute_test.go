package spectrum

import "testing"

// Two copies of ν = λ + 0.3 grow for large λ, and ν = −λ − 0.1 decays. Left of Re λ = −0.2 the Morse index
// falls between the copies, so the gap is closed in a whole half-plane.
func TestBorderOfARegionWithoutAGap(t *testing.T) {
	terms := []Term{{0, 0, 1}, {0, 0, 0}, {1, 1, 1}, {1, 1, 0}, {2, 2, 1}, {2, 2, 0}}
	u := must(NewUniform(NewSymbol(3, terms, []float64{1, -0.3, 1, -0.3, -1, -0.1}), standard))(t)
	near(t, "the absolute growth", must(u.AbsoluteGrowth(t.Context()))(t), -0.2, 1e-12)

	s, err := u.newSplitting(1)
	if err != nil {
		t.Fatal(err)
	}
	in, out := s.at(t.Context(), -1+0.5i), s.at(t.Context(), 0.7+0.5i)
	for _, found := range [][]spatialExponents{s.border(t.Context(), in, out), s.border(t.Context(), out, in)} {
		if len(found) != 1 || !found[0].closed {
			t.Fatalf("got %v", found)
		}
		near(t, "Re λ", real(found[0].λ), -0.2, 1e-12)
		near(t, "Im λ", imag(found[0].λ), 0.5, 0)
	}
}
