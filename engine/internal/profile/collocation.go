// Package profile holds what the kinds of solution share that are functions on 0 ≤ s ≤ 1, and are collocated:
// their curve and gate, the first mesh of a guess, freezing, and kinks.
package profile

import (
	"context"
	"encoding/json"
	"errors"
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Vector holds all unknowns, and Scale their sizes.
type (
	Vector = space.Vector
	Scale  = space.Scale
)

// Collocation is a system on that interval.
type Collocation struct {
	System   *system.System
	Periodic bool
	// Explicit says that the equations or integrands hold the independent variable.
	Explicit bool
}

// CheckOrders refuses a form with a derivative that is too high.
func CheckOrders(form *model.Form) error {
	for v := range form.Orders {
		if order := form.System.Reach(v); order > colloc.MaxOrder {
			return report.Fatalf("the equations hold a derivative of order %d, and at most %d can be solved for; split it with a further variable",
				order, colloc.MaxOrder)
		}
	}
	return nil
}

// ErrHigherElsewhere reports equations that have no first-order form at the orders of their variables.
var ErrHigherElsewhere = errors.New("one equation holds a higher derivative of a variable than that variable's own does, " +
	"as in taxis towards something that does not diffuse, or at second order in time. Give that variable a little diffusion, or rewrite the equations")

// Mesh returns a uniform one.
func (c Collocation) Mesh(intervals int) *colloc.Mesh {
	points := usualPoints
	if len(c.System.Model.Vars) > manyVariables {
		points = fewerPoints
	}
	return colloc.NewMesh(c.System.Form.Orders, points, intervals, c.Periodic)
}

// Curve sets up a curve without its Problem, and the parts of that which all kinds have.
func (c Collocation) Curve(ctx context.Context, pins, free []int, tol float64) (*arclength.Curve, colloc.Problem) {
	sys := c.System
	curve := sys.NewCurve(ctx, pins, free, tol)
	problem := colloc.Problem{System: sys.Form.System, Free: curve.Free, Unfolded: sys.Unfolded(free)}
	if !c.Explicit {
		return curve, problem
	}
	cont.Auditing(curve, c.Gate(curve.Free))
	if sys.Model.Kinked() || expr.Kinked(sys.Model.Integrands) {
		switches := colloc.NewSwitches(sys.Form.System)
		problem.Switches = switches
		curve.Fit = func(x *Vector) space.Space { return colloc.MeshOf(x).Through(switches.At(x.P), breakTols*tol) }
	}
	return curve, problem
}

// Gate checks the equations, signs and boundary conditions.
func (c Collocation) Gate(free []int) *gate.Inspector {
	return gate.NewInspector(c.System, c.System.Form.System, free, c.Explicit)
}

// View shows a solution on a domain: periodically, or else at the nearest point of that.
func (c Collocation) View(s *cont.Solution, origin, length float64) cont.View {
	places := func() []float64 {
		mesh := colloc.MeshOf(s.X)
		places := Places(mesh, max(leastPieces, picturePlaces/mesh.Intervals()))
		for j := range places {
			places[j] = origin + length*places[j]
		}
		return places
	}
	at := func(at float64) []float64 {
		place := (at - origin) / length
		if c.Periodic {
			place -= math.Floor(place)
		}
		return colloc.StateAt(s.X, scalar.Clamp(place, 0, 1))
	}
	return cont.View{From: origin, To: origin + length, Places: places, At: at}
}

// Places divides each interval of a mesh into pieces, and gives their ends.
func Places(mesh *colloc.Mesh, pieces int) []float64 {
	return mesh.Split(func(int) int { return pieces }).Nodes
}

// ChopSpeed removes a speed that is only an error of the discretisation.
func ChopSpeed(sys *system.System, x *Vector, scale Scale, tol float64) {
	x.P[sys.Speed()] = scalar.Chop(x.P[sys.Speed()], speedTols*tol*scale.P[sys.Speed()])
}

// storedMesh is part of the stored format.
type storedMesh struct {
	Points int          `json:"points"`
	Nodes  archive.Span `json:"nodes"`
	Widest float64      `json:"widest"`
	Repeat int          `json:"repeat,omitempty"`
	Image  []int        `json:"image,omitempty"`
	Sign   []float64    `json:"sign,omitempty"`
}

// WithMeshes completes a codec with the storing of meshes. Algebraic formulations have none.
func WithMeshes(codec archive.Codec, periodic bool) archive.Codec {
	codec.StoreSpace = func(w *archive.Writer, s space.Space) json.RawMessage {
		mesh := s.(*colloc.Mesh)
		stored := storedMesh{Points: mesh.Points(), Nodes: w.Put(mesh.Nodes...), Widest: mesh.Widest()}
		if symmetry := mesh.Symmetry(); symmetry != nil {
			stored.Repeat, stored.Image, stored.Sign = symmetry.Order, symmetry.Image, symmetry.Sign
		}
		return archive.Encode(stored)
	}
	codec.RestoreSpace = func(r *archive.Reader, f cont.Formulation, text json.RawMessage) space.Space {
		archive.Require(f.Traits().Algebraic == (text == nil), "a solution")
		if text == nil {
			return nil
		}
		stored := archive.Decode[storedMesh](text, "a mesh")
		var symmetry *colloc.Symmetry
		if stored.Repeat != 0 {
			symmetry = &colloc.Symmetry{Order: stored.Repeat, Image: stored.Image, Sign: stored.Sign}
		}
		mesh, err := colloc.RestoreMesh(f.System().Form.Orders, stored.Points, r.Get(stored.Nodes, -1), periodic, stored.Widest, symmetry)
		archive.Require(err == nil, "a mesh")
		return mesh
	}
	return codec
}
