package cont

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Label says what is special about a point of a branch.
type Label string

// The labels that branches of every kind may have.
const (
	Fold        Label = "fold"
	BranchPoint Label = "branch"
	Cusp        Label = "cusp"
)

// Solution is a solution of a model, converged to a tolerance. It is immutable once a user has seen it.
type Solution struct {
	Formulation Formulation
	X           *Vector
	Tol         float64

	Label Label
	// Condition singles the point out on its branch.
	Condition *Condition
	// Setup is that of the branch which the solution is on, and Node its place there.
	Setup *Setup
	Node  *Node
	// OnParent is the same point as a regular one of another branch, such as that from which this one leaves.
	OnParent *Solution
	// Original is the point as the branch has it, if Where has defined it anew.
	Original *Solution

	results *results
}

// NewSolution makes a solution that is on no branch.
func NewSolution(f Formulation, x *Vector, tol float64) *Solution {
	return &Solution{Formulation: f, X: x, Tol: tol, results: new(results)}
}

// Marked returns the solution as the point that a condition defines.
func (s *Solution) Marked(label Label, condition *Condition) *Solution {
	marked := *s
	marked.Label = label
	marked.Condition = condition
	return &marked
}

// Same reports whether two solutions differ at most in their marks.
func (s *Solution) Same(other *Solution) bool { return s.results == other.results }

// System is that of the formulation.
func (s *Solution) System() *system.System { return s.Formulation.System() }

// Model is the model that is solved.
func (s *Solution) Model() *model.Model { return s.System().Model }

// Kind is that of the formulation.
func (s *Solution) Kind() Kind { return s.Formulation.Traits().Kind }

// Params gives the values of the model's parameters.
func (s *Solution) Params() []float64 { return slices.Clone(s.X.P[:len(s.Model().Params)]) }

// Slot gives the value of one of the model's slots.
func (s *Solution) Slot(slot model.Slot) float64 { return s.X.P[s.Model().Index(slot)] }

// Fresh returns the unknowns without what a branch added to them.
func (s *Solution) Fresh() *Vector {
	x := s.X.Clone()
	x.P = x.P[:s.System().Width()]
	x.P[s.System().Unfolding()] = 0
	return x
}

// Holds finds the condition with a label that is known to hold at the solution.
func (s *Solution) Holds(label Label) *Condition {
	if s.Condition != nil && s.Condition.Label == label {
		return s.Condition
	}
	if s.Setup != nil {
		return s.Setup.Keeps(label)
	}
	return nil
}

var extrema Result[[2][]float64]

// Extrema gives the least and the greatest value of each variable. They must not be changed.
func (s *Solution) Extrema() (least, most []float64) {
	both, _ := extrema.Get(s, func() (both [2][]float64, _ error) {
		for v := range s.Model().Vars {
			low, high := s.X.Extrema(v)
			both[0] = append(both[0], s.System().Plain(v, low))
			both[1] = append(both[1], s.System().Plain(v, high))
		}
		return both, nil
	})
	return both[0], both[1]
}

// Eval gives the state at a time or place.
func (s *Solution) Eval(at float64) []float64 {
	return s.System().PlainState(s.Formulation.View(s).At(at))
}

// norm is the root mean square of the state's length.
func (s *Solution) norm() float64 {
	sys, sum := s.System(), 0.0
	squares := s.X.Mean(func(v int, value, _ float64) float64 { return sys.Plain(v, value) * sys.Plain(v, value) })
	for _, square := range squares {
		sum += square
	}
	return math.Sqrt(sum)
}

// Describe names the point for an error.
func (s *Solution) Describe() string {
	switch {
	case s.Label == "":
		return "a solution without a label"
	case strings.ContainsRune("aeiou", rune(s.Label[0])):
		return fmt.Sprintf("an %s point", s.Label)
	}
	return fmt.Sprintf("a %s point", s.Label)
}
