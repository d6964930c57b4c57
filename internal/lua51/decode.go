package lua51

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/charset"
)

// prepare decodes a script. A string in a legacy encoding gets a warning, since
// nothing tells which one it is.
func prepare(L *lua.LState, source []byte, chunkName string) []byte {
	source = skipFirstLine(charset.DecodeUnicode(source), "#!")
	if !utf8.Valid(source) {
		scan := scanner{source: bytes.Clone(source), line: 1}
		_ = scan.run() // compiling reports it
		if scan.legacyLine > 0 {
			fmt.Fprintf(stateOf(L).Stderr, "warning: %s:%d: a string is not UTF-8 and is read as Windows-1252; save the script as UTF-8\n", chunkName, scan.legacyLine)
		}
	}
	return charset.Decode(source)
}

// skipFirstLine drops a shebang, but not its newline, so that lines keep their numbers.
func skipFirstLine(source []byte, prefix string) []byte {
	if !bytes.HasPrefix(source, []byte(prefix)) {
		return source
	}
	if end := bytes.IndexAny(source, "\r\n"); end >= 0 {
		return source[end:]
	}
	return nil
}

// SourceLine gives a line of a script in UTF-8, counted as errors count, or "" if there is none.
func SourceLine(source []byte, number int) string {
	s := scanner{source: charset.Decode(source), line: 1}
	for !s.done() && s.line < number {
		s.advance()
	}
	start := s.offset
	for !s.done() && !s.atNewline() {
		s.offset++
	}
	return string(s.source[start:s.offset])
}
