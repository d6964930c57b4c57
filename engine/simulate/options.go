// Package simulate integrates a PDE in time, in one or two dimensions, by exponential time
// differencing on a Fourier, cosine or sine grid. docs/simulation.md gives the method and its limits.
package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/etd"
	"github.com/rpslua/rpslua/engine/internal/fft"
	"github.com/rpslua/rpslua/engine/model"
)

// Scheme names a scheme of Cox and Matthews (2002).
type Scheme string

// The schemes.
const (
	ETD4RK Scheme = "etd4rk"
	ETD2RK Scheme = "etd2rk"
	ETD2   Scheme = "etd2" // two-step
)

var schemes = map[Scheme]*etd.Scheme{ETD4RK: etd.RungeKutta4, ETD2RK: etd.RungeKutta2, ETD2: etd.TwoStep}

// Coordinates says whether a model's positive variables are replaced by their logarithms.
type Coordinates string

// The coordinates. If none are given, logarithms are used once the densities are too deep for
// linear coordinates.
const (
	Linear Coordinates = "linear"
	Log    Coordinates = "log"
)

// DefaultMaxBytes is the memory that a run may take if no limit is given.
const DefaultMaxBytes = 16 << 30

// Options describes a run. A zero value means the default. Callbacks run on the caller's goroutine.
type Options struct {
	// Params holds the model's parameters.
	Params []float64
	// Domain is the box. A frame brings its own. Without a Grid one is chosen, and changed as the
	// solution and the terms need: the frames of the run may then differ in their numbers of points.
	Domain

	// From is a frame to go on from, at its time.
	From *Frame
	// Initial, in place of From, fills in the state at a point at t = 0. For the variables marked
	// in InitialLogarithms it gives logarithms.
	Initial           func(state []float64, x, y float64) error
	InitialLogarithms []bool
	// Noise multiplies each initial value by a random number within 1 ± Noise. A variable that is
	// zero everywhere, and not positive, becomes random within ± Noise. Noise that rounding
	// would absorb is raised, with a warning.
	Noise float64
	Seed  uint64

	// End is the time to stop at. Frames are taken at the start, at multiples of Every and at End.
	End, Every float64
	// Step is the longest step: the time between two frames is divided evenly. Without it, or
	// where a highest derivative has a variable coefficient, the steps keep the relative error of
	// each 32 below Tolerance.
	Step, Tolerance float64

	Scheme      Scheme
	Coordinates Coordinates
	Threads     int
	MaxBytes    int64

	// OnFrame stops the run by returning false or an error.
	OnFrame func(*Frame) (bool, error)
	// Progress is told the time reached, at least every 32 steps.
	Progress func(t float64)
	// Warn is told each kind of doubt once.
	Warn func(message string)
}

// complete fills in the defaults, and checks what can be checked without the initial data.
func (o *Options) complete(m *model.Model) error {
	if m == nil {
		return errors.New("the model is nil")
	}
	if err := m.Check(); err != nil {
		return err
	}
	if m.Kind != model.PDE {
		return errors.New("only a PDE is simulated on a grid")
	}
	if o.Params == nil {
		o.Params = m.Defaults
	}
	if err := o.completeStart(m); err != nil {
		return err
	}
	o.Boundary, o.Scheme = cmp.Or(o.Boundary, Periodic), cmp.Or(o.Scheme, ETD4RK)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	if err := cmp.Or(o.check(), o.checkTimes(), o.checkChoices(m)); err != nil {
		return err
	}
	return o.checkGrid()
}

func (o *Options) completeStart(m *model.Model) error {
	switch {
	case (o.From == nil) == (o.Initial == nil):
		return errors.New("give `initial`: one state, function, frame or wave")
	case o.InitialLogarithms != nil && len(o.InitialLogarithms) != len(m.Vars):
		return fmt.Errorf("`initial` describes %d variables, but the model has %d", len(o.InitialLogarithms), len(m.Vars))
	case o.From == nil:
		return nil
	case o.From.Variables() != len(m.Vars):
		return fmt.Errorf("the frame in `initial` has %d variables, but the model has %d", o.From.Variables(), len(m.Vars))
	case len(o.Size) != 0 && !slices.Equal(o.Size, o.From.domain.Size):
		return fmt.Errorf("the frame in `initial` has size %s: leave `size` out, or give `initial` as a function that fills the new box", written(o.From.domain.Size))
	}
	o.Size, o.Boundary = o.From.domain.Size, cmp.Or(o.Boundary, o.From.domain.Boundary)
	return nil
}

