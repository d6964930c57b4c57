// Command rpslua runs Lua scripts that compute travelling waves.
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
	"github.com/rpslua/rpslua/luabind"
)

func main() { os.Exit(run(os.Args)) }

func run(args []string) int {
	if len(args) < 2 || args[1] == "-e" && len(args) < 3 {
		fmt.Fprintln(os.Stderr, "usage: rpslua script.lua [args...] | rpslua -e CODE")
		return 2
	}
	L := luabind.NewState(luabind.Options{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr})
	defer lua51.Close(L)
	var chunk *lua.LFunction
	var values []lua.LValue
	var err error
	if args[1] == "-e" {
		chunk, err = lua51.Load(L, []byte(args[2]), "(command line)")
	} else {
		table := L.NewTable()
		for i, arg := range args {
			table.RawSet(lua.LNumber(i-1), lua.LString(arg))
			if i > 1 {
				values = append(values, lua.LString(arg))
			}
		}
		L.SetGlobal("arg", table)
		library := L.GetGlobal("package")
		L.SetField(library, "path", lua.LString(filepath.Join(filepath.Dir(args[1]), "?.lua")+";"+L.GetField(library, "path").String()))
		chunk, err = lua51.LoadFile(L, args[1])
	}
	if err == nil {
		_, err = lua51.Call(L, chunk, values...)
	}
	if exit, ok := errors.AsType[*lua51.Exit](err); ok {
		return exit.Code
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "rpslua:", err)
		if failure, ok := errors.AsType[*lua51.Error](err); ok {
			fmt.Fprintln(os.Stderr, failure.Traceback)
		}
		return 1
	}
	return 0
}
