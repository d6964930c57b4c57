package luabind

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// wrap makes a Lua value of an object.
func (c *call) wrap(o object) *lua.LUserData {
	if c.metatables[o.class()] == nil {
		c.metatables[o.class()] = c.newMetatable(o.class())
	}
	return &lua.LUserData{Value: o, Env: c.L.G.Global, Metatable: c.metatables[o.class()]}
}

func (c *call) newMetatable(k *class) *lua.LTable {
	lib, meta, methods := c.library, c.L.NewTable(), map[*function]*lua.LFunction{}
	set := func(event string, run func(c *call) lua.LValue) {
		meta.RawSetString(event, c.L.NewFunction(func(L *lua.LState) int {
			c := &call{L: L, library: lib, self: objectOf(L.Get(1))}
			defer c.endProgress()
			return c.give(run(c))
		}))
	}
	for _, m := range k.methods {
		methods[m] = lib.bind(c.L, m, k)
	}
	set("__index", func(c *call) lua.LValue { return c.index(c.L.Get(2), methods) })
	set("__tostring", func(c *call) lua.LValue { return lua.LString(c.self.summary(c)) })
	set("__eq", func(c *call) lua.LValue {
		first, ok := c.self.(*solutionValue)
		second, _ := objectOf(c.L.Get(2)).(*solutionValue)
		return lua.LBool(ok && second != nil && first.Solution == second.Solution)
	})
	set("__newindex", func(c *call) lua.LValue {
		c.fail("a %s cannot be changed; %s", k.name, howToChange(k))
		return nil
	})
	set("__len", func(c *call) lua.LValue {
		list, ok := c.self.(sequence)
		if !ok {
			c.fail("a %s is not a list, and has no length", k.name)
		}
		return lua.LNumber(list.length())
	})
	meta.RawSetString("__metatable", lua.LString(k.name))
	return meta
}

func howToChange(k *class) string {
	switch k {
	case &modelClass:
		return "give `params` to the call that solves, or use :with"
	case &solutionClass:
		return "use :move_to for other parameters"
	}
	return "keep your own data in a table"
}

func (c *call) index(key lua.LValue, methods map[*function]*lua.LFunction) lua.LValue {
	k := c.self.class()
	if i, ok := key.(lua.LNumber); ok {
		if list, ok := c.self.(sequence); ok && i >= 1 && i <= lua.LNumber(list.length()) && i == lua.LNumber(int(i)) {
			return list.item(c, int(i)-1)
		}
		return lua.LNil
	}
	name := key.String()
	if name == "kind" {
		return lua.LString(c.self.kind())
	}
	if i := slices.IndexFunc(k.fields, func(f *field) bool { return f.name == name }); i >= 0 {
		if !k.fields[i].suits(c.self) {
			return lua.LNil
		}
		return k.fields[i].get(c)
	}
	var other *function
	for _, m := range k.methods {
		if m.shortName() == name && m.suits(c.self) {
			return methods[m]
		} else if m.shortName() == name {
			other = m
		}
	}
	if other != nil {
		return methods[other] // which explains itself when it is called
	}
	fields, own := Members(c.L.Get(1))
	c.fail("%s has no field or method %q%s", withArticle(c.self.kind()), name, c.elsewhere(name, append(fields, own...)))
	return nil
}

// elsewhere says where to find a name that is no member.
func (c *call) elsewhere(name string, members []string) string {
	if s, ok := c.self.(*solutionValue); ok {
		if slices.Contains(s.Model().Params, name) {
			return "; the parameter is .params." + name
		} else if slices.Contains(s.Model().Vars, name) {
			return "; the variable is in .state, .max, .min and :eval(…)"
		} else if slices.Contains(s.Measures(), name) {
			return "; the measure is :get(\"" + name + "\")"
		}
	}
	return suggestion(name, members)
}
