package front

// This file holds the package's thresholds. A name that ends in Tols is a multiple of the tolerance. The level of a
// tail is its distance from the end state, over the largest.

// End states and their modes.
const (
	// A given end may be out by givenEndShare of its size, or of the jump. Two within sameEnd are one.
	givenEndShare, sameEnd = 0.05, 1e-9
	// An end is converged to endTol, near rounding, since the conditions are differenced.
	endIterations, endTol = 20, 1e-12
	// differenceStep, in a parameter's scale, balances that rounding against the curvature.
	differenceStep = 2e-6
	// fastFactor times the kinetics' largest rate is beyond every growth rate.
	fastFactor = 4
	// slowestShare of the largest exponent stands for one that vanishes, in the units of a tail.
	slowestShare = 1e-3
	// drivenRounding is that in an entry of an orthonormal row.
	drivenRounding = 1e-10
	// productionTrials states show whether anything makes a variable.
	productionTrials = 3
)

// The first profile.
const (
	// Its domain reaches firstReach of the longest decay lengths, and up to widestGuess times that for a wide guess.
	firstReach, widestGuess = 40, 100
	placesPerSide           = 150
	// stepSteepness is the rate of a smooth step, over that of the pulled front.
	stepSteepness = 1.2
)

// pushedSteepnesses are the rates, over that of the pulled front, from which a pushed one is sought.
var pushedSteepnesses = []float64{1.02, 1.1, 1.3}

// The domain.
const (
	// featurePieces of each interval are sampled.
	featurePieces = 8
	// A variable that varies by less than flatShare of its size is measured against that.
	flatShare = 1e-4
	// A tail is measured down to measuredLevel, and cut at cutTols, but not before leastReach times that distance.
	measuredLevel, cutTols, leastReach = 1e-3, 0.01, 1.2
	// A pushed front's shallow mode, counted from coreLevel, stays above these levels of rounding.
	coreLevel, floorAtZero, floorBesideState = 0.3, 1e-10, 1e-7
	// A user is warned of a tail that is cut at so many times the tolerance, or that floor.
	warnedCut = 100
	// A new domain has a margin, which is less ahead of a pushed front. One with excessMargins of them is too long.
	usualMargin, pushedMargin, excessMargins = 1.25, 1.12, 2.5
	// A step is too long if it leaves less than a share of the reach that is needed or, ahead of a pushed front, over a multiple.
	shortestShare, longestPushed = 0.85, 1.4
	// An interval of a tail that selects the speed spans at most decayLengths, unless that is below narrowestBound.
	decayLengths, narrowestBound = 4, 1e-3
	// sameNode is the distance within which two nodes are one.
	sameNode   = 1e-6
	mostRefits = 30
	// Above pinnedSlope the primary quantity can be held while the domain changes.
	pinnedSlope = 1e-2
)

// Linear spreading.
const (
	// realRate is the share of a growth rate up to which its frequency is only the rounding of a double root.
	realRate = 1e-7
	// The logarithm of the rate of decay is scanned within widestLogRate, coarsely, and finely after a shoulder: a
	// fall of the speed by less than shoulderShare.
	widestLogRate, coarseSpacing, fineSpacing, shoulderShare = 30.0, 0.25, 0.01, 0.1
	// The rate of a given speed is bracketed in steps of a factor.
	bracketSteps, bracketFactor = 200, 1.25
)

// Selection.
const (
	// A margin of consistency is noise below marginTols, and refuses a front below −inconsistentTols.
	marginTols, inconsistentTols = 0.01, 100
	// A leading tail is read after so many e-folds: fewer if it selects nothing, since the mesh does not then follow
	// it. That is at most outermostShare of the way to the end.
	selectingFolds, unselectingFolds, outermostShare = 30.0, 12.0, 0.8
	// faintestTail is the least level that is still well above rounding.
	faintestTail = 1e-11
	// linearTail is the level below which a tail obeys the linearised equations.
	linearTail = 1e-5
	// A rate of decay is a mode's if it fits the speed to shallowMatch, and shallow if one slightlySteeper is slower.
	shallowMatch, slightlySteeper = 0.05, 1.01
)

// Pulses with ripples.
const (
	// manyRipples is the ratio of a tail's wavenumber to its rate of decay from which the phase is held.
	manyRipples = 2
	// nearlySymmetric is the asymmetry up to which a pulse is taken to be meant as a symmetric one.
	nearlySymmetric = 0.01
)
