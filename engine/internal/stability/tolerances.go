package stability

// This file holds the package's thresholds. A name that ends in Tols is a multiple of the tolerance.

// Eigenvalues.
const (
	// Rounding in a real part, as a share of the eigenvalue itself and of the largest one.
	ownRounding, sharedRounding = 1e-12, 1e-15
	// A crossing is that of a pair if the frequency is so many times the real part that is left, and a share of
	// the eigenvalue's size over the last few points.
	oscillatory, leastFrequency, recentPoints = 1e3, 1e-6, 4
	// Another pair crosses with it if its real part is within a factor, and its frequency is at least a share.
	togetherFactor, togetherFrequency = 10, 1e-3
)

// Crossings that are close together.
const (
	// shortestSplit is the step below which two crossings are taken to coincide.
	shortestSplit = 1e-5
	// speedMargin allows for real parts that move faster within a step than across it.
	speedMargin = 1.5
	// splitShare is off the middle, where a symmetric problem has its special point.
	splitShare = 0.47
	// A real part within this share of its reach is on the axis already, and two that agree to the second move as one.
	onAxis, sameRealPart = 1e-4, 1e-6
)

// Multipliers.
const (
	// largestExponent caps one, so that products of multipliers stay numbers.
	largestExponent = 100
	// ExponentTols is the error of an exponent that the discretisation resolves.
	ExponentTols = 0.1
	// productTols is that of the product which vanishes at ±1, whose factors are at most 1.
	productTols = 1e-3
	// realAngle is the argument within which a multiplier on the unit circle counts as real.
	realAngle = 1e-5
	// steepTols is the slope below which a multiplier at 1 belongs to a fold that is too steep to show.
	steepTols = 100
	// resonanceTols is the distance within which a pair of multipliers touches 1.
	resonanceTols = 1e3
)
