package orbit

// This file holds the package's thresholds. A name that ends in Tols is a multiple of the tolerance.

// Finding and following orbits.
const (
	// The flow from a guess is followed roughly, for so many of its turns, or steps.
	flowTol, flowTurns, flowSteps = 1e-6, 60, 20_000
	// repeatTols is the difference within which the turns of a solution are the same.
	repeatTols = 100
	// vanishedTols is the size below which a variable is 0 at a branch point.
	vanishedTols = 10
	// bautinShare of its largest is the amplitude from which a Bautin point is solved for. Smaller ones blur the fold.
	bautinShare = 0.08
	// An invader must stay absent when a parameter moves by a share of its value, or of a floor.
	furtherShare, furtherFloor = 1e-3, 1e-9
)

// Errors of exponents, which are absolute.
const (
	// Beyond placingError they cannot place a special point. The estimate for a canard is cautious, and may be larger.
	placingError, canardError = 1e-4, 1e-2
	// A user is warned beyond both warnedTols and warnedError.
	warnedTols, warnedError = 1e4, 1e-5
	// Beyond verdictError a verdict needs a growth rate of so many times the error.
	verdictError, verdictMargin = 1e-3, 30
)

// The mesh of the variational equation. An interval's span is its length times its largest rate.
const (
	// resolvedByEight is the span that eight Gauss points resolve.
	resolvedByEight = 3.2
	// It may take one of memoryParts of what a solution's mesh may, and at most mostIntervals.
	memoryParts, mostIntervals = 8, 8000
	// A stiff orbit's is doubled to that size in stiffRounds. No interval gets over unevenness times its share for growth.
	stiffRounds, unevenness = 4, 4
	// dampedShare of the sum of the spans that such a mesh resolves is the most negative exponent that it does.
	dampedShare = 0.02
	// Growth is resolved by pieces of up to growthSpans resolved spans, and an interval has at most so many.
	growthSpans, mostGrowthPieces = 2, 10_000
	// A kink is a rise that is kinkSteepness times as steep as its neighbours, and adds more than kinkTols to the
	// integral. Its intervals are cut into kinkPieces, up to kinkRounds times, which takes them below 1e-8.
	kinkSteepness, kinkTols, kinkPieces, kinkRounds = 4, 0.01, 4, 14
)

// Estimates on the orbit's own mesh. Its coarseness is the largest span, over that which is resolved.
const (
	// An exponent is clear of the axis by leastMargin, plus the error: coarseError times a power of the coarseness,
	// as measured on exponentials.
	leastMargin, coarseError, coarseOrder = 1e-3, 1e-5, 7
	// Beyond stiffCoarseness that error is near 1. Growth alone is then resolved, on at most mostRoughIntervals.
	stiffCoarseness, mostRoughIntervals = 5, 2000
	// Such exponents must clear the axis by stiffMargin. Their sum is taken to be exact within sumError.
	stiffMargin, sumError = 0.05, 0.01
)

// Forcing. Times are shares of the period.
const (
	// A smooth forcing is sampled at evenTimes, offCentre in their cells: clear of the simple fractions, where it may switch.
	evenTimes, offCentre = 16, 0.3819
	// shortestFeature is that which the rounding of t does not blur.
	shortestFeature = 1e-9
	// periodicTo is the share of the rates by which they may differ after a period.
	periodicTo = 1e-7
	// periodReach is how far the guess of a period may be out.
	periodReach = 0.25
	// slopeDelay is that of the difference which gives ∂f/∂t.
	slopeDelay = 1e-7
	// A forcing has faded at this share of its largest.
	fadedShare = 0.03
)
