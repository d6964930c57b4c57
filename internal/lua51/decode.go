package lua51

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// prepare decodes a script. A string in a legacy encoding gets a warning, since
// nothing tells which one it is.
func prepare(L *lua.LState, source []byte, chunkName string) []byte {
	source = skipFirstLine(decodeUnicode(source), "#!")
	if !utf8.Valid(source) {
		scan := scanner{source: bytes.Clone(source), line: 1}
		_ = scan.run() // compiling reports it
		if scan.legacyLine > 0 {
			fmt.Fprintf(stateOf(L).Stderr, "warning: %s:%d: a string is not UTF-8 and is read as Windows-1252; save the script as UTF-8\n", chunkName, scan.legacyLine)
		}
	}
	return decode(source)
}

// decode turns a saved script into UTF-8. It takes stray bytes one by one as
// Windows-1252, which covers Latin-1, so that a comment pasted in that
// encoding does not spoil the Greek letters elsewhere in the file.
func decode(source []byte) []byte {
	source = decodeUnicode(source)
	if utf8.Valid(source) {
		return source
	}
	text := make([]byte, 0, len(source))
	for len(source) > 0 {
		letter, size := utf8.DecodeRune(source)
		if letter == utf8.RuneError && size == 1 {
			letter = charmap.Windows1252.DecodeByte(source[0])
		}
		text, source = utf8.AppendRune(text, letter), source[size:]
	}
	return text
}

// decodeUnicode undoes UTF-16, UTF-32 and byte-order marks, and keeps other bytes.
func decodeUnicode(source []byte) []byte {
	if wide := wideEncoding(source); wide != nil {
		if text, err := wide.NewDecoder().Bytes(source); err == nil {
			source = text
		}
	}
	return bytes.TrimLeft(source, "\ufeff")
}

// wideEncoding needs no mark, since a Lua program starts with an ASCII character.
func wideEncoding(source []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(source, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(source, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case len(source) < 2:
		return nil
	case source[0] == 0xff && source[1] == 0xfe, source[0] != 0 && source[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case source[0] == 0xfe && source[1] == 0xff, source[0] == 0 && source[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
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
	s := scanner{source: decode(source), line: 1}
	for !s.done() && s.line < number {
		s.advance()
	}
	start := s.offset
	for !s.done() && !s.atNewline() {
		s.offset++
	}
	return string(s.source[start:s.offset])
}
