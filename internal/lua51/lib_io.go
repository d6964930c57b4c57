package lua51

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"weak"

	lua "github.com/yuin/gopher-lua"
)

func (s *state) openIO(L *lua.LState) {
	s.opened, s.unflushed = map[weak.Pointer[file]]bool{}, map[*file]bool{}
	s.fileMetatable = setFunctions(L, L.CreateTable(0, 9), []function{
		{"close", func(L *lua.LState) int { return pushStatus(L, "", s.close(checkFile(L))) }},
		{"flush", func(L *lua.LState) int { return pushStatus(L, "", checkFile(L).flush()) }},
		{"lines", func(L *lua.LState) int { return pushLines(L, checkFile(L), false) }},
		{"read", func(L *lua.LState) int { return readFormats(L, checkFile(L), 2) }},
		{"seek", fileSeek},
		{"setvbuf", fileSetvbuf},
		{"write", func(L *lua.LState) int { return writeValues(L, checkFile(L), 2) }},
		{"__tostring", fileTostring},
	})
	s.fileMetatable.RawSetString("__index", s.fileMetatable)
	library := s.newLibrary(L, "io", []function{
		{"close", ioClose},
		{"flush", func(L *lua.LState) int { return pushStatus(L, "", defaultFile(L, s.defaultOutput, "output").flush()) }},
		{"input", func(L *lua.LState) int { return redirect(L, &s.defaultInput, "r") }},
		{"lines", ioLines},
		{"open", ioOpen},
		{"output", func(L *lua.LState) int { return redirect(L, &s.defaultOutput, "w") }},
		{"popen", ioPopen},
		{"read", func(L *lua.LState) int { return readFormats(L, defaultFile(L, s.defaultInput, "input"), 1) }},
		{"tmpfile", ioTmpfile},
		{"type", ioType},
		{"write", func(L *lua.LState) int { return writeValues(L, defaultFile(L, s.defaultOutput, "output"), 1) }},
	})
	s.stdin = &file{source: s.Stdin}
	s.defaultInput, s.defaultOutput = s.newHandle(L, s.stdin), s.newHandle(L, &file{sink: s.Stdout})
	s.standardInput, s.standardOutput = s.defaultInput, s.defaultOutput
	library.RawSetString("stdin", s.defaultInput)
	library.RawSetString("stdout", s.defaultOutput)
	library.RawSetString("stderr", s.newHandle(L, &file{sink: s.Stderr}))
}

func (s *state) newHandle(L *lua.LState, f *file) *lua.LUserData {
	if f.release != nil {
		s.opened[weak.Make(f)] = true
		if f.sink != nil {
			f.writer = bufio.NewWriter(f.sink)
		}
	}
	return &lua.LUserData{Value: f, Env: L.Env, Metatable: s.fileMetatable}
}

func asFile(value lua.LValue) *file {
	handle, ok := value.(*lua.LUserData)
	if !ok {
		return nil
	}
	f, _ := handle.Value.(*file)
	return f
}

func checkFile(L *lua.LState) *file {
	f := asFile(L.Get(1))
	if f == nil {
		typeError(L, 1, "FILE*")
	} else if f.closed {
		fail(L, "attempt to use a closed file")
	}
	return f
}

func defaultFile(L *lua.LState, handle *lua.LUserData, role string) *file {
	f := asFile(handle)
	if f.closed {
		fail(L, "standard %s file is closed", role)
	}
	return f
}

var openFlags = map[byte]int{'r': 0, 'w': os.O_CREATE | os.O_TRUNC, 'a': os.O_CREATE | os.O_APPEND}

func (s *state) openFile(L *lua.LState, name, mode string) (*lua.LUserData, error) {
	flags, ok := openFlags[byteAt(mode, 0)]
	if !ok {
		return nil, syscall.EINVAL
	}
	update := strings.Contains(mode, "+")
	if update {
		flags |= os.O_RDWR
	} else if mode[0] != 'r' {
		flags |= os.O_WRONLY
	}
	s.flushFiles() // in place of the garbage collector that closes dropped files in Lua 5.1
	disk, err := os.OpenFile(name, flags, 0o666)
	if err != nil {
		return nil, err
	}
	f := &file{name: name, disk: disk, release: disk.Close}
	if update || mode[0] == 'r' {
		f.source = disk
	}
	if update || mode[0] != 'r' {
		f.sink = disk
	}
	return s.newHandle(L, f), nil
}

// openArgument opens the file that the first argument names, or raises.
func openArgument(L *lua.LState, mode string) *lua.LUserData {
	name := checkString(L, 1)
	handle, err := stateOf(L).openFile(L, name, mode)
	if err != nil {
		argError(L, 1, name+": "+systemMessage(err))
	}
	return handle
}

func ioOpen(L *lua.LState) int {
	name := checkString(L, 1)
	handle, err := stateOf(L).openFile(L, name, optString(L, 2, "r"))
	if err != nil {
		return pushStatus(L, name, err)
	}
	return push(L, handle)
}

