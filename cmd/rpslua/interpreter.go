package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
	"github.com/rpslua/rpslua/internal/repl"
	"github.com/rpslua/rpslua/internal/terminal"
	"github.com/rpslua/rpslua/luabind"
)

// script is a chunk that the command line names.
type script struct {
	name   string
	source []byte
	args   []string
}

// interpreter runs the Lua of one command line.
type interpreter struct {
	*console
	L          *lua.LState
	session    *lua51.Session // nil unless a prompt follows
	interrupts *interrupts
	reporter   reporter
}

func interpret(call *call, demos demos) (status int, err error) {
	if call.script == "" && call.demo == "" && len(call.snippets) == 0 && !call.interactive {
		if call.interactive = terminal.Is(os.Stdin); !call.interactive {
			call.script = "-"
		}
	}
	scripts, err := gatherScripts(call, demos)
	if err != nil {
		return 0, err
	}
	in := newInterpreter(call, demos)
	defer lua51.Close(in.L)
	for _, script := range scripts {
		if err = in.run(script); err != nil {
			break
		}
	}
	if exit, ok := errors.AsType[*lua51.Exit](err); ok {
		return in.finish(exit.Code)
	}
	if err != nil || call.interactive {
		in.stdout.endLine()
	}
	if err != nil {
		in.reporter.report(err)
	}
	// Someone at a terminal can look into what a failed script left.
	if call.interactive && (err == nil || terminal.Is(os.Stdin)) {
		return in.prompt(len(scripts) == 0 && !call.quiet)
	}
	if errors.Is(err, context.Canceled) {
		return statusInterrupted, nil
	} else if err != nil {
		return statusError, nil
	}
	return in.finish(0)
}

// gatherScripts reads all code first, so that a wrong call runs none.
func gatherScripts(call *call, demos demos) (scripts []script, err error) {
	for _, code := range call.snippets {
		scripts = append(scripts, script{name: "(command line)", source: []byte(code)})
	}
	var main script
	switch {
	case call.demo != "":
		main, err = demos.find(call.demo)
	case call.script == "-":
		main.name = "stdin"
		if main.source, err = io.ReadAll(os.Stdin); err != nil {
			err = fmt.Errorf("cannot read standard input: %w", err)
		}
	case call.script != "":
		main, err = readScript(call.script, demos)
	default:
		return scripts, nil
	}
	main.args = call.scriptArgs
	return append(scripts, main), err
}

func readScript(path string, demos demos) (script, error) {
	source, err := lua51.ReadScript(path)
	if err == nil {
		return script{name: path, source: source}, nil
	}
	if _, unknown := demos.find(path); unknown == nil && errors.Is(err, fs.ErrNotExist) {
		return script{}, wrongCallf("%v; for the built-in script, write --demo %s", err, strings.TrimSuffix(path, ".lua"))
	}
	return script{}, wrongCall(err.Error())
}

func newInterpreter(call *call, demos demos) *interpreter {
	in := &interpreter{console: newConsole(call.quiet)}
	options := in.options()
	options.Quiet, options.Threads = call.quiet, call.threads
	options.Stdin = patientInput{func() error { return lua51.Context(in.L).Err() }, in.stdout}
	if program, err := os.Executable(); err == nil && !call.interactive && call.script != "-" {
		options.Command = append([]string{program}, os.Args[1:]...)
	}
	in.L = luabind.NewState(options)
	in.interrupts = watchInterrupts(in.stderr)
	in.reporter = reporter{out: in.stderr, color: terminal.Color(os.Stderr), demos: demos, sources: map[string][]byte{}}
	if call.interactive {
		in.session = lua51.NewSession(in.L)
	}
	in.setArg(call)
	in.setSearchPath(call, demos)
	return in
}

// setArg puts the script at index 0 of arg. Without one arg is an empty list,
// so that a script can be pasted.
func (in *interpreter) setArg(call *call) {
	table, name := in.L.NewTable(), call.script
	if call.demo != "" {
		name = call.demo
	}
	for i, word := range call.before {
		table.RawSet(lua.LNumber(i-len(call.before)), lua.LString(word))
	}
	if name != "" {
		table.RawSet(lua.LNumber(0), lua.LString(name))
	}
	for _, word := range call.scriptArgs {
		table.Append(lua.LString(word))
	}
	in.L.SetGlobal("arg", table)
}

// setSearchPath offers the demos' modules to every script, so that a copy of a
// demo runs. Only for a demo do they come before the user's files.
func (in *interpreter) setSearchPath(call *call, demos demos) {
	library := in.L.GetGlobal("package").(*lua.LTable)
	loaders := library.RawGetString("loaders").(*lua.LTable)
	if call.demo != "" {
		loaders.Insert(loaders.Len(), in.L.NewFunction(demos.loader))
	} else {
		loaders.Append(in.L.NewFunction(demos.loader))
	}
	if folder := filepath.Dir(call.script); folder != "." {
		path := filepath.Join(folder, "?.lua") + ";" + filepath.Join(folder, "?", "init.lua")
		library.RawSetString("path", lua.LString(path+";"+library.RawGetString("path").String()))
	}
}

func (in *interpreter) run(script script) error {
	in.reporter.sources[script.name] = script.source
	var chunk *lua.LFunction
	var err error
	if in.session != nil {
		chunk, err = in.session.Load(script.source, script.name)
	} else {
		chunk, err = lua51.Load(in.L, script.source, script.name)
	}
	if err != nil {
		return err
	}
	args := make([]lua.LValue, len(script.args))
	for i, word := range script.args {
		args[i] = lua.LString(word)
	}
	return in.interruptibly(func() error {
		_, err := lua51.Call(in.L, chunk, args...)
		return err
	})
}

func (in *interpreter) interruptibly(work func() error) error {
	in.restartProgress()
	defer in.restartProgress()
	lua51.SetContext(in.L, in.interrupts.begin())
	defer lua51.SetContext(in.L, context.Background())
	defer in.interrupts.end()
	return work()
}

func (in *interpreter) prompt(greet bool) (status int, err error) {
	if greet && terminal.Is(os.Stdin) {
		fmt.Fprintf(in.stderr, "rpslua %s. Type rps.help() for a tour. Tab completes, Ctrl-D leaves.\n", luabind.Version)
	}
	err = repl.Run(repl.Host{
		Session: in.session,
		Library: repl.Library{
			Members:      luabind.Members,
			OptionNames:  luabind.OptionNames,
			StoredFields: []string{"model", "params", "state", "last"},
		},
		Stdout:        in.stdout,
		Stderr:        in.stderr,
		EndLine:       in.stdout.endLine,
		Interruptibly: in.interruptibly,
		Report: func(err error, typed string) {
			if !terminal.Is(os.Stdin) { // nobody is there to put it right
				status = statusError
			}
			in.reporter.sources[repl.ChunkName] = []byte(typed)
			in.reporter.report(err)
		},
	})
	if exit, ok := errors.AsType[*lua51.Exit](err); ok {
		return in.finish(exit.Code)
	} else if err != nil {
		return 0, err
	}
	return in.finish(status)
}

// finish fails if results were lost on their way out.
func (in *interpreter) finish(status int) (int, error) {
	if err := errors.Join(in.stdout.failure(), lua51.CloseFiles(in.L)); err != nil {
		return 0, err
	}
	return status, nil
}
