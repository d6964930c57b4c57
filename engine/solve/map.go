package solve

import (
	"context"
	"fmt"

	"github.com/rpslua/rpslua/engine/internal/kind/fixedpoint"
	"github.com/rpslua/rpslua/engine/model"
)

// Map is the kind of a model whose Rates give the next state, and FixedPoint that of its fixed points and cycles.
const (
	Map        model.Kind = fixedpoint.Map
	FixedPoint Kind       = fixedpoint.Name
)

// LongestCycle is the greatest period of a cycle.
const LongestCycle = fixedpoint.LongestPeriod

func init() { kinds = append(kinds, fixedpoint.Registration) }

// FindFixedPoint finds a cycle of a map whose least period is the given one. The guess lists its first points, and nil
// stands for the model's Near. A period of 0 stands for the number of those points, or any divisor of it.
func FindFixedPoint(ctx context.Context, m *model.Model, settings Settings, guess [][]float64, period int) (*Solution, error) {
	complete, err := settings.complete(m, Map)
	if err != nil {
		return nil, err
	}
	if len(guess) == 0 {
		guess = [][]float64{m.Near}
	}
	for _, state := range guess {
		if err := checkState(m, "a point of the guess", state); err != nil {
			return nil, err
		}
	}
	if period < 0 || period > fixedpoint.LongestPeriod || period == 0 && len(guess) > fixedpoint.LongestPeriod {
		return nil, fmt.Errorf("the period must lie between 1 and %d", fixedpoint.LongestPeriod)
	}
	return found(fixedpoint.Find(ctx, m, complete, guess, period))
}
