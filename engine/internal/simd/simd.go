// Package simd holds the vector kernels of time stepping and of small matrix products. Each has a portable form, and on amd64
// forms for AVX2 with FMA and for AVX-512, which are generated in ../asm and chosen at run time.
// The build tag purego leaves the assembly out.
//
// Kernels work on cells of 16 numbers. Where these are complex, a cell has eight real parts and
// then eight imaginary parts: one value from each of eight independent sequences.
package simd

// Cell is the number of float64 in a cell, and Lanes the number of complex numbers.
const (
	Cell  = 16
	Lanes = 8
)

// Level is a set of kernels.
type Level int

// The levels. A processor that has one has those before it.
const (
	Portable Level = iota
	AVX2
	AVX512
)

func (l Level) String() string { return [...]string{"portable", "AVX2", "AVX-512"}[l] }

var level = best()

// AtEachLevel calls f once with each set of kernels that the processor has. It is for tests and
// benchmarks: nothing else may use the kernels meanwhile.
func AtEachLevel(f func(Level)) {
	defer func() { level = best() }()
	for level = Portable; level <= best(); level++ {
		f(level)
	}
}

// HasRadix8 reports whether a Pass of this span may have radix 8. It may always have 2, 3, 4 or 5.
func HasRadix8(span int) bool { return level == AVX512 || level == AVX2 && span == 1 }

// Pass is one round of butterflies of a Fourier transform. Its cells come in groups of
// Radix·Span, and a butterfly joins cells that are Span apart.
type Pass struct {
	Radix, Span int
	// Twiddles holds exp(−2πi·j·leg/(Radix·Span)) for each j < Span and 0 < leg < Radix.
	Twiddles []complex128
}

// Wishes lists memory that will be wanted soon. Passes fetch it while they compute, so that the
// arithmetic and the waiting for memory overlap.
type Wishes struct {
	list [8][]float64
	next int
	end  int
}

// Reset empties the list.
func (w *Wishes) Reset() { w.next, w.end = 0, 0 }

// Add appends to the list, if there is room.
func (w *Wishes) Add(wish []float64) {
	if w.end < len(w.list) {
		w.list[w.end] = wish
		w.end++
	}
}

// Pair names the cells Z[k] and Z[−k] of a transform, and the cells P and Q that they fold into:
//
//	P + iQ = 2w·Z[k],  P − iQ = 2w̄·Z[−k].
//
// Both are real transforms of the real and of the imaginary part of the sequence. The positions
// count float64. The assembly knows this layout, and does not check them.
type Pair struct {
	Plus, Minus, P, Q int64
	W                 complex128
}

// Term is a product of weights and values. There is either a weight for each value or, with half
// as many, one for each complex value. The assembly knows this layout.
type Term struct{ Weights, Values []float64 }

// maxTerms is the number of terms that one kernel sums.
const maxTerms = 5

// Combine sets dst to the sum of the terms, whose weights are all of one kind. The values of the
// first term may be dst itself.
func Combine(dst []float64, terms []Term) {
	if len(terms) == 0 {
		clear(dst)
		return
	}
	for _, t := range terms {
		if len(t.Values) != len(dst) || len(t.Weights) != len(terms[0].Weights) || len(t.Weights) != len(dst) && 2*len(t.Weights) != len(dst) {
			panic("simd: terms of unequal lengths")
		}
	}
	if len(terms) <= maxTerms {
		combine(dst, terms)
		return
	}
	combine(dst, terms[:maxTerms])
	var part [32 * Cell]float64
	var pieces [maxTerms]Term
	share := len(dst) / len(terms[0].Weights)
	for from := 0; from < len(dst); from += len(part) {
		to := min(from+len(part), len(dst))
		for first := maxTerms; first < len(terms); first += maxTerms {
			count := min(maxTerms, len(terms)-first)
			for i, t := range terms[first : first+count] {
				pieces[i] = Term{t.Weights[from/share : to/share], t.Values[from:to]}
			}
			combine(part[:to-from], pieces[:count])
			Add(dst[from:to], dst[from:to], part[:to-from])
		}
	}
}

// Exchange copies src to dst with each run of so many numbers exchanged with its neighbour:
// Lanes exchanges real and imaginary parts, Cell neighbouring cells, and their sum does both.
func Exchange(dst, src []float64, run int) {
	for i := 0; i < len(dst); i += Lanes {
		*lanes(dst, i) = *lanes(src, i^run)
	}
}

func lanes(x []float64, at int) *[Lanes]float64 { return (*[Lanes]float64)(x[at:]) }
