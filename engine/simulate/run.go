package simulate

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/etd"
	"github.com/rpslua/rpslua/engine/internal/explicit"
	"github.com/rpslua/rpslua/engine/model"
)

// Stop says why a run ended.
type Stop string

// The reasons. A run that Failed comes with an error.
const (
	Finished    Stop = "t_end"
	Stopped     Stop = "stopped"
	Interrupted Stop = "interrupted"
	Failed      Stop = "failed"
)

// Result is the outcome of a run.
type Result struct {
	// Last is the last frame; after an interruption, the state at that moment.
	Last *Frame
	Stop Stop
	// Steps counts the steps, and Step is the length of the last.
	Steps int64
	Step  float64
	// Coordinates are those in use at the end.
	Coordinates Coordinates
}

// The kinds of warning.
const (
	coarseGrid = iota
	tooDeep
	sharpStart
	vastGrid
	drownedNoise
	lineModel
	lostJump
	unseenPulse
	doubtfulMass
	cancellation
	warnings
)

// run is a simulation under way.
type run struct {
	Options
	ctx            context.Context
	model          *model.Model
	plain          *expr.Split // in linear coordinates
	result         Result
	time, duration float64
	warned         [warnings]bool

	target float64 // the time of the next frame

	stepper     *etd.Stepper
	saved       []etd.State // the start of a stretch, and its end by other steps
	domain      Domain
	logarithmic []bool
	scales      scales
	norms       []etd.Norms
	unchecked   int // steps

	terms    *explicit.Terms
	needs    termNeeds
	control  stepControl
	mesh     meshControl
	kinetics kineticsChoice
	noise    noiseState
	depth    depthWatch

	// Of the variables that the equations keep positive, some are densities without being declared so,
	// and some are clamped at 0 in the nonlinear terms.
	kept, inferred, clamped []bool
	vacancies               []vacancy
	uncleared               int64 // steps
}

// Run simulates a PDE. Once there is a first frame there is a result, even with an error, which is
// then a *BlowUp, that of a callback, or a want of memory. An interruption is no error, unless it
// comes before the first frame.
func Run(ctx context.Context, m *model.Model, options Options) (*Result, error) {
	if len(options.Grid) == 0 {
		options.Grid = nil
	}
	if err := options.complete(m); err != nil {
		return nil, err
	}
	r := &run{Options: options, ctx: ctx, model: m, time: options.start(), duration: options.End - options.start()}
	defer r.close()
	first, err := r.begin()
	if err != nil {
		return nil, err
	}
	r.From = nil
	r.noteLineModel()
	r.firstStep()
	r.findVacancies(first)
	r.result.Last = first
	r.result.Stop, err = r.frames()
	result := r.result
	result.Coordinates = Linear
	if slices.Contains(r.logarithmic, true) {
		result.Coordinates = Log
	}
	return &result, err
}

// frames hands out the first frame and computes the others.
func (r *run) frames() (Stop, error) {
	if err := r.watchDepth(); err != nil {
		return Failed, err
	}
	for {
		if r.OnFrame != nil {
			if proceed, err := r.OnFrame(r.result.Last); err != nil {
				return Failed, err
			} else if !proceed {
				return Stopped, nil
			}
		}
		if r.time == r.End {
			return Finished, nil
		}
		target, span := r.nextFrame()
		if err := r.advance(target, span); err != nil {
			return Failed, err
		}
		f, err := r.frame()
		if err != nil {
			return Failed, err
		}
		r.result.Last = f
		if r.time < target {
			return Interrupted, nil
		}
	}
}

// nextFrame returns the time of the next frame, and how far off it is. Times that differ by
// rounding are one.
func (r *run) nextFrame() (target, span float64) {
	if r.Every == 0 {
		return r.End, r.End - r.time
	}
	slack := min(0.01*r.Every, 1e-14*max(math.Abs(r.time), math.Abs(r.End)))
	if target = (math.Floor((r.time+slack)/r.Every) + 1) * r.Every; target > r.End-slack {
		target = r.End
	}
	if span = target - r.time; math.Abs(span-r.Every) <= slack {
		span = r.Every
	}
	return target, span
}

func (r *run) frame() (*Frame, error) {
	r.collect()
	fields := make([]Field, len(r.logarithmic))
	for v, values := range r.stepper.Values() {
		fields[v] = Field{values, r.logarithmic[v]}
	}
	f, err := NewFrame(r.time, r.domain, fields)
	if err != nil {
		return nil, &BlowUp{r.time, r.result.Last, true,
			"it overflows; check the signs in the equations, or end the run earlier"}
	}
	return f, nil
}

func (r *run) warn(kind int, message string) {
	if !r.warned[kind] && r.Warn != nil {
		r.Warn(message)
	}
	r.warned[kind] = true
}
