package solve

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/model"
)

// In an equation without dissipation, such as Korteweg–de Vries, the wavelength does not determine the
// speed: there is a wave for each. The speed is then given, and a damping −ε·u is unknown in its place.
// No wave survives damping, so ε = 0 at a solution, as the gate checks; but it makes the equations regular.

// family gives the shape of waves whose speed is given.
func (h *shape) family() *shape {
	other := *h
	other.unknown = []int{h.model.Index(model.Shift)}
	return &other
}

// inFamily reports whether both the speed and the wavelength of a wave can be set.
func (h *shape) inFamily() bool {
	return h.kind == Wave && slices.Contains(h.unknown, h.model.Index(model.Shift))
}

// degenerate reports whether a wave has neighbours of the same length at other speeds: whether its speed
// can change without any damping, to first order. At a fold it can too, so a second speed is tried.
func (s *Solution) degenerate(ctx context.Context) bool {
	const further = 0.01 // along the family, in its scale
	if s.standing {
		return false
	}
	damping := s.model.Index(model.Shift)
	c := s.family().curve(ctx, []int{damping, s.speed()}, s.tol)
	scale := s.naturalScale(s.x, c.Free, nil)
	undamped := func(n *arclength.Node, err error) bool {
		return err == nil && math.Abs(n.Slope(damping)) < 100*s.tol && math.Abs(n.Slope(s.speed())) > math.Sqrt(s.tol)
	}
	n, err := c.NodeAt(s.x, s.x, scale)
	return undamped(n, err) && undamped(c.Correct(s.x.Clone().Add(further, n.T), n.T, -1, scale))
}
