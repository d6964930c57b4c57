package main

import (
	"fmt"
	"io"
	"io/fs"
	"strings"
	"text/tabwriter"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// demos are the built-in scripts, NAME.lua, and their modules, lib/NAME.lua.
type demos struct{ files fs.FS }

// demoFolder starts the chunk names of built-in scripts.
const demoFolder = "demo:"

func (d demos) list(out io.Writer) error {
	paths, err := fs.Glob(d.files, "*.lua")
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, path := range paths {
		source, err := fs.ReadFile(d.files, path)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s\n", strings.TrimSuffix(path, ".lua"), firstComment(string(source)))
	}
	return table.Flush()
}

func firstComment(source string) string {
	for line := range strings.Lines(source) {
		if strings.HasPrefix(line, "--") {
			return strings.TrimSpace(strings.TrimLeft(line, "-"))
		}
	}
	return ""
}

// find takes a name as require does, or a file's name.
func (d demos) find(name string) (script, error) {
	path := strings.ReplaceAll(strings.TrimSuffix(name, ".lua"), ".", "/") + ".lua"
	source, err := fs.ReadFile(d.files, path)
	if err != nil {
		return script{}, wrongCallf("there is no demo '%s'; rpslua --demos lists them", name)
	}
	return script{name: demoFolder + path, source: source}, nil
}

func (d demos) show(out io.Writer, name string) error {
	demo, err := d.find(name)
	if err == nil {
		_, err = out.Write(demo.source)
	}
	return err
}

// loader is an entry for package.loaders that finds the demos' modules.
func (d demos) loader(L *lua.LState) int {
	name := L.ToString(1)
	module, err := d.find(name)
	if err != nil || !strings.HasPrefix(name, "lib.") {
		return 0
	}
	chunk, err := lua51.Load(L, module.source, module.name)
	if err != nil {
		lua51.Raise(L, err)
	}
	L.Push(chunk)
	return 1
}
