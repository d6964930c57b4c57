package spectrum

// This file holds the package's thresholds. Unless a comment says otherwise, a distance in λ is a share
// of the rate, or of the rate plus |λ|, and one in k is a share of the zone π/L. A name that ends in Parts
// or Gain is a divisor. Sizes of boxes and grids are not round, since round numbers are likely to be eigenvalues.

// Accuracy.
const (
	defaultTol = 1e-8 // half the digits; the mesh is calibrated at it
	// rounding is about the relative error that no mesh, series or iteration removes.
	rounding = 1e-13
	// resolution is the relative width at which subdivision ends: some tens of units in the last place.
	resolution = 1e-14
	// samePoint is the distance within which two points of the spectrum need not be told apart.
	samePoint = 1e-6
	// realAxis is the imaginary part that a dense eigenvalue problem may give to a real λ.
	realAxis = 1e-11
	// significant is the multiple of the noise at which a difference has two good digits.
	significant = 100

	largestCoefficient = 1e100  // products of three are still finite
	tiny               = 1e-300 // keeps a divisor from being 0
)

// The rate, and the region in which the frozen coefficients put the spectrum.
const (
	frozenSamples = 16 // symbols along the period; the margins below allow for what lies between them

	excitationRates = 2   // the rate is at most so many times that without the variables' own decay
	leastRateParts  = 100 // but it is at least this part of the whole reaction, and of transport

	perronSquarings = 9 // they give a spectral radius to about a percent

	// Variation of the coefficients moves a dispersion curve by about one rate.
	regionDepth       = 1.05 // curves so far left of the level count
	regionRightMargin = 1.03
	regionTopMargin   = 0.53
	regionTopFactor   = 1.21 // allows for what lies between the scanned wavenumbers
	leastCutOff       = 4.1  // the default of max_frequency, which takes in the first bands of a vertical tail

	scanRatio     = 1.3   // of successive wavenumbers, which samples each bend of a dispersion curve
	asymptoticK   = 30    // at so many natural wavenumbers the highest derivatives dominate
	fartherK      = 4     // over this further factor in k, growth like k or faster more than doubles
	illPosedNoise = 1e-12 // of |λ|: the real part that rounding gives to a wave that only oscillates
	tailFrequency = 20    // a far eigenvalue above this, and not far left, is on a vertical tail
	deepestFloor  = 2     // lower floors do not raise max_frequency, so that a verdict stays cheap

	crowdedTop  = 0.95 // spectrum beyond this share of the top may go on above it
	maxWidening = 100  // a box that must grow by more bounds nothing

	// The set of accumulation is sampled, and then three spans about its maximum are divided again.
	accumulationSamples    = 256
	accumulationSubsamples = 45
	accumulationRounds     = 5  // each gains 15 in z, and so 225 in a smooth maximum
	accumulationFloorParts = 50 // the floor stays so far right of the set, where eigenvalues are still few
)

// The mesh, and the factors of Φ.
const (
	leastSpans = 8 // at which the symbol is frozen, however coarse the wave's mesh is
	// widestInterval bounds |ν|·width at defaultTol. Collocation errs by 2e-19·x^17 on e^x.
	widestInterval = 3.5
	meshGain       = 1000 // one interval errs by this part of tol, since the errors of many add up
	roughnessGain  = 10   // a margin on the estimate by which an interval is spared the test of halving
	maxHalvings    = 40   // an interval of 1e-12 of its span is at a singularity
	maxIntervals   = 50_000
	maxEntries     = 2_000_000 // of the transfer matrices; with their series they take some hundred megabytes

	balancingPasses = 30 // far more than units that are powers of two take to settle
	maxDegree       = 60 // a series that needs more has a pole, as from a singular leading matrix

	radiusMargin = 1.1 // the series reach beyond the box, since iterates stray out of it
	// widestStep bounds the logarithm of the growth across one factor of Φ, and so the digits lost in it.
	widestStep     = 8.5
	widestNearStep = widestStep - 2 // the smallest growth rates need a digit more
	nearShare      = 1.0 / 16       // of the radius, within which the near factors serve
	nearBreakEven  = 0.8            // they repay their making if they are fewer than this share of the others
	lostPower      = 1e-17          // a power of λ that adds less to an entry of size 1 changes no bit

	factorsPerCheck = 64 // between two looks at the context, which cost as much as a small factor

	lostExponent    = -400  // a direction that is smaller by this power of two adds nothing to another
	largestExponent = 900   // powers of two stay clear of overflow and of subnormal numbers
	largestProduct  = 1e200 // of distances, before its logarithm is taken; one more factor cannot overflow
	lostDiagonal    = 1e-30 // a smaller entry of B belongs to a multiplier that is as good as infinite
	// multiplierRange bounds |log |μ||. Multipliers beyond are not accurate, and are far from making spectrum.
	multiplierRange = 8
	resolventPole   = 0.23 + 0.41i // any point that is not a multiplier
)

