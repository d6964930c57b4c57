package etd

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/fft"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

// Marks of the numbers in a spectrum.
const (
	highInX = 1 << iota // among the highest fifth of the modes kept
	highInY
	dropped
	low = dropped + 1 // among the lowest twentieth along both axes
)

func (s *Stepper) markModes() {
	s.marks, s.twins = make([]uint8, s.plan.Blocks*s.plan.BlockSize), make([][]fft.Twin, s.plan.Blocks)
	s.pool.each(s.plan.Blocks, func(_ *worker, block int) {
		s.twins[block] = s.plan.Twins(block)
		marks := s.marks[block*s.plan.BlockSize:][:s.plan.BlockSize]
		for at := range marks {
			m := s.mode(block, at)
			for axis := range 2 {
				if s.height(m, axis) > 0.8 {
					marks[at] |= highInX << axis
				}
			}
			if max(s.height(m, 0), s.height(m, 1)) <= 0.05 {
				marks[at] = low
			}
			if !s.kept(m) {
				marks[at] = dropped
			}
		}
	})
}

// Norms describes a variable by its spectrum. All but the mean are root mean squares, to within a
// factor of two. A sine series is all variation.
type Norms struct {
	Mean, Variation float64
	// Tail is the part in the highest fifth of the modes along each axis.
	Tail [2]float64
	// Low is the part in the lowest twentieth along both axes.
	Low float64
}

// Norms measures a variable. The result does not depend on the number of threads.
func (s *Stepper) Norms(variable int) Norms { return s.norms(s.state[variable], nil) }

// NormsOf measures a variable of a saved state.
func (s *Stepper) NormsOf(saved []float64) Norms { return s.norms(saved, nil) }

// Distance measures the difference between a variable and what it is in a saved state.
func (s *Stepper) Distance(variable int, saved State) Norms {
	return s.norms(s.state[variable], saved[variable])
}

func (s *Stepper) norms(u, reference []float64) Norms {
	// Measure in units of the field's size, lest the squares of a tiny density underflow, or those of
	// a vast one overflow. The lowest modes show that size, but of sines they are scattered.
	unit := dense.MaxAbs(u[:min(len(u), 4*simd.Cell)])
	if s.Sines {
		unit = dense.MaxAbs(u)
	}
	if unit == 0 || unit > 1e-100 && unit < 1e100 {
		unit = 1
	}
	s.measured.u, s.measured.reference, s.measured.scale = u, reference, 1/max(unit, 1e-300)
	simd.WithoutDenormals(func() { s.pool.each(s.plan.Blocks, s.tasks.measure) })
	var total [low + 1]float64
	for _, sums := range s.measured.sums {
		for mark, sum := range sums {
			total[mark] += sum
		}
	}
	size := func(sum float64) float64 { return math.Sqrt(2*sum) / s.measured.scale }
	both := total[highInX|highInY]
	n := Norms{
		Mean: u[0], Variation: size(total[low] + total[0] + total[highInX] + total[highInY] + both),
		Tail: [2]float64{size(total[highInX] + both), size(total[highInY] + both)}, Low: size(total[low]),
	}
	if reference != nil {
		n.Mean -= reference[0]
	}
	if s.Sines {
		n.Mean = 0
	}
	return n
}

// measurement is the job of summing squares by mark, block by block.
type measurement struct {
	u, reference []float64
	scale        float64
	sums         [][low + 1]float64
	profiles     []binSums
}

func (s *Stepper) measure(w *worker, block int) {
	job, x := &s.measured, w.exchanged[0]
	u := s.plan.Block(job.u, block)
	if job.reference != nil {
		simd.Sub(x, u, s.plan.Block(job.reference, block))
		u = x
	}
	simd.Affine(x, u, job.scale, 0)
	simd.Mul(x, x, x)
	if block == 0 && !s.Sines {
		x[0] = 0 // the mean
	}
	var sums [4][8]float64 // four at a time, so that no addition waits for the last
	for at, mark := range s.marks[block*len(x):][:len(x)] {
		sums[at&3][mark&7] += x[at]
	}
	for mark := range job.sums[block] {
		job.sums[block][mark] = sums[0][mark] + sums[1][mark] + sums[2][mark] + sums[3][mark]
	}
}

// Range returns the least and greatest values of a variable on the grid. Of a sine series the signs
// alternate, so only the greater magnitude of the two is right.
func (s *Stepper) Range(variable int) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for _, w := range s.pool.workers {
		w.least, w.most = least, most
	}
	s.measured.u = s.work[variable]
	simd.WithoutDenormals(func() { s.pool.each(s.plan.Bands, s.tasks.extremes) })
	for _, w := range s.pool.workers {
		least, most = min(least, w.least), max(most, w.most)
	}
	return least, most
}

func (s *Stepper) extremes(w *worker, band int) {
	values, rows := w.bands[0], s.plan.Rows(band)
	s.plan.InverseRows(values, s.measured.u, band, w.scratch)
	least, most := w.least, w.most
	for at := 0; at < len(values); at += simd.Cell {
		for _, x := range values[at : at+rows] {
			if x < least {
				least = x
			}
			if x > most {
				most = x
			}
		}
	}
	w.least, w.most = least, most
}
