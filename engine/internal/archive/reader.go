package archive

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/model"
)

// finestTol is the least tolerance that a stored result can have had.
const finestTol = 1e-13

// Reader rebuilds what a Writer wrote. It trusts nothing, and abandons the work by panicking with a damage,
// which becomes an error.
type Reader struct {
	format  Format
	model   *model.Model
	stored  structure
	numbers []float64

	formulations []cont.Formulation
	spaces       map[spaceKey]space.Space
	setups       []*cont.Setup
	solutions    []*cont.Solution
	// nodeTraits holds those of the formulation to which each node belongs.
	nodeTraits map[*cont.Node]cont.Traits
	// laws counts the conserved quantities that have slots in the record. They are migrated if it has others.
	laws     int
	migrates bool
}

type spaceKey struct {
	reference   int
	formulation cont.Formulation
}

type damage string

// Require abandons the reading unless a part of the record is sound.
func Require(sound bool, what string) {
	if !sound {
		panic(damage(what))
	}
}

// Decode reads a stored type, or abandons the reading.
func Decode[T any](text json.RawMessage, what string) (value T) {
	Require(json.Unmarshal(text, &value) == nil, what)
	return value
}

// item follows a reference.
func item[T any](list []T, reference int) T {
	Require(reference >= 1 && reference <= len(list), "a reference")
	return list[reference-1]
}

func read[T any](format Format, m *model.Model, record Record, result func(r *Reader) T) (value T, err error) {
	r := &Reader{format: format, model: m, numbers: record.Numbers, spaces: map[spaceKey]space.Space{}, nodeTraits: map[*cont.Node]cont.Traits{}}
	if err := json.Unmarshal(record.Structure, &r.stored); err != nil {
		return value, err
	}
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case damage:
			err = fmt.Errorf("%s is not valid", failure)
		default:
			panic(failure)
		}
	}()
	return result(r), nil
}

// readSolutions rebuilds all, each after what it refers to.
func (r *Reader) readSolutions() {
	for _, text := range r.stored.Formulations {
		r.formulations = append(r.formulations, r.formulation(text))
	}
	var solutions []storedSolution
	for _, text := range r.stored.Solutions {
		solutions = append(solutions, Decode[storedSolution](text, "a solution"))
	}
	r.countLaws(solutions)
	for _, s := range r.stored.Setups {
		r.setups = append(r.setups, r.setup(s))
	}
	for i, stored := range solutions {
		s := r.solution(stored)
		if restore := r.codec(s.Formulation).RestoreResults; restore != nil {
			restore(r, s, r.stored.Solutions[i])
		}
		r.solutions = append(r.solutions, s)
	}
}

// Get gives some numbers. A count that is not negative is required of them.
func (r *Reader) Get(s Span, count int) []float64 {
	start, length := s[0], s[1]
	Require(start >= 0 && length >= 0 && start <= len(r.numbers) && length <= len(r.numbers)-start, "the size of an array")
	Require(count < 0 || length == count, "the size of an array")
	return r.numbers[start:][:length:length]
}

// Finite is Get for numbers that must be finite.
func (r *Reader) Finite(s Span, count int) []float64 {
	values := r.Get(s, count)
	Require(dense.Finite(values), "a number")
	return values
}

func requireSlots(slots []int, width int) {
	for i, slot := range slots {
		Require(slot >= 0 && slot < width && !slices.Contains(slots[:i], slot), "a list of parameters")
	}
}

func (r *Reader) codec(f cont.Formulation) Codec { return r.format.Codecs[f.Traits().Kind] }

func (r *Reader) knows(label cont.Label) bool {
	return label == "" || slices.Contains(r.format.Labels, label)
}

