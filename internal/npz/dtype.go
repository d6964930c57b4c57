package npz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rpslua/rpslua/internal/charset"
	"github.com/rpslua/rpslua/internal/lazy"
)

// dtype is the type of a value, such as "<f8".
type dtype struct {
	text      string
	kind      byte
	size      int // in bytes
	bigEndian bool
}

var (
	dtypeText = lazy.Regexp(`^([<>|=]?)([a-zA-Z])(\d{0,8})`)
	// numberSizes has those of booleans, integers and reals. A long double has 12 or 16 bytes.
	numberSizes = map[byte][]int{'b': {1}, 'i': {1, 2, 4, 8}, 'u': {1, 2, 4, 8}, 'f': {2, 4, 8, 12, 16}}
)

// parseDtype gives the kind and the size even of a type that it refuses.
func parseDtype(text string) (dtype, error) {
	t := dtype{text: text}
	if match := dtypeText().FindStringSubmatch(text); match != nil {
		t.kind, t.bigEndian = match[2][0], match[1] == ">"
		t.size, _ = strconv.Atoi(match[3]) // an object has none
	}
	if t.kind == 'U' {
		t.size *= 4
	}
	switch {
	case slices.Contains(numberSizes[t.kind], t.size), t.isText() && t.size > 0:
		return t, nil
	case t.kind == 'O':
		return t, errors.New("it holds Python objects (dtype object), which are a pickle, " +
			"and reading one would run code; " +
			"save plain arrays, as with astype(float)")
	case t.kind == 'c':
		return t, fmt.Errorf("it holds complex numbers (dtype %s); save its .real and .imag with numpy.savez", text)
	case t.kind == 'M' || t.kind == 'm':
		return t, fmt.Errorf("it holds dates or durations (dtype %s); convert them to numbers", text)
	}
	return t, fmt.Errorf("it has the dtype %.40q, which is no real or integer type; convert it with astype(float)", text)
}

func (t dtype) isText() bool { return t.kind == 'U' || t.kind == 'S' }

func (t dtype) isLongDouble() bool { return t.kind == 'f' && t.size > 8 }

// bits reads up to eight bytes.
func (t dtype) bits(item []byte) (bits uint64) {
	if t.size == 8 && !t.bigEndian {
		return binary.LittleEndian.Uint64(item)
	}
	for i, b := range item {
		if t.bigEndian {
			bits = bits<<8 | uint64(b)
		} else {
			bits |= uint64(b) << (8 * i)
		}
	}
	return bits
}

// number reads any but a long double. It is not exact if it is an integer of more than 53 bits.
func (t dtype) number(item []byte) (x float64, exact bool) {
	bits := t.bits(item)
	switch {
	case t.kind == 'b':
		return float64(min(bits, 1)), true
	case t.kind == 'u':
		x = float64(bits)
		return x, x < 1<<64 && uint64(x) == bits
	case t.kind == 'i':
		unused := 64 - 8*t.size
		whole := int64(bits<<unused) >> unused
		x = float64(whole)
		return x, x < 1<<63 && int64(x) == whole
	case t.size == 2:
		return half(bits), true
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits))), true
	}
	return math.Float64frombits(bits), true
}

// half reads IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
func half(bits uint64) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	var size float64
	switch exponent {
	case 0:
		size = math.Ldexp(fraction, -24)
	case 0x1f:
		size = notFinite(fraction != 0)
	default:
		size = math.Ldexp(1024+fraction, exponent-25)
	}
	return signed(size, bits>>15 == 1)
}

func notFinite(isNaN bool) float64 {
	if isNaN {
		return math.NaN()
	}
	return math.Inf(1)
}

func signed(size float64, negative bool) float64 {
	if negative {
		return -size
	}
	return size
}

// string reads a text, which is padded with zeros.
func (t dtype) string(item []byte) string {
	if t.kind == 'S' {
		return string(charset.Decode(bytes.TrimRight(item, "\x00")))
	}
	var text strings.Builder
	for letter := range slices.Chunk(item, 4) {
		text.WriteRune(rune(dtype{size: 4, bigEndian: t.bigEndian}.bits(letter)))
	}
	return strings.TrimRight(text.String(), "\x00")
}
