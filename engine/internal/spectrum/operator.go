// Package spectrum computes the essential spectra of linear differential operators on the line
// whose coefficients are periodic or constant. It knows no model.
package spectrum

import (
	"errors"
	"fmt"
	"math"
)

// Term names the coefficient of the derivative of one variable in one equation.
type Term struct{ Equation, Variable, Order int }

// Operator is λ·V_i = Σ A_t(z)·V_j^(order), summed over distinct terms t, with real coefficients
// of period L. Perturbations are exp(λt + ikz)·V(z), with V periodic.
type Operator struct {
	Variables int
	Terms     []Term
	// Orders holds the order m_v of each variable. The matrix of the coefficients of the
	// derivatives V_v^(m_v) is invertible.
	Orders []int
	// Mesh is 0 = z_0 < … < z_N = L. The coefficients are smooth between its points.
	Mesh []float64
	// Coefficients sets out[t*len(z)+j] to A_t(z[j]), for rising z.
	Coefficients func(out, z []float64) error
	// Origin describes the translation mode, and is nil if there is none or it has no expansion.
	Origin *Origin
}

// Origin holds the expansion λ(k) = i·Drift·k − Diffusion·k² + … of the translation mode.
type Origin struct{ Drift, Diffusion float64 }

// Options says which part of a spectrum is wanted, and how accurately.
type Options struct {
	// Floor is the least real part. MaxFrequency bounds |Im λ|, and is automatic if 0.
	Floor, MaxFrequency, Tol float64
	// Progress, if not nil, is called often.
	Progress func()
}

// Point is a point of the spectrum with its wavenumber.
type Point struct {
	K      float64
	Lambda complex128
}

// check refuses options that mean nothing, and gives Tol its default.
func (o *Options) check() error {
	switch {
	case math.IsNaN(o.Floor) || math.IsInf(o.Floor, 0):
		return fmt.Errorf("`floor` must be finite, not %g", o.Floor)
	case !(o.MaxFrequency >= 0) || math.IsInf(o.MaxFrequency, 0):
		return fmt.Errorf("`max_frequency` must be positive and finite, not %g", o.MaxFrequency)
	case !(o.Tol >= 0 && o.Tol < 1):
		return fmt.Errorf("`tol` must lie between 0 and 1, not %g", o.Tol)
	case o.Tol == 0:
		o.Tol = defaultTol
	}
	o.Tol = max(o.Tol, rounding)
	return nil
}

func (op Operator) check() error {
	if op.Variables < 1 || len(op.Orders) != op.Variables || op.Coefficients == nil {
		return fmt.Errorf("an operator needs coefficients and one order for each of its %d variables, not %d",
			op.Variables, len(op.Orders))
	}
	rising := len(op.Mesh) > 1 && op.Mesh[0] == 0
	for i := 1; i < len(op.Mesh); i++ {
		rising = rising && op.Mesh[i] > op.Mesh[i-1] && !math.IsInf(op.Mesh[i], 0)
	}
	if !rising {
		return errors.New("the mesh of an operator must rise from 0 to a finite period")
	}
	return nil
}

func checkWavenumber(k float64) error {
	if math.IsNaN(k) || math.IsInf(k, 0) {
		return fmt.Errorf("a wavenumber must be finite, not %g", k)
	}
	return nil
}
