package etd

import (
	"slices"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// canSeparate reports whether each variable can go through a block before the next begins: L does
// not couple them, and no jet overwrites a flux that is still to be read.
func (s *Stepper) canSeparate() bool {
	for f, flux := range s.Split.Fluxes {
		if f < len(s.jets) && s.Split.Jets[f].Var < flux.Equation {
			return false
		}
	}
	return !slices.ContainsFunc(s.operators, func(op *operator) bool { return op.size > 1 })
}

// columns takes one block from fluxes to the next jets while it is in the cache.
func (s *Stepper) columns(w *worker, block int) {
	p := s.current
	if !s.separable {
		for v := range s.Variables {
			s.sumFluxes(w, v, block)
		}
	}
	for v := range s.Variables {
		if v+1 < s.Variables {
			s.wish(w, v+1, block)
		} else {
			s.wish(w, 0, block+len(s.pool.workers))
		}
		if s.separable {
			s.sumFluxes(w, v, block)
		}
		s.spread(w, s.combine(w, v, block), v, block)
	}
	for v, coupled := range p.coupled {
		if p.last && coupled {
			copy(s.plan.Block(s.state[v], block), w.next[v])
		}
	}
}

// wish asks for what a variable will need of a block.
func (s *Stepper) wish(w *worker, variable, block int) {
	ahead := &w.scratch.Ahead
	if ahead.Reset(); !s.plan.Large() || block >= s.plan.Blocks {
		return
	}
	for _, f := range s.fluxesOf[variable] {
		ahead.Add(s.plan.Columns(s.work[f], block))
	}
	for _, product := range slices.Backward(s.current.products[variable]) {
		if product.rate != s.current.rate || s.current.keep {
			ahead.Add(s.read(w, product.source, block))
		}
	}
}

// combine returns one block of a variable's next value.
func (s *Stepper) combine(w *worker, variable, block int) []float64 {
	p, next := s.current, w.next[s.own(variable)]
	if p.last && !p.coupled[variable] {
		next = s.plan.Block(s.state[variable], block)
	} else if p.last {
		next = w.next[variable]
	}
	terms, size, used := w.terms[:len(p.products[variable])], s.plan.BlockSize>>(s.share-1), 0
	for i := range terms {
		product := &p.products[variable][i]
		values := s.read(w, product.source, block)
		if product.imaginary {
			simd.Exchange(w.exchanged[used], values, simd.Lanes)
			values = w.exchanged[used]
			used++
		}
		terms[i].Weights, terms[i].Values = s.tables[0].values[product.operator][product.table][block*size:][:size], values
	}
	simd.Combine(next, terms)
	if p.last {
		for _, twin := range s.twins[block] {
			next[twin.Copy] = twin.Factor * next[twin.Original]
		}
	}
	return next
}

// own is the scratch block of a variable. Separate variables share one, which stays in the cache.
func (s *Stepper) own(variable int) int {
	if s.separable {
		return 0
	}
	return variable
}

func (s *Stepper) read(w *worker, from source, block int) []float64 {
	switch {
	case from.rate < 0:
		return s.plan.Block(s.state[from.variable], block)
	case from.rate == s.current.rate && !s.current.keep:
		return w.rates[s.own(from.variable)]
	}
	return s.plan.Block(s.rates[from.rate][from.variable], block)
}

// sumFluxes computes one block of N for an equation.
func (s *Stepper) sumFluxes(w *worker, equation, block int) {
	list, rate := s.fluxesOf[equation], s.read(w, source{s.current.rate, equation}, block)
	if len(list) == 0 {
		return
	}
	if len(list) == 1 && s.fluxes[list[0]].weights == nil {
		s.plan.ForwardColumns(rate, s.work[list[0]], block, w.scratch)
		return
	}
	terms := w.terms[:0]
	for i, f := range list {
		s.plan.ForwardColumns(w.fluxes[i], s.work[f], block, w.scratch)
		if s.fluxes[f].weights == nil {
			terms = append(terms, simd.Term{Weights: s.ones, Values: w.fluxes[i]})
		} else {
			terms = append(terms, s.fluxes[f].term(w.fluxes[i], w.exchanged[i], block))
		}
	}
	simd.Combine(rate, terms)
}

// spread transforms one block of a variable, and of its derivatives, into the work arrays.
func (s *Stepper) spread(w *worker, modes []float64, variable, block int) {
	s.plan.InverseColumns(s.work[variable], modes, block, w.scratch)
	for j := s.Variables; j < len(s.jets); j++ {
		if s.Split.Jets[j].Var == variable {
			scratch := w.exchanged[0]
			simd.Combine(scratch, append(w.terms[:0], s.jets[j].term(modes, scratch, block)))
			s.plan.InverseColumns(s.work[j], scratch, block, w.scratch)
		}
	}
}
