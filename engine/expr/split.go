package expr

import (
	"slices"
	"sync"
)

// LinearTerm is a constant multiple of a jet in an equation.
type LinearTerm struct {
	Equation int
	Jet
	Coefficient float64
}

// Flux names a term of an equation that is a derivative, of this order, of a function of the jets.
type Flux struct {
	Equation int
	Order    [2]int
}

// SplitOptions says for what simulation equations are split.
type SplitOptions struct {
	Params     []float64
	Dimensions int
	// Logarithmic marks the variables to replace by their logarithms. It may be nil.
	Logarithmic []bool
	// Walls asks for a split that suits cosine series: the linear part is even, and a term stays a
	// flux only if it is a sine or cosine series itself.
	Walls bool
	// Sines makes the series between walls sine series, which vanish there.
	Sines bool
	// Size is that of the box, and Times are the first and last. With them, a term that jumps in space
	// is kept under its derivative.
	Times [2]float64
	Size  []float64
	// Spacing, if it is given, is that of the grid. Reactions that jump with a variable are then averaged
	// over its cells.
	Spacing [2]float64
	// Clamped marks variables that the nonlinear terms take as 0 where they are negative. It may be nil.
	Clamped []bool
	// Shifts are added to the linear part and subtracted from the rest.
	Shifts []LinearTerm
}

// Split holds equations in the form u_t = Lu + Σ ∂^α F_α(jets, x, y, t), where L has constant
// coefficients. Nothing is dropped: what does not fit in L is in the F.
type Split struct {
	Linear []LinearTerm
	Fluxes []Flux
	// Jets lists what the F depend on, beginning with all the variables.
	Jets []Jet

	// LosesJump says that the derivative of a jump in space had to be taken as 0.
	LosesJump bool
	// Blends says that a reaction which jumps with a variable is averaged over cells.
	Blends bool

	options   SplitOptions
	space     *jetSpace
	fluxes    []*Node
	unshifted []LinearTerm
	wholes    []*Node // the right sides, expanded
	slopes    []*Node // of those, by the jets in terms
	terms     []LinearTerm
	flatTape  func() *tape
}

// NewSplit splits the right sides of a PDE.
func NewSplit(rates []*Node, options SplitOptions) *Split {
	space := newJetSpace(len(rates))
	s := &Split{space: space, options: options, Jets: slices.Clone(space.jets)}
	known := map[*Node][]summand{}
	for i, rate := range space.adopt(rates, options.Params, options.Dimensions) {
		whole := space.Const(0)
		for _, term := range summands(rate, known) {
			if term.order == [2]int{} && term.atom.depth == 0 {
				term.atom = s.blend(term.atom)
			}
			term.atom = s.clamp(term)
			parts := []summand{term}
			expanded := space.Mul(space.Const(term.factor), space.expand(term.atom, term.order))
			if slices.Contains(options.Logarithmic, true) {
				s.noteJumps(term.atom, term.order)
				expanded = space.inLogarithms(expanded, i, options.Logarithmic)
				parts = summands(expanded, known)
			}
			whole = space.Add(whole, expanded)
			for _, part := range parts {
				s.place(i, part)
			}
		}
		s.wholes = append(s.wholes, whole)
		s.differentiate(i, whole)
	}
	s.uncouple()
	s.unshifted, s.flatTape = slices.Clone(s.Linear), sync.OnceValue(s.compileFlat)
	for _, shift := range options.Shifts {
		s.addLinear(shift)
		s.addFlux(Flux{shift.Equation, shift.Order}, -shift.Coefficient, space.Var(shift.Var, 0))
	}
	for _, n := range ordered(s.fluxes) {
		if n.op == opVar && !slices.Contains(s.Jets, space.jets[n.index]) {
			s.Jets = append(s.Jets, space.jets[n.index])
		}
	}
	return s
}

func (s *Split) place(equation int, term summand) {
	if term.atom.op == opVar {
		jet := s.space.jets[term.atom.index]
		jet.Order = [2]int{jet.Order[0] + term.order[0], jet.Order[1] + term.order[1]}
		if !s.options.Walls || jet.Order[0]%2 == 0 && jet.Order[1]%2 == 0 {
			s.addLinear(LinearTerm{equation, jet, term.factor})
			return
		}
	}
	flux := s.space.expand(term.atom, [2]int{})
	s.noteJumps(term.atom, [2]int{})
	if s.staysFlux(flux, term.order) {
		s.addFlux(Flux{equation, term.order}, term.factor, flux)
		return
	}
	if axis, first := firstDerivative(term.order); first && s.jumps(flux, axis) {
		chord := s.chord(flux, axis)
		s.addFlux(Flux{equation, term.order}, term.factor, s.space.Sub(flux, chord))
		flux = chord
	}
	s.noteJumps(flux, term.order)
	s.addFlux(Flux{Equation: equation}, term.factor, s.space.expand(flux, term.order))
}

