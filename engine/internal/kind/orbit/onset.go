package orbit

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// onsets is the formulation of orbits of zero amplitude: equilibria with the eigenvalue 2πi/T.
type onsets struct{ system *system.System }

func newOnsets(m *model.Model) *onsets { return &onsets{uniform.NewSystem(m, slotNames)} }

// onsetOf describes where the orbits of a setup are born: at a Hopf point or, on a curve of folds, at a Bautin point.
func onsetOf(setup *cont.Setup) periodic.Onset {
	sys := setup.System()
	steady := *setup
	steady.Formulation = equilibrium.New(sys.Model)
	steady.Free = system.Without(setup.Free, sys.Length())
	steady.Conditions = nil
	hopfPoint := func(x *Vector) *cont.Solution { return equilibrium.HopfPoint(&steady, x, 2*math.Pi/x.P[sys.Length()]) }

	onset := periodic.Onset{Formulation: newOnsets(sys.Model), Share: periodic.OnsetShare, SlowFast: true}
	if len(setup.Conditions) != 1 || setup.Keeps(cont.Fold) == nil {
		onset.Describe = func(s *cont.Solution) { s.OnParent = hopfPoint(s.X) }
		return onset
	}
	lyapunov := func(x *Vector, _ Scale) (float64, error) { return equilibrium.Lyapunov(hopfPoint(x)) }
	onset.Share = bautinShare
	onset.Further = []arclength.Constraint{arclength.Scalar(lyapunov)}
	onset.Describe = func(s *cont.Solution) {
		s.Label = equilibrium.Bautin
		s.OnParent = equilibrium.BautinPoint(hopfPoint(s.X))
	}
	return onset
}

// ModeMatrix is J − 2πi/T.
func (f *onsets) ModeMatrix(x *Vector) ([]complex128, error) {
	symbol, err := uniform.SymbolAt(f.system.Model, x.U, x.P)
	a, n := symbol.Matrix(0), len(x.U)
	for v := range n {
		a[v*n+v] -= complex(0, 2*math.Pi/x.P[f.system.Length()])
	}
	return a, err
}

func (f *onsets) Traits() cont.Traits { return periodic.OnsetTraits(Name) }

func (f *onsets) System() *system.System { return f.system }

func (f *onsets) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	return periodic.OnsetCurve(ctx, f, setup)
}

func (f *onsets) Gate(free []int) cont.Gate { return uniform.NewGate(f.system, free) }

func (f *onsets) Accept(x *Vector, _ Scale, _ float64) error {
	return periodic.RequirePeriod(f.system, x)
}

func (f *onsets) Measures() []cont.Measure {
	return []cont.Measure{cont.SlotMeasure("period", f.system.Length())}
}

func (f *onsets) Tests(*cont.Locator) cont.Tests { return cont.Tests{} }

func (f *onsets) Watch(s *cont.Stepper) cont.Watch { return cont.Watch{Signs: s.Locator.SignTests()} }

func (f *onsets) Signature(x *Vector, sizes []float64) []float64 { return cont.Moments(x, sizes, nil) }

func (f *onsets) View(s *cont.Solution) cont.View { return uniform.View(s, s.Slot(model.Length)) }

func (f *onsets) Stable(ctx context.Context, s *cont.Solution) (bool, error) { return stable(ctx, s) }

func (f *onsets) Exponents(ctx context.Context, s *cont.Solution) ([]complex128, error) {
	return allExponents(ctx, s)
}

// spectrumAtOnset takes the exponents from the eigenvalues. Of the neutral pair one is trivial, and the other 0.
func spectrumAtOnset(s *cont.Solution) (floquetSpectrum, error) {
	values, err := uniform.Eigenvalues(s)
	if err != nil {
		return floquetSpectrum{}, err
	}
	period, others := s.Slot(model.Length), slices.Clone(values)
	for _, sign := range []float64{1, -1} {
		i := dense.Nearest(others, complex(0, sign*2*math.Pi/period))
		others = slices.Delete(others, i, i+1)
	}
	exponents := []complex128{0}
	for _, λ := range others {
		exponents = append(exponents, complex(real(λ)*period, math.Remainder(imag(λ)*period, 2*math.Pi)))
	}
	slices.SortFunc(exponents, dense.ByFallingRealPart)
	return floquetSpectrum{exponents: exponents}, nil
}