func (r *Reader) formulation(text json.RawMessage) cont.Formulation {
	stored := Decode[storedFormulation](text, "the kind of a solution")
	codec, known := r.format.Codecs[stored.Kind]
	Require(known, "the kind of a solution")
	common := Formulation{Unknown: stored.Unknown, Zeros: stored.Zeros}
	for _, name := range stored.Roles {
		common.Roles = append(common.Roles, model.Role(slices.Index(roleNames, name)))
	}
	Require(len(common.Roles) == len(r.model.Vars) && slices.Min(common.Roles) >= 0, "a list of variables")
	requireSlots(common.Zeros, len(r.model.Params))
	requireSlots(common.Unknown, r.model.Width())
	return codec.Restore(r.model, common, text)
}

func (r *Reader) space(reference int, f cont.Formulation) space.Space {
	restore, key := r.codec(f).RestoreSpace, spaceKey{reference, f}
	if restore == nil {
		Require(reference == 0, "a solution")
		return nil
	}
	if _, known := r.spaces[key]; !known {
		var stored json.RawMessage
		if reference != 0 {
			stored = item(r.stored.Spaces, reference)
		}
		r.spaces[key] = restore(r, f, stored)
	}
	return r.spaces[key]
}

func (r *Reader) vector(s storedVector, f cont.Formulation) *space.Vector {
	x := &space.Vector{P: r.slots(s.P, 0), Space: r.space(s.Space, f)}
	Require(len(x.P) >= f.System().Width(), "a solution")
	size := len(r.model.Vars)
	if !x.Plain() {
		size = x.Space.Size()
	}
	x.U = r.Finite(s.U, size)
	return x
}

func (r *Reader) condition(reference int, f cont.Formulation, monitors []cont.Monitor) *cont.Condition {
	s := item(r.stored.Conditions, reference)
	numbers := r.Finite(s.Numbers, 1+cont.ReferenceSlots)
	c := &cont.Condition{
		Label: s.Label, Value: numbers[0], Variable: s.Variable,
		Reference: cont.Eigenvalue{K: numbers[1], Lambda: complex(numbers[2], numbers[3])},
	}
	if s.Measure != "" { // one that is not built in was a monitor
		c.Measure, _ = cont.FindMeasure(f, s.Measure, monitors)
	}
	if s.Measure != "" && c.Measure.Of == nil {
		c.Measure, _ = cont.FindMeasure(f, s.Measure, []cont.Monitor{{Name: s.Measure}})
	}
	if s.ReferenceSlot != 0 {
		c.ReferenceSlot = r.migratedSlot(s.ReferenceSlot)
	}
	if s.Parent != 0 {
		c.Parent = item(r.setups, s.Parent)
	}
	if mend := r.codec(f).MendCondition; mend != nil {
		mend(f, c)
	}
	Require(r.knows(c.Label) && c.Suits(f), "a condition")
	return c
}

func (r *Reader) setup(s storedSetup) *cont.Setup {
	f := item(r.formulations, s.Formulation)
	primary, err := cont.FindVariable(f, s.Primary)
	Require(err == nil && s.Tol >= finestTol && s.Tol < 1 && r.knows(s.Held), "the options of a branch")
	requireSlots(s.Free, r.model.Width())
	c := &cont.Setup{Formulation: f, Free: s.Free, Primary: primary, Tol: s.Tol, Stability: s.Stability, Held: s.Held}
	for _, name := range s.Monitors {
		c.Monitors = append(c.Monitors, cont.Monitor{Name: name})
	}
	limits := r.Get(s.Bounds, 2*len(s.Bounded))
	for i, name := range s.Bounded {
		bound := cont.Bound{Name: name, Low: limits[2*i], High: limits[2*i+1]}
		_, err := c.Measure(name)
		Require(err == nil && bound.Low < bound.High, "a range")
		c.Bounds = append(c.Bounds, bound)
	}
	for _, reference := range s.Conditions {
		c.Conditions = append(c.Conditions, r.condition(reference, f, c.Monitors))
	}
	return c
}

