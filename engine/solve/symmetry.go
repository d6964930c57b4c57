package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// symmetricMesh gives a mesh for a periodic function as some parameters move: one with its
// symmetry, if it has one that the equations keep.
//
// Solving within a symmetry hides the points that break it. These take two conditions, and so are
// not met, if the order is odd and the function travels; otherwise a course that watches keeps
// the whole period.
func (c *course) symmetricMesh(x *vector) *colloc.Mesh {
	if !c.periodic() || c.flat {
		return x.Mesh
	}
	watching := !c.hasty && len(c.conditions) == 0 || c.keeps(BranchPoint) != nil
	hidden := c.forced() || len(c.model.Conserved()) > 0 || watching && c.kind == Wave && x.P[c.speed()] == 0
	for order := 8; order > 1 && !hidden; order-- {
		if order%2 == 0 && watching {
			continue
		}
		if symmetry := c.symmetryOf(x, order); symmetry != nil && c.equivariant(symmetry, x.P) {
			if own := x.Mesh.Symmetry(); own != nil && own.Order == order {
				return x.Mesh
			}
			return x.Mesh.WithSymmetry(symmetry)
		}
	}
	if x.Mesh.Symmetry() != nil {
		return x.Mesh.WithNodes(x.Mesh.Nodes)
	}
	return x.Mesh
}

// symmetryOf looks for an exchange of variables, with signs, that is a shift by a share of the period.
func (h *shape) symmetryOf(x *vector, order int) *colloc.Symmetry {
	const samples = 13
	n := x.Variables()
	var values [2][]float64
	for shift := range values {
		places := make([]float64, samples)
		for j := range places {
			places[j] = math.Mod((float64(j)+0.3)/samples+float64(shift)/float64(order), 1)
		}
		values[shift] = make([]float64, n*samples)
		for v := range n {
			x.Sample(values[shift][v*samples:], v, 0, places)
		}
	}
	matches := func(v, image int, sign float64) bool {
		shifted, worst := values[1][v*samples:][:samples], 0.0
		for j, value := range shifted {
			worst = max(worst, math.Abs(value-sign*values[0][image*samples+j]))
		}
		alike := h.form.Orders[v] == h.form.Orders[image] && h.form.Roles[v] == h.form.Roles[image] && (sign > 0 || h.form.Roles[v] == model.Plain)
		return alike && worst <= 1e-6*(slices.Max(shifted)-slices.Min(shifted))+1e-14*dense.MaxAbs(shifted)
	}
	symmetry := &colloc.Symmetry{Order: order}
	for v := range n {
		for j := 0; j < 2*n && len(symmetry.Image) == v; j++ {
			if image, sign := (v+j/2)%n, float64(1-j%2*2); !slices.Contains(symmetry.Image, image) && matches(v, image, sign) {
				symmetry.Image, symmetry.Sign = append(symmetry.Image, image), append(symmetry.Sign, sign)
			}
		}
		if len(symmetry.Image) == v {
			return nil
		}
	}
	return symmetry
}

// equivariant tests whether an exchange commutes with the equations, at unrelated states and at
// other values of the parameters that move.
func (c *course) equivariant(symmetry *colloc.Symmetry, params []float64) bool {
	const count = 4
	eval, p := c.form.System.Evaluator(nil), slices.Clone(params)
	for _, slot := range c.moving {
		p[slot] = p[slot]*(1.1+0.05*math.Sin(float64(slot))) + 0.01*math.Copysign(1, p[slot])
	}
	var in, out [2][]float64
	for side := range in {
		in[side], out[side] = make([]float64, eval.Inputs()*count), make([]float64, eval.Equations()*count)
	}
	for j := range in[0] {
		in[0][j] = 0.5 + 0.4*math.Sin(float64(j*j+1))
	}
	for v, image := range symmetry.Image {
		if eval.Reach(v) != eval.Reach(image) {
			return false
		}
		dense.AddScaled(in[1][eval.Input(v, 0)*count:][:(eval.Reach(v)+1)*count], symmetry.Sign[v], in[0][eval.Input(image, 0)*count:])
	}
	if eval.Residual(out[0], in[0], p, count) != nil || eval.Residual(out[1], in[1], p, count) != nil {
		return false
	}
	for v, image := range symmetry.Image {
		size := dense.MaxAbs(out[1][v*count:][:count])
		dense.AddScaled(out[1][v*count:][:count], -symmetry.Sign[v], out[0][image*count:])
		if dense.MaxAbs(out[1][v*count:][:count]) > 1e-13*size {
			return false
		}
	}
	return true
}
