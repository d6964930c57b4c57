package simulate

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

// Problems with known solutions, drawn from a seed. Each solution depends on the narrow or jumping
// term, so that a solver which misses the term is wrong.

// drawn is such a problem.
type drawn struct {
	name    string
	model   *model.Model
	options Options
	exact   solution
	// feature and width place the narrow term in x, where the solution is checked closely.
	feature, width float64
}

// lottery holds what all families draw: units, the box, and the place and width of a feature.
type lottery struct {
	*rand.Rand
	boundary                      Boundary
	length, duration, diffusivity float64
	centre, width, height, offset float64
	plane                         bool
}

func (l *lottery) between(a, b float64) float64 { return a + (b-a)*l.Float64() }

func (l *lottery) spread(a, b float64) float64 { return a * math.Pow(b/a, l.Float64()) }

func draw(seed uint64) drawn {
	l := &lottery{Rand: rand.New(rand.NewPCG(seed, 14))}
	l.boundary = []Boundary{Periodic, Neumann, Dirichlet}[l.IntN(3)]
	l.length, l.duration, l.height = l.spread(1e-2, 1e3), l.spread(1e-2, 1e3), l.spread(1e-3, 1e3)
	l.diffusivity = l.spread(1e-3, 1) * l.length * l.length / l.duration
	l.centre, l.width = l.between(0.3, 0.7)*l.length, l.spread(3e-4, 1.2e-2)*l.length
	if l.IntN(3) == 0 {
		l.offset = 300 * l.height
	}
	l.plane = seed%16 == 15
	if l.plane {
		l.width = l.spread(2e-3, 1.2e-2) * l.length
	}
	families := []func(*lottery) drawn{heated, heated, creased, creased, layered, layered, pulsedDecay, swept}
	if l.plane {
		families = []func(*lottery) drawn{creased, layered, heatedDisk}
	}
	if seed%16 == 7 {
		families = []func(*lottery) drawn{irradiated}
	}
	p := families[l.IntN(len(families))](l)
	p.options.Size, p.options.Boundary, p.options.End = []float64{l.length}, l.boundary, l.duration
	if l.plane {
		p.options.Size = []float64{l.length, l.length}
	}
	p.options.Initial, p.feature, p.width = p.exact.initial, l.centre, l.width
	p.name = fmt.Sprintf("%s, %s, %d-D, width %.1e, Dt/L² %.1e", p.name, l.boundary, len(p.options.Size),
		l.width/l.length, l.diffusivity*l.duration/l.length/l.length)
	return p
}

func (g algebra) shifted(n node, by float64) node { return g.Sub(n, g.Const(by)) }

func (g algebra) step(n node) node { return g.IfElse(n, g.Const(1), g.Const(0)) }

// within is 1 where |n| < half.
func (g algebra) within(n node, half float64) node { return g.step(g.Sub(g.Const(half), g.Abs(n))) }

func (g algebra) gaussian(n node, width float64) node {
	return g.Apply(expr.Exp, g.times(-1/(width*width), n, n))
}

func (g algebra) tanh(n node, width float64) node { return g.Apply(expr.Tanh, g.times(1/width, n)) }

// bump is a shape of unit mass about 0, with its Fourier transform.
type bump struct {
	name      string
	at        func(g algebra, s node) node
	transform func(k float64) float64
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(x) / x
}

func (l *lottery) bump() bump {
	w, edge := l.width, l.width*l.spread(0.03, 0.5)
	return []bump{
		{"Gaussian", func(g algebra, s node) node { return g.times(1/(w*math.SqrtPi), g.gaussian(s, w)) },
			func(k float64) float64 { return exp(-k * k * w * w / 4) }},
		{"top hat", func(g algebra, s node) node { return g.times(0.5/w, g.within(s, w)) },
			func(k float64) float64 { return sinc(k * w) }},
		{"two steps", func(g algebra, s node) node {
			return g.times(0.5/w, g.step(g.shifted(s, -w)), g.step(g.Sub(g.Const(w), s)))
		}, func(k float64) float64 { return sinc(k * w) }},
		{"tent", func(g algebra, s node) node {
			slope := g.Sub(g.Const(w), g.Abs(s))
			return g.times(1/(w*w), g.IfElse(slope, slope, g.Const(0)))
		}, func(k float64) float64 { return sinc(k*w/2) * sinc(k*w/2) }},
		{"hat with tanh edges", func(g algebra, s node) node {
			return g.times(0.25/w, g.Sub(g.tanh(g.shifted(s, -w), edge), g.tanh(g.shifted(s, w), edge)))
		}, func(k float64) float64 {
			z := math.Abs(k)*edge*pi/2 + 1e-100
			return sinc(k*w) * z / math.Sinh(z)
		}},
	}[l.IntN(5)]
}

