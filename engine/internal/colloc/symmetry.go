package colloc

// Symmetry says that a periodic function repeats after a share of its period, with its variables
// exchanged: u_v(s + 1/Order) = Sign[v]·u_Image[v](s).
type Symmetry struct {
	Order int
	Image []int
	Sign  []float64
}

// WithSymmetry returns a mesh of the functions that have a symmetry, made of the nodes of its first
// cell. A Solver works on that cell alone. This saves time, and removes the modes that would break
// the symmetry, which are all but singular when the cells hardly interact.
func (m *Mesh) WithSymmetry(symmetry *Symmetry) *Mesh {
	end := 1 / float64(symmetry.Order)
	var nodes []float64
	for i, node := range m.Nodes {
		if node < end && end-node > m.width(i)/4 {
			nodes = append(nodes, node)
		}
	}
	if len(nodes) < 2 {
		nodes = []float64{0, end / 2}
	}
	return m.repeated(append(nodes, end), symmetry)
}

// repeated returns the symmetric mesh that has the given cell.
func (m *Mesh) repeated(cell []float64, symmetry *Symmetry) *Mesh {
	var nodes []float64
	for turn := range symmetry.Order {
		for _, node := range cell[:len(cell)-1] {
			nodes = append(nodes, node+float64(turn)/float64(symmetry.Order))
		}
	}
	whole := m.WithNodes(append(nodes, 1))
	whole.symmetry, whole.cell = symmetry, m.WithNodes(cell)
	return whole
}

// Symmetry is that of the mesh's functions, or nil.
func (m *Mesh) Symmetry() *Symmetry { return m.symmetry }

// fill completes a function from its first cell.
func (m *Mesh) fill(u []float64) {
	if m.cell == nil {
		return
	}
	shift := m.cell.Intervals()
	for i := shift; i <= m.Intervals(); i++ {
		for v, image := range m.symmetry.Image {
			signed(m.z(u, i, v), m.symmetry.Sign[v], m.z(u, i-shift, image))
			if i < m.Intervals() {
				signed(m.w(u, i, v), m.symmetry.Sign[v], m.w(u, i-shift, image))
			}
		}
	}
}

func signed(dst []float64, sign float64, x []float64) {
	for j, value := range x {
		dst[j] = sign * value
	}
}

// closure gives, for entry j of z at the end of the period or cell, the entry at the start that it
// equals, and the sign.
func (m *Mesh) closure(symmetry *Symmetry, visit func(end, start int, sign float64)) {
	for v, order := range m.orders {
		image, sign := v, 1.0
		if symmetry != nil {
			image, sign = symmetry.Image[v], symmetry.Sign[v]
		}
		for d := range order {
			visit(m.offsets[v]+d, m.offsets[image]+d, sign)
		}
	}
}
