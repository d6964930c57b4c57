package solve

import (
	"encoding/json"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/model"
)

// Record is a result in the form in which it is stored: its structure as JSON, which refers to
// stretches of the numbers.
type Record struct {
	Structure json.RawMessage
	Numbers   []float64
}

// The types below are a stored format, which docs/saving.md describes. A reference counts from 1
// into one of the archive's lists, and 0 is none. A span is the start and length of some numbers.
type (
	span [2]int

	archive struct {
		// Laws counts the conserved quantities for which each p has slots. Version 1 does not have it.
		Laws       *int              `json:"laws,omitempty"`
		Shapes     []storedShape     `json:"shapes,omitempty"`
		Meshes     []storedMesh      `json:"meshes,omitempty"`
		Conditions []storedCondition `json:"conditions,omitempty"`
		Courses    []storedCourse    `json:"courses,omitempty"`
		Solutions  []storedSolution  `json:"solutions,omitempty"`
		Branch     *storedBranch     `json:"branch,omitempty"`
		Run        *storedRun        `json:"run,omitempty"`
	}

	storedShape struct {
		Kind      Kind     `json:"kind"`
		Flat      bool     `json:"flat,omitempty"`
		Standing  bool     `json:"standing,omitempty"`
		Roles     []string `json:"roles"`
		Unknown   []int    `json:"unknown,omitempty"`
		Zeros     []int    `json:"zeros,omitempty"`
		Selection string   `json:"selection,omitempty"`
		Lead      int      `json:"lead,omitempty"`
		Excluded  [2]int   `json:"excluded,omitzero"`
		Parity    int      `json:"parity,omitempty"`
	}

	storedMesh struct {
		Points int       `json:"points"`
		Nodes  span      `json:"nodes"`
		Widest float64   `json:"widest"`
		Repeat int       `json:"repeat,omitempty"`
		Image  []int     `json:"image,omitempty"`
		Sign   []float64 `json:"sign,omitempty"`
	}

	storedVector struct {
		P    span `json:"p"`
		U    span `json:"u"`
		Mesh int  `json:"mesh,omitempty"`
	}

	storedCondition struct {
		Label   Label  `json:"label,omitempty"`
		Measure string `json:"measure,omitempty"`
		Parent  int    `json:"parent,omitempty"`
		// Numbers holds the value, and the wavenumber, real and imaginary part of the guide.
		Numbers   span `json:"numbers"`
		GuideSlot int  `json:"guide_slot,omitempty"`
		Invader   int  `json:"invader,omitempty"`
	}

	storedCourse struct {
		Shape      int      `json:"shape"`
		Moving     []int    `json:"moving"`
		Vary       string   `json:"vary"`
		Conditions []int    `json:"conditions,omitempty"`
		Bounded    []string `json:"bounded,omitempty"`
		Bounds     span     `json:"bounds"`
		Monitors   []string `json:"monitors,omitempty"`
		Tol        float64  `json:"tol"`
		Stability  bool     `json:"stability,omitempty"`
		Homoclinic bool     `json:"homoclinic,omitempty"`
	}

	storedNode struct {
		Shape   int          `json:"shape"`
		X       storedVector `json:"x"`
		Tangent storedVector `json:"tangent"`
		Scale   [2]span      `json:"scale"`
		Noise   float64      `json:"noise,omitempty"`
		Glided  bool         `json:"glided,omitempty"`
	}

	storedSolution struct {
		Shape    int          `json:"shape"`
		X        storedVector `json:"x"`
		Tol      float64      `json:"tol"`
		Label    Label        `json:"label,omitempty"`
		Course   int          `json:"course,omitempty"`
		Node     *storedNode  `json:"node,omitempty"`
		Defined  int          `json:"defined,omitempty"`
		Twin     int          `json:"twin,omitempty"`
		Special  int          `json:"special,omitempty"`
		Monitors span         `json:"monitors,omitzero"`
		// Sideband holds the drift, the diffusion, its noise and the determinant's sign.
		Sideband span `json:"sideband,omitzero"`
	}

	storedStations struct {
		Course    int   `json:"course,omitempty"`
		Solutions []int `json:"solutions"`
		Distances span  `json:"distances"`
	}

	storedBranch struct {
		Points   storedStations   `json:"points"`
		Start    int              `json:"start"`
		Switched bool             `json:"switched,omitempty"`
		Ends     [2]string        `json:"ends"`
		Down     []storedStations `json:"down,omitempty"`
		Up       []storedStations `json:"up"`
	}

	storedRun struct {
		Params span    `json:"params"`
		Tol    float64 `json:"tol"`
		Stop   string  `json:"stop"`
		Frames span    `json:"frames"`
		Stages int     `json:"stages"`
		Times  span    `json:"times"`
		Values span    `json:"values"`
		Floor  span    `json:"floor"`
	}
)

