package simulate

import (
	"cmp"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/etd"
)

// stepControl is the state of the choice of steps.
type stepControl struct {
	active        bool // errors decide the step
	step, longest float64
	growth        float64 // the most by which the next step may exceed the last
	good          float64 // the step of the last stretch if that stood, or else 0
	settled       bool    // the last stretch was as long as its error allowed
	climbing      bool    // it was far shorter, so the next is kept brief
	change        float64 // of the solution in the last stretch, relative to its size
	ownTolerance  bool    // the user gave none
	lenient       bool    // an error in time may be a share of that in space

	before         []etd.Norms // at the start of the stretch
	tails          []float64   // after the last stretch that stood, on whatever grid
	onsets, pulses []onset
	sizes          []collapse
	creeping       int // stretches in a row that got nowhere
}

const (
	// The default tolerance is the usual one, and up to the loosest after a start that is itself inexact.
	usualTolerance, loosestTolerance = 1e-7, 1e-6
	maxGrowth                        = 4
	// tailShare is the multiple of a variable's highest modes by which the two results may differ. These
	// modes are noise, or else about the error in space, and a step gains nothing by being far better.
	tailShare = 3
	// noiseGain is how much larger than tol the error may be relative to a disturbance that is noise.
	noiseGain = 1000
	// sliver is the share of the time below which a piece that is left before a switch or a frame cannot
	// be judged, if the planned step is far longer: rounding blurs the times within it.
	sliver = 1e-11
	// slowChange is the relative change in a stretch below which its last steps stand for all.
	slowChange = 0.1
)

// chooseControl decides whether errors decide the step. They do if none is given, unless the
// equations are linear and so integrated exactly. With a variable coefficient on a highest
// derivative they always do, if loosely: too long a step there is stable, but wrong.
func (r *run) chooseControl() {
	logarithms := r.Coordinates == Log || r.Coordinates == "" && (slices.Contains(r.InitialLogarithms, true) ||
		r.From != nil && slices.ContainsFunc(r.From.fields, func(f Field) bool { return f.Logarithmic }))
	c := &r.control
	c.active = r.Step == 0 && (len(r.plain.Fluxes) > 0 || logarithms) || r.plain.Quasilinear() ||
		logarithms && r.split(r.positives()).Quasilinear() // as cross-diffusion is in logarithms
	c.ownTolerance = r.Tolerance == 0
	c.lenient = r.Grid == nil || c.ownTolerance
	c.before, c.onsets = make([]etd.Norms, len(r.norms)), make([]onset, len(r.norms))
	c.pulses = make([]onset, len(r.norms))
	c.tails = make([]float64, len(r.norms))
	usual := usualTolerance
	if r.noise.present { // what comes of noise is one outcome of many
		usual = min(max(usual, cmp.Or(r.Noise, 1)/noiseGain), loosestTolerance)
	}
	r.mesh.tolerance = spaceTolerance(cmp.Or(r.Tolerance, usual), len(r.Size))
	switch {
	case r.Tolerance != 0:
	case r.Step > 0:
		r.Tolerance = 1e-4
	case r.Scheme == ETD4RK:
		r.Tolerance = usual
	default:
		r.Tolerance = 10 * usual
	}
}

// firstStep is short of the fastest reaction's time and, on the fine grid for a jump, of that of diffusion over a cell.
func (r *run) firstStep() {
	c := &r.control
	c.longest, c.growth = cmp.Or(r.Step, r.duration), maxGrowth
	c.step = c.longest
	if r.Step == 0 && c.active {
		c.step = min(r.duration/stretch, 0.05/r.scales.rate())
		if r.mesh.fineStart {
			c.step = min(c.step, 1/r.scales.damping(r.domain))
		}
	}
}

// controlledStretch takes a stretch in two ways, and keeps it if they agree. The difference gives
// the error (Richardson), whatever its cause: the reactions, stiffness, forcing or instability.
func (r *run) controlledStretch(h float64, steps int) (accepted bool, err error) {
	c := &r.control
	copy(c.before, r.norms)
	sampled := steps == stretch && c.change < slowChange && r.nearStabilityLimit(h)
	sound, weight := false, 0.0
	if sampled {
		sound, weight = r.halveLastSteps(h, steps)
	} else {
		sound, weight = r.doubleSteps(h, steps)
	}
	excess, strict := math.Inf(1), math.Inf(1)
	if sound && r.ctx.Err() == nil {
		r.measure()
		excess, strict = r.discrepancy(weight, float64(steps)*h)
	}
	if finite(excess) && h < sliver*math.Abs(r.time) && h < c.step/1000 {
		return true, nil
	}
	eventful := sampled && excess <= 1 && c.change > 2*slowChange // so it is taken again, and checked whole
	if excess <= 1 && !eventful {
		if !sampled && strict <= 1 { // removing the error that was estimated raises the order by one
			r.stepper.Extrapolate(r.saved[1], 1/r.richardson())
		}
		r.accept(h, excess)
		return true, nil
	}
	r.stepper.Restore(r.saved[0])
	copy(r.norms, c.before)
	if eventful || r.ctx.Err() != nil {
		return false, nil
	}
	return false, r.reject(h, excess)
}

// richardson is the ratio of the difference between two results to the error of the better.
func (r *run) richardson() float64 { return math.Exp2(float64(r.stepper.Scheme.Order)) - 1 }

