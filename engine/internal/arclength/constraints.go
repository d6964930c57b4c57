package arclength

import (
	"errors"
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Vanished is the error of a constraint where the thing that it measures does not exist.
type Vanished string

func (v Vanished) Error() string { return string(v) }

// IsVanished reports such an error.
func IsVanished(err error) bool {
	_, is := errors.AsType[Vanished](err)
	return is
}

func (c *Curve) constraints(x *Vector) ([]float64, error) {
	if c.Noise > delicateNoise {
		var err error
		if x, err = c.onSurface(x); err != nil {
			return nil, err
		}
	}
	var all []float64
	for _, constraint := range c.Constraints {
		values, err := constraint.Values(x, c.scale)
		if err != nil {
			return nil, err
		}
		all = append(all, values...)
	}
	if !dense.Finite(all) {
		return nil, ErrDiverged
	}
	return all, nil
}

// differentiate finds the gradients of the constraints at x by central differences or, given
// their values there, by forward ones.
func (c *Curve) differentiate(x *Vector, values []float64) error {
	step := math.Sqrt(max(c.Noise, forwardNoise))
	if values == nil {
		step = math.Cbrt(max(c.Noise, centralNoise))
	}
	err := c.differences(x, values, step)
	if IsVanished(err) {
		err = c.differences(x, values, step/vanishingRetreat)
	}
	return err
}

func (c *Curve) differences(x *Vector, values []float64, step float64) error {
	var gradients [][]float64
	for j, direction := range c.kernel {
		ahead, err := c.constraints(x.Plus(step, direction))
		behind, span := values, step
		if values == nil && err == nil {
			behind, err = c.constraints(x.Plus(-step, direction))
			span *= 2
		}
		if err != nil {
			return err
		}
		for i := range ahead {
			if j == 0 {
				gradients = append(gradients, make([]float64, len(c.kernel)))
			}
			gradients[i][j] = (ahead[i] - behind[i]) / span
		}
	}
	c.gradients = gradients
	return nil
}

// measureNoise moves x by next to nothing. What its gradient does not explain of a constraint's
// change is rounding, which a constraint that is exponentially flat turns into a distance.
func (c *Curve) measureNoise(x *Vector) error {
	here, err := c.constraints(x)
	for j := 0; j < noiseProbes && err == nil; j++ {
		var moved []float64
		step, along := delicateNoise*float64(j+1), j%len(c.kernel)
		moved, err = c.constraints(x.Plus(step, c.kernel[along]))
		for i, value := range moved {
			unexplained := math.Abs(value - here[i] - step*c.gradients[i][along])
			c.Noise = max(c.Noise, min(unexplained/dense.Norm(c.gradients[i]), maxNoise))
		}
	}
	return err
}

// onSurface moves a point normally onto the surface of the Problem's solutions, with the last factorisation.
func (c *Curve) onSurface(x *Vector) (*Vector, error) {
	x, d := x.Clone(), new(Vector)
	for before := math.Inf(1); ; {
		if err := c.shortestCorrection(d, x); err != nil {
			return nil, err
		}
		size := dense.Norm(c.buffer)
		if !(size < before/onSurfaceGain) {
			return x, nil
		}
		x.Add(1, d)
		before = size
		if size < onSurfaceError {
			return x, nil
		}
	}
}
