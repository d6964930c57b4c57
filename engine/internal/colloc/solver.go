package colloc

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Boundary gives conditions on z at both ends.
type Boundary interface {
	Conditions() int
	Residual(dst, ends, params []float64) error
	// Linearize sets one row per condition: by z(0), z(1) and the free parameters.
	Linearize(dst, ends, params []float64) error
}

// Problem is a boundary value problem.
type Problem struct {
	// System has one equation per variable, then integrands whose integrals vanish.
	System *expr.System
	// Boundary is nil for a periodic problem.
	Boundary Boundary
	// Phase adds the condition ∫ (u − a)·a' ds = 0, for the anchor a, that fixes translations.
	Phase bool
	// Free lists the parameters that are unknown.
	Free []int
	// Unfolded makes the last free parameter the size of a forcing without any symmetry.
	Unfolded bool
	// Tilted makes that forcing (s − ½) times the anchor, which shifts a pulse's envelope over its ripples.
	Tilted bool
	// Switches may be given for equations of first order that jump at given places.
	Switches *Switches
}

// Solver linearises a Problem and solves with the result, in time and memory linear in the mesh.
// There may be more unknowns than equations. It allocates only when the mesh grows.
type Solver struct {
	Problem
	eval *expr.Evaluator
	// mesh is the first cell if there is a symmetry.
	mesh     *Mesh
	symmetry *Symmetry

	inputs, values, jacobian []float64
	anchor, anchorSlope      []float64 // at the Gauss points; the slope carries its weight
	forcing, tilt            []float64 // of each equation, when unfolded; the tilt is per unit of its variable
	ends, boundaryRows       []float64
	right                    rightSide
	switchesMove             bool // with the free parameters, at the last factorisation

	condensation
	chain
	kernel []*Vector
}

// rightSide is that of the linearised problem.
type rightSide struct {
	collocation []float64 // equation by equation, at every Gauss point
	continuity  []float64
	conditions  []float64 // at the boundary, then integral
}

// NewSolver returns a solver for one goroutine.
func NewSolver(p Problem) *Solver { return &Solver{Problem: p, eval: p.System.Evaluator(p.Free)} }

func (s *Solver) integrands() int { return s.System.Equations() - s.System.Variables() }

func (s *Solver) integrals() int {
	if s.Phase {
		return s.integrands() + 1
	}
	return s.integrands()
}

func (s *Solver) boundaryConditions() int {
	if s.Boundary == nil {
		return s.mesh.states
	}
	return s.Boundary.Conditions()
}

// Anchor sets the reference of the phase condition. Factor must follow, on the same mesh.
func (s *Solver) Anchor(x *Vector, scale Scale) {
	if !s.Phase {
		return
	}
	x = x.Cell()
	mesh, count := MeshOf(x), x.Count()
	s.anchor = x.Values(s.anchor)
	s.anchorSlope = dense.Resize(s.anchorSlope, len(s.anchor))
	for v, size := range scale.Var {
		slope := s.anchorSlope[v*count:][:count]
		mesh.AtPoints(slope, x.U, v, 1)
		for i := range mesh.Intervals() {
			factor := mesh.width(i) / (size * size)
			for q, weight := range mesh.weights {
				slope[i*mesh.k+q] *= weight * factor
			}
		}
	}
}

// Rebase makes the phase condition ∫ (u − b)·a' ds = 0, for a base b on any mesh.
func (s *Solver) Rebase(base *Vector, mesh space.Space) {
	if s.Phase {
		s.anchor = base.On(mesh).Cell().Values(s.anchor)
	}
}

func (s *Solver) setEnds(x *Vector) {
	states := MeshOf(x).states
	s.ends = append(append(s.ends[:0], x.U[:states]...), x.U[len(x.U)-states:]...)
}

