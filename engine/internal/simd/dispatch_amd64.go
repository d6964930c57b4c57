//go:build !purego

package simd

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

func best() Level {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Portable
	case cpu.X86.HasAVX512F:
		return AVX512
	}
	return AVX2
}

// WithoutDenormals calls f with denormal numbers taken as zero: each costs a hundred cycles.
func WithoutDenormals(f func()) {
	const flushResults, flushOperands = 1 << 15, 1 << 6
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := control()
	defer setControl(before)
	setControl(before | flushResults | flushOperands)
	f()
}

// first returns the start of x, having checked that it is as long as dst.
func first(x, dst []float64) *float64 {
	_ = x[len(dst)-1]
	return &x[0]
}

func start(tile *Tile) *float64 {
	if tile == nil {
		return nil
	}
	return &tile[0]
}

// take returns where to prefetch so many numbers, or nil. Running past the end does no harm.
func (w *Wishes) take(count int) *float64 {
	if w.next == w.end {
		return nil
	}
	wish := w.list[w.next]
	if len(wish) > count {
		w.list[w.next] = wish[count:]
	} else {
		w.next++
	}
	return &wish[0]
}

type passKernel func(dst, src, ahead *float64, twiddles *complex128, span, groups int)

// passKernels holds, by level and radix, the forward and inverse kernels, then those for span 1.
var passKernels = [...][9][4]passKernel{
	AVX2: {
		2: {forward2AVX2, inverse2AVX2, forwardLeaf2AVX2, inverseLeaf2AVX2},
		3: {forward3AVX2, inverse3AVX2, forwardLeaf3AVX2, inverseLeaf3AVX2},
		4: {forward4AVX2, inverse4AVX2, forwardLeaf4AVX2, inverseLeaf4AVX2},
		5: {forward5AVX2, inverse5AVX2, forwardLeaf5AVX2, inverseLeaf5AVX2},
		8: {nil, nil, forwardLeaf8AVX2, inverseLeaf8AVX2},
	},
	AVX512: {
		2: {forward2AVX512, inverse2AVX512, forwardLeaf2AVX512, inverseLeaf2AVX512},
		3: {forward3AVX512, inverse3AVX512, forwardLeaf3AVX512, inverseLeaf3AVX512},
		4: {forward4AVX512, inverse4AVX512, forwardLeaf4AVX512, inverseLeaf4AVX512},
		5: {forward5AVX512, inverse5AVX512, forwardLeaf5AVX512, inverseLeaf5AVX512},
		8: {forward8AVX512, inverse8AVX512, forwardLeaf8AVX512, inverseLeaf8AVX512},
	},
}

func (p *Pass) run(dst, src []float64, ahead *Wishes, direction int) {
	if level == Portable {
		p.runPortable(dst, src, direction == 1)
		return
	}
	if p.Span == 1 {
		direction += 2
	}
	groups := uint32(len(dst)/Cell) / uint32(p.Radix*p.Span)
	passKernels[level][p.Radix][direction](&dst[0], first(src, dst), ahead.take(len(dst)/2), &p.Twiddles[0], p.Span, int(groups))
}

// Forward does the butterflies, then the twiddles. Dst may be src.
func (p *Pass) Forward(dst, src []float64, ahead *Wishes) { p.run(dst, src, ahead, 0) }

// Inverse undoes Forward, but for a factor of Radix.
func (p *Pass) Inverse(dst, src []float64, ahead *Wishes) { p.run(dst, src, ahead, 1) }

// Fold computes P and Q of each pair.
func Fold(folded, z []float64, pairs []Pair) {
	switch level {
	case AVX512:
		foldAVX512(&folded[0], &z[0], &pairs[0].Plus, len(pairs))
	case AVX2:
		foldAVX2(&folded[0], &z[0], &pairs[0].Plus, len(pairs))
	default:
		foldPortable(folded, z, pairs)
	}
}

// Unfold undoes Fold, but for a factor of 2|w|².
func Unfold(folded, z []float64, pairs []Pair) {
	switch level {
	case AVX512:
		unfoldAVX512(&folded[0], &z[0], &pairs[0].Plus, len(pairs))
	case AVX2:
		unfoldAVX2(&folded[0], &z[0], &pairs[0].Plus, len(pairs))
	default:
		unfoldPortable(folded, z, pairs)
	}
}

// Transpose transposes a tile. Next is nil, or a tile that will be wanted soon.
func Transpose(dst, src, next *Tile) {
	switch level {
	case AVX512:
		transposeAVX512(&dst[0], &src[0], start(next))
	case AVX2:
		transposeAVX2(&dst[0], &src[0], start(next))
	default:
		transposePortable(dst, src)
	}
}

// foldTile and unfoldTile report whether this level does their work in one pass.
func foldTile(tile *Tile, z []float64, pairs []Pair, next *Tile) bool {
	if level == AVX2 {
		foldTileAVX2(&tile[0], &z[0], start(next), &pairs[0].Plus)
	}
	return level == AVX2
}

func unfoldTile(tile *Tile, z []float64, pairs []Pair, next *Tile) bool {
	if level == AVX2 {
		unfoldTileAVX2(&tile[0], &z[0], start(next), &pairs[0].Plus)
	}
	return level == AVX2
}

