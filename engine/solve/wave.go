package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// WaveRequest says which periodic travelling wave is wanted.
type WaveRequest struct {
	// Wavelength may be 0 if the guess has a domain of its own.
	Wavelength float64
	// Guess is a profile. Without one, waves are followed from their onset on a uniform state.
	Guess *Guess
	// Near is a guess of that state. If it is nil, several are tried.
	Near []float64
	// Speed is a guess, or NaN.
	Speed float64
}

// waveShape picks the form for waves that travel or stand. The two differ only if a variable is
// neither transported nor diffused.
func waveShape(m *model.Model, roles []model.Role, params []float64, still bool) (*shape, error) {
	zeros := m.Vanishing(params)
	h := &shape{model: m, kind: Wave, form: m.Travelling(model.Periodic, roles, zeros), unknown: []int{m.Index(model.Speed)}}
	if still {
		if form := m.Travelling(model.Standing, roles, zeros); !slices.Equal(form.Orders, h.form.Orders) {
			h.form, h.standing = form, true
		}
	}
	return h, checkOrders(h.form)
}

func checkOrders(form *model.Form) error {
	for v := range form.Orders {
		if form.System.Reach(v) > colloc.MaxOrder {
			return callbackError{fmt.Errorf("the equations hold a derivative of order %d, and at most %d can be solved for; split it with a further variable",
				form.System.Reach(v), colloc.MaxOrder)}
		}
	}
	return nil
}

// FindWave finds a periodic travelling wave of a PDE.
func FindWave(ctx context.Context, m *model.Model, settings Settings, r WaveRequest) (*Solution, error) {
	settings, err := settings.complete(m, model.PDE)
	if err == nil {
		r.Guess, err = r.Guess.complete(m)
	}
	if err == nil {
		r.Wavelength, err = r.Guess.length("wavelength", r.Wavelength)
	}
	if err == nil && r.Near != nil {
		err = checkState(m, "Near", r.Near)
	}
	if err == nil {
		err = requireSteady(m)
	}
	if err != nil {
		return nil, err
	}
	if special := conservingAt(m, settings.Params); special != nil {
		return waveKeepingMean(ctx, m, special, settings, r)
	}
	find := waveFromOnset
	if r.Guess != nil {
		find = waveFromGuess
	}
	wave, err := find(ctx, m, settings, r)
	if err != nil {
		return nil, err
	}
	x := wave.fresh()
	if x.P[wave.speed()] < 0 && !(r.Speed < 0) && m.Mirrored(settings.Params) {
		nodes := slices.Clone(x.Mesh.Nodes)
		slices.Reverse(nodes)
		for i := range nodes {
			nodes[i] = 1 - nodes[i]
		}
		x = transformed(x, x.Mesh.WithNodes(nodes), 0, -1)
		x.P[wave.speed()] *= -1
		return wave.solution(x, wave.tol).admit(ctx, wave.unknown)
	}
	return wave, nil
}

// settled converges a wave, and gives it the speed 0 if it has no more than rounding.
func (h *shape) settled(ctx context.Context, start *vector, tol float64) (*Solution, error) {
	c := h.curve(ctx, h.unknown, tol)
	x, err := h.converge(c, start)
	if err != nil {
		return nil, err
	}
	if collapsed(x, start, tol) {
		return nil, errCollapsed
	}
	h.still(x, h.naturalScale(x, c.Free, nil), tol)
	return h.solution(x, tol).admit(ctx, h.unknown)
}

// still removes a speed, or a damping, that is only an error of the discretisation.
func (h *shape) still(x *vector, scale sizes, tol float64) {
	if h.inFamily() {
		damping := h.model.Index(model.Shift)
		x.P[damping] = denoised(x.P[damping], noDamping(tol)*scale.P[damping])
	} else if h.kind == Wave || h.kind == Front {
		x.P[h.speed()] = denoised(x.P[h.speed()], 0.1*tol*scale.P[h.speed()])
	}
}

