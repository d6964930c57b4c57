package cont

// This file holds the package's thresholds. Distances are arclengths, in which each unknown counts over its
// scale, and a slope is a component of the unit tangent. A name that ends in Tols is a multiple of the tolerance.

// Which points are the same.
const (
	// SingularReach is the distance within which different test functions see one singular point. The
	// equations lose half their digits there, so each places it a little differently.
	SingularReach = 1e-4
	// samePointTols is the distance within which two locations of a regular zero are one.
	samePointTols = 100
	// sameFoldShare of √tol, and at most sameFold, is that for a fold. Its slope depends on the mesh.
	sameFoldShare, sameFold = 0.1, 1e-5
	// sameMode is the relative difference below which two frequencies are one.
	sameMode = 1e-4
)

func samePoint(tol float64) float64 { return min(samePointTols*tol, SingularReach) }

// Rounding.
const (
	// rounding is the share of its scale that is left in an unknown which should be 0.
	rounding = 1e-14
	// differenceNoise is that in a row of the Jacobian which is a difference, before it is divided by the step.
	differenceNoise = 1e-15
	// noiseTols is the least ratio of a curve's tolerance to the noise of its conditions.
	noiseTols = 1e3
	// noiseError is the error of a solution, as a multiple of the noise that was measured there.
	noiseError = 5

	// SingularPivots is the ratio of pivots below which a determinant's sign is chance.
	SingularPivots = 1e-11
	// Above regularPivots a tangent is believed at once, and above usablePivots for want of a better one.
	regularPivots, usablePivots = 1e3 * SingularPivots, SingularPivots / 100
	// Uneven scales make every pivot small. One is not zero if it is above roundingPivots, and has kept a share of its best.
	roundingPivots, fallenShare = 1e-15, 1e-7
	// widestLog bounds the logarithm of a scaled determinant, so that products of two stay finite.
	widestLog = 300
)

// Convergence from a guess.
const (
	// A finer mesh may show terms that a scale did not know, and a solution may be far smaller than its guess.
	rescalesForTerms, rescales = 3, 6
	// shrunkShare is the fall of a scale after which the tolerance must be met again.
	shrunkShare = 0.01
	// A variable below snapShare of its scale is tried as 0. It was an error if it then comes back only to a share of
	// its size, or to the last digit of its scale.
	snapShare, returnShare, lastDigit = 1e-9, 1e-3, 1e-16
	// RoughTol is the tolerance on the way to a solution of which only the end is wanted.
	RoughTol = 1e-4
	// arrived is the relative distance from its target at which such a way has ended on the right bound.
	arrived = 1e-6
	// That way falls back to no less than one of backParts of its start, since many models are singular at 0.
	backParts = 10
)

// Scales at the start of a branch.
const (
	// A parameter below nextToNothing of its range is measured by one of so many parts of that.
	nextToNothing, rangeParts = 1e-6, 10
	// finestScale is the least share of its value by which a parameter with a narrow range is measured.
	finestScale = 1e-6
	// A tiny oscillation is measured by zoomAmplitudes times its amplitude, down to deepestZoom of its mean.
	zoomAmplitudes, deepestZoom = 100, 1e-6
	// NoAmplitude is the relative amplitude that rounding gives a constant.
	NoAmplitude = 1e-12
	// floorShare of its first scale is the least that an unknown's scale becomes.
	floorShare = 1e-3
	// offsetScales is the multiple of its scale beyond which a value is an offset, from which sizes count.
	offsetScales = 2
)

