package luabind

import (
	"crypto/sha256"
	encoding "encoding/binary"
	"fmt"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/engine/solve"
	"github.com/rpslua/rpslua/internal/snapshot"
)

// shareable is an object that other Lua states can have too, as the workers of a sweep do.
type shareable interface {
	// parts lists the Lua values that it holds, such as its model.
	parts(lib *library) []lua.LValue
	// copyTo makes it for another state, from the copies of its parts. Several states call it at once.
	copyTo(c *call, parts []lua.LValue) (object, error)
	// identity tells it from other objects with the same parts, in any process, when it is printed.
	identity() []any
}

func (c *call) snapshot(withGlobals bool, roots ...snapshot.Root) (*snapshot.Snapshot, error) {
	return snapshot.Take(snapshot.Source{L: c.L, Builtins: c.builtins, Describe: c.describeShared, WithGlobals: withGlobals}, roots...)
}

func libraryOf(L *lua.LState) *library {
	return L.G.Registry.RawGetString(registryKey).(*lua.LUserData).Value.(*library)
}

// describeShared knows objects and their methods.
func (lib *library) describeShared(value lua.LValue) *snapshot.Object {
	if o, ok := objectOf(value).(shareable); ok {
		return &snapshot.Object{
			Parts:    o.parts(lib),
			Identity: func() string { return fmt.Sprintln(o.identity()...) },
			Make: func(L *lua.LState, shell *lua.LUserData, parts []lua.LValue) (lua.LValue, error) {
				c := &call{L: L, library: libraryOf(L)}
				made, err := o.copyTo(c, parts)
				if err != nil {
					return nil, err
				}
				if m, ok := made.(*modelValue); ok {
					m.value = shell
				}
				*shell = *c.wrap(made)
				return shell, nil
			},
		}
	}
	fn, _ := value.(*lua.LFunction)
	for _, owner := range classes() {
		if f := lib.functions[fn]; slices.Contains(owner.methods, f) {
			return &snapshot.Object{
				Identity: func() string { return f.name },
				Make: func(L *lua.LState, _ *lua.LUserData, _ []lua.LValue) (lua.LValue, error) {
					return libraryOf(L).bind(L, f, owner), nil
				},
			}
		}
	}
	return nil
}

func modelOf(part lua.LValue) *modelValue {
	m, _ := objectOf(part).(*modelValue)
	return m
}

func (m *modelValue) parts(*library) []lua.LValue {
	parts := []lua.LValue{lua.LNil, lua.LNil, lua.LNil, lua.LNil}
	for i, fn := range []*lua.LFunction{m.rhs, m.bc, m.integrals} {
		if fn != nil {
			parts[i] = fn
		}
	}
	if m.frameOf != nil {
		parts[3] = m.frameOf.value
	}
	return parts
}

func (m *modelValue) copyTo(_ *call, parts []lua.LValue) (object, error) {
	other := *m
	other.rhs, _ = parts[0].(*lua.LFunction)
	other.bc, _ = parts[1].(*lua.LFunction)
	other.integrals, _ = parts[2].(*lua.LFunction)
	other.frameOf = modelOf(parts[3])
	return &other, nil
}

func (m *modelValue) identity() []any {
	identity := []any{m.Kind, m.Vars, m.Params, m.defaults, m.Near, m.Positive, m.Interval}
	if m.rhs == nil && m.frameOf == nil { // else its functions stand for the equations
		identity = append(identity, probe(m.Model))
	}
	return identity
}

// probe evaluates a model's equations at some points in general position. Stores on disk hold its values, so
// the points must not change.
func probe(m *model.Model) (values []float64) {
	for _, scale := range []float64{0.1, 1, 10, -1} {
		at := func(i, j int) float64 { return scale * (0.6 + 0.5*math.Sin(float64(7*i+3*j+1))) }
		point := expr.Point{Var: at, Params: make([]float64, len(m.Params)), Coordinates: [3]float64{at(-1, 0), at(-2, 0), at(-3, 0)}}
		for j := range point.Params {
			point.Params[j] = at(-4, j)
		}
		values = append(values, point.Eval(slices.Concat(m.Rates, m.Boundary, m.Integrands))...)
	}
	return values
}

// monitorCode is what a monitor runs. The engine's monitors are shared, and each state has its own code for them.
type monitorCode struct {
	model *modelValue
	fn    *lua.LFunction
}

func (lib *library) codeOf(original *monitorCode) monitorCode {
	if own, ok := lib.monitors[original]; ok {
		return own
	}
	return *original
}

// solutionParts are a model, and then the model and the function of each of a solution's monitors.
func (lib *library) solutionParts(m *modelValue, s *solve.Solution) []lua.LValue {
	parts := []lua.LValue{m.value}
	for _, monitor := range s.Monitors() {
		if original, ok := monitor.Source.(*monitorCode); ok {
			code := lib.codeOf(original)
			parts = append(parts, code.model.value, code.fn)
		}
	}
	return parts
}