// schedule is a function of time of unit integral. Its response is ∫ exp(−λ(T − t)) p(t) dt up to the end T.
type schedule struct {
	name     string
	at       func(g algebra) node
	response func(rate float64) float64
}

func (l *lottery) schedule() schedule {
	end := l.duration
	on, short := l.between(0.2, 0.8)*end, l.spread(1e-7, 1e-2)*end
	window := func(rate, from, to float64) float64 { // of the function that is 1 between two times
		if rate == 0 {
			return to - from
		}
		return -exp(-rate*(end-to)) * math.Expm1(-rate*(to-from)) / rate
	}
	const pulses = 5
	return []schedule{
		{"steady", func(g algebra) node { return g.Const(1 / end) },
			func(rate float64) float64 { return window(rate, 0, end) / end }},
		{"switched on", func(g algebra) node { return g.times(1/(end-on), g.step(g.shifted(g.t, on))) },
			func(rate float64) float64 { return window(rate, on, end) / (end - on) }},
		{"square pulse", func(g algebra) node { return g.times(0.5/short, g.within(g.shifted(g.t, on), short)) },
			func(rate float64) float64 { return window(rate, on-short, on+short) / (2 * short) }},
		{"Gaussian pulse", func(g algebra) node {
			return g.times(1/(short*math.SqrtPi), g.gaussian(g.shifted(g.t, on), short))
		},
			func(rate float64) float64 {
				if rate*(end-on) > 100 {
					return 0
				}
				return exp(rate*rate*short*short/4 - rate*(end-on))
			}},
		{"train of pulses", func(g algebra) node {
			phase := g.Sub(g.t, g.times(end/pulses, g.Apply(expr.Floor, g.times(pulses/end, g.t))))
			return g.times(1/(pulses*short), g.step(g.Sub(g.Const(short), phase)))
		}, func(rate float64) (sum float64) {
			for i := range pulses {
				from := float64(i) * end / pulses
				sum += window(rate, from, from+short) / (pulses * short)
			}
			return sum
		}},
	}[l.IntN(5)]
}

// modes of a series reach far beyond the narrowest feature.
const modes = 1 << 15

// series sums Re Σ c_m exp(imθ).
func series(coefficients []complex128, angle float64) float64 {
	var sum complex128
	turn := cmplx.Rect(1, angle)
	for m := len(coefficients) - 1; m >= 0; m-- {
		sum = sum*turn + coefficients[m]
	}
	return real(sum)
}

// atEnd is a solution that is constant at first, and is known only at the end.
func (l *lottery) atEnd(final func(x, y float64) float64) solution {
	return one(func(x, y, t float64) float64 {
		if t == 0 {
			return l.offset
		}
		return l.offset + l.height*final(x, y)
	})
}

// heated is the heat equation with a source that is narrow in x and perhaps in t, solved by its modes.
func heated(l *lottery) drawn {
	l.width /= l.spread(1, 10)
	shape, timing := l.bump(), l.schedule()
	fundamental := pi / l.length
	if l.boundary == Periodic {
		fundamental *= 2
	}
	if l.boundary == Dirichlet {
		l.offset = 0
	}
	coefficients := make([]complex128, modes)
	for m := range coefficients {
		k := float64(m) * fundamental
		size := complex(float64(min(m+1, 2))*shape.transform(k)*timing.response(l.diffusivity*k*k), 0)
		coefficients[m] = size * map[Boundary]complex128{
			Periodic: cmplx.Rect(1, -k*l.centre), Neumann: complex(cos(k*l.centre), 0), Dirichlet: complex(0,
				-sin(k*l.centre)),
		}[l.boundary]
	}
	return drawn{
		name: shape.name + " source, " + timing.name,
		model: oneVariable(false, func(g algebra) node {
			source := g.times(l.height*l.length, shape.at(g, g.shifted(g.x, l.centre)), timing.at(g))
			return g.Add(g.times(l.diffusivity, g.laplacian(g.u)), source)
		}),
		exact: l.atEnd(func(x, _ float64) float64 { return series(coefficients, fundamental*x) }),
	}
}

