//go:build !purego

package simd

// combine calls its kernels by name: through a table, their arguments would escape to the heap.
func combine(dst []float64, terms []Term) {
	y, list, bytes := &dst[0], &terms[0].Weights, 8*len(terms[0].Weights)
	shared := len(terms[0].Weights) < len(dst)
	switch {
	case level == Portable:
		combinePortable(dst, terms)
	case level == AVX512 && shared:
		switch len(terms) {
		case 1:
			combineShared1AVX512(y, list, bytes)
		case 2:
			combineShared2AVX512(y, list, bytes)
		case 3:
			combineShared3AVX512(y, list, bytes)
		case 4:
			combineShared4AVX512(y, list, bytes)
		case 5:
			combineShared5AVX512(y, list, bytes)
		}
	case level == AVX512:
		switch len(terms) {
		case 1:
			combine1AVX512(y, list, bytes)
		case 2:
			combine2AVX512(y, list, bytes)
		case 3:
			combine3AVX512(y, list, bytes)
		case 4:
			combine4AVX512(y, list, bytes)
		case 5:
			combine5AVX512(y, list, bytes)
		}
	case shared:
		switch len(terms) {
		case 1:
			combineShared1AVX2(y, list, bytes)
		case 2:
			combineShared2AVX2(y, list, bytes)
		case 3:
			combineShared3AVX2(y, list, bytes)
		case 4:
			combineShared4AVX2(y, list, bytes)
		case 5:
			combineShared5AVX2(y, list, bytes)
		}
	default:
		switch len(terms) {
		case 1:
			combine1AVX2(y, list, bytes)
		case 2:
			combine2AVX2(y, list, bytes)
		case 3:
			combine3AVX2(y, list, bytes)
		case 4:
			combine4AVX2(y, list, bytes)
		case 5:
			combine5AVX2(y, list, bytes)
		}
	}
}
