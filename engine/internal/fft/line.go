// Package fft computes real Fourier and cosine transforms in one and two dimensions, for sizes
// whose factors are 2, 3 and 5. It serves pseudo-spectral methods, which do not mind in what order
// points and modes come, and so it never sorts them.
package fft

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// Good reports whether n has no prime factors but 2, 3 and 5.
func Good(n int) bool {
	for _, p := range []int{2, 3, 5} {
		for n > 1 && n%p == 0 {
			n /= p
		}
	}
	return n == 1
}

// Above returns the least good size that is at least n.
func Above(n int) int {
	for !Good(n) {
		n++
	}
	return n
}

// Below returns the greatest good size that is at most n ≥ 1.
func Below(n int) int {
	for !Good(n) {
		n--
	}
	return n
}

// cached is the number of cells that fit in the first-level cache with room to spare.
const cached = 192

// line is the complex transform of a sequence of cells, by decimation in frequency. The modes
// come out in digit-reversed order, which is how the inverse takes them.
type line struct {
	passes []simd.Pass
	mode   []int // at each position
	place  []int // of each mode
}

func newLine(n int) *line {
	l := &line{mode: make([]int, n), place: make([]int, n)}
	for rest := n; rest > 1; {
		radix := nextRadix(rest)
		pass := simd.Pass{Radix: radix, Span: rest / radix}
		for j := range pass.Span {
			for leg := 1; leg < radix; leg++ {
				pass.Twiddles = append(pass.Twiddles, root(j*leg, rest))
			}
		}
		l.passes = append(l.passes, pass)
		rest /= radix
	}
	for k := range n {
		digits := k
		for _, pass := range l.passes {
			l.place[k] += digits % pass.Radix * pass.Span
			digits /= pass.Radix
		}
		l.mode[l.place[k]] = k
	}
	return l
}

func nextRadix(n int) int {
	switch {
	case n%5 == 0:
		return 5
	case n%3 == 0:
		return 3
	case n%8 == 0 && n != 16 && simd.HasRadix8(n/8):
		return 8
	case n%4 == 0:
		return 4
	}
	return 2
}

// root returns exp(−2πik/n). Whole quarter turns are exact.
func root(k, n int) complex128 {
	quarters := (8*k + n) / (2 * n)
	sin, cos := math.Sincos(math.Pi / 2 * float64(4*k-quarters*n) / float64(n))
	return complex(cos, -sin) * [...]complex128{1, -1i, -1, 1i}[quarters%4]
}

// forward transforms src into dst, which may be src. Long sequences go depth first.
func forward(passes []simd.Pass, dst, src []float64, ahead *simd.Wishes) {
	if len(passes) == 0 {
		copy(dst, src)
		return
	}
	passes[0].Forward(dst, src, ahead)
	if len(dst) <= cached*simd.Cell {
		for i := 1; i < len(passes); i++ {
			passes[i].Forward(dst, dst, ahead)
		}
		return
	}
	for size := passes[0].Span * simd.Cell; len(dst) > 0; dst = dst[size:] {
		forward(passes[1:], dst[:size], dst[:size], ahead)
	}
}

// inverse undoes forward, but for a factor of the length.
func inverse(passes []simd.Pass, dst, src []float64, ahead *simd.Wishes) {
	switch {
	case len(passes) == 0:
		copy(dst, src)
	case len(dst) <= cached*simd.Cell:
		for i := len(passes) - 1; i >= 0; i-- {
			passes[i].Inverse(dst, src, ahead)
			src = dst
		}
	default:
		for at, size := 0, passes[0].Span*simd.Cell; at < len(dst); at += size {
			inverse(passes[1:], dst[at:at+size], src[at:at+size], ahead)
		}
		passes[0].Inverse(dst, dst, ahead)
	}
}

// pair folds the modes ±k into the cells p and q.
func (l *line) pair(k, p, q int, w complex128) simd.Pair {
	n := len(l.place)
	return simd.Pair{
		Plus: int64(l.place[k] * simd.Cell), Minus: int64(l.place[(n-k)%n] * simd.Cell),
		P: int64(p * simd.Cell), Q: int64(q * simd.Cell), W: w,
	}
}
