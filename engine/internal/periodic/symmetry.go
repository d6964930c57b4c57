package periodic

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Symmetric gives a periodic function on a mesh with its symmetry, if it has one that the equations keep as the
// setup's parameters move, and otherwise on a mesh with none.
//
// Solving within a symmetry hides the points that break it. These take two conditions, and so are
// not met, if the order is odd and the function travels; otherwise a setup that watches for them keeps
// the whole period.
func Symmetric(setup *cont.Setup, x *Vector, travels bool) *Vector {
	mesh, sys := colloc.MeshOf(x), setup.System()
	watching := setup.Ordinary() || setup.Keeps(cont.BranchPoint) != nil
	usable := sys.Laws() == 0 && (travels || !watching)
	for order := mostRepeats; order > 1 && usable; order-- {
		if order%2 == 0 && watching {
			continue
		}
		symmetry := symmetryOf(sys.Form, x, order)
		if symmetry == nil || !equivariant(setup, symmetry, x.P) {
			continue
		}
		if own := mesh.Symmetry(); own != nil && own.Order == order {
			return x
		}
		return x.On(mesh.WithSymmetry(symmetry))
	}
	if mesh.Symmetry() != nil {
		return x.On(mesh.WithNodes(mesh.Nodes))
	}
	return x
}

// symmetryOf looks for an exchange of variables, with signs, that is a shift by a share of the period.
func symmetryOf(form *model.Form, x *Vector, order int) *colloc.Symmetry {
	n := x.Variables()
	sampled := func(shift float64) (values [][]float64) {
		places := make([]float64, symmetrySamples)
		for j := range places {
			places[j] = math.Mod((float64(j)+symmetryOffset)/symmetrySamples+shift, 1)
		}
		for v := range n {
			values = append(values, make([]float64, symmetrySamples))
			colloc.Sample(values[v], x, v, 0, places)
		}
		return values
	}
	here, shifted := sampled(0), sampled(1/float64(order))
	matches := func(v, image int, sign float64) bool {
		miss := slices.Clone(shifted[v])
		dense.AddScaled(miss, -sign, here[image])
		alike := form.Orders[v] == form.Orders[image] && form.Roles[v] == form.Roles[image] && (sign > 0 || form.Roles[v] == model.Plain)
		spread := slices.Max(shifted[v]) - slices.Min(shifted[v])
		return alike && dense.MaxAbs(miss) <= symmetricTo*spread+symmetryRounding*dense.MaxAbs(shifted[v])
	}
	symmetry := &colloc.Symmetry{Order: order}
	addImage := func(v int) bool {
		for j := range n {
			image := (v + j) % n
			for _, sign := range []float64{1, -1} {
				if !slices.Contains(symmetry.Image, image) && matches(v, image, sign) {
					symmetry.Image = append(symmetry.Image, image)
					symmetry.Sign = append(symmetry.Sign, sign)
					return true
				}
			}
		}
		return false
	}
	for v := range n {
		if !addImage(v) {
			return nil
		}
	}
	return symmetry
}

// equivariant tests whether an exchange commutes with the equations, at unrelated states and at
// other values of the free parameters.
func equivariant(setup *cont.Setup, symmetry *colloc.Symmetry, params []float64) bool {
	const count = equivarianceStates
	eval, p := setup.System().Form.System.Evaluator(nil), slices.Clone(params)
	for _, slot := range setup.Free {
		p[slot] += math.Copysign(movedShare*p[slot]*(1+scalar.Generic(slot)/2), p[slot]) + math.Copysign(movedShift, p[slot])
	}
	state, exchanged := make([]float64, eval.Inputs()*count), make([]float64, eval.Inputs()*count)
	for j := range state {
		state[j] = scalar.GenericShare(j)
	}
	for v, image := range symmetry.Image {
		if eval.Reach(v) != eval.Reach(image) {
			return false
		}
		dense.AddScaled(exchanged[eval.Input(v, 0)*count:][:(eval.Reach(v)+1)*count], symmetry.Sign[v], state[eval.Input(image, 0)*count:])
	}
	rates, exchangedRates := make([]float64, eval.Equations()*count), make([]float64, eval.Equations()*count)
	if eval.Residual(rates, state, p, count) != nil || eval.Residual(exchangedRates, exchanged, p, count) != nil {
		return false
	}
	for v, image := range symmetry.Image {
		miss := exchangedRates[v*count:][:count]
		size := dense.MaxAbs(miss)
		dense.AddScaled(miss, -symmetry.Sign[v], rates[image*count:])
		if dense.MaxAbs(miss) > system.NoiseShare*size {
			return false
		}
	}
	return true
}
