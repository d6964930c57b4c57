package luabind

import (
	"context"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
)

type spectrumValue struct {
	*solve.Spectrum
	model *modelValue
}

func (s *spectrumValue) class() *class { return &spectrumClass }

func (s *spectrumValue) kind() string { return "spectrum" }

func (s *spectrumValue) summary(c *call) string {
	rightmost := must(s.Rightmost(c.context()))(c)
	text := fmt.Sprintf("essential spectrum of %s: %swith max_growth = %.8g", withArticle(string(s.Solution().Kind())),
		stabilityWord(real(rightmost.Lambda) <= 0, nil), real(rightmost.Lambda))
	if rightmost != (solve.Point{}) {
		text += fmt.Sprintf(" at k = %.6g, frequency %.6g", rightmost.K, imag(rightmost.Lambda))
	}
	if bound := s.MaxFrequency(); !math.IsInf(bound, 1) {
		text += fmt.Sprintf("\n  for frequencies up to %.6g", bound)
	}
	return text
}

func (c *call) spectralPoint(p solve.Point) lua.LValue {
	return c.record([]string{"k", "re", "im"}, []float64{p.K, real(p.Lambda), imag(p.Lambda)})
}

func curvesField(name, doc string, of func(*solve.Spectrum, context.Context) ([][]solve.Point, error)) *field {
	return property(name, "{k: number, re: number, im: number}[][]", doc, func(c *call, s *spectrumValue) lua.LValue {
		curves, err := of(s.Spectrum, c.context())
		if c.undefined(err) {
			return lua.LNil
		}
		return tableOf(c, curves, func(curve []solve.Point) lua.LValue { return tableOf(c, curve, c.spectralPoint) })
	})
}

func spectrumMethod() *function {
	return &function{
		name: "solution:spectrum", returns: "Spectrum",
		doc: "The essential spectrum of a wave, a front, or a uniform state of a PDE. Perturbations are exp(λt + ikz)·V(z).",
		options: []option{
			{"floor", "number", "The least real part of the curves and eigenvalues that are listed, −1 by default."},
			{"max_frequency", "number", "Bounds |Im λ| where a variable does not diffuse, so that the spectrum runs off vertically. The default is automatic."},
			{"speed", "number", "That of the frame from which a uniform state is seen, 0 by default."}},
		example: "print(rps.models.rps{}:wave{wavelength = 20}:spectrum())",
		run: method(func(c *call, s *solutionValue) lua.LValue {
			if c.option("speed").given() && s.Kind() != solve.Equilibrium {
				c.fail("`speed` is for uniform states; %s is seen from its own frame", withArticle(s.kind()))
			}
			window := solve.Window{Floor: or(c.option("floor"), input.number, -1),
				MaxFrequency: or(c.option("max_frequency"), input.positive, 0), Speed: or(c.option("speed"), input.number, 0)}
			return c.wrap(&spectrumValue{must(s.Spectrum(c.context(), window))(c), s.model})
		}),
	}
}

func describeSpectrum() class {
	rightmost := func(c *call, s *spectrumValue) solve.Point { return must(s.Rightmost(c.context()))(c) }
	return class{
		name: "spectrum", doc: "The essential spectrum of a solution. Each part is computed when it is first read.",
		fields: []*field{
			kindField(`"spectrum".`),
			curvesField("curves", "Every curve right of `floor`. For a wave the first passes through the origin.", (*solve.Spectrum).Curves),
			property("max_growth", "number", "The largest real part.", func(c *call, s *spectrumValue) lua.LValue { return lua.LNumber(real(rightmost(c, s).Lambda)) }),
			property("rightmost", "{k: number, re: number, im: number}", "The point that has it.", func(c *call, s *spectrumValue) lua.LValue {
				return c.spectralPoint(rightmost(c, s))
			}),
			property("stable", "boolean", "Whether no part is right of the imaginary axis.", func(c *call, s *spectrumValue) lua.LValue {
				return lua.LBool(real(rightmost(c, s).Lambda) <= 0)
			}),
			property("floor", "number", "The least real part that is listed.", func(_ *call, s *spectrumValue) lua.LValue { return lua.LNumber(s.Floor()) }),
			property("max_frequency", "number?", "The bound on |Im λ|, or nil if none is needed.", func(_ *call, s *spectrumValue) lua.LValue {
				if math.IsInf(s.MaxFrequency(), 1) {
					return lua.LNil
				}
				return lua.LNumber(s.MaxFrequency())
			}),
			curvesField("absolute_curves", "The absolute spectrum of a uniform state, or of a front's ends.", (*solve.Spectrum).AbsoluteCurves),
			property("absolute_growth", "number?", "Its largest real part, or −math.huge if it is empty, as with drift alone.", func(c *call, s *spectrumValue) lua.LValue {
				growth, err := s.AbsoluteGrowth(c.context())
				if c.undefined(err) {
					return lua.LNil
				}
				return lua.LNumber(growth)
			}),
		},
		methods: []*function{{
			name: "spectrum:at", args: "(k)", returns: "Complex[]",
			doc:     "The eigenvalues right of `floor` at one wavenumber, by falling real part.",
			example: "print(rps.models.rps{}:wave{wavelength = 20}:spectrum():at(0.1)[1].re)",
			run: method(func(c *call, s *spectrumValue) lua.LValue {
				return c.complexes(must(s.At(c.context(), c.argument(0, "the wavenumber").number()))(c))
			}),
		}},
	}
}