var (
	roleNames      = []string{model.Plain: "plain", model.Logarithmic: "logarithmic", model.Absent: "absent"}
	selectionNames = []string{bistable: "bistable", pushed: "pushed", pulled: "pulled", prescribed: "prescribed"}
)

// recorder writes each thing once, after those that it refers to.
type recorder struct {
	archive
	numbers    []float64
	shapes     map[*shape]int
	meshes     map[*colloc.Mesh]int
	conditions map[*condition]int
	courses    map[*course]int
	solutions  map[*Solution]int
	vectors    map[*vector]storedVector
}

func newRecorder() *recorder {
	return &recorder{shapes: map[*shape]int{}, meshes: map[*colloc.Mesh]int{}, conditions: map[*condition]int{},
		courses: map[*course]int{}, solutions: map[*Solution]int{}, vectors: map[*vector]storedVector{}}
}

func (r *recorder) record() Record {
	structure, _ := json.Marshal(r.archive) // it holds no number that may be infinite
	return Record{structure, r.numbers}
}

func (r *recorder) put(values ...float64) span {
	r.numbers = append(r.numbers, values...)
	return span{len(r.numbers) - len(values), len(values)}
}

// refer gives the reference of a thing, which it stores if that is new.
func refer[T, Stored any](known map[*T]int, list *[]Stored, thing *T, store func() Stored) int {
	if thing != nil && known[thing] == 0 {
		stored := store()
		*list = append(*list, stored)
		known[thing] = len(*list)
	}
	return known[thing]
}

func (r *recorder) shape(h *shape) int {
	return refer(r.shapes, &r.Shapes, h, func() storedShape {
		r.Laws = new(len(h.model.Conserved()))
		s := storedShape{Kind: h.kind, Flat: h.flat, Standing: h.standing, Unknown: h.unknown, Zeros: h.form.Zeros}
		for _, role := range h.form.Roles {
			s.Roles = append(s.Roles, roleNames[role])
		}
		if h.front != nil {
			s.Parity = h.front.parity
			s.Selection, s.Lead, s.Excluded = selectionNames[h.front.selection], h.front.lead, h.front.excluded
		}
		return s
	})
}

func (r *recorder) vector(x *vector) storedVector {
	if _, known := r.vectors[x]; !known {
		r.vectors[x] = storedVector{r.put(x.P...), r.put(x.U...), refer(r.meshes, &r.Meshes, x.Mesh, func() storedMesh {
			s := storedMesh{Points: x.Mesh.Points(), Nodes: r.put(x.Mesh.Nodes...), Widest: x.Mesh.Widest()}
			if symmetry := x.Mesh.Symmetry(); symmetry != nil {
				s.Repeat, s.Image, s.Sign = symmetry.Order, symmetry.Image, symmetry.Sign
			}
			return s
		})}
	}
	return r.vectors[x]
}