// irradiated has a source exp(−x/w)/w that is absorbed near a wall or a seam, and may come in pulses.
func irradiated(l *lottery) drawn {
	if l.boundary == Dirichlet {
		l.boundary = Neumann
	}
	l.width *= l.spread(0.3, 20)
	l.centre = 2 * l.width
	timing, fundamental := l.schedule(), map[Boundary]float64{Periodic: 2, Neumann: 1}[l.boundary]*pi/l.length
	coefficients := make([]complex128, modes)
	for m := range coefficients {
		k := float64(m) * fundamental
		decay := complex(1/l.width, k)
		transform := (1 - cmplx.Exp(-decay*complex(l.length, 0))) / complex(1, k*l.width)
		if l.boundary == Neumann {
			transform = complex(real(transform), 0)
		}
		coefficients[m] = transform * complex(float64(min(m+1, 2))*timing.response(l.diffusivity*k*k), 0)
	}
	return drawn{
		name: "layer at the side, " + timing.name,
		model: oneVariable(false, func(g algebra) node {
			source := g.times(l.height*l.length/l.width, g.Apply(expr.Exp, g.times(-1/l.width, g.x)), timing.at(g))
			return g.Add(g.times(l.diffusivity, g.laplacian(g.u)), source)
		}),
		exact: l.atEnd(func(x, _ float64) float64 { return series(coefficients, fundamental*x) }),
	}
}

// swept has a source that moves at a constant speed.
func swept(l *lottery) drawn {
	l.boundary, l.width = Periodic, l.spread(3e-3, 1.2e-2)*l.length
	shape, travel := l.bump(), l.between(-0.1, 0.1)*l.length
	coefficients := make([]complex128, modes)
	coefficients[0] = 1
	for m := 1; m < modes; m++ {
		k := 2 * pi * float64(m) / l.length
		z := complex(l.diffusivity*k*k*l.duration, -k*travel)
		coefficients[m] = cmplx.Rect(2*shape.transform(k), -k*l.centre) * (1 - cmplx.Exp(-z)) / z
	}
	return drawn{
		name: "moving " + shape.name,
		model: oneVariable(false, func(g algebra) node {
			place := g.Sub(g.shifted(g.x, l.centre-travel), g.times(travel/l.duration, g.t))
			return g.Add(g.times(l.diffusivity, g.laplacian(g.u)),
				g.times(l.height*l.length/l.duration, shape.at(g, place)))
		}),
		exact: l.atEnd(func(x, _ float64) float64 { return series(coefficients, 2*pi*x/l.length) }),
	}
}

