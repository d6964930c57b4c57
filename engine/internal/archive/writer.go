package archive

import (
	"encoding/json"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Writer writes each thing once, after those that it refers to.
type Writer struct {
	format       Format
	stored       structure
	numbers      []float64
	formulations map[cont.Formulation]int
	spaces       map[space.Space]int
	conditions   map[*cont.Condition]int
	setups       map[*cont.Setup]int
	solutions    map[*cont.Solution]int
	vectors      map[*space.Vector]storedVector
}

func newWriter(format Format) *Writer {
	return &Writer{
		format: format, formulations: map[cont.Formulation]int{}, spaces: map[space.Space]int{}, conditions: map[*cont.Condition]int{},
		setups: map[*cont.Setup]int{}, solutions: map[*cont.Solution]int{}, vectors: map[*space.Vector]storedVector{},
	}
}

func (w *Writer) record() Record { return Record{Encode(w.stored), w.numbers} }

// Put adds some numbers.
func (w *Writer) Put(values ...float64) Span {
	w.numbers = append(w.numbers, values...)
	return Span{len(w.numbers) - len(values), len(values)}
}

// refer gives the reference of a thing, which it stores if that is new.
func refer[Thing comparable, Stored any](known map[Thing]int, list *[]Stored, thing Thing, store func() Stored) int {
	var none Thing
	if thing != none && known[thing] == 0 {
		stored := store()
		*list = append(*list, stored)
		known[thing] = len(*list)
	}
	return known[thing]
}

func (w *Writer) codec(f cont.Formulation) Codec { return w.format.Codecs[f.Traits().Kind] }

func (w *Writer) formulation(f cont.Formulation) int {
	return refer(w.formulations, &w.stored.Formulations, f, func() json.RawMessage {
		sys := f.System()
		w.stored.Laws = new(len(sys.Model.Conserved()))
		common := storedFormulation{Kind: f.Traits().Kind, Unknown: sys.Unknown, Zeros: sys.Form.Zeros}
		for _, role := range sys.Form.Roles {
			common.Roles = append(common.Roles, roleNames[role])
		}
		if keys := w.codec(f).Keys; keys != nil {
			return join(Encode(common), keys(f))
		}
		return Encode(common)
	})
}

func (w *Writer) vector(x *space.Vector, f cont.Formulation) storedVector {
	if stored, known := w.vectors[x]; known {
		return stored
	}
	stored := storedVector{P: w.Put(x.P...), U: w.Put(x.U...)}
	if store := w.codec(f).StoreSpace; store != nil {
		stored.Space = refer(w.spaces, &w.stored.Spaces, x.Space, func() json.RawMessage { return store(w, x.Space) })
	}
	w.vectors[x] = stored
	return stored
}

func (w *Writer) condition(c *cont.Condition) int {
	return refer(w.conditions, &w.stored.Conditions, c, func() storedCondition {
		return storedCondition{
			Label: c.Label, Measure: c.Measure.Name, Parent: w.setup(c.Parent), ReferenceSlot: c.ReferenceSlot, Variable: c.Variable,
			Numbers: w.Put(c.Value, c.Reference.K, real(c.Reference.Lambda), imag(c.Reference.Lambda)),
		}
	})
}

func (w *Writer) setup(c *cont.Setup) int {
	return refer(w.setups, &w.stored.Setups, c, func() storedSetup {
		s := storedSetup{Formulation: w.formulation(c.Formulation), Free: c.Free, Primary: c.Primary.Name, Tol: c.Tol, Stability: c.Stability, Held: c.Held}
		for _, condition := range c.Conditions {
			s.Conditions = append(s.Conditions, w.condition(condition))
		}
		var limits []float64
		for _, bound := range c.Bounds {
			s.Bounded = append(s.Bounded, bound.Name)
			limits = append(limits, bound.Low, bound.High)
		}
		for _, monitor := range c.Monitors {
			s.Monitors = append(s.Monitors, monitor.Name)
		}
		s.Bounds = w.Put(limits...)
		return s
	})
}

// solution stores a solution. Its node belongs to the formulation of its segment, if that is given.
func (w *Writer) solution(s *cont.Solution, segment cont.Formulation) int {
	return refer(w.solutions, &w.stored.Solutions, s, func() json.RawMessage {
		stored := storedSolution{
			Formulation: w.formulation(s.Formulation), X: w.vector(s.X, s.Formulation), Tol: s.Tol, Label: s.Label, Setup: w.setup(s.Setup),
			Condition: w.condition(s.Condition), OnParent: w.solution(s.OnParent, nil), Original: w.solution(s.Original, nil),
		}
		n := s.Node
		if segment == nil && n != nil && s.X.Plain() == n.X.Plain() {
			segment = s.Formulation
		}
		if n != nil && segment != nil {
			stored.Node = &storedNode{
				Formulation: w.formulation(segment), X: w.vector(n.X, segment), Tangent: w.vector(n.T, segment),
				Scale: [2]Span{w.Put(n.Scale.P...), w.Put(n.Scale.Var...)}, Noise: n.Noise, MeshMoved: n.MeshMoved,
			}
		}
		if values, known := cont.MonitorValues.Known(s); known {
			stored.Monitors = w.Put(values...)
		}
		if results := w.codec(s.Formulation).StoreResults; results != nil {
			return join(Encode(stored), results(w, s))
		}
		return Encode(stored)
	})
}

func (w *Writer) points(points []*cont.Point, segment cont.Formulation) (stored storedPoints) {
	var arclengths []float64
	for _, p := range points {
		stored.Solutions = append(stored.Solutions, w.solution(p.Solution, segment))
		arclengths = append(arclengths, p.Arclength)
	}
	stored.Arclengths = w.Put(arclengths...)
	return stored
}

func (w *Writer) segments(segments []cont.Segment) (list []storedPoints) {
	for _, segment := range segments {
		stored := w.points(segment.Points, segment.Setup.Formulation)
		stored.Setup = w.setup(segment.Setup)
		list = append(list, stored)
	}
	return list
}

// StoreSolution gives a solution, with what switching and tracking need of its branch.
func (f Format) StoreSolution(s *cont.Solution) Record {
	w := newWriter(f)
	w.solution(s, nil)
	return w.record()
}

// StoreBranch gives a branch. Of its monitors only the values are kept.
func (f Format) StoreBranch(b *cont.Branch) Record {
	w := newWriter(f)
	stored := &storedBranch{Start: b.Start, Switched: b.Switched, Ends: b.Ends}
	stored.Down = w.segments(b.Down)
	stored.Up = w.segments(b.Up)
	stored.Points = w.points(b.Points, nil)
	w.stored.Branch = stored
	return w.record()
}

// StoreRun gives a run, which describes itself.
func StoreRun(describe func(w *Writer) json.RawMessage) Record {
	w := newWriter(Format{})
	w.stored.Run = describe(w)
	return w.record()
}
