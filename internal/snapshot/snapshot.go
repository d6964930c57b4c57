// Package snapshot copies Lua values, with all that they can reach, from one state to others.
//
// A [Snapshot] belongs to no state and never changes. Functions share their compiled code, and
// bring their upvalues and the globals that their code names.
package snapshot

import (
	"errors"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Object describes a userdata, or a function written in Go, that another state can have too.
type Object struct {
	// Parts are the Lua values that it holds. Objects may not be parts of each other in a circle.
	Parts []lua.LValue
	// Identity tells it from other objects with the same parts, in any process.
	Identity func() string
	// Make builds it in another state from the copies of its parts. A userdata is built in
	// shell, again at each [Copy.Reset]. For a function shell is nil.
	Make func(L *lua.LState, shell *lua.LUserData, parts []lua.LValue) (lua.LValue, error)
}

// Source is the state from which values are taken.
type Source struct {
	L        *lua.LState
	Builtins *Builtins
	// Describe gives the Object of a value, or nil if it has none.
	Describe func(lua.LValue) *Object
	// WithGlobals also takes the globals and modules that the values use, and the script's changes
	// to the libraries.
	WithGlobals bool
}

// Root is a value to take, with the name by which errors refer to it.
type Root struct {
	Name  string
	Value lua.LValue
}

// Snapshot is safe for concurrent use.
type Snapshot struct {
	roots []Root
	// changes are made to the built-in tables.
	changes []change
	// implicit are the changes that any code may depend on without naming them.
	implicit []Root
}

// change sets an entry of a built-in table or, if the key is nil, its metatable.
type change struct {
	table string
	entry
}

// node stands for a value that is not a scalar. Wherever a node holds Lua values, they are scalars or nodes.
type node struct {
	// One of these is set.
	builtin  string
	table    *contents
	function *function
	object   *Object
	shared   *lua.LFunction // a loader of modules
	refusal  string

	typ lua.LValueType
	// parent and step lead here from a root, as ".field" or " → the local x".
	parent *node
	step   string
}

func (n *node) Type() lua.LValueType { return n.typ }

func (n *node) String() string {
	var steps []string
	for ; n != nil && len(steps) < 12; n = n.parent {
		steps = append([]string{n.step}, steps...)
	}
	if n != nil {
		steps[0] = "…"
	}
	return strings.Join(steps, "")
}

type function struct {
	proto       *lua.FunctionProto
	environment lua.LValue
	upvalues    []*cell
	// named are the globals and modules that its code names.
	named []Root
}

// cell is an upvalue, which several functions may share.
type cell struct{ value lua.LValue }

// taker walks breadth first, so that an error names a value by its shortest path.
type taker struct {
	Source
	*Snapshot
	nodes   map[lua.LValue]*node
	cells   map[*lua.Upvalue]*cell
	code    map[*lua.FunctionProto][]Root
	changed map[change]bool
	files   map[string]lua.LValue
	queue   []lua.LValue
	// lenient is set for values that may never be used: they fail only when they are.
	lenient bool
}

// Take copies values. The error names the first that cannot be shared.
func Take(source Source, roots ...Root) (*Snapshot, error) {
	t := &taker{Source: source, Snapshot: &Snapshot{}, nodes: map[lua.LValue]*node{}, cells: map[*lua.Upvalue]*cell{},
		code: map[*lua.FunctionProto][]Root{}, changed: map[change]bool{}, files: map[string]lua.LValue{}}
	for _, root := range roots {
		t.roots = append(t.roots, Root{root.Name, t.take(root.Value, nil, root.Name)})
	}
	if t.WithGlobals {
		t.takeLibraries()
	}
	if err := t.drain(); err != nil {
		return nil, err
	}
	if t.lenient = true; t.WithGlobals {
		t.takeUnnamed()
	}
	return t.Snapshot, t.drain()
}

// take gives the stand-in of a value. drain fills it in.
func (t *taker) take(value lua.LValue, parent *node, step string) lua.LValue {
	if isScalar(value) {
		return value
	}
	if t.nodes[value] == nil {
		t.nodes[value] = &node{typ: value.Type(), parent: parent, step: step, builtin: t.Builtins.names[value]}
		t.queue = append(t.queue, value)
	}
	return t.nodes[value]
}

func (t *taker) drain() error {
	for len(t.queue) > 0 {
		value := t.queue[0]
		t.queue = t.queue[1:]
		n := t.nodes[value]
		if t.fill(n, value); n.refusal != "" && !t.lenient {
			return errors.New(n.refusal)
		}
	}
	return nil
}

func (t *taker) fill(n *node, value lua.LValue) {
	if n.builtin != "" || n.shared != nil {
		return
	}
	if table, ok := value.(*lua.LTable); ok {
		t.fillTable(n, contentsOf(table))
	} else if fn, ok := value.(*lua.LFunction); ok && !fn.IsG {
		t.fillFunction(n, fn)
	} else if object := t.Describe(value); object != nil {
		n.object = &Object{make([]lua.LValue, len(object.Parts)), object.Identity, object.Make}
		for i, part := range object.Parts {
			n.object.Parts[i] = t.take(part, n, "")
		}
	} else {
		n.refusal = fmt.Sprintf("%v is %s, which cannot be shared between Lua states", n, t.kindOf(value))
	}
}

func (t *taker) fillTable(n *node, c contents) {
	for i, value := range c.list {
		if !isScalar(value) {
			c.list[i] = t.take(value, n, fmt.Sprintf("[%d]", i+1))
		}
	}
	for i, e := range c.keyed {
		c.keyed[i] = entry{t.take(e.key, n, " → a key"), t.take(e.value, n, indexing(e.key))}
	}
	c.metatable = t.take(c.metatable, n, " → its metatable")
	n.table = &c
}

func indexing(key lua.LValue) string {
	if key.Type() == lua.LTString {
		return "." + key.String()
	} else if isScalar(key) {
		return "[" + key.String() + "]"
	}
	return "[…]"
}

func (t *taker) fillFunction(n *node, fn *lua.LFunction) {
	f := &function{proto: fn.Proto, environment: &node{typ: lua.LTTable, builtin: globalsName}}
	if fn.Env != t.L.G.Global {
		f.environment = t.take(fn.Env, n, " → its environment")
	}
	for i, upvalue := range fn.Upvalues {
		if t.cells[upvalue] == nil {
			value := upvalue.Value()
			if value == nil {
				value = lua.LNil
			}
			t.cells[upvalue] = &cell{t.take(value, n, " → the local "+fn.Proto.DbgUpvalues[i])}
		}
		f.upvalues = append(f.upvalues, t.cells[upvalue])
	}
	if t.WithGlobals {
		f.named = t.takeNamed(n, fn.Proto)
	}
	n.function = f
}

func (t *taker) kindOf(value lua.LValue) string {
	switch v := value.(type) {
	case *lua.LState:
		return "a coroutine"
	case *lua.LFunction:
		return "an iterator, a wrapped coroutine or another function that is not written in Lua"
	case *lua.LUserData:
		if v.Metatable == t.Builtins.values[filesName] {
			return "an open file"
		}
	}
	return "a userdata"
}