// Rotate multiplies complex numbers.
func Rotate(dst, src, factors []float64) {
	switch level {
	case AVX512:
		rotateAVX512(&dst[0], first(src, dst), first(factors, dst), len(dst)/Cell)
	case AVX2:
		rotateAVX2(&dst[0], first(src, dst), first(factors, dst), len(dst)/Cell)
	default:
		rotatePortable(dst, src, factors, false)
	}
}

// RotateBack multiplies by the conjugates of the factors.
func RotateBack(dst, src, factors []float64) {
	switch level {
	case AVX512:
		rotateBackAVX512(&dst[0], first(src, dst), first(factors, dst), len(dst)/Cell)
	case AVX2:
		rotateBackAVX2(&dst[0], first(src, dst), first(factors, dst), len(dst)/Cell)
	default:
		rotatePortable(dst, src, factors, true)
	}
}

// Add sets dst to a + b.
func Add(dst, a, b []float64) {
	switch level {
	case AVX512:
		addAVX512(&dst[0], first(a, dst), first(b, dst), len(dst)/Cell)
	case AVX2:
		addAVX2(&dst[0], first(a, dst), first(b, dst), len(dst)/Cell)
	default:
		addPortable(dst, a, b)
	}
}

// Sub sets dst to a − b.
func Sub(dst, a, b []float64) {
	switch level {
	case AVX512:
		subAVX512(&dst[0], first(a, dst), first(b, dst), len(dst)/Cell)
	case AVX2:
		subAVX2(&dst[0], first(a, dst), first(b, dst), len(dst)/Cell)
	default:
		subPortable(dst, a, b)
	}
}

// Mul sets dst to a · b.
func Mul(dst, a, b []float64) {
	switch level {
	case AVX512:
		mulAVX512(&dst[0], first(a, dst), first(b, dst), len(dst)/Cell)
	case AVX2:
		mulAVX2(&dst[0], first(a, dst), first(b, dst), len(dst)/Cell)
	default:
		mulPortable(dst, a, b)
	}
}

// Div sets dst to a / b.
func Div(dst, a, b []float64) {
	switch level {
	case AVX512:
		divAVX512(&dst[0], first(a, dst), first(b, dst), len(dst)/Cell)
	case AVX2:
		divAVX2(&dst[0], first(a, dst), first(b, dst), len(dst)/Cell)
	default:
		divPortable(dst, a, b)
	}
}

// Affine sets dst to slope·a + offset.
func Affine(dst, a []float64, slope, offset float64) {
	switch level {
	case AVX512:
		affineAVX512(&dst[0], first(a, dst), slope, offset, len(dst)/Cell)
	case AVX2:
		affineAVX2(&dst[0], first(a, dst), slope, offset, len(dst)/Cell)
	default:
		affinePortable(dst, a, slope, offset)
	}
}

// AddScaled sets dst to a + factor·b.
func AddScaled(dst, a, b []float64, factor float64) {
	switch level {
	case AVX512:
		addScaledAVX512(&dst[0], first(a, dst), first(b, dst), factor, len(dst)/Cell)
	case AVX2:
		addScaledAVX2(&dst[0], first(a, dst), first(b, dst), factor, len(dst)/Cell)
	default:
		addScaledPortable(dst, a, b, factor)
	}
}

// Exp sets dst to exp a.
func Exp(dst, a []float64) {
	switch level {
	case AVX512:
		expAVX512(&dst[0], first(a, dst), len(dst)/Cell)
	case AVX2:
		expAVX2(&dst[0], first(a, dst), len(dst)/Cell)
	default:
		expPortable(dst, a)
	}
}

func multiplyAdd(c, a, b *Matrix, rows, inner, columns int, factor float64) {
	if level == Portable {
		multiplyAddPortable(c, a, b, rows, inner, columns, factor)
		return
	}
	for j := 0; j < columns; j += Lanes {
		dst, left, right, count := &c.Data[j], &a.Data[0], &b.Data[j], min(columns-j, Lanes)
		switch update := inner == 4 && rows > 2; { // through a variable, a kernel would make the matrices escape
		case update && count == Lanes:
			updateStripAVX2(dst, left, right, 8*c.Stride, 8*a.Stride, 8*b.Stride, rows, inner, count, factor)
		case update:
			updateRestAVX2(dst, left, right, 8*c.Stride, 8*a.Stride, 8*b.Stride, rows, inner, count, factor)
		case count == Lanes:
			productStripAVX2(dst, left, right, 8*c.Stride, 8*a.Stride, 8*b.Stride, rows, inner, count, factor)
		default:
			productRestAVX2(dst, left, right, 8*c.Stride, 8*a.Stride, 8*b.Stride, rows, inner, count, factor)
		}
	}
}

func addScaledRows(c *Matrix, b, weights []float64, factor float64) {
	if level == Portable || len(weights) != Lanes {
		addScaledRowsPortable(c, b, weights, factor)
		return
	}
	scaledRowsAVX2(&c.Data[0], &b[0], &weights[0], 8*c.Stride, factor)
}
