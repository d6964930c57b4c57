package lua51

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/charset"
)

const stringChunkPrefix = `[string "`

// displayName is the name that Lua 5.1 shows for a chunk given to load or loadstring.
func displayName(name string) string {
	if strings.HasPrefix(name, "=") || strings.HasPrefix(name, "@") {
		return name[1:]
	}
	const longest = 43
	end := min(strings.IndexAny(name+"\n", "\r\n"), longest)
	if end < len(name) {
		name = name[:end] + "..."
	}
	return stringChunkPrefix + name + `"]`
}

// loadString keeps bytes that are not UTF-8, so that %q can carry any string.
func loadString(L *lua.LState, source, name string) int {
	fn, err := compile(L, skipFirstLine(charset.DecodeUnicode([]byte(source)), "#!"), displayName(name))
	return pushLoaded(L, fn, err)
}

func pushLoaded(L *lua.LState, fn *lua.LFunction, err error) int {
	if err != nil {
		return push(L, lua.LNil, lua.LString(err.Error()))
	}
	return push(L, fn)
}

func baseLoadstring(L *lua.LState) int {
	source := checkString(L, 1)
	return loadString(L, source, optString(L, 2, source))
}

func baseLoad(L *lua.LState) int {
	s, reader, name := stateOf(L), checkFunction(L, 1), optString(L, 2, "=(load)")
	var source strings.Builder
	for {
		results, failure := s.protect(reader, nil, nil, false)
		s.poll(L)
		if failure != nil {
			return push(L, lua.LNil, failure.Value)
		}
		if len(results) == 0 || results[0] == lua.LNil || results[0] == lua.LString("") {
			return loadString(L, source.String(), name)
		}
		piece, ok := asString(results[0])
		if !ok {
			return pushLoaded(L, nil, errors.New("reader function must return a string"))
		}
		source.WriteString(piece)
	}
}

// loadNamedFile loads the file that the first argument names, or standard input.
func loadNamedFile(L *lua.LState) (*lua.LFunction, error) {
	s := stateOf(L)
	if L.Get(1) != lua.LNil {
		s.flushFiles()
		return LoadFile(L, checkString(L, 1))
	}
	source, err := io.ReadAll(s.stdin.input())
	if err != nil {
		return nil, fmt.Errorf("cannot read stdin: %w", err)
	}
	return Load(L, source, "stdin")
}

func baseLoadfile(L *lua.LState) int {
	fn, err := loadNamedFile(L)
	return pushLoaded(L, fn, err)
}

func baseDofile(L *lua.LState) int {
	fn, err := loadNamedFile(L)
	if err != nil {
		Raise(L, err)
	}
	L.SetTop(0)
	L.Push(fn)
	L.Call(0, lua.MultRet)
	return L.GetTop()
}

// packages is require, with the package table that steers it.
type packages struct {
	*state
	library *lua.LTable
	loading *lua.LUserData // stands in package.loaded while a module runs
}

func (s *state) openPackage(L *lua.LState) {
	p := &packages{state: s, loading: L.NewUserData()}
	p.library = s.newLibrary(L, "package", []function{{"seeall", packageSeeall}, {"loadlib", packageLoadlib}})
	loaders := L.CreateTable(3, 0)
	for _, loader := range []lua.LGFunction{p.findPreloaded, p.findEmbedded, p.findOnPath} {
		loaders.Append(L.NewFunction(loader))
	}
	const separator = string(os.PathSeparator)
	path := strings.ReplaceAll("./?.lua;./?/init.lua", "/", separator)
	if chosen := os.Getenv("LUA_PATH"); chosen != "" {
		path = strings.ReplaceAll(chosen, ";;", ";"+path+";")
	}
	p.library.RawSetString("loaders", loaders)
	p.library.RawSetString("loaded", s.loaded)
	p.library.RawSetString("preload", L.CreateTable(0, 0))
	p.library.RawSetString("path", lua.LString(path))
	p.library.RawSetString("cpath", lua.LString(""))
	p.library.RawSetString("config", lua.LString(separator+"\n;\n?\n!\n-"))
	setFunctions(L, L.G.Global, []function{{"require", p.require}, {"module", p.module}})
}

func (p *packages) table(L *lua.LState, name string) *lua.LTable {
	table, ok := L.GetField(p.library, name).(*lua.LTable)
	if !ok {
		fail(L, "'package.%s' must be a table", name)
	}
	return table
}

