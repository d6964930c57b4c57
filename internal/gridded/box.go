package gridded

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/rpslua/rpslua/engine/simulate"
)

// Spread gives samples without coordinates the places of a box's own grid of their shape.
func Spread(shape []int, values [][]float64, box simulate.Domain) simulate.Samples {
	s := simulate.Samples{Values: values}
	box.Grid = shape
	for axis, n := range shape {
		places := make([]float64, n)
		for i := range places {
			places[i] = box.Position(axis, i)
		}
		s.Places = append(s.Places, places)
	}
	return s
}

// Fit gives a box the size and the boundary that it lacks, and moves the places of the samples so that it
// starts at 0. The warnings tell what the user may not expect.
func Fit(s simulate.Samples, box *simulate.Domain) (warnings []string, err error) {
	sides := make([]side, len(s.Places))
	for axis, places := range s.Places {
		sides[axis] = newSide(places)
	}
	if box.Boundary == "" && !slices.ContainsFunc(sides, func(d side) bool { return !d.centred() }) {
		box.Boundary = simulate.Neumann
		warnings = append(warnings, "its points are the centres of cells, so `boundary` is \"neumann\"; give it to be sure")
	}
	box.Boundary = cmp.Or(box.Boundary, simulate.Periodic)
	if box.Size == nil {
		box.Size, err = ownSize(s, sides, box.Boundary)
		if err != nil {
			return nil, err
		}
	}
	for axis, d := range sides {
		origin, ok := d.origin(box.Size[axis], box.Boundary)
		if !ok {
			return nil, fmt.Errorf("it covers %s from %g to %g, but `size` is %g; leave `size` out, "+
				"or give data that fill the box",
				axisNames[axis], d.first, d.last, box.Size[axis])
		}
		if origin == 0 {
			continue
		}
		warnings = append(warnings, fmt.Sprintf("the box starts at 0, so its %s = %.6g becomes 0; "+
			"the equations and the results have the new %[1]s", axisNames[axis], origin))
		for i := range s.Places[axis] {
			s.Places[axis][i] -= origin
		}
	}
	return warnings, nil
}

// side describes the places along an axis.
type side struct {
	first, last float64
	// spacing is the mean one, and widest the greatest.
	spacing, widest float64
	even            bool
}

// slack is the share of a spacing by which places may be off, as when they are printed with few digits.
const slack = 0.005

func newSide(places []float64) side {
	d := side{first: places[0], last: places[len(places)-1], even: true}
	d.spacing = (d.last - d.first) / float64(len(places)-1)
	for i, x := range places[1:] {
		d.widest = max(d.widest, x-places[i])
		d.even = d.even && d.near(x, d.first+float64(i+1)*d.spacing)
	}
	return d
}

func (d side) near(a, b float64) bool { return math.Abs(a-b) <= slack*d.spacing }

// centred holds for the centres of cells from 0, which is what rps.save writes for Neumann's boundary.
func (d side) centred() bool { return d.even && d.near(d.first, d.spacing/2) }

// origin gives the place of the data at which a box starts, or false if they do not fit it.
func (d side) origin(size float64, boundary simulate.Boundary) (float64, bool) {
	margin, span := slack*d.spacing, d.last-d.first
	gap := size - span
	switch {
	case gap < -2*margin || gap > 2*d.widest+2*margin:
		return 0, false
	case d.first >= -margin && d.last <= size+margin:
		return 0, true
	case gap > d.widest+2*margin:
		return 0, false
	case boundary == simulate.Periodic || gap <= 2*margin:
		return d.first, true
	}
	return d.first - gap/2, true
}

// ending says whether the last point along an axis is the end of the box, or a spacing short of it.
type ending int

const (
	unknownEnding ending = iota
	atTheEnd
	shortOfTheEnd
)

// ownSize is the size that the samples fill.
func ownSize(s simulate.Samples, sides []side, boundary simulate.Boundary) ([]float64, error) {
	endings := make([]ending, len(sides))
	for axis, d := range sides {
		switch {
		case d.centred():
			endings[axis] = shortOfTheEnd
		case !d.even || boundary != simulate.Periodic:
			endings[axis] = atTheEnd
		default:
			endings[axis] = periodicEnding(s, axis)
		}
	}
	size := make([]float64, len(sides))
	for axis, d := range sides {
		span := d.last - d.first
		switch cmp.Or(endings[axis], slices.Max(endings)) { // a grid is made alike along both axes
		case atTheEnd:
			size[axis] = tidy(span)
		case shortOfTheEnd:
			size[axis] = tidy(span + d.spacing)
		default:
			return nil, fmt.Errorf("it does not show where the box ends; give `size`, which along %s is %g, "+
				"or %g if the last point is the end", axisNames[axis], tidy(span+d.spacing), tidy(span))
		}
	}
	return size, nil
}

const (
	// rounding is the relative error of data that were computed with doubles.
	rounding = 1e-14
	// repeatShare is the part of the change over one spacing within which the last value repeats the first.
	repeatShare = 1e-6
)

// seam is how a line of samples would join itself, if the box were periodic.
type seam struct {
	// gap is the difference between its ends, and change the sum of those over the spacings next to them.
	gap, change float64
	// least and most are the extremes of the whole variable.
	least, most float64
}

// seams gives those of every line along an axis, of every variable.
func seams(s simulate.Samples, axis int) iter.Seq[seam] {
	n := len(s.Places[axis])
	stride, lineStride := 1, n
	if axis == 1 {
		stride, lineStride = len(s.Places[0]), 1
	}
	return func(yield func(seam) bool) {
		for _, values := range s.Values {
			least, most := slices.Min(values), slices.Max(values)
			for line := range len(values) / n {
				at := func(i int) float64 { return values[line*lineStride+i*stride] }
				change := math.Abs(at(1)-at(0)) + math.Abs(at(n-1)-at(n-2))
				if !yield(seam{math.Abs(at(n-1) - at(0)), change, least, most}) {
					return
				}
			}
		}
	}
}

// periodicEnding looks whether the last point of each line repeats the first. Lines that are flat there cannot tell.
func periodicEnding(s simulate.Samples, axis int) ending {
	result := unknownEnding
	for line := range seams(s, axis) {
		noise := rounding * max(line.most, -line.least)
		if line.gap > repeatShare*line.change+noise {
			return shortOfTheEnd
		} else if repeatShare*line.change > noise {
			result = atTheEnd
		}
	}
	return result
}

// A gap is a jump if it is so large a share of the variable's range, and so many times the change beside it.
const jumpShare, jumpRatio = 0.25, 5

// JumpsAtTheSides reports whether samples are far from periodic along an axis, as a front is. Noise has such
// gaps here and there, so it is their sum that counts.
func JumpsAtTheSides(s simulate.Samples) bool {
	for axis := range s.Places {
		gaps, changes, large := 0.0, 0.0, false
		for line := range seams(s, axis) {
			if spread := line.most - line.least; spread > rounding*max(line.most, -line.least) {
				gaps += line.gap / spread
				changes += line.change / spread
				large = large || line.gap > jumpShare*spread
			}
		}
		if large && gaps > jumpRatio*changes {
			return true
		}
	}
	return false
}

// tidy makes 20 of 20.000000000000004.
func tidy(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 10, 64), 64)
	if math.Abs(rounded-x) <= rounding*x {
		return rounded
	}
	return x
}
