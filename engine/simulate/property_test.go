package simulate

import (
	"flag"
	"math"
	"testing"
)

var (
	runs      = flag.Int("runs", 24, "the number of manufactured problems")
	firstSeed = flag.Int("seed", 432, "the seed of the first; the default begins two dozen quick ones")
)

// relativeError is the greatest error of a frame, between its points too, over the solution's range.
func (p drawn) relativeError(f *Frame) float64 {
	const spread, close = 100, 40
	worst, least, most := 0.0, math.Inf(1), math.Inf(-1)
	for i := range spread + close {
		share, size := math.Mod(float64(i+1)*math.Phi, 1), p.options.Size
		x, y := share*size[0], math.Mod(float64(i)*math.Sqrt2, 1)*size[len(size)-1]
		if i >= spread {
			x = p.feature + (4*share-2)*p.width
		}
		want := p.exact(x, y, f.time)[0]
		worst = max(worst, math.Abs(f.Eval(x, y)[0]-want))
		least, most = min(least, want), max(most, want)
	}
	start := p.exact(p.feature, 0, 0)[0]
	return worst / (max(most, start) - min(least, start))
}

// With its defaults a run is right to the level at which it would warn, or it warns. The long form is
//
//	go test ./engine/simulate -run Manufactured -seed 0 -runs 2000 -v -timeout 1h
func TestManufacturedSolutions(t *testing.T) {
	var right, warned, needless, refused, wrong int
	worst := 0.0
	for seed := *firstSeed; seed < *firstSeed+*runs; seed++ {
		p, warning := draw(uint64(seed)), ""
		p.options.Threads, p.options.Warn = 1, func(message string) { warning = message }
		result, err := Run(t.Context(), p.model, p.options)
		if err != nil {
			refused++
			t.Errorf("seed %d, %s: %v", seed, p.name, err)
			continue
		}
		relative := p.relativeError(result.Last)
		switch {
		case warning != "":
			warned++
			if relative <= tooCoarse {
				needless++
			}
		case relative <= tooCoarse:
			right++
			worst = max(worst, relative)
		default:
			wrong++
			t.Errorf("seed %d, %s: the error is %.1e on %v points, with no warning", seed, p.name, relative,
				result.Last.domain.Grid)
		}
	}
	t.Logf("%d right (to %.1e at worst), %d warned (%d of them right), %d refused, %d wrong", right, worst, warned,
		needless, refused, wrong)
	if right < *runs/2 {
		t.Errorf("only %d of %d runs are right without a warning", right, *runs)
	}
}