// Factor linearises the problem at x, and prepares to solve with the result.
func (s *Solver) Factor(x *Vector, scale Scale) error {
	if err := s.Linearize(x); err != nil {
		return err
	}
	if err := s.linearizeBoundary(x.Cell()); err != nil {
		return err
	}
	if s.Unfolded && s.forcing == nil {
		s.sizeForcing(scale)
	}
	if err := s.condense(scale, s.mesh.Intervals()); err != nil {
		return err
	}
	if s.Switches != nil {
		if err := s.linkSwitches(x, scale); err != nil {
			return err
		}
	}
	s.reduce(scale)
	s.findKernel(x)
	return nil
}

// Linearize is the part of Factor that Terms needs.
func (s *Solver) Linearize(x *Vector) error {
	s.symmetry = MeshOf(x).symmetry
	x = x.Cell()
	s.mesh = MeshOf(x)
	if s.mesh.Intervals() > 2*s.mesh.Limit() { // adaptation keeps within it, but a first or doubled mesh need not
		return fmt.Errorf("a mesh of %d intervals in %d variables needs over 2 GB of memory, which is the limit: use fewer variables", s.mesh.Intervals(), s.mesh.Variables())
	}
	s.inputs = x.Inputs(s.inputs, s.System)
	s.jacobian = dense.Resize(s.jacobian, s.eval.Outputs()*x.Count())
	return s.eval.Linearize(s.jacobian, s.inputs, x.P, x.Count())
}

// TransfersAt gives Transfers without the time and the memory that solving would need.
func (s *Solver) TransfersAt(x *Vector, scale Scale) ([]float64, error) {
	err := s.Linearize(x)
	if err == nil {
		err = s.condense(scale, 1)
	}
	if err != nil {
		return nil, err
	}
	return s.Transfers(), nil
}

func (s *Solver) linearizeBoundary(x *Vector) error {
	states := s.mesh.states
	width := 2*states + len(s.Free)
	s.boundaryRows = dense.Resize(s.boundaryRows, s.boundaryConditions()*width)
	clear(s.boundaryRows)
	if s.Boundary != nil {
		s.setEnds(x)
		return s.Boundary.Linearize(s.boundaryRows, s.ends, x.P)
	}
	s.mesh.closure(s.symmetry, func(end, start int, sign float64) {
		s.boundaryRows[end*width+start], s.boundaryRows[end*width+states+end] = sign, -1
	})
	return nil
}

// Terms calls visit with each derivative of the equations by the variables, at every Gauss point
// of the last factorisation.
func (s *Solver) Terms(visit func(term expr.Entry, coefficient []float64)) {
	for t, term := range s.eval.ByVar {
		visit(term, s.coefficient(t))
	}
}

// coefficient gives entry t of ByVar, or beyond them of ByFree, at every Gauss point.
func (s *Solver) coefficient(t int) []float64 {
	count := s.mesh.Count()
	return s.jacobian[(s.System.Equations()+t)*count:][:count]
}

func (s *Solver) sizeForcing(scale Scale) {
	s.forcing = make([]float64, s.System.Equations())
	s.Terms(func(term expr.Entry, a []float64) {
		s.forcing[term.Equation] += dense.MaxAbs(a) * scale.Var[term.Index] * power(math.Pi, term.Order)
	})
	s.tilt = make([]float64, len(scale.Var))
	for v, size := range scale.Var {
		s.tilt[v] = s.forcing[v] / size
	}
}

// force is the unfolding of an equation at Gauss point j.
func (s *Solver) force(equation, j int) float64 {
	place, _ := s.mesh.Point(j)
	if s.Tilted {
		own := s.anchor[equation*s.mesh.Count():]
		return s.tilt[equation] * (place - 0.5) * (own[j] - own[0])
	}
	// A chirp of about two turns has a part in every low harmonic, and no symmetry.
	const phasePerEquation, firstRate, sweep = 2.4, 1.3, 11
	return s.forcing[equation] * math.Cos(phasePerEquation*float64(equation+1)+place*(firstRate+sweep*place))
}

