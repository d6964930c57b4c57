package colloc

import (
	"errors"
	"slices"
)

// Points is the number of Gauss points in an interval.
func (m *Mesh) Points() int { return m.k }

// Size is the length of a function.
func (m *Mesh) Size() int { return m.size() }

// RestoreMesh rebuilds a mesh from its parts, which it checks. The symmetry may be nil.
func RestoreMesh(orders []int, k int, nodes []float64, periodic bool, widest float64, symmetry *Symmetry) (*Mesh, error) {
	invalid := errors.New("a mesh is not valid")
	if k != 4 && k != 6 && k != 8 || len(nodes) < 2 || nodes[0] != 0 || nodes[len(nodes)-1] != 1 || !(widest >= 1e-4) || slices.Max(orders) > MaxOrder {
		return nil, invalid
	}
	for i := range nodes[1:] {
		if !(nodes[i] < nodes[i+1]) {
			return nil, invalid
		}
	}
	m := NewMesh(orders, k, 1, periodic).WithNodes(nodes)
	if m.widest = widest; symmetry == nil {
		return m, nil
	}
	if !periodic || symmetry.Order < 2 || m.Intervals()%symmetry.Order != 0 || len(symmetry.Image) != len(orders) || len(symmetry.Sign) != len(orders) {
		return nil, invalid
	}
	for v, image := range symmetry.Image {
		if image < 0 || image >= len(orders) || orders[image] != orders[v] || symmetry.Sign[v]*symmetry.Sign[v] != 1 {
			return nil, invalid
		}
	}
	return m.repeated(nodes[:m.Intervals()/symmetry.Order+1], symmetry), nil
}

// Widest bounds the intervals that adaptation makes.
func (m *Mesh) Widest() float64 { return m.widest }
