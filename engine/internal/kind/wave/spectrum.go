package wave

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
)

func (f *formulation) Operators(ctx context.Context, s *cont.Solution, w essential.Window) ([]essential.Part, error) {
	bloch, err := blochSpectrum(ctx, s, w)
	return []essential.Part{bloch}, err
}

// blochSpectrum is that of a wave of finite amplitude. Its expansion at the origin is the sideband.
func blochSpectrum(ctx context.Context, s *cont.Solution, w essential.Window) (*spectrum.Periodic, error) {
	if profile.Jumps(s) {
		return nil, report.Lacks("spectrum", profile.JumpRemedy)
	}
	op, err := s.Formulation.(*formulation).linearise(s.X)
	if err != nil {
		return nil, err
	}
	if band, err := sidebandOf(ctx, s); err == nil {
		if band.diffusion > -band.uncertainty(s.Tol) {
			band.diffusion = math.Abs(band.diffusion)
		}
		op.Origin = &spectrum.Origin{Drift: band.drift, Diffusion: band.diffusion}
	} else if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return spectrum.NewPeriodic(op, essential.Options(ctx, s, w))
}

// linearise gives the operator about a wave, in its own coordinates: logarithms change no eigenvalue.
func (f *formulation) linearise(x *Vector) (spectrum.Operator, error) {
	form, n, length := f.System().Form, x.Variables(), x.P[f.System().Length()]
	eval := form.System.Evaluator(nil)
	op := spectrum.Operator{Variables: n, Orders: form.Orders, Mesh: slices.Clone(colloc.MeshOf(x).Nodes)}
	dense.Scale(op.Mesh, length)
	var outputs []int
	for t, entry := range eval.ByVar {
		higher := entry.Order > form.Orders[entry.Index]
		switch {
		case entry.Equation >= n || higher && f.standing:
		case higher:
			return op, report.Lacks("spectrum", profile.ErrHigherElsewhere.Error())
		default:
			op.Terms = append(op.Terms, spectrum.Term{Equation: entry.Equation, Variable: entry.Index, Order: entry.Order})
			outputs = append(outputs, eval.Equations()+t)
		}
	}
	op.Coefficients = func(out, z []float64) error {
		count, places := len(z), slices.Clone(z)
		dense.Scale(places, 1/length)
		in, values := make([]float64, eval.Inputs()*count), make([]float64, eval.Outputs()*count)
		for v := range n {
			for d := range eval.Reach(v) + 1 {
				colloc.Sample(in[eval.Input(v, d)*count:], x, v, d, places)
			}
		}
		err := eval.Linearize(values, in, x.P, count)
		for t, output := range outputs {
			copy(out[t*count:], values[output*count:][:count])
			dense.Scale(out[t*count:][:count], math.Pow(length, float64(op.Terms[t].Order)))
		}
		return err
	}
	return op, nil
}