func (r *Reader) solution(stored storedSolution) *cont.Solution {
	f := item(r.formulations, stored.Formulation)
	s := cont.NewSolution(f, r.state(stored.X, f), stored.Tol)
	s.Label = stored.Label
	Require(s.Tol >= finestTol && s.Tol < 1 && r.knows(s.Label), "a solution")
	Require(!r.codec(f).HasLength || s.Slot(model.Length) > 0, "a length")
	if stored.Setup != 0 {
		s.Setup = item(r.setups, stored.Setup)
		for _, c := range s.Setup.Conditions {
			Require(c.ReferenceSlot+cont.ReferenceSlots <= len(s.X.P), "a guide")
		}
	}
	Require(s.Setup != nil || stored.Condition == 0 && stored.Node == nil && s.Label == "", "a special point")
	if stored.Condition != 0 {
		s.Condition = r.condition(stored.Condition, f, s.Monitors())
	}
	if stored.OnParent != 0 {
		s.OnParent = item(r.solutions, stored.OnParent)
	}
	if stored.Original != 0 {
		s.Original = item(r.solutions, stored.Original)
	}
	if stored.Node != nil {
		s.Node = r.node(stored.Node, s.X, stored.X)
	}
	if stored.Monitors[1] > 0 {
		cont.MonitorValues.Set(s, r.Get(stored.Monitors, len(s.Monitors())))
	}
	return s
}

// node reads that of a solution, whose unknowns it may share.
func (r *Reader) node(stored *storedNode, x *space.Vector, own storedVector) *cont.Node {
	f := item(r.formulations, stored.Formulation)
	n := &cont.Node{
		X: x, T: r.vector(stored.Tangent, f), Noise: stored.Noise, MeshMoved: stored.MeshMoved,
		Scale: space.Scale{P: r.slots(stored.Scale[0], 1), Var: r.Finite(stored.Scale[1], x.Variables())},
	}
	if stored.X != own {
		n.X = r.state(stored.X, f)
	}
	Require(len(n.X.P) == len(x.P) && len(n.T.P) == len(x.P) && len(n.Scale.P) == len(x.P) && n.X.Plain() == n.T.Plain(), "a tangent")
	r.nodeTraits[n] = f.Traits()
	return n
}

func (r *Reader) points(s storedPoints) (points []*cont.Point) {
	for i, arclength := range r.Finite(s.Arclengths, len(s.Solutions)) {
		points = append(points, &cont.Point{Solution: item(r.solutions, s.Solutions[i]), Arclength: arclength})
	}
	Require(len(points) > 0, "a branch")
	return points
}

func (r *Reader) segments(stored []storedPoints) (segments []cont.Segment) {
	for _, s := range stored {
		segment := cont.Segment{Setup: item(r.setups, s.Setup), Points: r.points(s)}
		traits := segment.Setup.Formulation.Traits()
		for _, p := range segment.Points {
			Require(p.Solution.Kind() == traits.Kind && r.nodeTraits[p.Node()] == traits, "a branch")
		}
		segments = append(segments, segment)
	}
	return segments
}

// RestoreSolution is the inverse of StoreSolution.
func (f Format) RestoreSolution(m *model.Model, record Record) (*cont.Solution, error) {
	return read(f, m, record, func(r *Reader) *cont.Solution {
		r.readSolutions()
		return item(r.solutions, len(r.solutions))
	})
}

// RestoreBranch is the inverse of StoreBranch.
func (f Format) RestoreBranch(m *model.Model, record Record) (*cont.Branch, error) {
	return read(f, m, record, func(r *Reader) *cont.Branch {
		r.readSolutions()
		s := r.stored.Branch
		Require(s != nil && len(s.Up) > 0 && s.Start >= 0 && s.Start < len(s.Points.Solutions), "a branch")
		return &cont.Branch{Points: r.points(s.Points), Start: s.Start, Switched: s.Switched, Ends: s.Ends, Down: r.segments(s.Down), Up: r.segments(s.Up)}
	})
}

// RestoreRun is the inverse of StoreRun.
func RestoreRun[T any](m *model.Model, record Record, rebuild func(r *Reader, stored json.RawMessage) T) (T, error) {
	return read(Format{}, m, record, func(r *Reader) T { return rebuild(r, r.stored.Run) })
}
