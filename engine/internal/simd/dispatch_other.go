//go:build !amd64 || purego

package simd

func best() Level { return Portable }

// WithoutDenormals calls f. Only on amd64 are denormal numbers slow enough to switch off.
func WithoutDenormals(f func()) { f() }

func combine(dst []float64, terms []Term) { combinePortable(dst, terms) }

// Forward does the butterflies, then the twiddles. Dst may be src.
func (p *Pass) Forward(dst, src []float64, _ *Wishes) { p.runPortable(dst, src, false) }

// Inverse undoes Forward, but for a factor of Radix.
func (p *Pass) Inverse(dst, src []float64, _ *Wishes) { p.runPortable(dst, src, true) }

// Fold computes P and Q of each pair.
func Fold(folded, z []float64, pairs []Pair) { foldPortable(folded, z, pairs) }

// Unfold undoes Fold, but for a factor of 2|w|².
func Unfold(folded, z []float64, pairs []Pair) { unfoldPortable(folded, z, pairs) }

// Transpose transposes a tile.
func Transpose(dst, src, _ *Tile) { transposePortable(dst, src) }

func foldTile(*Tile, []float64, []Pair, *Tile) bool   { return false }
func unfoldTile(*Tile, []float64, []Pair, *Tile) bool { return false }

// Rotate multiplies complex numbers.
func Rotate(dst, src, factors []float64) { rotatePortable(dst, src, factors, false) }

// RotateBack multiplies by the conjugates of the factors.
func RotateBack(dst, src, factors []float64) { rotatePortable(dst, src, factors, true) }

// Add sets dst to a + b.
func Add(dst, a, b []float64) { addPortable(dst, a, b) }

// Sub sets dst to a − b.
func Sub(dst, a, b []float64) { subPortable(dst, a, b) }

// Mul sets dst to a · b.
func Mul(dst, a, b []float64) { mulPortable(dst, a, b) }

// Div sets dst to a / b.
func Div(dst, a, b []float64) { divPortable(dst, a, b) }

// Affine sets dst to slope·a + offset.
func Affine(dst, a []float64, slope, offset float64) { affinePortable(dst, a, slope, offset) }

// AddScaled sets dst to a + factor·b.
func AddScaled(dst, a, b []float64, factor float64) { addScaledPortable(dst, a, b, factor) }

// Exp sets dst to exp a.
func Exp(dst, a []float64) { expPortable(dst, a) }

func multiplyAdd(c, a, b *Matrix, rows, inner, columns int, factor float64) {
	multiplyAddPortable(c, a, b, rows, inner, columns, factor)
}

func addScaledRows(c *Matrix, b, weights []float64, factor float64) {
	addScaledRowsPortable(c, b, weights, factor)
}
