package simd

// Tile is a square of cells.
type Tile = [Cell * Cell]float64

// FoldTile folds up to Lanes pairs into the cells of a tile, the first into 0 and Lanes, and so on,
// and transposes that. Next is nil, or a tile that will be wanted soon. If the last factor is
// real, all must be equal.
func FoldTile(tile *Tile, z []float64, pairs []Pair, scratch, next *Tile) {
	if len(pairs) < Lanes {
		clear(scratch[:])
	} else if imag(pairs[Lanes-1].W) == 0 && foldTile(tile, z, pairs, next) {
		return
	}
	Fold(scratch[:], z, pairs)
	Transpose(tile, scratch, next)
}

// UnfoldTile undoes FoldTile, but for the factor of Unfold.
func UnfoldTile(tile *Tile, z []float64, pairs []Pair, scratch, next *Tile) {
	if len(pairs) < Lanes || pairs[Lanes-1].W != 1 || !unfoldTile(tile, z, pairs, next) {
		Transpose(scratch, tile, next)
		Unfold(scratch[:], z, pairs)
	}
}
