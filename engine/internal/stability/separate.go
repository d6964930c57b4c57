package stability

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// SeparateCrossings halves a step for as long as two eigenvalues could both reach the axis in it.
// Their ordered real parts may then zigzag, and hide crossings from any search for dips.
func (of Eigenvalues) SeparateCrossings(s *cont.Stepper) error {
	l, speed := s.Locator, 0.0
	for i := l.FirstFrom(s.Window) + 1; i < len(l.Points); {
		a, b := l.Points[i-1], l.Points[i]
		length := b.Arclength - a.Arclength
		if length < shortestSplit || a.Singular || b.Singular {
			i++
			continue
		}
		for j := max(i-1, 1); j <= i; j++ {
			speed = max(speed, of.approach(l.Points[j-1], l.Points[j]))
		}
		if reach := speedMargin * speed * length; !of.crowded(a, reach) && !of.crowded(b, reach) {
			i++
			continue
		}
		middle, err := l.Between(a, b, a.Arclength+splitShare*length)
		if err != nil {
			return l.Context.Err()
		}
		l.Insert(middle)
	}
	return nil
}

// approach is the greatest speed of a real part that is within two such steps of the axis.
func (of Eigenvalues) approach(a, b *cont.Point) (speed float64) {
	before, _ := of(a.Solution)
	after, _ := of(b.Solution)
	length := b.Arclength - a.Arclength
	for j := 0; j < min(len(before), len(after)) && length > 0; j++ {
		change := math.Abs(real(after[j] - before[j]))
		if math.Abs(real(after[j])) < 2*change && Growth(before, j) != 0 && Growth(after, j) != 0 {
			speed = max(speed, change/length)
		}
	}
	return speed
}

// crowded reports whether eigenvalues with two different real parts are within reach of the axis.
func (of Eigenvalues) crowded(p *cont.Point, reach float64) bool {
	values, _ := of(p.Solution)
	var near []float64
	for _, λ := range values {
		if distance := math.Abs(real(λ)); distance < reach && distance >= onAxis*reach {
			near = append(near, real(λ))
		}
	}
	return len(near) > 1 && !scalar.Agree(near[0], near[len(near)-1], sameRealPart)
}
