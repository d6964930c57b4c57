package solve

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/integrate"
	"github.com/rpslua/rpslua/engine/model"
)

// restorer rebuilds what a recorder wrote. It trusts nothing, and abandons the work by panicking
// with a damage, which restore turns into an error.
type restorer struct {
	archive
	model     *model.Model
	numbers   []float64
	shapes    []*shape
	meshes    map[[2]int]*colloc.Mesh
	courses   []*course
	solutions []*Solution
	// laws counts the conserved quantities that have slots in the record. They are migrated if it has others.
	laws     int
	migrates bool
}

type damage string

func require(sound bool, what string) {
	if !sound {
		panic(damage(what))
	}
}

// item follows a reference.
func item[T any](list []T, reference int) T {
	require(reference >= 1 && reference <= len(list), "a reference")
	return list[reference-1]
}

func restore[T any](m *model.Model, record Record, result func(r *restorer) T) (value T, err error) {
	r := &restorer{model: m, numbers: record.Numbers, meshes: map[[2]int]*colloc.Mesh{}}
	if err := json.Unmarshal(record.Structure, &r.archive); err != nil {
		return value, err
	}
	defer func() {
		if failure := recover(); failure != nil {
			what, ok := failure.(damage)
			if !ok {
				panic(failure)
			}
			err = fmt.Errorf("%s is not valid", what)
		}
	}()
	r.countLaws()
	for _, s := range r.Shapes {
		r.shapes = append(r.shapes, r.shape(s))
	}
	for _, s := range r.Courses {
		r.courses = append(r.courses, r.course(s))
	}
	for _, s := range r.Solutions {
		r.solutions = append(r.solutions, r.solution(s))
	}
	return result(r), nil
}

// get gives some numbers. A count that is not negative is required of them.
func (r *restorer) get(s span, count int) []float64 {
	require(s[0] >= 0 && s[1] >= 0 && s[0] <= len(r.numbers) && s[1] <= len(r.numbers)-s[0] && (count < 0 || s[1] == count), "the size of an array")
	return r.numbers[s[0]:][:s[1]:s[1]]
}

func (r *restorer) finite(s span, count int) []float64 {
	values := r.get(s, count)
	require(dense.MaxAbs(values) <= math.MaxFloat64, "a number")
	return values
}

func requireSlots(slots []int, width int) {
	for i, slot := range slots {
		require(slot >= 0 && slot < width && !slices.Contains(slots[:i], slot), "a list of parameters")
	}
}

func (r *restorer) shape(s storedShape) *shape {
	m, roles := r.model, make([]model.Role, len(s.Roles))
	require(len(roles) == len(m.Vars), "a list of variables")
	for v, name := range s.Roles {
		roles[v] = model.Role(slices.Index(roleNames, name))
		require(roles[v] == model.Plain || roles[v] == model.Logarithmic && s.Kind != Front || roles[v] == model.Absent && s.Kind == Front, "a list of variables")
	}
	requireSlots(s.Zeros, len(m.Params))
	h := &shape{model: m, kind: s.Kind, flat: s.Flat, standing: s.Standing, unknown: s.Unknown}
	switch {
	case s.Kind == BVP && m.Kind == model.BVP && !s.Flat:
		h.form = m.Interior()
		require(len(m.Boundary)+len(m.Integrands) == len(m.Vars)+len(s.Unknown), "the count of conditions")
	case m.Kind == model.BVP || m.Kind == model.ODE && s.Kind != Equilibrium && s.Kind != Orbit:
	case s.Flat && (s.Kind == Equilibrium || h.periodic()):
		h.form = m.Kinetics()
	case s.Flat:
	case s.Kind == Orbit:
		h.form = m.Orbit(roles)
	case s.Kind == Wave && s.Standing:
		h.form = m.Travelling(model.Standing, roles, s.Zeros)
	case s.Kind == Wave:
		h.form = m.Travelling(model.Periodic, roles, s.Zeros)
	case s.Kind == Front:
		h.form, h.front = m.Travelling(model.Unbounded, roles, s.Zeros), &frontShape{selection(slices.Index(selectionNames, s.Selection)), s.Lead, s.Excluded, s.Parity}
		states := 0
		for _, order := range h.form.Orders {
			states += order
		}
		require(h.front.selection >= 0 && (s.Lead == left || s.Lead == right) && s.Excluded[left] >= 0 && s.Excluded[right] >= 0 &&
			s.Excluded[left]+s.Excluded[right] == states, "the ends of a front")
	}
	require(h.form != nil && checkOrders(h.form) == nil, "the kind of a solution")
	requireSlots(s.Unknown, m.Width())
	return h
}

