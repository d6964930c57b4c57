package equilibrium

// This file holds the package's thresholds.

const (
	// The flow is followed for transientSteps. The first resolves the fastest rate by the factor firstShift. A step
	// that fails is shortened by a factor, and any other lengthens the next: in all by 24 powers of ten.
	transientSteps, firstShift, shortening, lengthening = 400, 4, 4, 1.15
	// A Jacobian is always singular if its ratio of pivots is only rounding at so many states.
	singularTrials, exactlySingular = 4, 1e-14
	// defectiveShare of its largest is the least singular value that is not the error of locating a double zero.
	defectiveShare = 1e-6
	// lyapunovRounding is that in the Lyapunov coefficient, as a share of the terms that cancel in it.
	lyapunovRounding = 1e-11
	// frequencyRounding is that in the frequency of a critical mode, as a share of the largest rate.
	frequencyRounding = 1e-9
)
