package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// what names a point for an error.
func (s *Solution) what() string {
	if s.label == "" {
		return "a solution without a label"
	}
	if s.label == Eckhaus || s.label == Instability {
		return fmt.Sprintf("an %s point", s.label)
	}
	return fmt.Sprintf("a %s point", s.label)
}

// Switch follows the branch that leaves a branch point, a Hopf point, a period doubling, or a point at
// which a uniform state becomes unstable to a pattern.
func (s *Solution) Switch(ctx context.Context, o Options) (*Branch, error) {
	switch {
	case s.twin != nil:
		return s.twin.Switch(ctx, o)
	case s.special != nil && s.label != "":
		return s.special.Switch(ctx, o)
	case s.flat && s.periodic():
		return s.switchAtOnset(ctx, s.kind, s.fresh(), o)
	case s.holds(Hopf) != nil:
		period, err := s.hopfPeriod()
		if err != nil {
			return nil, errors.New("the frequency is zero at a Bogdanov–Takens point; switch from a Hopf point beside it")
		}
		if s.multiplicity(complex(0, 2*math.Pi/period)) > 1 {
			warn(ctx, severalModes)
		}
		x := s.fresh()
		x.P[s.length()] = period
		return s.switchAtOnset(ctx, Orbit, x, o)
	case s.patterned():
		x, err := s.criticalWave(ctx)
		if err != nil {
			return nil, err
		}
		return s.switchAtOnset(ctx, Wave, x, o)
	case s.holds(PeriodDoubling) != nil:
		return s.switchAtDoubling(ctx, o)
	case s.holds(BranchPoint) != nil:
		return s.switchAtCrossing(ctx, o)
	}
	return nil, fmt.Errorf("this is %s, and a branch leaves only a branch, hopf or period_doubling point, or a point at which a uniform state becomes unstable to a finite wavelength; find one with :first or :find", s.what())
}

const severalModes = "several modes are neutral at this point, so that more than one branch may leave it; this is one of them"

// multiplicity counts the eigenvalues of an equilibrium that equal a value.
func (s *Solution) multiplicity(value complex128) (count int) {
	values, _ := s.Eigenvalues()
	size := 0.0
	for _, λ := range values {
		size = max(size, cmplx.Abs(λ))
	}
	for _, λ := range values {
		if cmplx.Abs(λ-value) <= 1e-9*size {
			count++
		}
	}
	return count
}

// exit gives the direction in which a new branch leaves a point, and that of the old one if the
// new one could be mistaken for it.
type exit func(scale sizes) (direction, old *vector, err error)

// onsetShape is that of the orbits or waves that grow from a uniform state.
func onsetShape(m *model.Model, kind Kind, x *vector) (*shape, error) {
	if kind == Wave {
		return waveShape(m, rolesAbove(m, x.U), x.P, x.P[m.Index(model.Speed)] == 0)
	}
	return orbitShape(m, rolesAbove(m, x.U)), nil
}

// leaveOnset starts along the neutral mode of a uniform state.
func (c *course) leaveOnset(ctx context.Context, x *vector) (*trail, *station, float64, error) {
	matrix, err := c.modeMatrix(x)
	if err != nil {
		return nil, nil, 0, err
	}
	mode, mesh := dense.Eigenvector(matrix, len(x.U), 0), c.mesh(4)
	direction := &vector{P: make([]float64, len(x.P)), Mesh: mesh, U: mesh.Project(func(dst []float64, v, d int, places []float64) {
		factor := mode[v] * cmplx.Pow(2i*math.Pi, complex(float64(d), 0))
		if c.form.Roles[v] == model.Logarithmic {
			factor /= complex(x.U[v], 0)
		}
		for j, s := range places {
			dst[j] = real(factor * cmplx.Rect(1, 2*math.Pi*s))
		}
	})}
	t := newTrail(ctx, c)
	lifted := c.lift(x, mesh)
	scale := c.startScale(lifted, t.curve.Free)
	small := lifted.Clone().Add(0.3, t.curve.Unit(direction, scale))
	mesh = c.symmetricMesh(small)
	lifted, direction = lifted.On(mesh), direction.On(mesh)
	n, step, err := t.depart(lifted, scale, func(sizes) (*vector, *vector, error) { return direction, nil, nil })
	start := &station{Solution: c.onset(x), blind: true}
	start.node = n
	return t, start, step, err
}

func (s *Solution) switchAtOnset(ctx context.Context, kind Kind, x *vector, o Options) (*Branch, error) {
	h, err := onsetShape(s.model, kind, x)
	if err != nil {
		return nil, err
	}
	c, err := plainCourse(h, o, s, s.course)
	if err != nil {
		return nil, err
	}
	t, start, step, err := c.leaveOnset(ctx, x)
	if err != nil {
		return nil, s.noExit(ctx, err)
	}
	return t.leave(start, step, o)
}

