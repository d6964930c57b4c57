package lua51

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"weak"

	lua "github.com/yuin/gopher-lua"
)

// file is the value of Lua's file handles.
type file struct {
	name    string
	source  io.Reader    // nil unless open for reading
	sink    io.Writer    // nil unless open for writing
	disk    *os.File     // nil unless it can seek
	release func() error // nil for the standard streams
	reader  *bufio.Reader
	writer  *bufio.Writer // nil if writes go straight out
	eager   bool          // flush after every write
	closed  bool
}

// streams are a state's files. Go closes one that Lua drops, so only those
// with unwritten data are kept alive.
type streams struct {
	stdin                         *file
	defaultInput, defaultOutput   *lua.LUserData
	standardInput, standardOutput *lua.LUserData
	fileMetatable                 *lua.LTable
	opened                        map[weak.Pointer[file]]bool
	unflushed                     map[*file]bool
}

func (f *file) input() *bufio.Reader {
	if f.reader == nil {
		f.reader = bufio.NewReader(f.source)
	}
	return f.reader
}

func (f *file) flush() error {
	if f.writer == nil {
		return nil
	}
	return f.writer.Flush()
}

// dropReadAhead moves the file's position back to where Lua has read to.
func (f *file) dropReadAhead() error {
	if f.disk == nil || f.reader == nil || f.reader.Buffered() == 0 {
		return nil
	}
	_, err := f.disk.Seek(-int64(f.reader.Buffered()), io.SeekCurrent)
	f.reader.Reset(f.source)
	return err
}

func (s *streams) write(f *file, text string) error {
	if f.sink == nil {
		return syscall.EBADF
	}
	if f.writer == nil {
		_, err := io.WriteString(f.sink, text)
		return err
	}
	if err := f.dropReadAhead(); err != nil {
		return err
	}
	if f.writer.Buffered() == 0 {
		s.unflushed[f] = true
	}
	if _, err := f.writer.WriteString(text); err != nil || !f.eager {
		return err
	}
	return f.flush()
}

func (s *streams) close(f *file) error {
	if f.release == nil {
		return errors.New("cannot close standard file")
	}
	f.closed = true
	delete(s.unflushed, f)
	delete(s.opened, weak.Make(f))
	return cmp.Or(f.flush(), f.release())
}

// flushFiles writes out what is buffered. A file that fails keeps its error for its close.
func (s *streams) flushFiles() {
	for f := range s.unflushed {
		if f.flush() == nil {
			delete(s.unflushed, f)
		}
	}
}

// CloseFiles flushes and closes the files that Lua left open.
func CloseFiles(L *lua.LState) error {
	s := stateOf(L)
	var failures []error
	for pointer := range s.opened {
		if f := pointer.Value(); f != nil {
			if err := s.close(f); err != nil {
				failures = append(failures, fmt.Errorf("cannot write %s: %s", f.name, systemMessage(err)))
			}
		}
	}
	return errors.Join(failures...)
}

// read returns nil at the end of the file, or for what is not a number.
func (f *file) read(L *lua.LState, n int) (lua.LValue, error) {
	if f.source == nil {
		return nil, syscall.EBADF
	}
	if err := f.flush(); err != nil {
		return nil, err
	}
	if L.Get(n).Type() == lua.LTNumber {
		return f.readBytes(checkInt(L, n))
	}
	format, _ := L.Get(n).(lua.LString)
	if byteAt(string(format), 0) != '*' {
		argError(L, n, "invalid option")
	}
	switch byteAt(string(format), 1) {
	case 'l':
		return f.readLine()
	case 'n':
		return f.readNumber(), nil
	case 'a':
		text, err := io.ReadAll(f.input())
		return lua.LString(text), err
	}
	argError(L, n, "invalid format")
	return nil, nil
}

func (f *file) readLine() (lua.LValue, error) {
	line, err := f.input().ReadString('\n')
	if line == "" {
		return lua.LNil, ignoreEOF(err)
	}
	return lua.LString(strings.TrimSuffix(line, "\n")), ignoreEOF(err)
}

func (f *file) readBytes(count int) (lua.LValue, error) {
	if _, err := f.input().Peek(1); err != nil {
		return lua.LNil, ignoreEOF(err)
	}
	var text strings.Builder
	_, err := io.CopyN(&text, f.input(), int64(count))
	return lua.LString(text.String()), ignoreEOF(err)
}

// readNumber takes the longest run that can start a number, as scanf does.
func (f *file) readNumber() lua.LValue {
	var text []byte
	take := func(choices string) bool {
		next, _ := f.input().Peek(1)
		if len(next) == 0 || strings.IndexByte(choices, next[0]) < 0 {
			return false
		}
		text = append(text, next[0])
		_, _ = f.input().Discard(1) // the byte is buffered
		return true
	}
	takeAll := func(choices string) {
		for take(choices) {
		}
	}
	takeAll(whitespace)
	take("+-")
	digits, exponent := "0123456789", "eE"
	switch {
	case take("iI"):
		_ = take("nN") && take("fF") && take("iI") && take("nN") && take("iI") && take("tT") && take("yY")
	case take("nN"):
		_ = take("aA") && take("nN")
	default:
		if take("0") && take("xX") {
			digits, exponent = "0123456789abcdefABCDEF", "pP"
		}
		takeAll(digits)
		take(".")
		takeAll(digits)
		if _, ok := parseNumber(string(text)); ok && take(exponent) {
			take("+-")
			takeAll("0123456789")
		}
	}
	if x, ok := parseNumber(string(text)); ok {
		return lua.LNumber(x)
	}
	return lua.LNil
}

func ignoreEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// systemMessage words err as C's strerror does.
func systemMessage(err error) string {
	if code, ok := errors.AsType[syscall.Errno](err); ok {
		text := code.Error()
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return err.Error()
}

// pushStatus gives true, or nil, a message and the error's number.
func pushStatus(L *lua.LState, name string, err error) int {
	if err == nil {
		return push(L, lua.LTrue)
	}
	message := systemMessage(err)
	if name != "" {
		message = name + ": " + message
	}
	code, _ := errors.AsType[syscall.Errno](err)
	return push(L, lua.LNil, lua.LString(message), lua.LNumber(code))
}