func (r *recorder) condition(c *condition) int {
	return refer(r.conditions, &r.Conditions, c, func() storedCondition {
		return storedCondition{c.label, c.measure.name, r.course(c.parent), r.put(c.value, c.guide.K, real(c.guide.Lambda), imag(c.guide.Lambda)), c.guideSlot, c.invader}
	})
}

func (r *recorder) course(c *course) int {
	return refer(r.courses, &r.Courses, c, func() storedCourse {
		s := storedCourse{Shape: r.shape(c.shape), Moving: c.moving, Vary: c.vary.name, Tol: c.tol, Stability: c.stability, Homoclinic: c.homoclinic}
		for _, condition := range c.conditions {
			s.Conditions = append(s.Conditions, r.condition(condition))
		}
		var limits []float64
		for _, bound := range c.bounds {
			s.Bounded, limits = append(s.Bounded, bound.Name), append(limits, bound.Low, bound.High)
		}
		for _, monitor := range c.monitors {
			s.Monitors = append(s.Monitors, monitor.Name)
		}
		s.Bounds = r.put(limits...)
		return s
	})
}

// solution stores a solution. Its node is in the shape of the given course.
func (r *recorder) solution(s *Solution, on *shape) int {
	return refer(r.solutions, &r.Solutions, s, func() storedSolution {
		stored := storedSolution{Shape: r.shape(s.shape), X: r.vector(s.x), Tol: s.tol, Label: s.label, Course: r.course(s.course),
			Defined: r.condition(s.defined), Twin: r.solution(s.twin, nil), Special: r.solution(s.special, nil)}
		if on == nil && (s.node == nil || s.flat == (s.node.X.Mesh == nil)) {
			on = s.shape
		}
		if n := s.node; n != nil && on != nil {
			stored.Node = &storedNode{r.shape(on), r.vector(n.X), r.vector(n.T), [2]span{r.put(n.Scale.P...), r.put(n.Scale.Var...)}, n.Noise, n.Glided}
		}
		if values, known := s.monitors.known(); known {
			stored.Monitors = r.put(values...)
		}
		if band, known := s.sideband.known(); known {
			stored.Sideband = r.put(band.drift, band.diffusion, band.noise, band.sign)
		}
		return stored
	})
}

func (r *recorder) stations(on *course, stations []*station) (s storedStations) {
	var distances []float64
	for _, station := range stations {
		var h *shape
		if on != nil {
			h = on.shape
		}
		s.Solutions, distances = append(s.Solutions, r.solution(station.Solution, h)), append(distances, station.at)
	}
	s.Course, s.Distances = r.course(on), r.put(distances...)
	return s
}

// Record gives the solution, with what :switch and :track need of its branch.
func (s *Solution) Record() Record {
	r := newRecorder()
	r.solution(s, nil)
	return r.record()
}

// Record gives the branch. Of its monitors only the values are kept.
func (b *Branch) Record() Record {
	r, stored := newRecorder(), &storedBranch{Start: b.start, Switched: b.switched, Ends: b.ends}
	for _, leg := range b.down {
		stored.Down = append(stored.Down, r.stations(leg.course, leg.stations))
	}
	for _, leg := range b.up {
		stored.Up = append(stored.Up, r.stations(leg.course, leg.stations))
	}
	stored.Points, r.Branch = r.stations(nil, b.points), stored
	return r.record()
}

// Record gives the run with its whole trajectory.
func (r *Run) Record() Record {
	w := newRecorder()
	stages, values, floor := r.trajectory.Parts()
	w.Run = &storedRun{Params: w.put(r.settings.Params...), Tol: r.settings.Tol, Stop: r.stop, Stages: stages,
		Times: w.put(r.trajectory.Times()...), Values: w.put(values...), Floor: w.put(floor...)}
	if w.Run.Frames = w.Run.Times; !slices.Equal(r.times, r.trajectory.Times()) {
		w.Run.Frames = w.put(r.times...)
	}
	return w.record()
}