// Counting eigenvalues: by Weyl's law, and by the winding number.
const (
	maxEigenvalues = 5000   // at one wavenumber, since deflation costs their square
	maxNodes       = 40_000 // bounds the work and memory spent on contours

	weylRatio  = 1.05                // of successive wavenumbers, which bounds the relative error of the count
	weylGrain  = maxEigenvalues / 50 // the most eigenvalues in a step at small k, so that a usual count takes few
	weylReach  = 1e6                 // zones; any curve that is still in the window there is too long
	weylMargin = 1.1                 // allows for the error, so that no request within the limit is refused

	contourNudge     = 1e-8  // the step of a difference quotient on a contour: half the digits
	sameMultiplier   = 0.5   // one that changes by a greater share over that step has been mistaken for another
	longestTurn      = 2.5   // log μ changes by less than π in a step, so that μ cannot go round unseen
	turnPerDistance  = 1.5   // or by more, in proportion to its distance from the unit circle
	largestBend      = 2     // bounds the step times the change of (log f)′, so that the trapezoidal rule holds
	largestSurprise  = 0.4   // bounds the error of that rule, far below the 2π of a miscount
	shortestEdgeStep = 1e-12 // a contour that needs less runs through an eigenvalue
	smallestBox      = 1e-11 // a smaller one that still lacks an eigenvalue has been miscounted
	offAxisParts     = 4     // a box is cut at this part of its top, since eigenvalues gather on the real axis
)

// Muller's method, and clusters of eigenvalues.
const (
	slopeNudge      = 1e-7  // the step of the difference quotient for dλ/dk, well above the accuracy of λ
	eigenvalueGain  = 100   // eigenvalues are found to this part of tol, which leaves the rest to the mesh
	coarsestIterate = 1e-10 // and at least to this, far below slopeNudge

	// The first two points lie off the real axis, so that complex zeros of a real function are found.
	mullerFirst      = 0.6 + 0.8i
	mullerSecond     = 0.003 - 0.004i
	mullerStartParts = 100 // their unit is this part of the guess's spread, where f is close to linear
	mullerSteps      = 20  // it converges with order 1.8, or not at all
	mullerPatience   = 5   // after so many steps they must have shrunk
	mullerShrinkage  = 3   // by this factor from the longest
	mullerLeastGain  = 2   // the last step must have reduced |f| by this factor
	mullerSlack      = 10  // and put the zero within so many accuracies, by linear extrapolation

	leastRise     = 3  // of log |f| over slopeNudge from a zero, which tells it from a slope
	sameCopyParts = 10 // eigenvalues within this part of slopeNudge have the same nudged multipliers

	clusterStep     = 1e-3 // an iteration that stalls with shorter steps is beside a multiple zero
	clusterRadius   = 20   // last steps; convergence is linear there, so the zero is several steps away
	circleGrowth    = 10   // of a circle that holds no zeros well inside
	circleShrinkage = 16   // of one that does; their mean is far more accurate than that
	partedParts     = 10   // zeros that have parted are sought from this part of the radius
	circleSamples   = 24   // enough to unwrap the phase of a zero of any likely multiplicity
	circleEvenness  = 0.3  // log f changes less evenly if a zero is near the circle

	// A guess is expected to be right to a part of the distance over which it is extrapolated.
	sectionGuessGain = 10  // from one section to the next
	closeGuessGain   = 100 // over a short step along one curve, or from the mean of a box
	// Neighbours along a curve are guessed if they are farther apart than this, so that a guess means one of them.
	leastNeighbourStep = 1e-5
	lowerHalfPlane     = 1e-9 // an eigenvalue farther below the real axis gets its neighbours by conjugation
)

