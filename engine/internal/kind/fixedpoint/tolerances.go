package fixedpoint

// LongestPeriod bounds the memory of a branch, which keeps every point of every cycle.
const LongestPeriod = 1 << 16

// Which points are the same.
const (
	// repeatTols is the distance, in tolerances and over the scales, within which a cycle repeats itself.
	repeatTols = 100
	// halvedShare is what is left, at a branch point that is a period doubling, of the difference between the
	// halves of its neighbours. The point is located to half the digits only.
	halvedShare = 0.01
	// settled is the share of a variable's size within which the end of a run repeats. Newton's method does the rest.
	settled = 1e-4
)

// The search from a guess.
const (
	// searchIterates is the length of the trajectory whose closest returns are tried. A chaotic one then passes
	// near most short cycles, in about a millisecond.
	searchIterates = 5000
	// searchReturns of them are tried.
	searchReturns = 12
	// Where the trajectory escapes, scatteredStarts guesses are tried, up to scatterShare of the scale away.
	scatteredStarts, scatterShare = 12, 0.5
)

// leastExponent stands for that of a multiplier 0 in the test functions, which must be finite. It is below rounding.
const leastExponent = -40
