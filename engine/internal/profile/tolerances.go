package profile

// This file holds the package's thresholds. A name that ends in Tols is a multiple of the tolerance.

// Meshes.
const (
	// Many Gauss points pay until the local blocks grow large.
	usualPoints, fewerPoints, manyVariables = 8, 6, 12
	// breakTols is the share of an interval by which a node may miss the place at which the equations switch.
	breakTols = 0.01
	// A picture has about picturePlaces, and at least leastPieces in each interval.
	picturePlaces, leastPieces = 400, 12
	// speedTols is the speed, in its scale, that errors of the mesh give to a pattern at rest.
	speedTols = 0.1
)

// Guesses.
const (
	// GuessTol is the accuracy to which a guess is represented. More would chase its kinks and noise.
	GuessTol = 1e-3
	// Its mesh has between these many intervals, one for so many places of its own, and is adapted a few times.
	leastIntervals, mostIntervals, placesPerInterval, guessRounds = 12, 300, 10, 3
	// dataTol is the accuracy to which smooth data are kept. It leaves some digits to their fourth derivative.
	dataTol = 1e-6
	// A mesh that misses its data is halved, down to fewestPlaces in an interval, for as long as that cuts the miss by
	// resolvingGain. Noise gains nothing, and would only spoil the derivatives. The miss is taken at missPlaces or fewer.
	fewestPlaces, resolvingGain, missPlaces = 2, 4, 1500
	// termRounds of halving resolve a given function whose features are as narrow as 1e-9.
	termRounds = 30
	// signSamples show whether a guess is positive.
	signSamples = 256
	// A function has collapsed if it keeps less than this share of its guess's amplitude.
	collapsedShare = 1e-6
	// A variable takes part in the fit of a speed if it varies by this share of the largest coefficient.
	fittedShare = 1e-9
)

// Tables. Distances are shares of each variable's range.
const (
	// leastRows is what a spline needs.
	leastRows = 4
	// A table that ends where it began is one turn, unless it has longestTurn rows.
	longestTurn = 2000
	// A turn goes away by awayShare, and comes back to within returnShare and a part of the way between two rows.
	awayShare, returnShare, returnRows = 0.3, 0.01, 0.6
)

// Freezing. The shift is the reciprocal of the step in time, and a change is relative to the profile's amplitude.
const (
	freezingTol   = 1e-4 // of the mesh, and of the last change
	freezingSteps = 600
	// The first step resolves the fastest rate by this factor. The shift then stays within shiftRange of that.
	firstShift, shiftRange = 10, 1e4
	// A step aims at a change of stride. After twice that it is shortened by a factor, and else it grows by at most another.
	stride, shortening, lengthening = 0.1, 3, 1.6
	// leastAmplitude is the share of its scale by which the change of a flat variable is measured.
	leastAmplitude = 0.1
	// A profile that needs more intervals has broken up.
	brokenUp = 2000
)

// Jumps of the equations.
const (
	// After these halvings a smooth function changes by 1e-7 of what it did, and a jump by more than jumpShare.
	jumpHalvings, jumpShare = 24, 1e-3
)