// Where curves cross the boundary of a window. Exponents are logarithms of multipliers.
const (
	crossingSteps     = 12    // of Newton's method, which starts within one step of the contour
	imaginaryExponent = 1e-12 // a smaller real part is rounding, as where a curve runs along the boundary
	crossingAccuracy  = 1e-6  // the last change of the exponent; the error is its square
	crossingOverlap   = 1e-6  // of a step, so that a crossing at a node is not lost between two steps
	crossingOvershoot = 1.2   // of a step; an iterate beyond it is heading for another step's crossing
	sameCrossingK     = 1e-5  // a crossing that is found from both ends of a step agrees so well
	briefestArc       = 1e-6  // a shorter arc only touches the boundary, and gets no section

	sideAccuracy = 1e-11 // of |λ|: an eigenvalue so near a side of a box is put on it
	sideSteps    = 10    // each solves on Hermite's cubic, and gains several digits
)

// Following curves in k, and joining and refining them.
const (
	// The more bands there are, the shorter and straighter is each, and the dearer is a section.
	sectionsOfFewBands  = 4
	sectionsOfManyBands = 2
	manyBands           = 40
	finestSection       = 1.0 / 256 // a collision, which is never clear, costs about six halvings
	sectionBudget       = 2000      // eigenvalues over all sections, which coarsens that step for long waves
	finestSlack         = 1.5       // between 1 and 2, so that rounding does not decide on a halving

	// The mismatch of two eigenvalues with their slopes is a share of the arc length between them.
	possibleMismatch = 1.5  // beyond it they are not joined
	climbingMismatch = 0.6  // beyond it a climb has jumped to another curve
	clearMismatch    = 0.06 // within it no section is needed between them
	dampedMismatch   = 1e-3 // of |Re λ|, allowed besides: curves far from the axis matter less
	nearnessParts    = 20   // their distance counts so much less than their mismatch, to break ties
	turnParts        = 10   // and a kink counts so much less than the distance, where arcs are joined

	// A chord of a finished curve is to look smooth in a figure.
	bulgePerChord  = 0.01
	bulgePerSize   = 1e-5
	bulgePerGrowth = 0.002 // of |Re λ|, since figures stretch real parts near the imaginary axis
	finestDetail   = 2e-6  // the least bulge in Re λ that counts
	humpDetail     = 1e-6  // of |d|·zone², if that is less: it shows a long-wave instability however low
	leastChords    = 20    // across the size of the figure
	leastSizeParts = 10    // that size is at least this part of the rate
	maxRefinements = 7     // halvings of a chord, which bounds the work at a corner
	strayParts     = 4     // a new point that is off by this part of the arc length is on another curve

	zeroWavenumber = 1e-12 // what rounding leaves of k = 0 after shifts by many zones
	closedCurve    = 1e-9  // ends so near, in λ and in k modulo zones, are one eigenvalue computed twice

	// A uniform state is sampled geometrically, from far below its least natural wavenumber to far above its greatest.
	firstKParts   = 1000
	lastK         = 100
	uniformRatio  = 1.12
	sparseKParts  = 20   // below this part of the least,
	sparseK       = 10   // and above so many times the greatest, curves are close to powers of k
	sparseRatio   = 1.6  // and take steps that are longer by this factor
	finestKChange = 1e-4 // of k: the step at which a collision is left unresolved
)

// The origin.
const (
	// The wave's error moves the translation eigenvalue by up to so many tol, or √tol in a Jordan block.
	originError = 10
	// The sum of neutral eigenvalues is taken from a circle of blockRadius if it is below blurredSum,
	// so that they lie well inside.
	blurredSum  = 1e-6
	blockRadius = 1e-5

	leastVisibleGrowth = 10 * rounding // smaller growth counts as stable
	errorMargin        = 3             // and so does growth within so many times the measured error of the origin

	longWaveRatio       = 3   // of successive wavenumbers; a hump of −dk² − ek⁴ holds one of them
	longWaveParts       = 729 // the first, at which Re λ is about 1e-6 of that at the zone's edge
	dampedLongWaveParts = 27  // the first if d > 0, where only the higher terms can make growth

	nearOriginParts = 100  // a maximum within this part of the rate may be the origin's own
	originKParts    = 3    // it is, if it does not grow and lies within this part of the zone
	blockKParts     = 1000 // or within this part, and within the blur of a Jordan block
	besideOriginK   = 1e-4 // a known maximum at greater k is another one
	originStepParts = 10   // and is climbed with steps of this part of its k, to stay clear of the origin
)