// heatedDisk is a round source in the plane, sharp or Gaussian, that has been off long enough for few modes to be left.
func heatedDisk(l *lottery) drawn {
	const highest = 40
	l.boundary = Periodic
	radius, sharp, off := 3*l.width, l.IntN(2) == 0, 0.3*l.duration
	transform := func(k float64) float64 {
		if sharp && k > 0 {
			return 2 * math.J1(k*radius) / (k * radius)
		}
		return exp(-k * k * radius * radius / 4)
	}
	final := func(x, y float64) (sum float64) {
		for i := -highest; i <= highest; i++ {
			for j := -highest; j <= highest; j++ {
				kx, ky := 2*pi*float64(i)/l.length, 2*pi*float64(j)/l.length
				rate := l.diffusivity*(kx*kx+ky*ky) + 1e-100
				if rate*(l.duration-off) < 40 {
					response := -exp(-rate*(l.duration-off)) * math.Expm1(-rate*off) / (rate * off)
					sum += transform(math.Hypot(kx, ky)) * response * cos(kx*(x-l.centre)+ky*(y-0.45*l.length))
				}
			}
		}
		return sum
	}
	return drawn{
		name: fmt.Sprintf("disk (sharp: %v)", sharp),
		model: oneVariable(false, func(g algebra) node {
			x, y := g.shifted(g.x, l.centre), g.shifted(g.y, 0.45*l.length)
			squared := g.times(1/(radius*radius), g.Add(g.Mul(x, x), g.Mul(y, y)))
			shape := g.Apply(expr.Exp, g.times(-1, squared))
			if sharp {
				shape = g.step(g.Sub(g.Const(1), squared))
			}
			strength := l.height * l.length * l.length / (pi * radius * radius * off)
			return g.Add(g.times(l.diffusivity, g.laplacian(g.u)),
				g.times(strength, shape, g.step(g.Sub(g.Const(off), g.t))))
		}),
		exact: l.atEnd(final),
	}
}

// pulsedDecay loses a share of itself in a pulse.
func pulsedDecay(l *lottery) drawn {
	timing, loss := l.schedule(), l.between(0.2, 3)
	k, phase := 2*pi/l.length, map[Boundary]float64{Periodic: 1, Dirichlet: pi / 2}[l.boundary]
	l.diffusivity /= 100
	return drawn{
		name: "decay, " + timing.name,
		model: oneVariable(false, func(g algebra) node {
			return g.Sub(g.times(l.diffusivity, g.laplacian(g.u)), g.times(loss, g.u, timing.at(g)))
		}),
		exact: one(func(x, _, t float64) float64 {
			return l.height * cos(k*x-phase) * exp(-l.diffusivity*k*k*t-loss*t/l.duration)
		}),
	}
}

// amplitude is a factor that is there from the start, sets in with some power, or rises steeply.
func (l *lottery) amplitude() (name string, at func(g algebra) node) {
	on, power, rise := l.between(0.2, 0.7)*l.duration, float64(1+l.IntN(6)), l.spread(1e-5, 1e-1)*l.duration
	switch l.IntN(3) {
	case 0:
		return "decaying", func(g algebra) node { return g.Apply(expr.Exp, g.times(-1/l.duration, g.t)) }
	case 1:
		return fmt.Sprintf("onset of power %g", power), func(g algebra) node {
			since := g.times(1/(l.duration-on), g.shifted(g.t, on))
			return g.IfElse(since, g.Pow(since, g.Const(power)), g.Const(0))
		}
	}
	return "steep rise", func(g algebra) node { return g.times(0.5, g.Add(g.Const(1), g.tanh(g.shifted(g.t, on), rise))) }
}

// manufacture derives the equation u_t = transport + f + κ(u*³ − u³) that u* = offset + a(t)·φ(x)·cos(ky)
// solves. The transport takes u − offset, and gives with its terms their value at a = 1.
func (l *lottery) manufacture(name string, shape func(g algebra) node,
	transport func(g algebra, u node) (terms, onShape node)) drawn {
	timing, amplitude := l.amplitude()
	cubic := float64(l.IntN(2)) / (l.duration * l.height * l.height)
	var exact node
	m := oneVariable(false, func(g algebra) node {
		u, a, across := g.shifted(g.u, l.offset), g.times(l.height, amplitude(g)), g.Const(1)
		if l.plane {
			across = g.Apply(expr.Cos, g.times(2*pi/l.length, g.y))
		}
		exact = g.times(1, a, shape(g), across)
		terms, onShape := transport(g, u)
		return g.sum(terms, g.Derivative([]node{exact}, g.t)[0], g.times(-1, a, across, onShape),
			g.times(l.diffusivity, g.d(g.Sub(u, exact), "yy")), g.times(cubic, exact, exact, exact), g.times(-cubic,
				u, u, u))
	})
	return drawn{name: name + ", " + timing, model: m, exact: one(func(x, y, t float64) float64 {
		return l.offset + expr.Point{Coordinates: [3]float64{x, y, t}}.Eval([]node{exact})[0]
	})}
}

