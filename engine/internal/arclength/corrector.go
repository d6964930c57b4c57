package arclength

import "slices"

// Correct is the corrector: it gives the node near a prediction, which it may change. It moves normally to the
// direction or, if pin is not negative, holds that parameter instead.
func (c *Curve) Correct(x, direction *Vector, pin int, scale Scale) (*Node, error) {
	c.scale = scale
	pins, normal := c.Pins, direction
	if pin >= 0 {
		pins = append(slices.Clone(pins), pin)
		normal = nil
	}
	var last effort
	contraction := -1.0
	x, estimate, err := c.resolve(x, func(x *Vector) (err error) {
		last, err = c.newton(x, pins, normal)
		if contraction < 0 {
			contraction = last.contraction
		}
		c.base = nil // the phase is right now, and must not shift again in a new space
		return err
	})
	if err == nil && last.moved > staleShare*c.Tol {
		err = c.factor(x)
	}
	if err != nil {
		return nil, err
	}
	basis, det, err := c.directions(x)
	if err == nil && len(c.Constraints) > 0 && contraction > noisyContraction {
		before := c.Noise
		err = c.measureNoise(x)
		if err == nil && c.Noise > noiseJump*before {
			basis, det, err = c.directions(x)
			contraction /= noisyRelief
		}
	}
	if err != nil {
		return nil, err
	}
	node := c.node(x, basis[0], direction, det)
	node.contraction = contraction
	node.Compliance = c.compliance
	node.better = betterSpace(x, estimate)
	return node, nil
}

// CorrectAhead is Correct for the prediction at a signed distance along a node's tangent.
func (c *Curve) CorrectAhead(from *Node, distance float64) (*Node, error) {
	return c.Correct(from.Ahead(distance), from.T, -1, from.Scale)
}

// Polish gives the solution nearest to x, which is close to one and may be changed.
func (c *Curve) Polish(x *Vector, scale Scale) (*Vector, error) {
	c.scale = scale
	x, _, err := c.resolve(x, func(x *Vector) error { return c.Settle(x, scale) })
	return x, err
}

// Settle is Polish in place, in the space that x has.
func (c *Curve) Settle(x *Vector, scale Scale) error {
	c.scale = scale
	_, err := c.newton(x, c.Pins, nil)
	return err
}
