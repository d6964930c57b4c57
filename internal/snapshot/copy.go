package snapshot

import (
	"errors"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// Copy is a snapshot's values in one state.
type Copy struct {
	snapshot *Snapshot
	l        *lua.LState
	builtins *Builtins
	values   map[*node]lua.LValue
	upvalues map[*cell]*lua.Upvalue
	unfilled []*node
	err      error
	// resets put one value back as it was. An object comes after its parts.
	resets []func() error
}

// Restore makes the values in a state, which must be fresh if the snapshot was taken with globals.
// Each root is made when it is first asked for.
func (s *Snapshot) Restore(L *lua.LState, builtins *Builtins) (*Copy, error) {
	c := &Copy{snapshot: s, l: L, builtins: builtins, values: map[*node]lua.LValue{}, upvalues: map[*cell]*lua.Upvalue{}}
	if len(s.changes) == 0 {
		return c, nil
	}
	for _, change := range s.changes {
		if table := builtins.values[change.table].(*lua.LTable); change.key == nil {
			table.Metatable = c.value(change.value)
		} else {
			table.RawSet(c.value(change.key), c.value(change.value))
		}
	}
	return c, c.fill()
}

// KeepLibraries makes Reset restore the globals and the libraries too, as they are now.
func (c *Copy) KeepLibraries() {
	for _, table := range c.builtins.tables {
		c.keep(table, contentsOf(table))
	}
}

// Root gives one of the values that were taken, by its position.
func (c *Copy) Root(i int) (lua.LValue, error) {
	value := c.value(c.snapshot.roots[i].Value)
	return value, c.fill()
}

// Reset undoes all that Lua has done to the values.
func (c *Copy) Reset() error {
	for _, reset := range c.resets {
		if err := reset(); err != nil {
			return err
		}
	}
	return nil
}

// value gives tables and functions empty, so that they can refer to each other.
func (c *Copy) value(v lua.LValue) lua.LValue {
	n, ok := v.(*node)
	if !ok {
		return v
	}
	if n.builtin != "" {
		return c.builtins.values[n.builtin]
	}
	if made := c.values[n]; made != nil {
		return made
	}
	switch {
	case n.table != nil:
		c.values[n], c.unfilled = c.l.CreateTable(0, 0), append(c.unfilled, n)
	case n.function != nil:
		c.values[n], c.unfilled = &lua.LFunction{Proto: n.function.proto}, append(c.unfilled, n)
	case n.object != nil:
		c.values[n] = c.object(n)
	case n.shared != nil:
		c.values[n] = c.l.NewFunction(n.shared.GFunction)
	default:
		c.values[n] = c.trap(n)
	}
	return c.values[n]
}

func (c *Copy) fill() error {
	for len(c.unfilled) > 0 {
		n := c.unfilled[0]
		if c.unfilled = c.unfilled[1:]; n.table != nil {
			c.keep(c.values[n].(*lua.LTable), n.table.mapped(c.value))
			continue
		}
		fn, environment := c.values[n].(*lua.LFunction), c.value(n.function.environment).(*lua.LTable)
		for _, cell := range n.function.upvalues {
			fn.Upvalues = append(fn.Upvalues, c.upvalue(cell))
		}
		c.establish(func() { fn.Env = environment })
	}
	return c.err
}

func (c *Copy) establish(set func()) {
	set()
	c.resets = append(c.resets, func() error { set(); return nil })
}

func (c *Copy) keep(table *lua.LTable, held contents) {
	held.fill(c.l, table)
	c.establish(func() {
		if !held.heldBy(table) {
			held.fill(c.l, table)
		}
	})
}

func (c *Copy) upvalue(cell *cell) *lua.Upvalue {
	if c.upvalues[cell] == nil {
		upvalue, value := &lua.Upvalue{}, c.value(cell.value)
		c.upvalues[cell] = upvalue
		c.establish(func() { upvalue.SetValue(value) })
	}
	return c.upvalues[cell]
}

func (c *Copy) object(n *node) lua.LValue {
	parts := make([]lua.LValue, len(n.object.Parts))
	for i, part := range n.object.Parts {
		parts[i] = c.value(part)
	}
	if c.err != nil {
		return lua.LNil
	}
	var shell *lua.LUserData
	if n.typ == lua.LTUserData {
		shell = c.l.NewUserData()
		c.resets = append(c.resets, func() error {
			_, err := n.object.Make(c.l, shell, parts)
			return err
		})
	}
	value, err := n.object.Make(c.l, shell, parts)
	if c.err = err; err != nil {
		return lua.LNil
	}
	return value
}

// trap stands for a value that could not be taken, and says so when it is used.
func (c *Copy) trap(n *node) lua.LValue {
	refuse := c.l.NewFunction(func(L *lua.LState) int {
		lua51.Raise(L, errors.New(lua51.Where(L, nil)+" "+n.refusal))
		return 0
	})
	if n.typ == lua.LTFunction {
		return refuse
	}
	trap, metatable := c.l.NewUserData(), c.l.NewTable()
	for _, event := range []string{"__index", "__newindex", "__call", "__len", "__tostring", "__concat"} {
		metatable.RawSetString(event, refuse)
	}
	trap.Metatable = metatable
	return trap
}