// Steps.
const (
	defaultMaxSteps = 2000
	// The first step: usually, from a singular point, after a restart at one, and where only the end is wanted.
	usualStep, cautiousStep, restartStep, BoldStep = 0.02, 2e-3, 0.01, 0.1
	// longestFirstStep bounds one that the user has asked for.
	longestFirstStep = 0.5
	// A step onto a new branch is found in so many trials, to a relative accuracy.
	stepTrials, stepAccuracy = 8, 0.01
	// strideShare of max_step is aimed at, so that the corrector seldom takes a step beyond it.
	strideShare = 0.98
	// leastMaxLength keeps a small max_step from also limiting steps round a fold.
	leastMaxLength = 1e-3

	// A step is taken again at most so often, and down to this length, for a zero that cannot be located.
	maxRefusals, shortestRetry = 12, 1e-6
	// recentPoints is the number of points that searches may look back over.
	recentPoints = 128

	// wiggleShare is the error, as a share of the slope, that a step may leave in the primary quantity's change.
	// Steps shorter than shortestWiggle are not checked.
	wiggleShare, shortestWiggle = 0.2, 1e-3

	// A narrow term bends a step if it turns the tangent by bendSine, which is five times a usual step's turn. Steps
	// below shortestBend cross it regardless, as they must a singularity.
	bendSine, shortestBend = 0.5, 1e-5
	// A chord is examined in up to mostBendCells, enough to close in on a few terms, at bendSamples points in each.
	mostBendCells, bendSamples = 100, 4

	// A variable has run away once it has grown by the first factor while nothing else moves, or by the second.
	runawayGrowth, absurdGrowth = 1e4, 1e30
	// standstillTols is the slope at which nothing else moves.
	standstillTols = 10
)

// pace bounds a step's length and the angle by which the tangent turns, and divides a range into strides.
type pace struct{ maxLength, turn, strides float64 }

// Algebraic steps are so cheap that a smooth picture is worth more of them.
var (
	usualPace     = pace{maxLength: 0.35, turn: 0.25, strides: 12}
	algebraicPace = pace{maxLength: 0.1, turn: 0.1, strides: 50}
	endpointPace  = pace{maxLength: 0.8, turn: 0.4}
)

// Zeros of test functions.
const (
	// A special point is located to zeroTols, and a level of a parameter to levelTols.
	zeroTols, levelTols = 0.03, 1e-3
	// cornerTols is the width within which a zero at which the corrector fails is a corner.
	cornerTols = 30
	// keptProbes is the number of recent probes that the search for deflated pairs reuses.
	keptProbes = 41
	// scanRounds bounds the searches that new zeros set off. Each looks back by scanOverlap further points.
	scanRounds, scanOverlap = 5, 3
	// roomForFlanks is the least length of a step, in distances from a singular point at which it is probed.
	roomForFlanks = 10
	// pairTols is the gap below which a pair of zeros is not sought.
	pairTols = 0.1
	// A zero has no sign, so one is taken at a share of the way to the next point. The same at the end of a branch.
	besideZero, besideEnd = 1e-3, 1e-2

	// A zero at which the equations are singular is interpolated from straddleShare of √tol on either side, by a few
	// secants, to secantTols. It is a jump if the test steepens by more than a factor, and a corner if the tangent
	// turns by more than a multiple of that distance.
	straddleShare, secants, secantTols, jumpSteepening, cornerCurvature = 0.1, 4, 0.01, 4, 1e3

	// A bound is met to boundTols of its value, and a level of :where to whereTols of it or, if it is 0, of the measure's size.
	boundTols, whereTols, whereZeroTols = 1e-3, 0.01, 1e-4
	// A measure that keeps its level over more than this distance picks out no point.
	longestLevel = 1e-3
	// A point between two others makes the way longer by at most this factor.
	longestDetour = 1.05
	// signTols is the share of its scale by which a positive variable that is 0 may seem negative.
	signTols = 1e-5
)

// Folds.
const (
	// A slope is noise below slopeTols, below algebraicSlope where there is no mesh, and below a multiple of the
	// tangent's own noise, or of the root of one that was measured.
	slopeTols, algebraicSlope, tangentNoises, measuredNoises = 0.01, 1e-13, 10, 30
	// singularSlope is the noise in a slope at a singular point.
	singularSlope = 1e-5
	// faintTols is the slope below which errors of the mesh may matter, and changeTols that for a step's change.
	faintTols, changeTols = 1e3, 100
	// Such a slope is believed if it changes by less than a share on a mesh for a finer tolerance, down to finestTol.
	slopeChange, finerShare, finestTol = 0.3, 1e-3, 1e-12
	// At a cusp both parameters stand still, to these shares of their recent pace: without a mesh, and with one.
	algebraicCusp, meshCusp = 1e-5, 1e-3
	// That pace is paceFactor times their largest slope over the last pacePoints.
	pacePoints, paceFactor = 5, 100
	// bothTurnSlope is the slope below which a quantity stands still on both branches of a branch point.
	bothTurnSlope = 0.05
)

