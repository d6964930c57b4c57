package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A tick sits at a fraction of its axis. Minor ticks have no label.
type tick struct {
	at    float64
	label string
}

// spacedTicks returns at most about count labelled ticks, and fewer if their
// labels would touch. room gives the fraction of the axis that a label needs.
func (s scale) spacedTicks(count int, room func(label string) float64) []tick {
	var ticks []tick
	for count = max(count, 3); count >= 1; count-- {
		fewer := s.ticks(count)
		if ticks != nil && len(labelled(fewer)) == 0 {
			break
		}
		if ticks = fewer; !crowded(ticks, room) {
			return ticks
		}
	}
	return labelled(ticks)[:1]
}

func labelled(ticks []tick) []tick {
	return slices.DeleteFunc(slices.Clone(ticks), func(t tick) bool { return t.label == "" })
}

func crowded(ticks []tick, room func(string) float64) bool {
	ticks = labelled(ticks)
	for i := 1; i < len(ticks); i++ {
		if math.Abs(ticks[i].at-ticks[i-1].at) < (room(ticks[i].label)+room(ticks[i-1].label))/2 {
			return true
		}
	}
	return false
}

// ticks divides the axis into at most about count intervals.
func (s scale) ticks(count int) []tick {
	lo, hi := min(s.from, s.to), max(s.from, s.to)
	switch {
	case !s.log || hi-lo < 0.9:
		return s.evenTicks(count)
	case math.Floor(hi+1e-9)-math.Ceil(lo-1e-9) < 1:
		return s.decadeTicks(lo, hi, 1, true)
	}
	digit, exponent := roundStep(max((hi-lo)/float64(count+2), 1))
	return s.decadeTicks(lo, hi, digit*int(math.Pow10(exponent)), false)
}

// roundStep returns the least digit × 10^exponent, with digit 1, 2 or 5, that
// is no less than step.
func roundStep(step float64) (digit, exponent int) {
	power := log10(step)
	exponent = int(math.Floor(power))
	for _, digit := range [...]int{1, 2, 5} {
		if power-float64(exponent) <= math.Log10(float64(digit))+1e-9 {
			return digit, exponent
		}
	}
	return 1, exponent + 1
}

// decimal returns n × 10^exponent, correctly rounded, or an infinity.
func decimal(n int64, exponent int) float64 {
	v, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", n, exponent), 64)
	return v
}

func (s scale) tickAt(v float64) (at float64, ok bool) {
	at = s.fraction(v)
	return clamp(at, 0, 1), s.shows(v) && within(at, -1e-6, 1+1e-6)
}

// evenTicks keeps the ticks as integer multiples of a power of ten, so that
// their labels are free of rounding errors.
func (s scale) evenTicks(count int) []tick {
	from, to := s.ends()
	lo, hi := min(from, to), max(from, to)
	digit, exponent := roundStep(clamp((hi/2-lo/2)/float64(count)*2, 1e-320, 1e308))
	step := decimal(int64(digit), exponent)
	var ticks []tick
	var multiples []int64
	for k := int64(math.Floor(lo / step)); k <= int64(math.Ceil(hi/step)); k++ {
		n := k * int64(digit)
		if at, ok := s.tickAt(decimal(n, exponent)); ok {
			ticks = append(ticks, tick{at: at})
			multiples = append(multiples, n)
		}
	}
	for i, label := range decimalLabels(multiples, exponent) {
		ticks[i].label = label
	}
	return ticks
}

// decimalLabels writes each n × 10^exponent with the same number of decimals
// and, if the numbers are very large or small, the same power of ten.
func decimalLabels(multiples []int64, exponent int) []string {
	var largest int64
	for _, n := range multiples {
		largest = max(largest, n, -n)
	}
	magnitude := len(strconv.FormatInt(largest, 10)) - 1 + exponent
	suffix := ""
	if magnitude < -3 || magnitude > 4 && exponent > 2 {
		suffix = fmt.Sprintf("×10^{%d}", magnitude)
		exponent -= magnitude
	}
	labels := make([]string, len(multiples))
	for i, n := range multiples {
		digits := strconv.FormatInt(max(n, -n), 10) + strings.Repeat("0", max(exponent, 0))
		if exponent < 0 {
			digits = strings.Repeat("0", max(1-exponent-len(digits), 0)) + digits
			digits = digits[:len(digits)+exponent] + "." + digits[len(digits)+exponent:]
		}
		switch {
		case n == 0:
			labels[i] = "0"
		case n < 0:
			labels[i] = "−" + digits + suffix
		default:
			labels[i] = digits + suffix
		}
	}
	return labels
}

// decadeTicks labels every stride-th power of ten from 10^lo to 10^hi and, on
// a short axis, its multiples by 2 and 5.
func (s scale) decadeTicks(lo, hi float64, stride int, short bool) []tick {
	var ticks []tick
	for e := max(int(math.Floor(lo)), -323); e <= min(int(math.Ceil(hi)), 308); e++ {
		for digit := int64(1); digit <= 9; digit++ {
			at, ok := s.tickAt(decimal(digit, e))
			switch {
			case !ok:
			case short && (digit == 1 || digit == 2 || digit == 5):
				ticks = append(ticks, tick{at, decimalLabels([]int64{digit}, e)[0]})
			case digit == 1 && e%stride == 0:
				ticks = append(ticks, tick{at, fmt.Sprintf("10^{%d}", e)})
			case stride == 1 || digit == 1 && stride <= 10:
				ticks = append(ticks, tick{at: at})
			}
		}
	}
	return ticks
}