// adoptSolution takes the copies of solutionParts, and gives the model.
func (lib *library) adoptSolution(s *solve.Solution, parts []lua.LValue) *modelValue {
	rest := parts[1:]
	for _, monitor := range s.Monitors() {
		if original, ok := monitor.Source.(*monitorCode); ok {
			lib.monitors[original], rest = monitorCode{modelOf(rest[0]), rest[1].(*lua.LFunction)}, rest[2:]
		}
	}
	return modelOf(parts[0])
}

func solutionIdentity(s *solve.Solution) []any {
	from, to := s.Domain()
	identity := []any{s.Kind(), s.Label(), s.Params(), s.Tol(), s.Measures(), from, to}
	for i := range 16 {
		identity = append(identity, s.Eval(from+(to-from)*float64(i)/16))
	}
	return identity
}

func (s *solutionValue) parts(lib *library) []lua.LValue {
	return lib.solutionParts(s.model, s.Solution)
}

func (s *solutionValue) copyTo(c *call, parts []lua.LValue) (object, error) {
	return &solutionValue{s.Solution, c.adoptSolution(s.Solution, parts)}, nil
}

func (s *solutionValue) identity() []any {
	return append(solutionIdentity(s.Solution), probe(s.Model()))
}

func (b *branchValue) parts(lib *library) []lua.LValue { return lib.solutionParts(b.model, b.At(0)) }

func (b *branchValue) copyTo(c *call, parts []lua.LValue) (object, error) {
	return &branchValue{Branch: b.Branch, model: c.adoptSolution(b.At(0), parts)}, nil
}

func (b *branchValue) identity() []any {
	identity := []any{b.Vary(), b.Keeps(), b.Ends(), probe(b.At(0).Model())}
	for i := range b.Len() {
		identity = append(identity, solutionIdentity(b.At(i)))
	}
	return identity
}

func (s *spectrumValue) parts(lib *library) []lua.LValue {
	return lib.solutionParts(s.model, s.Solution())
}

// copyTo sets the spectrum up afresh, since it keeps what it has computed without a lock.
func (s *spectrumValue) copyTo(c *call, parts []lua.LValue) (object, error) {
	m := c.adoptSolution(s.Solution(), parts)
	spectrum, err := s.Solution().Spectrum(c.context(), s.Window())
	return &spectrumValue{spectrum, m}, err
}

func (s *spectrumValue) identity() []any {
	return append(solutionIdentity(s.Solution()), probe(s.Solution().Model()), s.Window())
}

func (r *runValue) parts(*library) []lua.LValue { return []lua.LValue{r.model.value} }

func (r *runValue) copyTo(_ *call, parts []lua.LValue) (object, error) {
	return &runValue{r.Run, modelOf(parts[0])}, nil
}

func (r *runValue) identity() []any {
	return []any{r.Params(), r.Times(), r.Stop(), r.Eval(r.Times()[0]), r.finalState()}
}

func (f *frameValue) parts(*library) []lua.LValue { return []lua.LValue{f.model.value} }

func (f *frameValue) copyTo(_ *call, parts []lua.LValue) (object, error) {
	other := *f
	other.model = modelOf(parts[0])
	return &other, nil
}

func (f *frameValue) identity() []any { return []any{f.params, f.t, f.state} }

func (f *gridFrame) parts(*library) []lua.LValue { return []lua.LValue{f.model.value} }

func (f *gridFrame) copyTo(_ *call, parts []lua.LValue) (object, error) {
	return f.of(modelOf(parts[0])), nil
}

func (f *gridFrame) of(m *modelValue) *gridFrame {
	other := *f
	other.model = m
	return &other
}

func (f *gridFrame) identity() []any { return []any{f.params, frameIdentity(f.Frame)} }

func frameIdentity(f *simulate.Frame) []any {
	sum := sha256.New()
	for v := range f.Variables() {
		_ = encoding.Write(sum, encoding.LittleEndian, f.Array(v)) // a hash takes everything
	}
	return []any{f.Time(), f.Domain(), sum.Sum(nil)}
}

func (r *gridRun) parts(lib *library) []lua.LValue { return r.last.parts(lib) }

func (r *gridRun) copyTo(_ *call, parts []lua.LValue) (object, error) {
	other := *r
	other.last = r.last.of(modelOf(parts[0]))
	return &other, nil
}

func (r *gridRun) identity() []any {
	return append(r.last.identity(), r.stop, r.columns, len(r.frames))
}

func (f *figureValue) parts(*library) []lua.LValue { return nil }

func (f *figureValue) copyTo(*call, []lua.LValue) (object, error) { return new(*f), nil }

func (f *figureValue) identity() []any { return []any{f.Text(140, 60, true)} }
