package colloc

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Drift is a change t of a periodic function u, told as a motion ψ(s) of the mesh and a change of
// shape t + ψu' on the moving mesh. Where a thin layer shifts, t is large and soon stops being
// linear, but these two are neither.
type Drift struct {
	// Shape is the change at fixed places within the intervals, and of the parameters.
	Shape *Vector
	// Stretch is ψ' on each interval.
	Stretch []float64
}

// Weight is the share of an interval in the length of a Stretch.
func (m *Mesh) Weight(i int) float64 { return (m.width(i) + 1/float64(m.Intervals())) / 2 }

// NewDrift splits the change t of x. It takes the piecewise linear ψ that makes the sum of the mean squares of the shape, over the
// sizes of the variables, and of the stretch least. The variables must be of first order.
func NewDrift(x, t *Vector, sizes []float64) Drift {
	m, n, count := MeshOf(x), MeshOf(x).Intervals(), x.Count()
	room := borrow(2 * count)
	defer scratch.Put(room)
	slopes, changes := (*room)[:count], (*room)[count:2*count]
	diagonal, beside, ψ := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		stiffness := m.Weight(i) / (m.width(i) * m.width(i))
		diagonal[i] += stiffness
		diagonal[(i+1)%n] += stiffness
		beside[i] = -stiffness
	}
	for v, size := range sizes {
		m.AtPoints(slopes, x.U, v, 1)
		m.AtPoints(changes, t.U, v, 0)
		weight := 1 / (size * size * float64(count))
		for i := range n {
			next := (i + 1) % n
			for q, τ := range m.points {
				slope := slopes[i*m.k+q]
				square, overlap := weight*slope*slope, weight*slope*changes[i*m.k+q]
				diagonal[i] += square * (1 - τ) * (1 - τ)
				diagonal[next] += square * τ * τ
				beside[i] += square * τ * (1 - τ)
				ψ[i] -= overlap * (1 - τ)
				ψ[next] -= overlap * τ
			}
		}
	}
	solveCyclic(diagonal, beside, ψ)

	d := Drift{t.Clone(), make([]float64, n)}
	for v := range sizes {
		m.AtPoints(changes, x.U, v, 2)
		m.Sample(slopes, x.U, v, 1, m.Nodes)
		for i := range n {
			step := ψ[(i+1)%n] - ψ[i]
			d.Stretch[i] = step / m.width(i)
			m.z(d.Shape.U, i, v)[0] += ψ[i] * slopes[i]
			w := m.w(d.Shape.U, i, v)
			for q, slope := range m.w(x.U, i, v) {
				w[q] += d.Stretch[i]*slope + (ψ[i]+step*m.points[q])*changes[i*m.k+q]
			}
		}
		m.z(d.Shape.U, n, v)[0] = m.z(d.Shape.U, 0, v)[0]
	}
	return d
}

// solveCyclic overwrites b with the solution of a positive definite system in which beside[i] joins
// unknown i to the next, and the last to the first.
func solveCyclic(diagonal, beside, b []float64) {
	last := len(b) - 1
	border := make([]float64, last) // the last column
	border[0] = beside[last]
	border[last-1] += beside[last-1]
	for i := range last {
		if i+1 < last {
			factor := beside[i] / diagonal[i]
			diagonal[i+1] -= factor * beside[i]
			border[i+1] -= factor * border[i]
			b[i+1] -= factor * b[i]
		}
		factor := border[i] / diagonal[i]
		diagonal[last] -= factor * border[i]
		b[last] -= factor * b[i]
	}
	b[last] /= diagonal[last]
	for i := last - 1; i >= 0; i-- {
		if b[i] -= border[i] * b[last]; i+1 < last {
			b[i] -= beside[i] * b[i+1]
		}
		b[i] /= diagonal[i]
	}
}

// Moved returns the mesh after a multiple of the drift.
func (d Drift) Moved(length float64) *Mesh {
	m, nodes := MeshOf(d.Shape), []float64{0}
	for i, stretch := range d.Stretch {
		nodes = append(nodes, nodes[i]+m.width(i)*math.Exp(length*stretch))
	}
	dense.Scale(nodes, 1/nodes[len(d.Stretch)])
	nodes[len(d.Stretch)] = 1
	return m.WithNodes(nodes)
}

// Carry returns the function of first order that has the values of x on each interval of a
// mesh with as many.
func Carry(x *Vector, mesh *Mesh) *Vector {
	y := x.Clone()
	y.Space = mesh
	for i := range mesh.Intervals() {
		dense.Scale(y.U[i*mesh.stride+mesh.states:(i+1)*mesh.stride], MeshOf(x).width(i)/mesh.width(i))
	}
	return y
}

// CarriedTo returns the drift on a mesh that has moved.
func (d Drift) CarriedTo(mesh *Mesh) Drift { return Drift{Carry(d.Shape, mesh), d.Stretch} }

// On returns the drift on another mesh.
func (d Drift) On(mesh *Mesh) Drift {
	other := Drift{d.Shape.On(mesh), make([]float64, mesh.Intervals())}
	for i := range other.Stretch {
		other.Stretch[i] = d.Stretch[MeshOf(d.Shape).intervalOf(mesh.Nodes[i]+mesh.width(i)/2)]
	}
	return other
}
