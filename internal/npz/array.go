package npz

import (
	"context"
	"io"
)

// Array has Numbers or Texts, with the first index changing fastest, so that each column of a matrix is
// in one piece. A structured one has Fields instead, with their names and its own shape.
type Array struct {
	Name    string
	Shape   []int
	Numbers []float64
	Texts   []string
	Fields  []Array
	// Rounded is set if it has integers of more bits than a number holds.
	Rounded bool
}

// chunkSize is the number of bytes that are read between two looks at the context.
const chunkSize = 1 << 16

// decode reads the values, into the order in which the first index changes fastest or else the last.
func (h *header) decode(ctx context.Context, content io.Reader, firstFastest bool) (Array, error) {
	parts := make([]part, len(h.fields))
	for i, f := range h.fields {
		parts[i] = newPart(f, h)
	}
	places := newOdometer(h.shape, h.fortran, firstFastest)
	buffer := make([]byte, min(max(chunkSize/h.itemSize, 1), h.count)*h.itemSize)
	for left := h.count * h.itemSize; left > 0; left -= len(buffer) {
		if err := ctx.Err(); err != nil {
			return Array{}, err
		}
		chunk := buffer[:min(left, len(buffer))]
		if _, err := io.ReadFull(content, chunk); err != nil {
			return Array{}, err
		}
		for ; len(chunk) > 0; chunk = chunk[h.itemSize:] {
			for i := range parts {
				parts[i].set(places.at, chunk)
			}
			places.advance()
		}
	}
	whole := Array{Shape: h.shape}
	for _, p := range parts {
		a, err := p.finished()
		if err != nil || !h.structured {
			return a, err
		}
		whole.Fields = append(whole.Fields, a)
	}
	return whole, nil
}

// part collects the values of one field.
type part struct {
	field
	array Array
	long  *longDoubles
}

func newPart(f field, h *header) part {
	p := part{field: f, array: Array{Name: f.name, Shape: h.shape}}
	switch {
	case f.isText():
		p.array.Texts = make([]string, h.count)
	case f.isLongDouble():
		p.long = &longDoubles{intel: make([]float64, h.count), quadruple: make([]float64, h.count)}
	default:
		p.array.Numbers = make([]float64, h.count)
	}
	return p
}

func (p *part) set(at int, item []byte) {
	value := item[p.offset:][:p.size]
	switch {
	case p.isText():
		p.array.Texts[at] = p.string(value)
	case p.long != nil:
		p.long.set(at, p.dtype, value)
	default:
		x, exact := p.number(value)
		p.array.Numbers[at] = x
		p.array.Rounded = p.array.Rounded || !exact
	}
}

func (p *part) finished() (_ Array, err error) {
	if p.long != nil {
		p.array.Numbers, err = p.long.values()
	}
	return p.array, err
}

// odometer goes through the items in the order of the file, and knows the place of each in memory.
type odometer struct {
	at     int
	wheels []wheel // the fastest first
}

type wheel struct{ index, length, stride int }

func newOdometer(shape []int, fileFirstFastest, memoryFirstFastest bool) *odometer {
	ranked := func(rank int, firstFastest bool) int {
		if firstFastest {
			return rank
		}
		return len(shape) - 1 - rank
	}
	o, stride := &odometer{wheels: make([]wheel, len(shape))}, 1
	for rank := range shape {
		axis := ranked(rank, memoryFirstFastest)
		o.wheels[ranked(axis, fileFirstFastest)] = wheel{length: shape[axis], stride: stride}
		stride *= shape[axis]
	}
	return o
}

func (o *odometer) advance() {
	for i := range o.wheels {
		w := &o.wheels[i]
		w.index++
		o.at += w.stride
		if w.index < w.length {
			return
		}
		w.index = 0
		o.at -= w.length * w.stride
	}
}
