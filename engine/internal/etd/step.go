package etd

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// source is one block that a stage reads: of the state (rate −1) or of an N_j.
type source struct{ rate, variable int }

// product is a table times a source. For the imaginary part of a table, the source has its real
// and imaginary parts exchanged.
type product struct {
	operator, table int
	source
	imaginary bool
}

// program is a stage spelt out for these equations.
type program struct {
	at       float64
	rate     int  // the N_j that it evaluates
	keep     bool // which later stages need
	last     bool
	products [][]product // by variable
	coupled  []bool      // its new value may not overwrite the old at once
}

func (s *Stepper) compile(scheme *Scheme) []program {
	var programs []program
	for i, stage := range scheme.stages {
		last := i == len(scheme.stages)-1
		p := program{stage.at, i, i == 0 || !last, last, make([][]product, s.Variables), make([]bool, s.Variables)}
		for o, op := range s.operators {
			for _, group := range op.groups {
				for j, w := range append([]weight{stage.state}, stage.rates...) {
					for entry := range op.size * op.size {
						to, from := group[entry/op.size], group[entry%op.size]
						p.coupled[to] = op.size > 1 || op.parts > 1
						for part := 0; part < op.parts && w != (weight{}) && (j == 0 || s.fluxesOf[from] != nil); part++ {
							table := op.index(slices.Index(s.weights, w), entry, part)
							p.products[to] = append(p.products[to], product{o, table, source{j - 1, from}, part == 1})
						}
					}
				}
			}
		}
		programs = append(programs, p)
	}
	return programs
}

// Confine keeps the times at which N is evaluated between two, so that steps which begin or end at a
// switch see only their own side of it.
func (s *Stepper) Confine(from, to float64) { s.window = [2]float64{from, to} }

// Forget makes a two-step scheme start anew, as it must after a jump in N.
func (s *Stepper) Forget() { s.remembers = false }

// Advance takes so many steps of length h from time t, and returns how many it took. It stops
// early, with the state of that moment, if the context ends; and with finite false at the step
// that makes the state NaN or infinite.
func (s *Stepper) Advance(ctx context.Context, t, h float64, steps int) (taken int, finite bool) {
	finite = true
	simd.WithoutDenormals(func() {
		s.useStep(ctx, h)
		for taken < steps && finite && s.step(ctx, t+float64(taken)*h, h) {
			taken++
			for _, u := range s.state {
				finite = finite && math.Abs(u[0]) <= math.MaxFloat64 // a NaN anywhere reaches the mean
			}
		}
	})
	return taken, finite
}

func (s *Stepper) step(ctx context.Context, t, h float64) (completed bool) {
	scheme := s.Scheme
	if scheme.starter != nil && !s.remembers {
		scheme = scheme.starter
	}
	programs := s.programs[scheme]
	for i := range programs {
		if ctx.Err() != nil {
			s.prime()
			return false
		}
		s.current, s.time = &programs[i], min(max(t+programs[i].at*h, s.window[0]), s.window[1])
		if s.averages != nil {
			s.averages.update(s)
		}
		if len(s.fluxes) > 0 {
			s.pool.each(s.plan.Bands, s.tasks.rows)
		}
		s.pool.each(s.plan.Blocks, s.tasks.columns)
	}
	if s.Scheme.starter != nil {
		s.rates[0], s.rates[1], s.remembers = s.rates[1], s.rates[0], true
	}
	return true
}

// rows takes one band from jets to fluxes while it is in the cache.
func (s *Stepper) rows(w *worker, band int) {
	for j := range s.jets {
		s.plan.InverseRows(w.bands[j], s.work[j], band, w.scratch)
	}
	s.fixedBands(w.inputs[len(s.jets):], band)
	if s.averages != nil {
		s.averages.evaluate(s, w, band)
	}
	w.reaction.Run(w.bands, w.inputs, s.time)
	if s.averages != nil {
		s.averages.replace(s, w, band)
	}
	for f := range s.fluxes {
		s.plan.ForwardRows(s.work[f], w.bands[f], band, w.scratch)
	}
}

// prime makes the work arrays agree with a state that no step has led to.
func (s *Stepper) prime() {
	s.remembers = false
	simd.WithoutDenormals(func() { s.pool.each(s.plan.Blocks, s.tasks.prime) })
}

func (s *Stepper) primeBlock(w *worker, block int) {
	for v, u := range s.state {
		s.spread(w, s.plan.Block(u, block), v, block)
	}
}