func (o *Options) start() float64 {
	if o.From != nil {
		return o.From.time
	}
	return 0
}

// maxCount bounds the numbers of steps and frames, so that times stay distinct.
const maxCount = 1e13

// minDuration keeps the shortest steps clear of underflow.
const minDuration = 1e-280

func (o *Options) checkTimes() error {
	if !finite(o.End) || o.End < o.start() {
		return fmt.Errorf("`t_end` is %g, but must be finite and no earlier than the start, t = %g", o.End, o.start())
	}
	if duration := o.End - o.start(); duration > 0 && duration < minDuration {
		return fmt.Errorf("`t_end` is only %g after the start, which is too short to divide into steps: rescale time", duration)
	}
	for i, length := range []float64{o.Step, o.Every} {
		name := []string{"dt", "every"}[i]
		if !finite(length) || length < 0 {
			return fmt.Errorf("`%s` must be positive and finite, not %g", name, length)
		}
		if length > 0 && max(o.End, -o.start())/length > maxCount {
			return fmt.Errorf("`%s` = %g is too short ever to reach `t_end` = %g", name, length, o.End)
		}
	}
	return nil
}

func (o *Options) checkChoices(m *model.Model) error {
	switch {
	case len(o.Params) < len(m.Params) || slices.ContainsFunc(o.Params, func(p float64) bool { return !finite(p) }):
		return fmt.Errorf("`params` must give a finite value to each of the model's %d parameters", len(m.Params))
	case schemes[o.Scheme] == nil:
		return fmt.Errorf("`scheme` must be \"etd4rk\", \"etd2rk\" or \"etd2\", not %q", o.Scheme)
	case o.Coordinates != "" && o.Coordinates != Linear && o.Coordinates != Log:
		return fmt.Errorf("`coordinates` must be \"linear\" or \"log\", not %q", o.Coordinates)
	case o.Coordinates == Log && o.Boundary == Dirichlet:
		return errors.New("with `boundary` = \"dirichlet\" the variables are 0 on the sides, and have no logarithms: " +
			"leave `coordinates` out")
	case !(o.Noise >= 0 && o.Noise < 1):
		return fmt.Errorf("`noise` is a relative size, at least 0 and below 1, not %g", o.Noise)
	case o.Tolerance != 0 && !(o.Tolerance >= 1e-13 && o.Tolerance < 1):
		return fmt.Errorf("`tol` must be at least 1e-13 and below 1, not %g", o.Tolerance)
	case o.Threads < 0:
		return fmt.Errorf("`threads` must be at least 1, not %d", o.Threads)
	case o.MaxBytes < 0:
		return fmt.Errorf("the limit on memory cannot be negative, as %d is", o.MaxBytes)
	case len(o.Size) == 1 && m.Uses(expr.Y):
		return errors.New("the equations depend on y: give `size` as two lengths")
	}
	return nil
}

func (o *Options) checkGrid() error {
	if err := checkMemory(o.Domain, 4, o.MaxBytes); err != nil {
		return err
	}
	for _, n := range o.Grid {
		if !fft.Good(n) {
			return fmt.Errorf("`grid` cannot have %d points along a side: use %d or %d, whose only factors are 2, 3 and 5", n, fft.Below(n), fft.Above(n))
		}
	}
	return nil
}

// maxSide bounds the points along a side, whatever the memory.
const maxSide = 1 << 26

// checkMemory refuses a grid on which so many fields do not fit.
func checkMemory(d Domain, fields float64, limit int64) error {
	limit = cmp.Or(limit, DefaultMaxBytes)
	shape := d.shape()
	bytes := 8 * fields * d.points()
	if len(d.Grid) == 2 { // arrays are padded to whole tiles
		bytes = 8 * fields * (float64(shape[0]) + 16) * (float64(shape[1]) + 16)
	}
	if bytes > float64(limit) {
		return fmt.Errorf("a `grid` of %s needs at least %.3g GB of memory, and the limit is %.3g GB: use a coarser `grid` or a smaller `size`, or raise --max-memory", written(d.Grid), bytes/1e9, float64(limit)/1e9)
	}
	if max(shape[0], shape[1]) > maxSide {
		return fmt.Errorf("a `grid` of %s has more than %d points along a side: use a coarser `grid` or a smaller `size`", written(d.Grid), maxSide)
	}
	return nil
}