func waveFromGuess(ctx context.Context, m *model.Model, settings Settings, r WaveRequest) (*Solution, error) {
	from := r.Guess.Solution
	if from != nil && from.kind == Wave && !from.flat && math.IsNaN(r.Speed) {
		wave, err := from.moveToSettings(ctx, settings, map[int]float64{from.length(): r.Wavelength})
		if err == nil || fatal(ctx, err) {
			return wave, err
		}
	}
	sample := r.Guess.sampler(0, r.Wavelength)
	roles, err := rolesOf(m, sample)
	if err != nil {
		return nil, err
	}
	var failure error
	for _, still := range []bool{r.Speed == 0, r.Speed != 0} {
		h, err := waveShape(m, roles, settings.Params, still)
		if err != nil {
			return nil, err
		}
		if failure != nil && r.Speed != 0 && !h.standing {
			break
		}
		wave, err := h.waveNear(ctx, settings, r, sample)
		if err == nil || fatal(ctx, err) {
			return wave, err
		}
		if failure == nil {
			failure = err
		}
	}
	return nil, failed(ctx, failure, fmt.Sprintf("no wave of length %g was found near the guess%s", r.Wavelength, flatShape(m, Wave).atParams(settings.Params)),
		"Give a closer `guess`, such as the last frame of a simulation, or a `speed_guess`; or give none, to follow waves from their onset")
}

func (h *shape) waveNear(ctx context.Context, settings Settings, r WaveRequest, sample func([]float64, float64) error) (*Solution, error) {
	start, err := h.discretise(r.Guess, sample, settings.slots(h.model))
	if err != nil {
		return nil, err
	}
	if collapsed(start, start, 1e-12) {
		return nil, callbackError{errors.New("the guess is uniform; to start from a uniform state give it as `near`")}
	}
	h.keepMeans(start)
	start.P[h.length()], start.P[h.speed()] = r.Wavelength, r.Speed
	if h.standing {
		start.P[h.speed()] = 0
	} else if math.IsNaN(r.Speed) {
		start.P[h.speed()] = h.fittedSpeed(start)
	}
	wave, err := h.settled(ctx, start, settings.Tol)
	if fatal(ctx, err) || err == nil && !wave.degenerate(ctx) {
		return wave, err
	}
	if member, failure := h.family().settled(ctx, start, settings.Tol); failure == nil && member.degenerate(ctx) {
		if math.IsNaN(r.Speed) {
			warn(ctx, fmt.Sprintf("the waves of this length form a family, one for each speed; this one has the speed that fits the guess, %.8g. "+
				"Choose another with `speed_guess`, or follow them with vary = \"speed\"", start.P[h.speed()]))
		}
		return member, nil
	}
	if err != nil {
		if relaxed, failure := h.relax(ctx, start); failure == nil {
			if wave, failure := h.settled(ctx, relaxed, settings.Tol); failure == nil && !collapsed(wave.x, start, settings.Tol) {
				return wave, nil
			}
		}
	}
	return wave, err
}

// fittedSpeed gives the speed that makes the residual f + c·U′ least.
func (h *shape) fittedSpeed(guess *vector) float64 {
	x, eval, count := guess.Clone(), h.form.System.Evaluator(nil), guess.Count()
	x.P[h.speed()] = 0
	in, rates := colloc.Inputs(nil, h.form.System, x), make([]float64, eval.Equations()*count)
	if eval.Residual(rates, in, x.P, count) != nil {
		return 0
	}
	var product, square float64
	for v, size := range x.Deviation().Sizes() {
		for j := 0; j < count && size > 1e-9*dense.MaxAbs(x.U); j++ {
			_, weight := x.Mesh.Point(j)
			slope := in[eval.Input(v, 1)*count+j] / size
			product, square = product+weight*slope*rates[v*count+j]/size, square+weight*slope*slope
		}
	}
	return -product / (square + 1e-300) * x.P[h.length()]
}