// doubleSteps takes the stretch with steps of 2h, and then of h. The weight turns the difference
// into the error of 32 steps.
func (r *run) doubleSteps(h float64, steps int) (sound bool, weight float64) {
	_, sound = r.stepper.Advance(r.ctx, r.time, 2*h, steps/2)
	if sound {
		r.stepper.Save(r.saved[1])
		r.stepper.Restore(r.saved[0])
		_, sound = r.stepper.Advance(r.ctx, r.time, h, steps)
	}
	return sound, stretch / float64(steps) / r.richardson()
}

// halveLastSteps takes the stretch with steps of h, and its last two again with steps of h/2. It
// serves where the solution changes slowly, but steps of 2h would be unstable.
func (r *run) halveLastSteps(h float64, steps int) (sound bool, weight float64) {
	_, sound = r.stepper.Advance(r.ctx, r.time, h, steps-2)
	from := r.time + float64(steps-2)*h
	if sound {
		r.stepper.Save(r.saved[1])
		_, sound = r.stepper.Advance(r.ctx, from, h, 2)
	}
	if sound {
		r.stepper.Exchange(r.saved[1])
		_, sound = r.stepper.Advance(r.ctx, from, h/2, 4)
	}
	return sound, stretch / 2 * (r.richardson() + 1) / r.richardson()
}

func (r *run) stepFactor(excess float64) float64 {
	return 0.85 * math.Pow(excess, -1/float64(r.stepper.Scheme.Order))
}

// accept plans the next step.
func (r *run) accept(h, excess float64) {
	c := &r.control
	for v, n := range r.norms {
		c.tails[v] = max(n.Tail[0], n.Tail[1])
	}
	// New tables cost several steps, so the step changes only when that pays; and it grows slowly
	// after a failure, which may have been at the limit of stability.
	factor := min(r.stepFactor(excess), c.growth)
	if factor < 0.9 || factor > 1.25 && h*factor > c.step {
		c.step = min(h*factor, c.longest)
	}
	c.settled, c.climbing = factor < 2, r.stepFactor(excess) > 2*maxGrowth && c.growth == maxGrowth && c.step > h
	c.good, c.growth = h, min(maxGrowth, math.Pow(c.growth, 1.3))
	if r.model.Uses(expr.T) && r.stepFactor(excess) > 2*maxGrowth { // the failure was at a pulse that has passed
		c.growth = min(maxGrowth, c.growth*c.growth)
	}
	r.kinetics.keepTrial()
	r.noteCollapse()
}

// reject plans a shorter step. Just past the limit of stability the error says nothing of how much
// shorter, so the first retreat is modest.
func (r *run) reject(h, excess float64) error {
	c := &r.control
	if r.kinetics.trial != nil {
		return r.endTrial()
	}
	least := h / 8
	if c.good > 0 {
		least = min(c.good, 0.7*h)
		c.growth = 1.1
	}
	c.step, c.good, c.settled, c.climbing = least, 0, true, false
	if h*r.stepFactor(excess) > least {
		c.step = h * r.stepFactor(excess)
	}
	if c.step < 1e-14*math.Abs(r.time) || c.step < 1e-17*(r.End-r.time) && c.step < 1e-6/r.scales.rate() {
		return r.stalled()
	}
	return nil
}

// discrepancy is the largest error of a variable, in units of the tolerance: the difference between
// the two results times a weight. The second number leaves out the allowance for the error in space.
func (r *run) discrepancy(weight, duration float64) (excess, strict float64) {
	c := &r.control
	c.change = 0
	for v, n := range r.norms {
		d, magnitude := r.stepper.Distance(v, r.saved[1]), r.magnitude(v)
		distance := math.Hypot(d.Mean, d.Variation)
		r.noteOnset(v, duration)
		own := weight * distance / r.allowedInTime(v, n, r.Tolerance)
		strict = max(strict, own)
		if c.lenient && (!r.scales.propagates(v) || r.warned[coarseGrid] && r.Grid == nil) {
			// A tail that the steps have made themselves is no excuse: it differs by its whole size.
			tail := max(n.Tail[0], n.Tail[1])
			short := distance / (max(tail/2, tailShare*min(tail, c.tails[v])) + 1e-300)
			// But the longest waves outlast the tail, and so do their errors.
			longest := etd.Norms{Mean: n.Mean, Variation: n.Low}
			long := weight * math.Hypot(d.Mean, d.Low) / r.allowedInTime(v, longest, max(r.Tolerance, roughTolerance))
			own = min(own, max(short, long))
		}
		excess = max(excess, own)
		moved := r.stepper.Distance(v, r.saved[0])
		c.change = max(c.change, math.Hypot(moved.Mean, moved.Variation)/magnitude)
	}
	return excess, strict
}

// varying is how much a variable varies, in space or over the stretch.
func (r *run) varying(variable int, n etd.Norms) float64 {
	return max(n.Variation, math.Abs(n.Mean-r.control.before[variable].Mean))
}

// allowedInTime is relative to what varies, so that a small disturbance grows at the right rate; but
// rounding sets a floor.
func (r *run) allowedInTime(variable int, n etd.Norms, tolerance float64) float64 {
	magnitude := r.magnitude(variable)
	varying := r.varying(variable, n)
	onset := r.onsetAllowance(variable, tolerance, varying)
	if r.noise.present {
		varying *= min(noiseGain, max(1, tooCoarse/tolerance))
	}
	return max(tolerance*min(magnitude, varying), onset) + 1e-14*max(magnitude, math.Abs(n.Mean)+n.Variation)
}