// staysFlux reports whether a derivative of a function can be taken in its series. Between walls
// that must not impose a boundary condition of its own.
func (s *Split) staysFlux(flux *Node, order [2]int) bool {
	if !holdsVariable(flux) {
		return false // a given function is differentiated exactly, and need not be periodic
	}
	for axis, count := range order {
		if s.options.Walls && count > 0 && !s.suitsWalls(flux, Axis(axis), count) {
			return false
		}
	}
	return true
}

// suitsWalls reports whether the terms at the walls vanish when so many derivatives of a flux are
// integrated by parts against a mode. A sine vanishes there itself, which pays for one derivative.
func (s *Split) suitsWalls(flux *Node, axis Axis, count int) bool {
	variables := 1
	if s.options.Sines {
		variables = -1
	}
	symmetric := s.space.parity(flux, int(axis), variables) == variables*(1-count%2*2)
	positional := Uses([]*Node{flux}, axis)
	if s.options.Sines {
		return count == 1 || count == 2 && s.space.vanishesAtWall(flux, axis) || symmetric && !positional
	}
	return symmetric && (count == 1 || !positional || s.jumps(flux, axis))
}

func holdsVariable(root *Node) bool {
	return slices.ContainsFunc(ordered([]*Node{root}), func(n *Node) bool { return n.op == opVar })
}

// uncouple moves a reaction between two variables out of L, unless derivatives couple them too:
// a matrix for each mode costs far more than a diagonal.
func (s *Split) uncouple() {
	all := s.Linear
	s.Linear = nil
	for _, term := range all {
		couples := func(t LinearTerm) bool {
			return t.Order != [2]int{} && (t.Equation == term.Equation && t.Var == term.Var || t.Equation == term.Var && t.Var == term.Equation)
		}
		if term.Var == term.Equation || slices.ContainsFunc(all, couples) {
			s.Linear = append(s.Linear, term)
		} else {
			s.addFlux(Flux{Equation: term.Equation}, term.Coefficient, s.space.Var(term.Var, 0))
		}
	}
}

func (s *Split) addLinear(term LinearTerm) {
	i := slices.IndexFunc(s.Linear, func(t LinearTerm) bool { return t.Equation == term.Equation && t.Jet == term.Jet })
	if i < 0 {
		s.Linear = append(s.Linear, term)
		return
	}
	s.Linear[i].Coefficient += term.Coefficient
}

func (s *Split) addFlux(flux Flux, factor float64, n *Node) {
	if n.is(0) {
		return
	}
	if !slices.Contains(s.Fluxes, flux) {
		s.Fluxes, s.fluxes = append(s.Fluxes, flux), append(s.fluxes, s.space.Const(0))
	}
	i := slices.Index(s.Fluxes, flux)
	s.fluxes[i] = s.space.Add(s.fluxes[i], s.space.Mul(s.space.Const(factor), n))
}

func (s *Split) differentiate(equation int, whole *Node) {
	for _, n := range ordered([]*Node{whole}) {
		if n.op != opVar {
			continue
		}
		if slope := s.space.Derivative([]*Node{whole}, n)[0]; !slope.is(0) {
			s.slopes = append(s.slopes, slope)
			s.terms = append(s.terms, LinearTerm{Equation: equation, Jet: s.space.jets[n.index]})
		}
	}
}

// Quasilinear reports whether a highest derivative, of order two or more, has a coefficient that
// is not constant.
func (s *Split) Quasilinear() bool {
	highest := map[int]int{}
	for _, term := range s.terms {
		highest[term.Var] = max(highest[term.Var], term.Order[0]+term.Order[1])
	}
	for i, term := range s.terms {
		if order := term.Order[0] + term.Order[1]; order > 1 && order == highest[term.Var] && s.slopes[i].op != opConst {
			return true
		}
	}
	return false
}

// Differentiates reports whether the nonlinear part holds derivatives.
func (s *Split) Differentiates() bool {
	return s.Jets[len(s.Jets)-1].Order != [2]int{} || slices.ContainsFunc(s.Fluxes, func(f Flux) bool { return f.Order != [2]int{} })
}