// Maxima of Re λ, and the half-plane in which the rightmost is sought.
const (
	climbSteps       = 80   // ample for steps that may triple, halve and then converge quadratically
	climbRetreat     = 4    // the step is divided by it if a probe leaves the curve
	climbReach       = 3    // steps, over which a parabola is trusted
	climbShrinkage   = 1000 // the most by which one success shortens the step
	shortestClimb    = 1e-7 // of the first step; Re λ is flat to rounding over less
	finestClimbParts = 30   // a maximum is placed at least to this part of the first step
	firstClimbParts  = 3    // of the distance to a neighbouring sample, so that the probes stay between them
	risingSlope      = 1e-4 // of the arc length: a smaller rise may be the error of the slope

	samePeakK      = 0.01 // flat maxima are placed no better
	samePeakHeight = 1e-9 // but their height is accurate

	// A maximum is followed from that of a slightly different operator.
	peakReach     = 1.2   // of |λ|: how far out the Evans function must serve
	peakMeshTol   = 1e-10 // the mesh jumps as parameters change, so its error must be near rounding
	peakStepParts = 50    // of the zone, for the first step of the climb
	peakSpread    = 1e-4  // by which λ is expected to have moved

	floorMargin    = 1.37e-6 // a window begins so far left of a level, which may itself be an eigenvalue
	peakMargin     = 1.13e-3 // and so far left of a maximum, so that the curves near it are followed
	fewEigenvalues = 12      // are cheaper to follow than to exclude by a new contour
	cutShare       = 0.47    // about halves the strip in which that contour is sought
	narrowestParts = 100     // of peakMargin: eigenvalues in so narrow a strip are not worth parting
	asymptoteParts = 2.1     // the half-plane begins about halfway to a vertical tail, which it must not hold

	levelSteps     = 40 // each at least doubles the depth of an empty half-plane
	levelStepParts = 10 // and moves it by at least this part of the rate
	// It goes at most this share of the way to a set of accumulation, where eigenvalues are infinitely many.
	accumulationApproach   = 0.9
	accumulationAtAxis     = 1e-4 // a set that is no farther left of the axis leaves no room for a line between them
	accumulationStartParts = 100  // then the half-plane begins this part of the rate right of it
	accumulationReached    = 2e-4 // and so near to it, the set itself is the rightmost point
)

// The absolute spectrum. Grids are counted in cells, and lie so that no line is likely to meet a special point.
const (
	curveColumns  = 160 // enough for a figure
	growthColumns = 48  // enough to find the candidates for the maximum
	rowParts      = 8   // each factor e in the top adds this part of the columns as rows, on each side of the axis

	// A grid reaches right of the essential spectrum, which the absolute may touch, by a share of its width.
	curveOverhang  = 0.0137
	growthOverhang = 0.0317

	firstStrip  = 0.53 // the width of the first strip in which the maximum is sought
	stripGrowth = 4    // of an empty one
	widestStrip = 1e18 // beyond it the reaction terms are lost in rounding

	// A finer grid covers a little more than the cells on each side of the best crossing.
	zoomColumns                               = 9
	zoomLeft, zoomRight, zoomBelow, zoomAbove = 1.23, 1.31, 1.27, 1.37

	besideWidths, besideHeights = 1.1, 1.15 // crossings of one cell are so near, even where rows differ in height
	maxCandidates               = 8         // more are equally high only on a vertical line, where any will do
	wavenumberWeight            = 10        // crossings of a cell are paired mainly by k, which differs between curves

	secantStartParts    = 100   // of a cell, for the second point of the secant method at a branch point
	secantSteps         = 15    // it converges with order 1.6, or not at all
	secantReach         = 1.5   // cells; a branch point farther off ends another curve
	branchPointAccuracy = 1e-12 // its last step

	// The side of a cell is divided recursively.
	certainMove    = 0.3   // of the distance to the other group: an exponent that moves less keeps its identity
	searchDepth    = 8     // down to it all crossings are sought, and below it only one
	secantDepth    = 2     // below it several swaps are taken for one crossing, as of conjugate exponents
	halvingPeriod  = 4     // every fourth cut is in the middle, since regula falsi alone may stall
	maxDepth       = 60    // bounds the work where rounding hides the crossing
	shortestSecant = 1e-15 // a cut so near an end does not change λ
)
