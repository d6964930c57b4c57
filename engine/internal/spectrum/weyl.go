package spectrum

import (
	"context"
	"fmt"
	"math"
)

var errTooMany = fmt.Errorf("and the limit is %d; raise `floor` or lower `max_frequency`", maxEigenvalues)

// checkCount refuses a floor right of which there are more than maxEigenvalues, before they are sought.
func (p *Periodic) checkCount(ctx context.Context) error {
	count, err := p.weylCount(ctx)
	if err != nil || count <= weylMargin*maxEigenvalues {
		return err
	}
	size := fmt.Sprintf("about %.0f", roundToTwoDigits(count))
	if count >= weylReach/2 {
		size = fmt.Sprintf("more than %.0f", weylReach/2)
	}
	return fmt.Errorf("`floor` = %g asks for %s eigenvalues at each wavenumber, %w", p.options.Floor, size, errTooMany)
}

func roundToTwoDigits(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return math.Round(x/unit) * unit
}

// weylCount estimates the number of eigenvalues in the window at one wavenumber, by Weyl's law: it is
// the area in (z, k) on which a growth rate of the frozen symbol is in the window, divided by 2π.
func (p *Periodic) weylCount(ctx context.Context) (float64, error) {
	symbols, zone := p.frozen.symbols, p.frozen.zone
	total := 0.0
	for _, s := range symbols {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		leastWidth := weylGrain * zone / float64(s.layout.variables)
		for k := 0.0; k < weylReach*zone; {
			width := max((weylRatio-1)*k, leastWidth)
			rates, err := s.Temporal(k + width/2)
			if err != nil {
				return 0, err
			}
			inside := 0.0
			for _, λ := range rates {
				if real(λ) >= p.options.Floor && math.Abs(imag(λ)) <= p.maxFrequency {
					inside++
				}
			}
			if inside == 0 {
				break // what comes back into the window further out is left to the search, which has the limit too
			}
			total += inside * width / zone // k and −k together, in steps of two zones
			k += width
		}
	}
	return total / float64(len(symbols)), nil
}
