package wave

// This file holds the package's thresholds. A name that ends in Tols is a multiple of the tolerance.

// Waves from their onset.
const (
	// Onsets are sought within so many powers of ten of the wavelength, with samples some 6 % apart.
	onsetDecades, samplesPerDecade = 3, 40
	// sameOnset is the relative difference within which two are one. Each is a zero of rates with some ten digits.
	sameOnset = 1e-7
	// frequencyRounding is that in a neutral mode's frequency, as a share of the spread of the rates.
	frequencyRounding = 1e-9
	// A family is given up after growingSteps, or once its wavelength has gone the wrong way by a factor.
	growingSteps, wrongWay = 400, 10
)

// Families of waves.
const (
	// dampingRounding is that in the damping, in its scale.
	dampingRounding = 1e-12
	// neighbourDistance is the arclength at which a fold no longer looks like a family.
	neighbourDistance = 0.01
)

// The phase diffusion, as a share of the model's own least diffusion.
const (
	// diffusionRounding is its rounding, and diffusionTols its error from the mesh.
	diffusionRounding, diffusionTols = 1e-12, 50
	// Beyond poleFactor it is at a pole.
	poleFactor = 1e6
	// Over an arclength below shortStep even a sound one changes by little.
	shortStep = 0.01
)

// Peaks of the spectrum.
const (
	// peakRounding is the relative error in a peak's height.
	peakRounding = 1e-12
	// A peak has merged with the origin once its rate and its Bloch phase fall to these shares in one step.
	mergedRate, mergedPhase = 1e-3, 1e-2
	// nearOrigin is the Bloch phase below which a neutral peak may be the origin's.
	nearOrigin = 0.1
	// A peak must exceed a contour's level by the share aboveLevel, which the one that is followed does not.
	aboveLevel = 1e-5
	// sameHeight is the relative difference within which two peaks are mirror images, or one is on the axis.
	sameHeight = 1e-6
	// peakHalvings of a step look for the place at which a peak is born.
	peakHalvings = 8
)
