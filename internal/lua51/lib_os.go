package lua51

import (
	"io"
	"os"
	"os/exec"
	"time"

	lua "github.com/yuin/gopher-lua"
)

func (s *state) openOS(L *lua.LState) {
	s.newLibrary(L, "os", []function{
		{"clock", func(L *lua.LState) int { return pushNumber(L, processorTime().Seconds()) }},
		{"date", osDate},
		{"difftime", func(L *lua.LState) int { return pushNumber(L, float64(checkInt(L, 1)-optInt(L, 2, 0))) }},
		{"execute", osExecute},
		{"exit", osExit},
		{"getenv", osGetenv},
		{"remove", func(L *lua.LState) int { return pushStatus(L, checkString(L, 1), os.Remove(checkString(L, 1))) }},
		{"rename", osRename},
		{"setlocale", osSetlocale},
		{"time", osTime},
		{"tmpname", osTmpname},
	})
}

func (s *state) command(line string) *exec.Cmd {
	s.flushFiles()
	command := shellCommand(s.outer, line)
	command.Stdout, command.Stderr = innermost(s.Stdout), innermost(s.Stderr)
	// Any reader but a file would be drained into the command.
	switch stdin := s.Stdin.(type) {
	case *os.File:
		command.Stdin = stdin
	case fileWrapper:
		command.Stdin = stdin.File()
	}
	return command
}

// fileWrapper is a stream that gives its file to commands, so that they see the terminal.
type fileWrapper interface{ File() *os.File }

func innermost(stream io.Writer) io.Writer {
	if wrapper, ok := stream.(fileWrapper); ok {
		return wrapper.File()
	}
	return stream
}

func osExecute(L *lua.LState) int {
	if L.Get(1) == lua.LNil {
		return pushNumber(L, 1)
	}
	s := stateOf(L)
	command := s.command(checkString(L, 1))
	if err := command.Run(); err != nil && command.ProcessState == nil {
		return pushNumber(L, -1)
	}
	if !command.ProcessState.Exited() {
		// Ctrl-C can kill the command before it cancels the context.
		select {
		case <-s.inner.Done():
		case <-time.After(200 * time.Millisecond):
		}
	}
	return pushNumber(L, float64(systemStatus(command.ProcessState)))
}

func osExit(L *lua.LState) int {
	s, exit := stateOf(L), &Exit{Code: optInt(L, 1, 0)}
	s.flushFiles()
	s.halt(exit)
	Raise(L, exit)
	return 0
}

func osGetenv(L *lua.LState) int {
	if value, ok := os.LookupEnv(checkString(L, 1)); ok {
		return pushString(L, value)
	}
	return push(L, lua.LNil)
}

func osRename(L *lua.LState) int {
	name := checkString(L, 1)
	return pushStatus(L, name, os.Rename(name, checkString(L, 2)))
}

func osSetlocale(L *lua.LState) int {
	if name := optString(L, 1, ""); name == "" || name == "C" || name == "POSIX" {
		return pushString(L, "C")
	}
	return push(L, lua.LNil)
}

func osTmpname(L *lua.LState) int {
	created, err := os.CreateTemp("", "lua_")
	if err == nil {
		err = created.Close()
	}
	if err != nil {
		fail(L, "unable to generate a unique filename: %v", err)
	}
	return pushString(L, created.Name())
}