func (r *restorer) vector(s storedVector, h *shape) *vector {
	x, size := &vector{P: r.slots(s.P, 0)}, len(h.model.Vars)
	require(len(x.P) >= h.width() && h.flat == (s.Mesh == 0), "a solution")
	if key := [2]int{s.Mesh, slices.Index(r.shapes, h)}; s.Mesh != 0 {
		if r.meshes[key] == nil {
			stored := item(r.Meshes, s.Mesh)
			var symmetry *colloc.Symmetry
			if stored.Repeat != 0 {
				symmetry = &colloc.Symmetry{Order: stored.Repeat, Image: stored.Image, Sign: stored.Sign}
			}
			mesh, err := colloc.RestoreMesh(h.form.Orders, stored.Points, r.get(stored.Nodes, -1), h.periodic(), stored.Widest, symmetry)
			require(err == nil, "a mesh")
			r.meshes[key] = mesh
		}
		x.Mesh = r.meshes[key]
		size = x.Mesh.Size()
	}
	x.U = r.finite(s.U, size)
	return x
}

// measure finds a measure by name. One that is not built in was a monitor.
func (r *restorer) measure(h *shape, name string, monitors []Monitor) measure {
	m, err := h.measure(name, monitors)
	if err != nil && name != "" {
		m, _ = h.measure(name, []Monitor{{Name: name}})
	}
	return m
}

func (r *restorer) condition(reference int, h *shape, monitors []Monitor) *condition {
	s := item(r.Conditions, reference)
	numbers := r.finite(s.Numbers, 4)
	if s.GuideSlot != 0 {
		s.GuideSlot += 2 * (len(r.model.Conserved()) - r.laws)
	}
	if s.Label == Bautin && s.Measure != "" { // whatever the model's parameters are called
		s.Measure = ".lyapunov"
	}
	c := &condition{label: s.Label, measure: r.measure(h, s.Measure, monitors), value: numbers[0],
		guide: Point{K: numbers[1], Lambda: complex(numbers[2], numbers[3])}, guideSlot: s.GuideSlot, invader: s.Invader}
	require(s.Invader == 0 || h.kind == Orbit && s.Invader > 0 && s.Invader <= len(h.model.Vars), "a condition")
	if s.Parent != 0 {
		c.parent = item(r.courses, s.Parent)
	}
	turns := s.Label == Fold || s.Label == Cusp
	require((s.Label == "" || slices.Contains(Labels(), s.Label)) && (turns || s.Label == BranchPoint) == (c.parent != nil) &&
		(s.Measure != "" || s.Label != "" && s.Label != Eckhaus && s.Label != Instability && s.Label != Bautin && s.Label != Homoclinic && !turns) &&
		(!turns || c.measure.slot >= 0) && (s.GuideSlot == 0 || s.GuideSlot >= h.width()), "a condition")
	return c
}

func (r *restorer) course(s storedCourse) *course {
	c := &course{shape: item(r.shapes, s.Shape), moving: s.Moving, tol: s.Tol, stability: s.Stability, homoclinic: s.Homoclinic}
	vary, err := c.variable(s.Vary)
	require(err == nil && s.Tol >= 1e-13 && s.Tol < 1, "the options of a branch")
	requireSlots(s.Moving, r.model.Width())
	c.vary = vary
	for _, name := range s.Monitors {
		c.monitors = append(c.monitors, Monitor{Name: name})
	}
	limits := r.get(s.Bounds, 2*len(s.Bounded))
	for i, name := range s.Bounded {
		_, err := c.measure(name, c.monitors)
		require(err == nil && limits[2*i] < limits[2*i+1], "a range")
		c.bounds = append(c.bounds, Bound{name, limits[2*i], limits[2*i+1]})
	}
	for _, reference := range s.Conditions {
		c.conditions = append(c.conditions, r.condition(reference, c.shape, c.monitors))
	}
	return c
}

