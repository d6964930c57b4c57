// Package model holds a model as its user wrote it, and derives the equations that the solvers need.
package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/rpslua/rpslua/engine/expr"
)

// Kind says which sort of equation a model is.
type Kind string

// The kinds of model.
const (
	ODE Kind = "ode" // u' = f(u, p, t)
	BVP Kind = "bvp" // u' = f(u, p, x), with boundary and integral conditions
	PDE Kind = "pde" // u_t = f(u, u_x, …, p)
)

// Model is a system of equations. It must not be changed once it is in use, and is then safe for
// concurrent use.
type Model struct {
	Kind         Kind
	Vars, Params []string
	// Defaults holds the values of the parameters, and Near a guess of a steady state.
	Defaults, Near []float64
	// Positive marks the variables that may be replaced by their logarithms.
	Positive []bool
	// Rates has one expression for each variable.
	Rates []*expr.Node
	// Boundary has residuals in the variables at the left end, followed by those at the right.
	// The integrals of the Integrands over the Interval vanish.
	Boundary, Integrands []*expr.Node
	Interval             [2]float64

	lock      sync.Mutex
	forms     map[string]*Form
	once      sync.Once
	conserved [][]float64
	checked   sync.Once
	flaw      error
	inspected sync.Once
	uses      [expr.T + 1]bool
	kinked    bool
}

// Slot names a number that the derived equations take after the model's own parameters.
type Slot int

// The slots. After them come, for each conservation law, its mean and a source that vanishes.
const (
	Length    Slot = iota // the period, wavelength or length of the domain
	Speed                 // of the frame
	Unfolding             // the size of a forcing that unfolds a branch point
	Shift                 // the reciprocal of a step in pseudo-time
	Decay                 // the exponent of a pushed front's tail
	slots
)

// Index is the position of a slot among all parameters.
func (m *Model) Index(slot Slot) int { return len(m.Params) + int(slot) }

// Mean is the position of the mean of a conserved quantity. That of its source follows.
func (m *Model) Mean(law int) int { return m.Index(slots) + 2*law }

// Width is the number of parameters, with all slots.
func (m *Model) Width() int { return m.Mean(len(m.Conserved())) }

// Uses reports whether the equations depend explicitly on an independent variable.
func (m *Model) Uses(axis expr.Axis) bool {
	m.inspect()
	return m.uses[axis]
}

// Kinked reports whether the Jacobian may jump, as it does through abs, min, max or ifelse.
func (m *Model) Kinked() bool {
	m.inspect()
	return m.kinked
}

func (m *Model) inspect() {
	m.inspected.Do(func() {
		for axis := range m.uses {
			m.uses[axis] = expr.Uses(m.Rates, expr.Axis(axis))
		}
		m.kinked = expr.Kinked(m.Rates)
	})
}

// form derives a form once.
func (m *Model) form(name string, choices []Role, derive func(g *expr.Graph) *Form) *Form {
	m.Conserved()
	m.lock.Lock()
	defer m.lock.Unlock()
	key := fmt.Sprint(name, choices)
	if m.forms == nil {
		m.forms = map[string]*Form{}
	}
	if m.forms[key] == nil {
		m.forms[key] = derive(expr.NewGraph())
	}
	return m.forms[key]
}

// somewhere gives a reproducible point in general position, at which most models are finite.
// With a nil list of parameters these are in general position too.
func (m *Model) somewhere(seed int, params []float64) expr.Point {
	random := func(a, b int) float64 {
		return 0.1 + 0.8*rand.New(rand.NewPCG(uint64(seed), uint64(64*a+b))).Float64()
	}
	for j := len(params); j < len(m.Params); j++ {
		params = append(params, (m.Defaults[j]+0.01*math.Copysign(1, m.Defaults[j]))*(0.5+random(j, 63)))
	}
	return expr.Point{Var: random, Params: params, Coordinates: [3]float64{random(0, 60), random(0, 61), random(0, 62)}}
}

// wavenumbers are those at which equations are sampled, since at any one the terms of some order swamp the others.
var wavenumbers = []float64{1, 1e-3, 1e3, 1e-6, 1e6, 1e-9, 1e9}

// stretched gives a point whose derivatives are those of a function that changes at a rate.
func stretched(point expr.Point, rate float64) expr.Point {
	values := point.Var
	point.Var = func(v, order int) float64 { return values(v, order) * math.Pow(rate, float64(order)) }
	return point
}

// Mirrored reports whether x → −x maps solutions to solutions at these parameters.
func (m *Model) Mirrored(params []float64) bool {
	rates := expr.NewGraph().OnLine(m.Rates)
	for seed, rate := range wavenumbers {
		point := m.somewhere(seed, params)
		mirrored := stretched(point, -rate).Eval(rates)
		for i, value := range stretched(point, rate).Eval(rates) {
			if math.Abs(value-mirrored[i]) > 1e-14*math.Abs(value) {
				return false
			}
		}
	}
	return true
}