// Branch points.
const (
	// The determinant's zero is narrowed to approachShare of a step, and the regular system may then move it by polishShare.
	approachShare, polishShare = 1e-3, 0.05
	// regularResponse is the response to a forcing above which a solution is regular.
	regularResponse = 1e-3
	// A branch point persists if the unfolding's slope, and its size over the largest that errors explain, are below these.
	persistentSlope, persistentForcing = 1e-6, 1e3
	// A branch point's own tangent is believed unless it is further from the interpolated one than so many times the
	// curve has turned.
	turnMultiple = 3
	// hessianStep suits differences of gradients that have about ten digits. Below flatHessian those show no saddle.
	hessianStep, flatHessian = 1e-5, 1e-7
	// startTols is the distance by which a start may move with its parameter held. More means that it is at a fold.
	startTols = 1e3
	// nudgeShare moves the variables off a singular set on which no change of the parameter helps.
	nudgeShare = 1e-5
	// leadingShare of the largest change makes a variable the one that says which way is up.
	leadingShare = 0.9
)

// Leaving a point on a new branch. The curvature is the distance of a solution from the prediction, over the step.
const (
	// A first step is straight enough below straightCurvature. Below flatCurvature it shows nothing of the branch.
	straightCurvature, flatCurvature = 0.1, 1e-5
	// It has fallen back if it goes this share of the way to the old branch, or if both have one direction.
	fallBackShare, sameDirection = 0.3, 1e-9
	// It is divided by firstRetreat down to shortestFirst or, with slow and fast variables, to shortestSlowFast.
	firstRetreat, shortestFirst, shortestSlowFast = 4, 1e-4, 1e-6
	// If none works, the scale of the variables is divided by zoomFactor, down to leastZoom.
	zoomFactor, leastZoom = 10, 1e-8
	// Where several modes are neutral a solution is sought at a distance, from a guess that leans in the parameter.
	degenerateReach, lean = 0.05, 0.01
	// It is another branch beyond the sine unrelated, and the same on both sides of the point below the sine collinear.
	unrelated, collinear = 0.9, 0.5

	// trialStep is short enough to converge and long enough to show a bend.
	trialStep = 0.01
	// trialTol is loose, since a trial at too small an amplitude is mostly rounding.
	trialTol = 1e-5
	// farthestGain bounds an extrapolation from it, as a factor on its length. Beyond, the bend is rounding.
	farthestGain = 1e5
	// A scale is kept if it is between these multiples of the extent, since steps adapt to that much.
	leastMultiple, mostMultiple = 0.1, 30
	// takesPart is the share of its scale below which a variable's extent is only an error of the direction.
	takesPart = 1e-7
	// exitRounds of trials can correct a scale by some twenty powers of ten. After a failure it falls by exitDecades.
	exitRounds, exitDecades = 16, 1.5
	// TypicalAmplitude is that of a solution on the new branch, for the scales of slots that vanish at its start.
	TypicalAmplitude = 0.3
)

// Closed branches. Distances are between signatures.
const (
	// A step passes its start if the way through that is longer by at most this factor.
	closingDetour = 1.2
	// A step ends at the start within closedAtPoint. Otherwise the passage is located to closingPrecision, and
	// must then be within closedBetween.
	closedAtPoint, closingPrecision, closedBetween = 1e-6, 1e-7, 1e-5
	// headingStep is that of the difference which gives a signature's rate of change.
	headingStep = 1e-4
)

// An outline has about outlinePlaces, and at most outlinePieces between two solutions.
const outlinePlaces, outlinePieces = 300, 6
