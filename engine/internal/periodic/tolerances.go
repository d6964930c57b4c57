package periodic

// This file holds the package's thresholds. A name that ends in Tols is a multiple of the tolerance.

// Turns and symmetries.
const (
	// modeIntervals resolve one sine wave, and turnIntervals a turn that had fewer.
	modeIntervals, turnIntervals = 4, 6
	// leastInterval is the least width of the last interval of a turn.
	leastInterval = 1e-3
	// A branch point is located to about the square root of the tolerance at worst, so a period is halved
	// there to repeatsTo, or to halvedShare of the asymmetry round it.
	repeatsTo, halvedShare = 1e-5, 1e-3
	// deepDensity is the ratio of a variable's least to its greatest value at which logarithms are advised.
	deepDensity = 1e-6

	// mostRepeats is the highest order of a symmetry that is sought.
	mostRepeats = 8
	// Variables are compared at a prime number of places, off the simple fractions, to a share of their range plus rounding.
	symmetrySamples, symmetryOffset, symmetricTo, symmetryRounding = 13, 0.3, 1e-6, 1e-14
	// The equations are compared at so many states, with each free parameter moved by a share and a shift.
	equivarianceStates, movedShare, movedShift = 4, 0.1, 0.01
)

// Vanishing amplitude. Its rate is that per arclength.
const (
	// A step takes a share of the way to zero amplitude: more if the amplitude leads, at a rate beyond leadingRate.
	leadingRate, leadingShare, trailingShare = 0.7, 0.75, 0.45
	// A step has kept clear of zero amplitude if it keeps this share of the oscillation, in phase.
	keptShare = 0.02
	// The onset is solved for once the amplitude is OnsetShare of its largest, or failedShare after a failure.
	// Rounding swamps the smallest amplitudes about a large mean.
	OnsetShare, failedShare = 0.01, 0.2
	// It is the right one if it lies within this share of the distance from where it was predicted.
	predictedShare = 0.1
)

// The homoclinic limit.
const (
	// A branch has reached it if nothing else changes while the period grows by a factor: usually, and after a failure.
	limitGrowth, failedGrowth = 1.5, 1.15
	// Its extrema then keep to a share of their range.
	settledExtrema = 1e-3
	// An orbit lingers if its speed somewhere falls below this, in ranges per period.
	lingering = 0.02
	// speedPieces of each interval are sampled, in the variables whose range is above a share of their size.
	speedPieces, movingShare = 4, 1e-9

	// lengthenTols and refuseTols are effects of a held period. The effect is a derivative by the period's
	// logarithm, and so some ten times the error itself.
	lengthenTols, refuseTols = 10, 300
	// lengthening is the factor by which the period then grows, at the start of a curve up to mostLengthenings times.
	lengthening, mostLengthenings = 1.5, 8
)