// Correction sets d to a solution of J·d = −F(x), for the last factorisation J.
func (s *Solver) Correction(d, x *Vector) error {
	d.SetZero(x)
	x = x.Cell()
	m, count, r := s.mesh, s.mesh.Count(), s.clearRight()
	s.inputs = x.Inputs(s.inputs, s.System)
	s.values = dense.Resize(s.values, s.System.Equations()*count)
	if err := s.eval.Residual(s.values, s.inputs, x.P, count); err != nil {
		return err
	}
	copy(r.collocation, s.values)
	for j := 0; s.Unfolded && j < len(r.collocation); j++ {
		r.collocation[j] += x.P[s.Free[len(s.Free)-1]] * s.force(j/count, j%count)
	}
	for i := range m.Intervals() {
		for v, order := range m.orders {
			for d := range order {
				r.continuity[i*m.states+m.offsets[v]+d] = m.gap(x.U, i, v, d)
			}
		}
	}
	if err := s.conditionResiduals(r.conditions, x); err != nil {
		return err
	}
	if s.switchesMove {
		if err := s.correctForSwitches(x, r); err != nil {
			return err
		}
	}
	err := s.solve(d)
	d.Times(-1)
	return err
}

func (s *Solver) conditionResiduals(dst []float64, x *Vector) error {
	m, count := s.mesh, s.mesh.Count()
	integrals := dst[s.boundaryConditions():]
	for j, value := range s.values[m.Variables()*count:] {
		_, weight := m.Point(j % count)
		integrals[j/count] += weight * value
	}
	for v := 0; s.Phase && v < m.Variables(); v++ {
		for j, value := range s.inputs[s.System.Input(v, 0)*count:][:count] {
			integrals[len(integrals)-1] += (value - s.anchor[v*count+j]) * s.anchorSlope[v*count+j]
		}
	}
	s.setEnds(x)
	if s.Boundary != nil {
		return s.Boundary.Residual(dst[:s.boundaryConditions()], s.ends, x.P)
	}
	m.closure(s.symmetry, func(end, start int, sign float64) { dst[end] = sign*s.ends[start] - s.ends[m.states+end] })
	return nil
}

func (s *Solver) clearRight() *rightSide {
	m, r := s.mesh, &s.right
	r.collocation = dense.Resize(r.collocation, m.Variables()*m.Count())
	r.continuity = dense.Resize(r.continuity, m.Intervals()*m.states)
	r.conditions = dense.Resize(r.conditions, s.boundaryConditions()+s.integrals())
	clear(r.continuity)
	clear(r.conditions)
	return r
}

// Respond returns a solution of the linearised equations with the given right side, equation by
// equation at every Gauss point of a cell, under homogeneous conditions. like gives its shape.
func (s *Solver) Respond(forcing []float64, like *Vector) (*Vector, error) {
	copy(s.clearRight().collocation, forcing)
	d := like.ZeroLike()
	return d, s.solve(d)
}

// Probe returns the response to a smooth forcing without any symmetry. It holds the modes of the
// linearised problem, above all those that are nearly singular.
func (s *Solver) Probe(like *Vector, scale Scale) (*Vector, error) {
	if s.forcing == nil {
		s.sizeForcing(scale)
	}
	count := s.mesh.Count()
	forcing := make([]float64, s.mesh.Variables()*count)
	for j := range forcing {
		place, _ := s.mesh.Point(j % count)
		// The unfolding would absorb its own forcing, and leave a response of mere rounding.
		forcing[j] = s.force(j/count, j%count) * (1 + place/2)
	}
	return s.Respond(forcing, like)
}

// Kernel is a basis of the null space of the last factorisation. The caller may change it.
func (s *Solver) Kernel() []*Vector { return s.kernel }

// Transfers gives the matrix that carries z across each interval, one after another.
func (s *Solver) Transfers() []float64 {
	states, width := s.mesh.states, s.mesh.states+len(s.Free)
	transfers := make([]float64, 0, s.mesh.Intervals()*states*states)
	for i := range s.mesh.Intervals() {
		for row := range slices.Chunk(s.link(i)[:states*width], width) {
			transfers = append(transfers, row[:states]...)
		}
	}
	return transfers
}
