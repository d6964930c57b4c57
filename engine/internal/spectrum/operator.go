// Package spectrum computes the essential spectra of linear differential operators on the line
// whose coefficients are periodic or constant. It knows no model.
package spectrum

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
	// Origin describes the translation mode, and is nil if there is none.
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
