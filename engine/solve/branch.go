package solve

import (
	"context"

	"github.com/rpslua/rpslua/engine/internal/cont"
)

// Branch is a curve of solutions.
type Branch struct{ inner *cont.Branch }

// Len is the number of solutions.
func (b *Branch) Len() int { return len(b.inner.Points) }

// At gives a solution by its index, from 0.
func (b *Branch) At(i int) *Solution { return handleOf(b.inner.Points[i].Solution) }

// Ends says why each end is where it is: "start", "range", "closed", "steps", "stopped",
// "interrupted", "positive", "merged", "failed", or a label.
func (b *Branch) Ends() [2]string { return b.inner.Ends }

// Vary names the quantity that was varied.
func (b *Branch) Vary() string { return b.inner.Setup().Primary.Name }

// Moving names the parameters, periods and speeds that change along the branch, the varied one first.
func (b *Branch) Moving() []string { return b.inner.Moving() }

// Keeps says what holds along a tracked curve: a label, or a measure and its value. It is empty
// for other branches.
func (b *Branch) Keeps() string { return b.inner.Keeps() }

// PlainMeasures lists the measures that a table of the branch shows: those that it has already,
// and that do not follow from others.
func (b *Branch) PlainMeasures() []string { return b.inner.TabledMeasures() }

// Find lists the special points with a label, in order.
func (b *Branch) Find(label Label) (found []*Solution) { return handlesOf(b.inner.Find(label)) }

// First gives the special point with a label that is nearest to the start along the branch, or nil.
// The point at which the branch was switched onto comes last.
func (b *Branch) First(label Label) (first *Solution) { return handleOf(b.inner.First(label)) }

// Column gives a measure at every solution, with NaN where one does not have it.
func (b *Branch) Column(ctx context.Context, name string) ([]float64, error) {
	return b.inner.Column(ctx, name)
}

// Where lists the solutions at which a measure takes a value, in order and each once.
func (b *Branch) Where(ctx context.Context, name string, value float64) ([]*Solution, error) {
	solutions, err := b.inner.Where(ctx, name, value)
	return handlesOf(solutions), err
}

// Outline gives two measures along the branch, with places between its solutions filled in for a
// picture. Those are interpolated, not converged. index holds the position of each solution.
func (b *Branch) Outline(ctx context.Context, names [2]string) (columns [2][]float64, index []int, err error) {
	return b.inner.Outline(ctx, names)
}