// creased has a solution whose curvature is concentrated, by a source or by a rate of absorption.
func creased(l *lottery) drawn {
	if l.boundary == Dirichlet {
		l.boundary = Neumann
	}
	sharp, absorbed, w := l.IntN(2) == 0, l.IntN(2) == 0, l.width
	vertex := map[Boundary]float64{Periodic: l.centre, Neumann: l.length / 2}[l.boundary]
	shape := func(g algebra) node { // whose curvature is that of the bump, less 1/L, in units of 4/L
		s, arm := g.shifted(g.x, l.centre), g.shifted(g.x, vertex)
		decay := g.Apply(expr.Exp, g.times(-2/w, g.Abs(s)))
		crease := g.Add(g.Abs(s), g.times(w, g.Apply(expr.Log, g.Add(g.Const(1), decay))))
		if sharp {
			crease = g.IfElse(g.Sub(g.Const(w), g.Abs(s)), g.Add(g.times(0.5/w, s, s), g.Const(w/2)), g.Abs(s))
		}
		return g.sum(g.Const(0.5), g.times(2/l.length, crease), g.times(-2/(l.length*l.length), arm, arm))
	}
	name := fmt.Sprintf("crease (sharp: %v, absorbed: %v)", sharp, absorbed)
	return l.manufacture(name, shape, func(g algebra, u node) (terms, onShape node) {
		s := g.shifted(g.x, l.centre)
		bump := g.Sub(g.Const(1), g.times(1, g.tanh(s, w), g.tanh(s, w)))
		if sharp {
			bump = g.within(s, w)
		}
		bump = g.times(2*l.diffusivity/(w*l.length), bump)
		terms, onShape = g.times(l.diffusivity, g.d(u, "xx")), g.Const(-4*l.diffusivity/(l.length*l.length))
		if absorbed {
			return g.Sub(terms, g.Div(g.Mul(bump, u), shape(g))), onShape
		}
		return terms, g.Add(onShape, bump)
	})
}

// layered has a thin layer of low diffusivity, or two materials, through which a smooth flux passes.
func layered(l *lottery) drawn {
	l.boundary = Neumann
	l.diffusivity /= 10
	k, c, w, contrast, kind := pi/l.length, l.centre, l.width, l.spread(2, 30), l.IntN(3)
	wave := func(g algebra) node { return g.Apply(expr.Cos, g.times(k, g.x)) }
	var shape, resistance func(g algebra) node
	if kind == 0 {
		shape = func(g algebra) node {
			return g.Sub(wave(g), g.times(contrast*w*k*sin(k*c), g.tanh(g.shifted(g.x, c), w)))
		}
		resistance = func(g algebra) node {
			edge := g.tanh(g.shifted(g.x, c), w)
			return g.Add(g.Const(1), g.times(contrast, g.Sub(g.Const(1), g.Mul(edge, edge))))
		}
	} else {
		from, to := c-w, []float64{1: c + w, 2: 2 * l.length}[kind]
		inside := func(g algebra, before, within, after node) node {
			return g.IfElse(g.shifted(g.x, from), g.IfElse(g.shifted(g.x, to), after, within), before)
		}
		shape = func(g algebra) node {
			extra := inside(g, g.Const(0), g.shifted(wave(g), cos(k*from)), g.Const(cos(k*to)-cos(k*from)))
			return g.Add(wave(g), g.times(contrast-1, extra))
		}
		resistance = func(g algebra) node { return inside(g, g.Const(1), g.Const(contrast), g.Const(1)) }
	}
	name := fmt.Sprintf("%s of contrast %.0f", []string{"smooth barrier", "sharp barrier", "two materials"}[kind], contrast)
	return l.manufacture(name, shape, func(g algebra, u node) (terms, onShape node) {
		diffuse := func(u node) node { return g.d(g.Div(g.times(l.diffusivity, g.d(u, "x")), resistance(g)), "x") }
		if kind == 0 {
			return diffuse(u), diffuse(shape(g))
		}
		return diffuse(u), g.times(-l.diffusivity*k*k, wave(g))
	})
}
