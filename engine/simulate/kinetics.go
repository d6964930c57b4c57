package simulate

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
)

// Any constant matrix can be moved from the kinetics into L, where it is integrated exactly. The mean
// of their Jacobian removes stiffness that is much the same everywhere. But L is also best left
// without a rate that balances a fast term in N, since a step that parts the two disturbs the slow
// motion. Which choice is best depends on the state, so while the steps are short for the pace of the
// solution the choices are tried: one is kept if it passes a stretch with steps long enough to pay.

// kineticsChoice is the state of that choice.
type kineticsChoice struct {
	matrix   []float64 // in L, by rows; nil for the terms that are written as linear
	explicit float64   // the fastest rate that is left in N
	trial    *trial
	untried  [][]float64

	waited, patience int // checks since the last review, and between reviews
}

// trial is what to go back to if a choice fails.
type trial struct {
	matrix         []float64
	explicit, step float64
}

const (
	// stiffRatio is that of the fastest rate to the solution's own, above which choices are tried.
	stiffRatio = 8
	// trialSteps is the least number of steps that must be left for a trial to pay.
	trialSteps = 6 * stretch
	// leastGain is the factor by which a choice must lengthen the steps, and matrixCost that by which a
	// matrix for each mode makes them dearer.
	leastGain, matrixCost = 1.4, 1.6
)

// nearStabilityLimit reports whether steps of twice some length would be close to unstable, as those
// of the classical Runge–Kutta method are at hλ = 2.8.
func (r *run) nearStabilityLimit(h float64) bool {
	return r.Scheme == ETD4RK && h*r.kinetics.explicit > 0.8 && !r.model.Uses(expr.T) && !r.model.Kinked()
}

// reviewKinetics begins a trial if one is due.
func (r *run) reviewKinetics() error {
	k, c := &r.kinetics, &r.control
	k.waited++
	limited := c.settled && r.End-r.time > trialSteps*c.step && (r.Every == 0 || 4*c.step < r.Every)
	if r.Step > 0 || !c.active || !limited || k.waited <= k.patience {
		return nil
	}
	f, err := r.frame()
	if err != nil {
		return err
	}
	jacobians, current := r.jacobians(f), reactions(r.stepper.Split.Linear, len(f.fields))
	k.explicit = fastestRate(jacobians, current)
	if len(k.untried) == 0 {
		k.untried = r.choices(jacobians, current)
	}
	if len(k.untried) <= 1 {
		k.waited, k.patience = 0, 2*k.patience+2
	}
	if len(k.untried) == 0 {
		return nil
	}
	choice := k.untried[0]
	k.untried, k.trial = k.untried[1:], &trial{k.matrix, k.explicit, c.step}
	k.matrix, k.explicit = choice, fastestRate(jacobians, choice)
	c.step = min(c.longest, c.step*leastGain*r.cost(choice)/r.cost(current))
	return r.load(f)
}

// keepTrial makes a choice that has passed the rule. It will soon be out of date if the state drifts.
func (k *kineticsChoice) keepTrial() {
	if k.trial != nil {
		k.trial, k.untried, k.waited, k.patience = nil, nil, 0, k.patience/3
	}
}

// endTrial goes back to the choice before.
func (r *run) endTrial() error {
	k := &r.kinetics
	k.matrix, k.explicit, r.control.step = k.trial.matrix, k.trial.explicit, k.trial.step
	k.trial = nil
	return r.regrid(r.domain.Grid)
}

// choices lists the matrices that are worth a trial, the most promising first.
func (r *run) choices(jacobians [][]float64, current []float64) (choices [][]float64) {
	n := len(r.model.Vars)
	mean, diagonal, none := make([]float64, n*n), make([]float64, n*n), make([]float64, n*n)
	for _, jacobian := range jacobians {
		for i, entry := range jacobian {
			mean[i] += entry / float64(len(jacobians))
		}
	}
	for v := range n {
		diagonal[v*n+v] = min(0, mean[v*n+v])
	}
	pace := r.control.change / (stretch * r.control.step)
	inN, inL := fastestRate(jacobians, current), fastestRate([][]float64{none}, current)
	if max(inN, inL) < stiffRatio*pace || slices.ContainsFunc(mean, func(x float64) bool { return !finite(x) }) {
		return nil
	}
	left := func(matrix []float64) float64 { return fastestRate(jacobians, matrix) }
	if left(mean) < inN/2 && left(mean) < left(diagonal)/2 {
		choices = append(choices, mean)
	}
	if left(diagonal) < 0.75*inN {
		choices = append(choices, diagonal)
	}
	if inL > inN/4 && left(none)*leastGain*r.control.step < 2.5 {
		choices = append(choices, none)
	}
	return choices
}

func (r *run) cost(matrix []float64) float64 {
	n := len(r.model.Vars)
	for i, entry := range matrix {
		if i/n != i%n && entry != 0 {
			return matrixCost
		}
	}
	return 1
}

// jacobians gives that of the kinetics, in the run's coordinates, at the landmarks of a frame.
func (r *run) jacobians(f *Frame) (jacobians [][]float64) {
	const others = 64
	n := len(f.fields)
	for _, point := range f.landmarks(others) {
		state, at := f.at(point)
		for v, field := range f.fields {
			state[v] = field.Values[point]
		}
		jacobians = append(jacobians, reactions(r.stepper.Split.Linearize(state, at), n))
	}
	return jacobians
}

// reactions is the matrix of the terms without derivatives.
func reactions(terms []expr.LinearTerm, n int) []float64 {
	matrix := make([]float64, n*n)
	for _, term := range terms {
		if term.Order == [2]int{} {
			matrix[term.Equation*n+term.Var] += term.Coefficient
		}
	}
	return matrix
}

// fastestRate estimates the largest eigenvalue of the Jacobians less a matrix. A coupling counts by
// its geometric mean with the coupling back, which does not depend on the variables' units.
func fastestRate(jacobians [][]float64, less []float64) (rate float64) {
	n := int(math.Round(math.Sqrt(float64(len(less)))))
	for _, jacobian := range jacobians {
		for i := range n {
			sum := 0.0
			for j := range n {
				sum += math.Sqrt(math.Abs((jacobian[i*n+j] - less[i*n+j]) * (jacobian[j*n+i] - less[j*n+i])))
			}
			if sum > rate {
				rate = sum
			}
		}
	}
	return rate
}

// kineticShifts gives the terms that bring a split's L to the matrix that is chosen.
func (r *run) kineticShifts(split *expr.Split) (shifts []expr.LinearTerm) {
	n, written := len(r.model.Vars), reactions(split.Linear, len(r.model.Vars))
	for i, entry := range r.kinetics.matrix {
		if entry != written[i] {
			shifts = append(shifts, expr.LinearTerm{Equation: i / n, Jet: expr.Jet{Var: i % n},
				Coefficient: entry - written[i]})
		}
	}
	return shifts
}
