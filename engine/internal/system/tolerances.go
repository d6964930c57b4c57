package system

// This file holds the package's thresholds. A share is one of the size that the terms of the equations suggest.
const (
	// floorShare is the least scale. It is small, so that an unknown with a size of its own keeps it, yet far
	// above the rounding of those terms.
	floorShare = 1e-4
	// widenedShare is the scale of a parameter whose own has proved too small. It is ample, as that is rare.
	widenedShare = 0.01
	// NoiseShare is the share of a scale below which a value is taken for 0: some hundreds of roundings.
	NoiseShare = 1e-13
	// speedShare is the least scale of a speed, as a share of that at which transport balances the other terms.
	speedShare = 0.01
	// substantial is the least share of its scale at which a variable is surely not rounding.
	substantial = 1e-9
	// undriven is the share of its own term below which the others in a variable's equation do not determine it.
	undriven = 1e-4
	// responseFactor is the most by which a variable exceeds the estimate of its response to what alone drives it.
	responseFactor = 100

	// Derivatives are taken beside a solution, by these shares of the variables and of the parameters. They
	// are small, since a value may be mostly an offset.
	besideVariables, besideParameters = 1e-6, 1e-3

	// A raised scale is justified once it is within a factor of what the equations say there. Each round halves
	// the logarithm of that factor, which is assumed to be the last number where the equations are not finite.
	justifyRounds, justifiedFactor, unjustified = 12, 4, 1e-3

	// shownVariables is the most that a message lists.
	shownVariables = 8
)