// leave walks away from a point at which a branch begins.
func (t *trail) leave(start *station, step float64, o Options) (*Branch, error) {
	if err := t.requireInside(t.ctx, start.Solution); err != nil {
		return nil, err
	}
	if o.Step > 0 {
		step = t.stepOnto(start, step, o.Step)
	}
	trip, err := t.oneWay(start, start.node, step, o)
	if err != nil {
		return nil, err
	}
	return newBranch(nil, trip, true), nil
}

// stepOnto gives the length of the first step onto a new branch that changes the varied quantity by
// an amount. At a Hopf point or a pitchfork that change is quadratic in the length, so it is found
// by trials, from a length that is known to work.
func (t *trail) stepOnto(start *station, length, change float64) float64 {
	const trials, longest, enough = 8, 0.5, 0.01
	n, p, power := start.node, t.vary.slot, 1.0
	if math.Abs(n.Slope(p)) < length {
		power = 2
	}
	working := length
	for range trials {
		trial, err := t.curve.Correct(n.X.Clone().Add(length, n.T), n.T, -1, n.Scale)
		if err != nil {
			break
		}
		working = length
		ratio := change / math.Abs(trial.X.P[p]-n.X.P[p])
		if math.Abs(ratio-1) < enough {
			break
		}
		length = min(max(length*math.Pow(ratio, 1/power), 10*arclength.MinStep), longest)
	}
	return working
}

func (s *Solution) noExit(ctx context.Context, err error) error {
	return failed(ctx, err, "no branch could be started from this point"+s.atParams(s.x.P),
		"It may be degenerate, as it is when several modes become neutral together; then solve from a `guess` with the symmetry that you want")
}

func (s *Solution) switchAtDoubling(ctx context.Context, o Options) (*Branch, error) {
	c, err := plainCourse(s.shape, o, s, s.course)
	if err != nil {
		return nil, err
	}
	nodes := slices.Concat(s.x.Mesh.Nodes, s.x.Mesh.Nodes[1:])
	for i := range nodes {
		nodes[i] = (nodes[i] + float64(min(i/len(s.x.Mesh.Nodes), 1))) / 2
	}
	x := transformed(s.fresh(), s.x.Mesh.WithNodes(nodes), 0, 2)
	x.P[s.length()] *= 2
	t := newTrail(ctx, c)
	n, step, err := t.depart(x, c.startScale(x, t.curve.Free), func(scale sizes) (direction, _ *vector, err error) {
		u := newUnfolding(ctx, c)
		err = u.anchor(x, scale)
		for _, tangent := range u.frame { // the new mode changes sign after one turn
			if odd := transformed(tangent, x.Mesh, 0.5, 1).Add(-1, tangent); direction == nil || t.curve.Norm(odd, scale) > t.curve.Norm(direction, scale) {
				direction = odd
			}
		}
		return direction, nil, err
	})
	if err != nil {
		return nil, s.noExit(ctx, err)
	}
	start := t.station(n, 0).labelled(PeriodDoubling, nil)
	start.twin, start.blind = s, true
	return t.leave(start, step, o)
}

func (s *Solution) switchAtCrossing(ctx context.Context, o Options) (*Branch, error) {
	c, err := plainCourse(s.shape, o, s, s.course)
	if err != nil {
		return nil, err
	}
	t, x := newTrail(ctx, c), s.fresh()
	if !slices.Equal(s.course.moving, c.moving) {
		x = x.On(c.symmetricMesh(x))
	}
	scale, known := c.startScale(x, t.curve.Free), s.node.T
	if slices.Equal(s.course.moving, c.moving) {
		for v, size := range s.node.Scale.Var { // the old branch may only pass through zero
			scale.Var[v] = max(scale.Var[v], size)
		}
	} else {
		up := &vector{}
		up.Shape(x)
		up.P[c.vary.slot] = 1
		if known, err = t.tangentBeside(&node{X: x, T: up, Scale: scale}); err != nil {
			return nil, s.noExit(ctx, err)
		}
	}
	t.degenerate = s.multiplicity(0) > 1
	n, step, err := t.depart(x, scale, func(scale sizes) (direction, old *vector, err error) {
		_, direction, err = newUnfolding(ctx, c).branches(x, known, scale)
		return direction, known, err
	})
	if err != nil {
		return nil, s.noExit(ctx, err)
	}
	start := t.station(n, 0).labelled(BranchPoint, &condition{parent: c})
	start.blind = true
	if err := c.requireInside(ctx, start.Solution); err != nil {
		return nil, err
	}
	return t.walkFrom(start, step, o, true)
}