func (r *restorer) solution(stored storedSolution) *Solution {
	h := item(r.shapes, stored.Shape)
	s := h.solution(r.state(stored.X, h), stored.Tol)
	require(s.tol >= 1e-13 && s.tol < 1 && (stored.Label == "" || slices.Contains(Labels(), stored.Label)), "a solution")
	require(h.kind == Equilibrium || h.kind == BVP || s.x.P[h.length()] > 0, "a length")
	s.label = stored.Label
	if stored.Course != 0 {
		s.course = item(r.courses, stored.Course)
		for _, c := range s.course.conditions {
			require(c.guideSlot+3 <= len(s.x.P), "a guide")
		}
	}
	require(s.course != nil || stored.Defined == 0 && stored.Node == nil && stored.Label == "", "a special point")
	if stored.Defined != 0 {
		s.defined = r.condition(stored.Defined, h, s.course.monitors)
	}
	if stored.Twin != 0 {
		s.twin = item(r.solutions, stored.Twin)
	}
	if stored.Special != 0 {
		s.special = item(r.solutions, stored.Special)
	}
	if n := stored.Node; n != nil {
		s.node = r.node(n, s.x, stored.X)
	}
	if stored.Monitors[1] > 0 {
		s.monitors.set(r.get(stored.Monitors, len(s.Monitors())))
	}
	if stored.Sideband[1] > 0 {
		band := r.get(stored.Sideband, 4)
		s.sideband.set(sideband{band[0], band[1], band[2], band[3]})
	}
	return s
}

func (r *restorer) node(stored *storedNode, x *vector, own storedVector) *node {
	h := item(r.shapes, stored.Shape)
	n := &node{X: x, Noise: stored.Noise, Glided: stored.Glided, Scale: sizes{P: r.slots(stored.Scale[0], 1), Var: r.finite(stored.Scale[1], x.Variables())}}
	if stored.X != own {
		n.X = r.state(stored.X, h)
	}
	n.T = r.vector(stored.Tangent, h)
	require(len(n.X.P) == len(x.P) && len(n.T.P) == len(x.P) && len(n.Scale.P) == len(x.P), "a tangent")
	return n
}

func (r *restorer) stations(s storedStations) (stations []*station) {
	for i, at := range r.finite(s.Distances, len(s.Solutions)) {
		stations = append(stations, &station{Solution: item(r.solutions, s.Solutions[i]), at: at})
	}
	require(len(stations) > 0, "a branch")
	return stations
}

func (r *restorer) legs(stored []storedStations) (legs []leg) {
	for _, s := range stored {
		l := leg{item(r.courses, s.Course), r.stations(s)}
		for _, station := range l.stations {
			require(station.node != nil && station.kind == l.kind && l.flat == (station.node.X.Mesh == nil), "a branch")
		}
		legs = append(legs, l)
	}
	return legs
}

// RestoreSolution is the inverse of Solution.Record.
func RestoreSolution(m *model.Model, record Record) (*Solution, error) {
	return restore(m, record, func(r *restorer) *Solution { return item(r.solutions, len(r.solutions)) })
}

// RestoreBranch is the inverse of Branch.Record.
func RestoreBranch(m *model.Model, record Record) (*Branch, error) {
	return restore(m, record, func(r *restorer) *Branch {
		s := r.Branch
		require(s != nil && len(s.Up) > 0 && s.Start >= 0 && s.Start < len(s.Points.Solutions), "a branch")
		return &Branch{points: r.stations(s.Points), start: s.Start, switched: s.Switched, ends: s.Ends, down: r.legs(s.Down), up: r.legs(s.Up)}
	})
}

// RestoreRun is the inverse of Run.Record.
func RestoreRun(m *model.Model, record Record) (*Run, error) {
	return restore(m, record, func(r *restorer) *Run {
		s := r.Run
		require(s != nil && s.Frames[1] > 0, "a run")
		trajectory, err := integrate.Restore(s.Stages, s.Tol, r.finite(s.Times, -1), r.finite(s.Values, -1), r.get(s.Floor, len(m.Vars)))
		require(err == nil, "a trajectory")
		return &Run{m, Settings{r.finite(s.Params, len(m.Params)), s.Tol}, trajectory, r.finite(s.Frames, -1), s.Stop}
	})
}
