package etd

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// Bins is the number of equal parts into which a Profile divides the modes that are kept.
const Bins = 40

// Profile holds, along each axis, the sum of the amplitudes of the modes in each bin, from the lowest
// wavenumbers to the highest. The mean is left out. Such a sum bounds what its modes add at any
// point, so it shows a local error that a root mean square would dilute.
type Profile [2][Bins]float64

// Profile measures a variable. The result does not depend on the number of threads.
func (s *Stepper) Profile(variable int) (total Profile) {
	if s.bins == nil {
		s.sortIntoBins()
	}
	s.measured.u = s.state[variable]
	simd.WithoutDenormals(func() { s.pool.each(s.plan.Blocks, s.tasks.profile) })
	for i := range s.measured.profiles {
		for axis := range total {
			for bin, sum := range s.measured.profiles[i][axis][:Bins] {
				total[axis][bin] += 2 * sum
			}
		}
	}
	return total
}

// noBin is that of the numbers which do not count. It is all ones in binary, so that as a mask it
// spares the checks of an index.
const noBin = 63

type binSums [2][noBin + 1]float64

func (s *Stepper) sortIntoBins() {
	s.bins, s.measured.profiles = make([][2]uint8, len(s.marks)), make([]binSums, s.plan.Blocks)
	s.tasks.profile = s.profile
	s.pool.each(s.plan.Blocks, func(_ *worker, block int) {
		bins := s.bins[block*s.plan.BlockSize:][:s.plan.BlockSize]
		for at := range bins {
			m := s.mode(block, at)
			bins[at] = [2]uint8{noBin, noBin}
			for axis := 0; axis < 2 && s.kept(m) && m.Index != [2]int{}; axis++ {
				bins[at][axis] = uint8(max(0, math.Ceil(Bins*s.height(m, axis))-1))
			}
		}
	})
}

func (s *Stepper) profile(_ *worker, block int) {
	u := s.plan.Block(s.measured.u, block)
	var sums [4]binSums // four at a time, so that no addition waits for the last
	for at, bins := range s.bins[block*len(u):][:len(u)] {
		size := math.Abs(u[at])
		sums[at&3][0][bins[0]&noBin] += size
		sums[at&3][1][bins[1]&noBin] += size
	}
	total := &s.measured.profiles[block]
	for axis := range total {
		for bin := range Bins {
			total[axis][bin] = sums[0][axis][bin] + sums[1][axis][bin] + sums[2][axis][bin] + sums[3][axis][bin]
		}
	}
}
