package arclength

// This file holds the package's thresholds. Lengths are relative: each unknown counts over its scale.

// Newton's method. The contraction θ is the ratio of two successive corrections.
const (
	maxIterations     = 24 // a prediction that needs more is better replaced by a shorter step
	maxFactorisations = 5  // in one correction

	// convergedShare of the tolerance ends the iteration, so that its error never shows beside that of the mesh.
	convergedShare = 0.01
	// roundingStep is a correction that only moves the last digits.
	roundingStep = 1e-14
	// wildStep is a correction so large that the linear model means nothing.
	wildStep = 10

	fastContraction    = 0.1  // below, 2θ times a correction bounds the error that is left
	staleContraction   = 0.12 // above, a new factorisation is cheaper than further iterations
	stalledContraction = 0.5  // above, corrections within the tolerance are only rounding

	// staleShare of the tolerance may lie between a solution and the factorisation that gives its tangent.
	staleShare = 1e-3
)

// Damped steps, from a rough guess.
const (
	maxDampedSteps = 100
	dampingRecover = 4     // the factor by which the next step tries a larger damping factor
	leastDamped    = 1e-7  // a damped step that is shorter makes no progress
	leastDamping   = 1e-18 // ends the halving even of an infinite step
	singularPivots = 1e-12 // below this ratio of pivots, a failure is blamed on the Jacobian
)

// Constraints, and the noise that rounding gives them.
const (
	// Above the delicate noise, a constraint changes far faster across the surface of the Problem's
	// solutions than along it, so it is evaluated on that surface.
	delicateNoise = 3e-13
	// maxNoise is the most that is believed. Beyond it, no digit of a second difference is left.
	maxNoise = 1e-6
	// The least noise that a forward and a central difference assume.
	forwardNoise, centralNoise = 1e-14, 1e-15
	// vanishingRetreat shortens a difference that has left the set on which a constraint exists.
	vanishingRetreat = 30

	// Multiples of the noise: a correction within the first is rounding, and one beyond the second shows a true
	// contraction. A divergence within the third shows that the noise was underestimated.
	noiseStall, noiseClear, noiseSuspect = 5, 30, 1e4

	noisyContraction = 0.02 // a slower corrector may be due to noise, which is then measured
	noiseProbes      = 3    // in as many directions
	noiseJump        = 100  // gradients are taken again if the noise proves so much larger
	noisyRelief      = 10   // and the contraction is believed to be so much better

	onSurfaceGain  = 3     // the projection onto the surface goes on while each step gains this factor
	onSurfaceError = 1e-12 // or until it is exact to about rounding
)

// Adapting the space.
const (
	maxAdaptations = 60 // enough to halve an interval down to rounding
	// From this round on, a space that does not grow by the factor is refined instead, which ends cycles.
	cyclingRound, leastGrowth = 4, 1.1
	// What only an audit sees is narrow, and takes few elements. If these do not help, the space is not to blame.
	auditFactor, auditElements = 4, 300
	// A probe is resolved to this share of √tol. A variable counts as if it had at least a Negligible share of the largest.
	probeShare = 0.1
	// The next step gets a new space once an error has this share of what is allowed, or this share of the elements would do.
	readaptShare, shrinkShare = 0.15, 0.8
)

// Steps.
const (
	// MinStep is the length below which a walk gives up.
	MinStep = 1e-9
	// ShortestStride is the length to which a caller may cut a step, and still leave room for retries.
	ShortestStride = 10 * MinStep
	// retreat divides a step that has failed. It is no integer, so that retries do not meet the same points.
	retreat = 2.5
	// A space that is too large, or a constraint that has vanished, is believed in steps shorter than these.
	tooFineStep, vanishedStep = 1e-2, 1e-3

	turnSlack       = 2.2 // a step is refused if the tangent turns by so many times what was wanted
	missSlack       = 100 // the tolerances by which any prediction may miss
	slowContraction = 0.6 // a corrector that is slower may have found another curve

	// A step changes by at most these factors: usually, for warySteps after a failure, and while it is
	// below a cautiousShare of the longest.
	usualGrowth, waryGrowth, boldGrowth, leastShrink = 2.0, 1.4, 4.0, 0.5
	warySteps, cautiousShare                         = 2, 0.1

	// nearLimit is the distance from which a step onto a limit must succeed. If it does not, and the pivots have
	// fallen as far, the equations are singular there, and shorter steps would only creep up to it and turn aside by rounding.
	nearLimit = 1e-4
	// alongLimit is the slope that rounding gives a curve which runs along a limit.
	alongLimit = 1e-9
	// singularLimit is the ratio of pivots at which a point on a limit is taken for a branch point.
	singularLimit = 1e-10

	// A corner is crossed by a hop. Its tangents differ by at least an angle, and its far side is regular.
	cornerHop, cornerAngle, cornerPivots, afterCorner = 100 * MinStep, 0.1, 1e-6, 1e-3

	// A scale follows an unknown that is above this share of it. One below is zero, and keeps its scale.
	aliveShare = 1e-10
	// No scale falls below this share of the largest size that its variable has had.
	memoryShare = 1e-4
)

// Predictors.
const (
	// The cubic extrapolates over at most so many times the last chord, and is no better than the tangent below a share of it.
	farthestCubic, nearestCubic = 4.1, 20
	// shortestCubic is the chord below which the cubic's higher terms are mostly errors of the nodes.
	shortestCubic = 1e-4
	// shortestChord is that below which even the angles of its tangents are.
	shortestChord = 1e-7
	// cornerTurn is the angle from the chord beyond which a tangent belongs to a corner, or to another curve.
	cornerTurn = 0.7

	// The cubic does better than a moving mesh below this gain, and for shorter steps.
	leastGain, shortestMove = 1.1, 1e-3
	// straightAngle is that between tangent and chord below which no layer has moved.
	straightAngle = 0.1
)

// fewVariables is the number of variables up to which the longest step is MaxLength.
const fewVariables = 8
