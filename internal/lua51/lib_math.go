package lua51

import (
	"math"
	"math/rand/v2"

	lua "github.com/yuin/gopher-lua"
)

const radiansPerDegree = math.Pi / 180

func (s *state) openMath(L *lua.LState) {
	library := s.newLibrary(L, "math", []function{
		{"abs", unary(math.Abs)},
		{"acos", unary(arccosine)},
		{"asin", unary(arcsine)},
		{"atan", unary(math.Atan)},
		{"atan2", binary(math.Atan2)},
		{"ceil", unary(math.Ceil)},
		{"cos", unary(math.Cos)},
		{"cosh", unary(hyperbolic(math.Cosh))},
		{"deg", unary(func(x float64) float64 { return x / radiansPerDegree })},
		{"exp", unary(exponential)},
		{"floor", unary(math.Floor)},
		{"fmod", binary(math.Mod)},
		{"frexp", mathFrexp},
		{"ldexp", func(L *lua.LState) int { return pushNumber(L, math.Ldexp(checkNumber(L, 1), checkInt(L, 2))) }},
		{"log", unary(logarithm)},
		{"log10", unary(log10)},
		{"max", extreme(func(x, best float64) bool { return x > best })},
		{"min", extreme(func(x, best float64) bool { return x < best })},
		{"mod", binary(math.Mod)},
		{"modf", mathModf},
		{"pow", binary(power)},
		{"rad", unary(func(x float64) float64 { return x * radiansPerDegree })},
		{"random", mathRandom},
		{"randomseed", mathRandomseed},
		{"sin", unary(math.Sin)},
		{"sinh", unary(hyperbolic(math.Sinh))},
		{"sqrt", unary(math.Sqrt)},
		{"tan", unary(math.Tan)},
		{"tanh", unary(math.Tanh)},
	})
	library.RawSetString("huge", lua.LNumber(math.Inf(1)))
	library.RawSetString("pi", lua.LNumber(math.Pi))
	s.seed(1)
}

func unary(f func(float64) float64) lua.LGFunction {
	return func(L *lua.LState) int { return pushNumber(L, f(checkNumber(L, 1))) }
}

func binary(f func(x, y float64) float64) lua.LGFunction {
	return func(L *lua.LState) int { return pushNumber(L, f(checkNumber(L, 1), checkNumber(L, 2))) }
}

func extreme(beats func(x, best float64) bool) lua.LGFunction {
	return func(L *lua.LState) int {
		best := checkNumber(L, 1)
		for i := 2; i <= L.GetTop(); i++ {
			if x := checkNumber(L, i); beats(x, best) {
				best = x
			}
		}
		return pushNumber(L, best)
	}
}

// math.Asin and math.Acos lose digits near ±1.
func arcsine(x float64) float64   { return math.Atan2(x, math.Sqrt((1-x)*(1+x))) }
func arccosine(x float64) float64 { return math.Atan2(math.Sqrt((1-x)*(1+x)), x) }

func mathFrexp(L *lua.LState) int {
	fraction, exponent := math.Frexp(checkNumber(L, 1))
	return push(L, lua.LNumber(fraction), lua.LNumber(exponent))
}

func mathModf(L *lua.LState) int {
	x := checkNumber(L, 1)
	whole, fraction := math.Modf(x)
	if math.IsInf(x, 0) {
		fraction = math.Copysign(0, x)
	}
	return push(L, lua.LNumber(whole), lua.LNumber(fraction))
}

// seed scrambles n, so that neighbouring seeds give unrelated sequences.
func (s *state) seed(n int) {
	s.lastSeed = n
	scrambler := rand.NewPCG(uint64(n), uint64(n))
	s.random.Seed(scrambler.Uint64(), scrambler.Uint64())
}

func mathRandomseed(L *lua.LState) int {
	stateOf(L).seed(checkInt(L, 1))
	return 0
}

func mathRandom(L *lua.LState) int {
	fraction := float64(stateOf(L).random.Uint64()>>11) / (1 << 53)
	count, low := L.GetTop(), 1
	switch count {
	case 0:
		return pushNumber(L, fraction)
	case 1:
	case 2:
		low = checkInt(L, 1)
	default:
		fail(L, "wrong number of arguments")
	}
	high := checkInt(L, count)
	if high < low {
		argError(L, count, "interval is empty")
	}
	return pushNumber(L, math.Floor(fraction*float64(high-low+1))+float64(low))
}
