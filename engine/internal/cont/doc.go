// Package cont follows branches of solutions, locates their special points, switches branches and tracks
// conditions. It names no kind of solution and no discretisation.
//
// A kind supplies a [Formulation], which may also implement any of these:
//
//	[Acceptor]  chops or refuses what the corrector has found
//	[Observer]  uses the corrector's factorisation while it lasts
//	[Fitter]    chooses the space in which a branch starts
//	[Starter]   changes the first point of a branch
//	[Finisher]  completes a solution that was carried to other parameters
//	[Chooser]   has a choice of which slots are unknown
//	[Definer]   has conditions of its own that can be tracked
//	[Tracker]   prepares their curves
//	[Multiple]  can tell that several modes are neutral at once
//	[Reviewer]  warns about a finished branch
//
// A [Setup] adds what is free, which [Condition] values hold, and the bounds. A [Stepper] takes predictor–corrector
// steps along its curve. The [Point] values that it finds go to a [Locator], which reads each [TestFunction] at
// them and finds the zeros in between. A finished [Segment] joins a [HalfBranch], and one or two of those a [Branch].
package cont
