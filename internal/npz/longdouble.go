package npz

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// longDoubles reads NumPy's longdouble. A file does not say which kind it has: Intel's 80 bits with any
// bytes after them, or the binary128 of IEEE 754, as on Arm. So both readings are kept, until the values
// rule one out. Each has a sign and 15 bits of exponent in its top two bytes.
type longDoubles struct {
	intel, quadruple []float64
	// A reading is ruled out by a value that is malformed, or beyond the range of a double.
	notIntel, notQuadruple bool
}

const (
	longBias        = 16383
	longNotFinite   = 0x7fff
	intelIntegerBit = 1 << 63
)

// set reads an item into a place.
func (l *longDoubles) set(at int, t dtype, item []byte) {
	var padded [16]byte
	copy(padded[:], item)
	if t.bigEndian {
		slices.Reverse(padded[:t.size])
	}
	low, high := binary.LittleEndian.Uint64(padded[:]), binary.LittleEndian.Uint64(padded[8:])

	var ok bool
	top := uint16(high)
	l.intel[at], ok = longDouble(top, low)
	wellFormed := (low&intelIntegerBit != 0) == (top&longNotFinite != 0)
	l.notIntel = l.notIntel || !ok || !wellFormed

	top = uint16(high >> 48)
	significand := high<<16>>1 | low>>49
	if low<<15 != 0 {
		significand |= 1 // for the right rounding
	}
	if top&longNotFinite != 0 {
		significand |= intelIntegerBit
	}
	l.quadruple[at], ok = longDouble(top, significand)
	l.notQuadruple = l.notQuadruple || !ok || t.size < len(padded)
}

// longDouble rounds a number whose significand has its point after the first of its 64 bits.
func longDouble(top uint16, significand uint64) (x float64, inRange bool) {
	exponent, negative := int(top&longNotFinite), top>>15 == 1
	if exponent == longNotFinite {
		return signed(notFinite(significand<<1 != 0), negative), true
	}
	size := math.Ldexp(float64(significand), exponent-longBias-63)
	return signed(size, negative), !math.IsInf(size, 0) && (size != 0 || significand == 0)
}

// enoughValues is the number of different values that show a reading to be Intel's, whatever the padding
// looks like. One binary128 number in 30 passes for Intel's by chance.
const enoughValues = 4

// values gives the one reading that is left. Short binary128 numbers are all 0 by Intel's, and so is
// Intel's padding, if it is clean, by the other.
func (l *longDoubles) values() ([]float64, error) {
	allZero := func(values []float64) bool {
		return !slices.ContainsFunc(values, func(x float64) bool { return x != 0 })
	}
	different := map[float64]bool{}
	for i := 0; i < len(l.intel) && len(different) < enoughValues; i++ {
		different[l.intel[i]] = true
	}
	switch {
	case !l.notIntel && (l.notQuadruple || allZero(l.quadruple) || len(different) == enoughValues):
		return l.intel, nil
	case !l.notQuadruple && (l.notIntel || allZero(l.intel)):
		return l.quadruple, nil
	}
	return nil, errors.New("its long doubles are beyond the range of a double, or of a kind that cannot be told; " +
		"convert them with astype(float)")
}
