package wave

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// Request says which wave is wanted. The facade describes and checks it.
type Request struct {
	Wavelength float64
	Guess      *profile.Guess
	Near       []float64
	Speed      float64
}

// Find converges from a guess, or else follows waves from their onset. Of two mirror images it gives the
// one that moves to the right, unless the other was asked for.
func Find(ctx context.Context, m *model.Model, settings system.Settings, r Request) (*cont.Solution, error) {
	if err := uniform.RequireSteady(m); err != nil {
		return nil, err
	}
	if special := conservingAt(m, settings.Params); special != nil {
		return keepingMean(ctx, m, special, settings, r)
	}
	find := fromOnset
	if r.Guess != nil {
		find = fromGuess
	}
	wave, err := find(ctx, m, settings, r)
	if err != nil {
		return nil, err
	}
	if wave.Slot(model.Speed) < 0 && !(r.Speed < 0) && m.Mirrored(settings.Params) {
		return cont.NewSolution(wave.Formulation, mirrorImage(wave), wave.Tol).Admit(ctx)
	}
	return wave, nil
}

func mirrorImage(wave *cont.Solution) *Vector {
	mesh := colloc.MeshOf(wave.X)
	var nodes []float64
	for _, node := range slices.Backward(mesh.Nodes) {
		nodes = append(nodes, 1-node)
	}
	x := periodic.Transformed(wave.Fresh(), mesh.WithNodes(nodes), 0, -1)
	x.P[wave.System().Speed()] *= -1
	return x
}

// converge gives a wave that is no constant, and has passed the gate.
func (f *formulation) converge(ctx context.Context, start *Vector, tol float64) (*cont.Solution, error) {
	x, err := cont.Converge(f, cont.NewCurve(ctx, f, f.System().Unknown, tol), start)
	if err != nil {
		return nil, err
	}
	if profile.Collapsed(x, start, tol) {
		return nil, profile.ErrCollapsed
	}
	return cont.NewSolution(f, x, tol).Admit(ctx)
}

// fromGuess carries a guess that is a wave, and else solves for one that travels or one at rest, the likelier first.
func fromGuess(ctx context.Context, m *model.Model, settings system.Settings, r Request) (*cont.Solution, error) {
	if from := r.Guess.Solution; from != nil && from.Kind() == Name && !from.X.Plain() && math.IsNaN(r.Speed) {
		wave, err := from.CarryToSettings(ctx, settings, map[int]float64{from.System().Length(): r.Wavelength})
		if report.Settled(ctx, err) {
			return wave, err
		}
	}
	sample := r.Guess.Sampler(0, r.Wavelength)
	roles, err := sample.Roles(m)
	if err != nil {
		return nil, err
	}
	var failure error
	for _, atRest := range []bool{r.Speed == 0, r.Speed != 0} {
		f, err := newFormulation(m, roles, settings.Params, atRest)
		if err != nil {
			return nil, err
		}
		if failure != nil && atRest && !f.standing { // those are the same equations
			break
		}
		start, err := f.discretise(settings, r, sample)
		if err != nil {
			return nil, err
		}
		wave, err := f.near(ctx, start, settings.Tol, math.IsNaN(r.Speed))
		if report.Settled(ctx, err) {
			return wave, err
		}
		failure = cmp.Or(failure, err)
	}
	what := fmt.Sprintf("no wave of length %g was found near the guess%s", r.Wavelength, system.AtParams(m, settings.Params))
	return nil, report.Explain(ctx, failure, what,
		"Give a closer `guess`, such as the last frame of a simulation, or a `speed_guess`; or give none, to follow waves from their onset")
}

func (f *formulation) discretise(settings system.Settings, r Request, sample profile.Sampler) (*Vector, error) {
	sys := f.System()
	start, err := f.collocation.Discretise(r.Guess.Places, sample, settings.Slots(sys.Model))
	if err != nil {
		return nil, err
	}
	if profile.Collapsed(start, start, cont.NoAmplitude) {
		return nil, report.Fatalf("the guess is uniform; to start from a uniform state give it as `near`")
	}
	sys.KeepMeans(start)
	start.P[sys.Length()] = r.Wavelength
	switch {
	case f.standing:
	case math.IsNaN(r.Speed):
		start.P[sys.Speed()] = profile.FittedSpeed(sys, start)
	default:
		start.P[sys.Speed()] = r.Speed
	}
	return start, nil
}

// near tries Newton's method, then a family of waves, and then freezing.
func (f *formulation) near(ctx context.Context, start *Vector, tol float64, speedFitted bool) (*cont.Solution, error) {
	wave, err := f.converge(ctx, start, tol)
	if report.IsFatal(ctx, err) || err == nil && !f.hasNeighbours(ctx, wave) {
		return wave, err
	}
	if member, failure := f.family().converge(ctx, start, tol); failure == nil && f.hasNeighbours(ctx, member) {
		if speedFitted {
			report.Warn(ctx, "the waves of this length form a family, one for each speed; this one has the speed that fits the guess, %.8g. "+
				"Choose another with `speed_guess`, or follow them with vary = \"speed\"", member.Slot(model.Speed))
		}
		return member, nil
	}
	if err == nil {
		return wave, nil
	}
	if frozen, failure := profile.Freeze(ctx, f, start); failure == nil {
		if wave, failure := f.converge(ctx, frozen, tol); failure == nil && !profile.Collapsed(wave.X, start, tol) {
			return wave, nil
		}
	}
	return nil, err
}