func (p *packages) require(L *lua.LState) int {
	name := checkString(L, 1)
	if module := L.GetField(p.loaded, name); module == p.loading {
		fail(L, "loop or previous error loading module '%s'", name)
	} else if lua.LVAsBool(module) {
		return push(L, module)
	}
	chunk := p.find(L, name)
	p.loaded.RawSetString(name, p.loading)
	defer func() {
		// A module that failed or was interrupted can be required again.
		if p.loaded.RawGetString(name) == p.loading {
			p.loaded.RawSetString(name, lua.LNil)
		}
	}()
	if module := callOne(L, chunk, lua.LString(name)); module != lua.LNil {
		p.loaded.RawSetString(name, module)
	} else if p.loaded.RawGetString(name) == p.loading {
		p.loaded.RawSetString(name, lua.LTrue)
	}
	return push(L, p.loaded.RawGetString(name))
}

func (p *packages) find(L *lua.LState, name string) *lua.LFunction {
	loaders, tried := p.table(L, "loaders"), ""
	for i := 1; loaders.RawGetInt(i) != lua.LNil; i++ {
		switch found := callOne(L, loaders.RawGetInt(i), lua.LString(name)).(type) {
		case *lua.LFunction:
			return found
		case lua.LString:
			tried += string(found)
		}
	}
	fail(L, "module '%s' not found:%s", name, tried)
	return nil
}

func (p *packages) findPreloaded(L *lua.LState) int {
	name := checkString(L, 1)
	if chunk := L.GetField(p.table(L, "preload"), name); chunk != lua.LNil {
		return push(L, chunk)
	}
	return pushString(L, fmt.Sprintf("\n\tno field package.preload['%s']", name))
}

func (p *packages) findEmbedded(L *lua.LState) int {
	if p.Modules == nil {
		return 0
	}
	name := checkString(L, 1)
	path := strings.ReplaceAll(name, ".", "/") + ".lua"
	source, err := fs.ReadFile(p.Modules, path)
	if err != nil {
		return pushString(L, fmt.Sprintf("\n\tno built-in module '%s'", name))
	}
	chunk, err := Load(L, source, "stdlib/"+path)
	if err != nil {
		fail(L, "error loading built-in module '%s':\n\t%v", name, err)
	}
	return push(L, chunk)
}

func (p *packages) findOnPath(L *lua.LState) int {
	name, tried := checkString(L, 1), ""
	templates, ok := asString(L.GetField(p.library, "path"))
	if !ok {
		fail(L, "'package.path' must be a string")
	}
	for template := range strings.FieldsFuncSeq(templates, func(r rune) bool { return r == ';' }) {
		path := strings.ReplaceAll(template, "?", strings.ReplaceAll(name, ".", string(os.PathSeparator)))
		if info, err := os.Stat(path); err != nil || info.IsDir() {
			tried += fmt.Sprintf("\n\tno file '%s'", path)
			continue
		}
		chunk, err := LoadFile(L, path)
		if err != nil {
			fail(L, "error loading module '%s' from file '%s':\n\t%v", name, path, err)
		}
		return push(L, chunk)
	}
	return pushString(L, tried)
}

func (p *packages) module(L *lua.LState) int {
	name := checkString(L, 1)
	module, ok := p.loaded.RawGetString(name).(*lua.LTable)
	if !ok {
		if module, ok = L.FindTable(L.Env, name, 1).(*lua.LTable); !ok {
			fail(L, "name conflict for module '%s'", name)
		}
		p.loaded.RawSetString(name, module)
	}
	if module.RawGetString("_NAME") == lua.LNil {
		module.RawSetString("_M", module)
		module.RawSetString("_NAME", lua.LString(name))
		module.RawSetString("_PACKAGE", lua.LString(name[:strings.LastIndexByte(name, '.')+1]))
	}
	_, caller := threadOf(L).level(1)
	if caller == nil || caller.Fn.IsG {
		fail(L, "'module' not called from a Lua function")
		return 0
	}
	caller.Fn.Env = module
	for _, option := range arguments(L, 2) {
		callOne(L, option, module)
	}
	return 0
}

func packageSeeall(L *lua.LState) int {
	module := checkTable(L, 1)
	if module.Metatable == lua.LNil {
		module.Metatable = L.CreateTable(0, 1)
	}
	L.SetField(module.Metatable, "__index", L.Env)
	return 0
}

func packageLoadlib(L *lua.LState) int {
	return push(L, lua.LNil, lua.LString("C modules cannot be loaded; use a module written in Lua"), lua.LString("absent"))
}
