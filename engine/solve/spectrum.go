package solve

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/model"
)

// Point is a point of a spectrum, with its wavenumber.
type Point = spectrum.Point

// Window says which part of a spectrum is wanted.
type Window struct {
	// Floor is the least real part. MaxFrequency bounds the imaginary part, and is automatic if 0.
	Floor, MaxFrequency float64
	// Speed is that of the frame from which a uniform state is seen.
	Speed float64
}

// part is the spectrum of one operator.
type part interface {
	At(ctx context.Context, k float64) ([]complex128, error)
	Curves(ctx context.Context) ([][]Point, error)
	Rightmost(ctx context.Context) (Point, error)
	MaxFrequency() float64
}

// Spectrum is the essential spectrum of a wave, a uniform state or a front. Its parts are computed
// when they are first asked for. It is not safe for concurrent use.
type Spectrum struct {
	solution *Solution
	window   Window
	parts    []part
	uniform  []*spectrum.Uniform
}

// Spectrum sets up the spectrum of a solution of a PDE.
func (s *Solution) Spectrum(ctx context.Context, w Window) (*Spectrum, error) {
	result := &Spectrum{solution: s, window: w}
	states := [][]float64{s.x.U}
	switch {
	case s.model.Kind != model.PDE || s.kind == Orbit:
		return nil, &Undefined{"spectrum", "it belongs to a wave, a front or a uniform state of a PDE; see .eigenvalues and .multipliers"}
	case s.kind == Wave && !s.flat:
		periodic, err := s.periodicSpectrum(ctx, w)
		result.parts = []part{periodic}
		return result, err
	case s.kind == Front:
		states = slices.CompactFunc(s.front.states(s.model, s.x.P), slices.Equal)
	}
	if s.kind != Equilibrium {
		w.Speed = s.x.P[s.speed()]
	}
	for _, state := range states {
		symbol, err := symbolAt(s.model, state, s.x.P)
		if err != nil {
			return nil, err
		}
		symbol = symbol.moving(w.Speed)
		uniform, err := spectrum.NewUniform(symbol.n, symbol.terms, symbol.values, s.spectrumOptions(ctx, w))
		if err != nil {
			return nil, err
		}
		result.parts, result.uniform = append(result.parts, uniform), append(result.uniform, uniform)
	}
	return result, nil
}

// Window is the one with which the spectrum was set up.
func (s *Spectrum) Window() Window { return s.window }

func (s *Solution) spectrumOptions(ctx context.Context, w Window) spectrum.Options {
	return spectrum.Options{Floor: w.Floor, MaxFrequency: w.MaxFrequency, Tol: s.tol, Progress: func() {
		progress(ctx, func() string { return "computing a spectrum" })
	}}
}

// periodicSpectrum linearises about a wave, in its own coordinates: logarithms change no eigenvalue.
func (s *Solution) periodicSpectrum(ctx context.Context, w Window) (*spectrum.Periodic, error) {
	if s.jumps() {
		return nil, &Undefined{"spectrum", jumpRemedy}
	}
	eval, n, length := s.form.System.Evaluator(nil), len(s.model.Vars), s.x.P[s.length()]
	op := spectrum.Operator{Variables: n, Orders: s.form.Orders, Mesh: slices.Clone(s.x.Mesh.Nodes)}
	dense.Scale(op.Mesh, length)
	var outputs []int
	for t, entry := range eval.ByVar {
		if entry.Equation < n && (!s.standing || entry.Order <= s.form.Orders[entry.Index]) {
			if entry.Order > s.form.Orders[entry.Index] {
				return nil, &Undefined{"spectrum", errHigherElsewhere.Error()}
			}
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
				s.x.Sample(in[eval.Input(v, d)*count:], v, d, places)
			}
		}
		err := eval.Linearize(values, in, s.x.P, count)
		for t, output := range outputs {
			copy(out[t*count:], values[output*count:][:count])
			dense.Scale(out[t*count:][:count], math.Pow(length, float64(op.Terms[t].Order)))
		}
		return err
	}
	if band, err := s.band(ctx); err == nil {
		if band.diffusion > -band.blur(s.tol) {
			band.diffusion = math.Abs(band.diffusion)
		}
		op.Origin = &spectrum.Origin{Drift: band.drift, Diffusion: band.diffusion}
	} else if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return spectrum.NewPeriodic(op, s.spectrumOptions(ctx, w))
}

