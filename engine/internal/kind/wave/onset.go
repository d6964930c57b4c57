package wave

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// onsets is the formulation of waves of zero amplitude: uniform states with λ(k) + ikc = 0 at k = 2π/L.
type onsets struct{ system *system.System }

func newOnsets(m *model.Model) *onsets { return &onsets{uniform.NewSystem(m, slotNames)} }

func onsetOf(m *model.Model) periodic.Onset {
	return periodic.Onset{Formulation: newOnsets(m), Share: periodic.OnsetShare}
}

// ModeMatrix is the symbol in the moving frame, at that wavenumber.
func (f *onsets) ModeMatrix(x *Vector) ([]complex128, error) {
	symbol, err := uniform.SymbolAt(f.system.Model, x.U, x.P)
	return symbol.Moving(x.P[f.system.Speed()]).Matrix(complex(0, 2*math.Pi/x.P[f.system.Length()])), err
}

func (f *onsets) Traits() cont.Traits { return periodic.OnsetTraits(Name) }

func (f *onsets) System() *system.System { return f.system }

func (f *onsets) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	return periodic.OnsetCurve(ctx, f, setup)
}

func (f *onsets) Gate(free []int) cont.Gate { return uniform.NewGate(f.system, free) }

func (f *onsets) Accept(x *Vector, scale Scale, tol float64) error {
	profile.ChopSpeed(f.system, x, scale, tol)
	return periodic.RequirePeriod(f.system, x)
}

func (f *onsets) Measures() []cont.Measure { return measures(f.system, false) }

func (f *onsets) Tests(*cont.Locator) cont.Tests { return cont.Tests{} }

func (f *onsets) Watch(s *cont.Stepper) cont.Watch { return cont.Watch{Signs: s.Locator.SignTests()} }

func (f *onsets) Signature(x *Vector, sizes []float64) []float64 { return cont.Moments(x, sizes, nil) }

func (f *onsets) View(s *cont.Solution) cont.View { return uniform.View(s, s.Slot(model.Length)) }

func (f *onsets) Stable(ctx context.Context, s *cont.Solution) (bool, error) {
	return essential.Stable(ctx, s)
}

func (f *onsets) Operators(ctx context.Context, s *cont.Solution, w essential.Window) ([]essential.Part, error) {
	return essential.OfStates(ctx, s, w, s.Slot(model.Speed), s.X.U)
}

// growingFrom gives the formulation of the waves that grow from the onset x.
func growingFrom(m *model.Model, x *Vector) (*formulation, error) {
	return newFormulation(m, system.RolesAbove(m, x.U), x.P, x.P[m.Index(model.Speed)] == 0)
}

// switchOntoWaves follows those that leave an onset, or a point at which a uniform state becomes unstable to a pattern.
func switchOntoWaves(ctx context.Context, s *cont.Solution, o cont.Options) (*cont.Branch, error) {
	var x *Vector
	var err error
	if _, isOnset := s.Formulation.(*onsets); isOnset {
		x = s.Fresh()
	} else if equilibrium.Patterned(s) {
		x, err = equilibrium.CriticalWave(ctx, s)
	}
	if x == nil {
		return nil, err
	}
	f, err := growingFrom(s.Model(), x)
	if err != nil {
		return nil, err
	}
	setup, err := cont.NewSetup(f, o, s, s.Setup)
	if err != nil {
		return nil, err
	}
	return onsetOf(s.Model()).Switch(ctx, s, setup, f.collocation, x, o)
}

// onsetsOn finds the waves of zero amplitude on a uniform state, the nearest to a wavelength first. They lie
// where a growth rate crosses the axis as the wavenumber varies.
func onsetsOn(state *cont.Solution, wavelength float64) (found []*Vector, _ error) {
	m, sys := state.Model(), state.System()
	symbol, err := uniform.SymbolAt(m, state.X.U, state.X.P)
	if err != nil {
		return nil, err
	}
	lengthAt := func(position float64) float64 {
		return wavelength * math.Pow(10, onsetDecades-position/samplesPerDecade)
	}
	ratesAt := func(position float64) []complex128 {
		rates, failure := symbol.Temporal(2 * math.Pi / lengthAt(position))
		if failure != nil {
			err = failure
			return make([]complex128, len(m.Vars))
		}
		return rates
	}
	grid := make([][]complex128, 2*onsetDecades*samplesPerDecade+1)
	for i := range grid {
		grid[i] = ratesAt(float64(i))
	}
	mirrored := m.Mirrored(state.Params())
	add := func(length, ω float64) {
		x := state.Fresh()
		x.P[sys.Length()] = length
		x.P[sys.Speed()] = scalar.Chop(-ω*length/(2*math.Pi), 0) // no −0
		same := func(other *Vector) bool {
			return scalar.Agree(other.P[sys.Length()], length, sameOnset) && scalar.Agree(other.P[sys.Speed()], x.P[sys.Speed()], sameOnset)
		}
		if !slices.ContainsFunc(found, same) && (!mirrored || x.P[sys.Speed()] >= 0) {
			found = append(found, x)
		}
	}
	for j := range m.Vars {
		growth := make([]float64, len(grid))
		for i, rates := range grid {
			growth[i] = stability.Growth(rates, j)
		}
		for _, position := range scalar.Zeros(growth, func(position float64) float64 { return real(ratesAt(position)[j]) }) {
			rates := ratesAt(position)
			ω := scalar.Chop(imag(rates[j]), frequencyRounding*cmplx.Abs(rates[0]-rates[len(rates)-1]))
			add(lengthAt(position), ω)
			conjugate := complex(0, -ω) // which of such a pair is number j is chance
			if cmplx.Abs(rates[dense.Nearest(rates, conjugate)]-conjugate) < sameOnset*math.Abs(ω) {
				add(lengthAt(position), -ω)
			}
		}
	}
	sortBy(found, func(x *Vector) float64 { return math.Abs(math.Log(x.P[sys.Length()] / wavelength)) })
	return found, err
}

func sortBy(onsets []*Vector, distance func(*Vector) float64) {
	slices.SortStableFunc(onsets, func(a, b *Vector) int { return cmp.Compare(distance(a), distance(b)) })
}
