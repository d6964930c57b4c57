package profile

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// meshPredictor moves the mesh of a periodic solution of autonomous equations of first order.
type meshPredictor struct {
	curve *arclength.Curve
	from  *arclength.Node
	drift colloc.Drift
	gain  float64
}

// MovingMesh gives the predictor from a node, or nil if its mesh cannot move.
func MovingMesh(c *arclength.Curve, from *arclength.Node) arclength.MeshPredictor {
	if colloc.MeshOf(from.X).Symmetry() != nil {
		return nil
	}
	p := &meshPredictor{curve: c, from: from, drift: colloc.NewDrift(from.X, from.T, from.Scale.Var)}
	p.gain = 1 / math.Sqrt(p.dot(p.drift, p.drift))
	if !scalar.Finite(p.gain) {
		return nil
	}
	return p
}

// dot is the inner product of two drifts on one mesh.
func (p *meshPredictor) dot(a, b colloc.Drift) float64 {
	sum := p.curve.Dot(a.Shape, b.Shape, p.from.Scale)
	for i, stretch := range a.Stretch {
		sum += colloc.MeshOf(a.Shape).Weight(i) * stretch * b.Stretch[i]
	}
	return sum
}

func (p *meshPredictor) Gain() float64 { return p.gain }

func (p *meshPredictor) At(length float64) (x, direction *Vector) {
	mesh := p.drift.Moved(length)
	return colloc.Carry(p.from.X.Plus(length, p.drift.Shape), mesh), colloc.Carry(p.from.T, mesh)
}

func (p *meshPredictor) Turn(prediction *Vector, following arclength.MeshPredictor) float64 {
	next := following.(*meshPredictor)
	carried := p.drift.CarriedTo(colloc.MeshOf(prediction)).On(colloc.MeshOf(next.from.X))
	cosine := next.gain * next.dot(carried, next.drift) / math.Sqrt(next.dot(carried, carried))
	return math.Acos(min(cosine, 1))
}
