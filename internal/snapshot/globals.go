package snapshot

import (
	"os"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// scan lists the globals that code reads, and all its strings, with those of the functions inside it.
func scan(proto *lua.FunctionProto, globals, texts *[]string) {
	for pc := 0; pc < len(proto.Code); pc++ {
		switch word := proto.Code[pc]; int(word >> 26) {
		case lua.OP_GETGLOBAL:
			*globals = append(*globals, proto.Constants[word&0x3ffff].String())
		case lua.OP_SETLIST:
			if word>>9&0x1ff == 0 {
				pc++ // the next word is a number
			}
		}
	}
	for _, constant := range proto.Constants {
		if text, ok := constant.(lua.LString); ok {
			*texts = append(*texts, string(text))
		}
	}
	for _, inner := range proto.FunctionPrototypes {
		scan(inner, globals, texts)
	}
}

func distinct(names []string) []string {
	slices.Sort(names)
	return slices.Compact(names)
}

// takeNamed takes the globals that code reads, and the modules and scripts that it may load.
func (t *taker) takeNamed(user *node, proto *lua.FunctionProto) []Root {
	if named, ok := t.code[proto]; ok {
		return named
	}
	var named []Root
	var globals, texts []string
	scan(proto, &globals, &texts)
	globals, texts = distinct(globals), distinct(texts)
	for _, name := range globals {
		named = append(named, Root{name, t.takeEntry(globalsName, lua.LString(name), user, " → the global "+name)})
	}
	for _, text := range texts {
		code := lua.LNil
		if slices.Contains(globals, "require") {
			code = t.takeModule(text, user)
		}
		if code == lua.LNil && strings.HasSuffix(text, ".lua") && (slices.Contains(globals, "dofile") || slices.Contains(globals, "loadfile")) {
			code = t.takeFile(text, user)
		}
		if code != lua.LNil {
			named = append(named, Root{text, code})
		}
	}
	t.code[proto] = named
	return named
}

// takeEntry takes an entry of a built-in table, and notes it as a change.
func (t *taker) takeEntry(table string, key lua.LValue, parent *node, step string) lua.LValue {
	value := t.take(t.Builtins.values[table].(*lua.LTable).RawGet(key), parent, step)
	if c := (change{table, entry{key: t.take(key, parent, step)}}); !t.changed[c] {
		t.changed[c], c.value = true, value
		t.changes = append(t.changes, c)
	}
	return value
}

// takeModule takes a module that is loaded, or else the code from which it would be.
func (t *taker) takeModule(name string, user *node) lua.LValue {
	step := " → the module " + name
	if t.Builtins.values[loadedName].(*lua.LTable).RawGetString(name) != lua.LNil {
		return t.takeEntry(loadedName, lua.LString(name), user, step)
	}
	if loader := t.Builtins.values["package.preload"].(*lua.LTable).RawGetString(name); loader != lua.LNil {
		return t.take(loader, user, step)
	}
	for template := range strings.SplitSeq(t.Builtins.values[packageName].(*lua.LTable).RawGetString("path").String(), ";") {
		path := strings.ReplaceAll(template, "?", strings.ReplaceAll(name, ".", string(os.PathSeparator)))
		if code := t.takeFile(path, user); code != lua.LNil {
			return code
		}
	}
	return lua.LNil
}

// takeFile takes the code of a script, without running it. A fault in it is reported when it is loaded in earnest.
func (t *taker) takeFile(path string, user *node) lua.LValue {
	if t.files[path] == nil {
		t.files[path] = lua.LNil
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return lua.LNil
		} else if chunk, err := lua51.LoadFile(t.L, path); err == nil {
			t.files[path] = t.take(chunk, user, " → the file "+path)
		}
	}
	return t.files[path]
}

// takeLibraries takes what the script has changed in the built-in tables, other than globals and modules.
func (t *taker) takeLibraries() {
	for _, table := range t.Builtins.tables {
		name := t.Builtins.names[table]
		if table.Metatable != t.Builtins.pristine[table].metatable {
			metatable := t.take(table.Metatable, nil, "the metatable of "+name)
			t.changes = append(t.changes, change{name, entry{value: metatable}})
			t.implicit = append(t.implicit, Root{"the metatable of " + name, metatable})
		}
		if name == globalsName || name == loadedName {
			continue
		}
		for _, e := range t.Builtins.changes(table) {
			path := name + indexing(e.key)
			value := t.takeEntry(name, e.key, nil, path)
			if fn, ok := e.value.(*lua.LFunction); ok && fn.IsG && name == loadersName {
				value.(*node).shared = fn // the host's, which keeps nothing of its state
			}
			if !strings.HasPrefix(name, packageName) { // where modules are found may differ from run to run
				t.implicit = append(t.implicit, Root{path, value})
			}
		}
	}
}

func (t *taker) reaches(builtins ...string) bool {
	return slices.ContainsFunc(builtins, func(name string) bool { return t.nodes[t.Builtins.values[name]] != nil })
}

// takeUnnamed takes all other globals and modules, if the code can get at them by names that it computes.
func (t *taker) takeUnnamed() {
	computes := t.reaches(globalsName, "getfenv", "load", "loadstring")
	if !computes && !t.reaches(packageName, loadedName, "require", "dofile", "loadfile") {
		return
	}
	for _, table := range []string{globalsName, loadedName} {
		for _, e := range t.Builtins.changes(t.Builtins.values[table].(*lua.LTable)) {
			name := strings.TrimPrefix(table+indexing(e.key), globalsName+".")
			if value := t.takeEntry(table, e.key, nil, name); computes && table == globalsName {
				t.implicit = append(t.implicit, Root{name, value})
			}
		}
	}
}