func ioTmpfile(L *lua.LState) int {
	disk, err := os.CreateTemp("", "lua_")
	if err != nil {
		return pushStatus(L, "", err)
	}
	release := disk.Close
	if os.Remove(disk.Name()) != nil { // Windows keeps an open file
		release = func() error { return cmp.Or(disk.Close(), os.Remove(disk.Name())) }
	}
	return push(L, stateOf(L).newHandle(L, &file{name: disk.Name(), source: disk, sink: disk, disk: disk, release: release}))
}

func ioPopen(L *lua.LState) int {
	s, line := stateOf(L), checkString(L, 1)
	command, f := s.command(line), &file{name: line}
	var pipe io.Closer
	var err error
	switch optString(L, 2, "r") {
	case "r":
		command.Stdout = nil
		reader, pipeErr := command.StdoutPipe()
		f.source, pipe, err = reader, reader, pipeErr
	case "w":
		command.Stdin = nil
		writer, pipeErr := command.StdinPipe()
		f.sink, pipe, err = writer, writer, pipeErr
	default:
		err = syscall.EINVAL
	}
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return pushStatus(L, line, err)
	}
	f.release = func() error {
		err := pipe.Close()
		_ = command.Wait() // Lua 5.1 does not report the command's status
		return err
	}
	return push(L, s.newHandle(L, f))
}

func ioClose(L *lua.LState) int {
	s := stateOf(L)
	if L.GetTop() == 0 {
		L.Push(s.defaultOutput)
	}
	return pushStatus(L, "", s.close(checkFile(L)))
}

func redirect(L *lua.LState, current **lua.LUserData, mode string) int {
	if lua.LVCanConvToString(L.Get(1)) {
		*current = openArgument(L, mode)
	} else if L.Get(1) != lua.LNil {
		checkFile(L)
		*current = L.Get(1).(*lua.LUserData)
	}
	return push(L, *current)
}

func ioLines(L *lua.LState) int {
	if L.Get(1) == lua.LNil {
		return pushLines(L, defaultFile(L, stateOf(L).defaultInput, "input"), false)
	}
	return pushLines(L, asFile(openArgument(L, "r")), true)
}

func pushLines(L *lua.LState, f *file, closeAtEnd bool) int {
	return push(L, L.NewFunction(func(L *lua.LState) int {
		if f.closed {
			fail(L, "file is already closed")
		}
		L.SetTop(0)
		L.Push(lua.LString("*l"))
		line, err := f.read(L, 1)
		if err == nil && line == lua.LNil && closeAtEnd {
			err = stateOf(L).close(f)
		}
		if err != nil {
			fail(L, "%s", systemMessage(err))
		}
		if line == lua.LNil {
			return 0
		}
		return push(L, line)
	}))
}

func ioType(L *lua.LState) int {
	switch f := asFile(checkAny(L, 1)); {
	case f == nil:
		return push(L, lua.LNil)
	case f.closed:
		return pushString(L, "closed file")
	}
	return pushString(L, "file")
}

func readFormats(L *lua.LState, f *file, first int) int {
	if L.GetTop() < first {
		L.Push(lua.LString("*l"))
	}
	last := L.GetTop()
	for n := first; n <= last; n++ {
		value, err := f.read(L, n)
		if err != nil {
			return pushStatus(L, "", err)
		}
		if L.Push(value); value == lua.LNil {
			break
		}
	}
	return L.GetTop() - last
}

func writeValues(L *lua.LState, f *file, first int) int {
	pieces := make([]string, 0, 8)
	for n := first; n <= L.GetTop(); n++ {
		pieces = append(pieces, checkString(L, n))
	}
	return pushStatus(L, "", stateOf(L).write(f, strings.Join(pieces, "")))
}

func fileSeek(L *lua.LState) int {
	f := checkFile(L)
	whence, offset := checkOption(L, 2, "cur", "set", "cur", "end"), optInt(L, 3, 0)
	if f.disk == nil {
		return pushStatus(L, "", syscall.ESPIPE)
	}
	if err := cmp.Or(f.flush(), f.dropReadAhead()); err != nil {
		return pushStatus(L, "", err)
	}
	position, err := f.disk.Seek(int64(offset), whence)
	if err != nil {
		return pushStatus(L, "", err)
	}
	return pushNumber(L, float64(position))
}

func fileSetvbuf(L *lua.LState) int {
	f := checkFile(L)
	f.eager = checkOption(L, 2, "", "full", "line", "no") != 0
	return pushStatus(L, "", f.flush())
}

func fileTostring(L *lua.LState) int {
	f := asFile(L.Get(1))
	if f == nil || f.closed {
		return pushString(L, "file (closed)")
	}
	return pushString(L, fmt.Sprintf("file (%p)", f))
}