var defaultWindow = Window{Floor: -1}

func (s *Solution) rightmostPoint(ctx context.Context) (Point, error) {
	return s.rightmost.get(func() (Point, error) {
		whole, err := s.Spectrum(ctx, defaultWindow)
		if err != nil {
			return Point{}, err
		}
		return whole.findRightmost(ctx)
	})
}

// Solution is the solution whose spectrum it is.
func (s *Spectrum) Solution() *Solution { return s.solution }

// Floor is the least real part that is shown. It is raised above a set at which eigenvalues accumulate.
func (s *Spectrum) Floor() float64 {
	if periodic, ok := s.parts[0].(*spectrum.Periodic); ok {
		return periodic.Floor()
	}
	return s.window.Floor
}

// Rightmost gives the point with the largest real part, wherever the floor is.
func (s *Spectrum) Rightmost(ctx context.Context) (Point, error) {
	if s.window.Speed == 0 && s.window.MaxFrequency == 0 {
		return s.solution.rightmost.get(func() (Point, error) { return s.findRightmost(ctx) })
	}
	return s.findRightmost(ctx)
}

func (s *Spectrum) findRightmost(ctx context.Context) (best Point, _ error) {
	for i, part := range s.parts {
		point, err := part.Rightmost(ctx)
		if err != nil {
			return best, err
		}
		if i == 0 || real(point.Lambda) > real(best.Lambda) {
			best = point
		}
	}
	return best, nil
}

// gather joins what each operator gives.
func gather[Part, Item any](parts []Part, of func(Part) ([]Item, error)) (all []Item, _ error) {
	for _, part := range parts {
		items, err := of(part)
		if err != nil {
			return nil, err
		}
		all = append(all, items...)
	}
	return all, nil
}

// At gives the eigenvalues right of the floor at one wavenumber, by falling real part.
func (s *Spectrum) At(ctx context.Context, k float64) ([]complex128, error) {
	values, err := gather(s.parts, func(p part) ([]complex128, error) { return p.At(ctx, k) })
	if len(s.parts) > 1 {
		slices.SortStableFunc(values, dense.ByFallingRealPart)
	}
	return values, err
}

// Curves gives every curve right of the floor. For a wave the first passes through the origin.
func (s *Spectrum) Curves(ctx context.Context) ([][]Point, error) {
	return gather(s.parts, func(p part) ([][]Point, error) { return p.Curves(ctx) })
}

// MaxFrequency gives the bound on the imaginary part, or +Inf if none is needed.
func (s *Spectrum) MaxFrequency() float64 {
	bound := math.Inf(1)
	for _, part := range s.parts {
		bound = min(bound, part.MaxFrequency())
	}
	return bound
}

var errNoAbsolute = &Undefined{"absolute spectrum", "it is computed for uniform states and fronts"}

// AbsoluteCurves gives the absolute spectrum right of the floor.
func (s *Spectrum) AbsoluteCurves(ctx context.Context) ([][]Point, error) {
	if s.uniform == nil {
		return nil, errNoAbsolute
	}
	return gather(s.uniform, func(u *spectrum.Uniform) ([][]Point, error) { return u.AbsoluteCurves(ctx) })
}

// AbsoluteGrowth gives the largest real part of the absolute spectrum.
func (s *Spectrum) AbsoluteGrowth(ctx context.Context) (float64, error) {
	if s.uniform == nil {
		return 0, errNoAbsolute
	}
	rates, err := gather(s.uniform, func(u *spectrum.Uniform) ([]float64, error) {
		rate, err := u.AbsoluteGrowth(ctx)
		return []float64{rate}, err
	})
	if err != nil {
		return 0, err
	}
	return slices.Max(rates), nil
}
