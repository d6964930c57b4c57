// Package charset turns text into UTF-8 from the encodings in which people save it.
package charset

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode turns a saved text into UTF-8. It takes stray bytes one by one as
// Windows-1252, which covers Latin-1, so that a comment pasted in that
// encoding does not spoil the Greek letters elsewhere in the file.
func Decode(source []byte) []byte {
	source = DecodeUnicode(source)
	if utf8.Valid(source) {
		return source
	}
	size := len(source)
	for _, b := range source {
		if b >= utf8.RuneSelf {
			size += 2 // at most, if it is a stray one
		}
	}
	text := make([]byte, 0, size)
	for len(source) > 0 {
		letter, size := utf8.DecodeRune(source)
		if letter == utf8.RuneError && size == 1 {
			letter = charmap.Windows1252.DecodeByte(source[0])
		}
		text, source = utf8.AppendRune(text, letter), source[size:]
	}
	return text
}

// DecodeUnicode undoes UTF-16, UTF-32 and byte-order marks, and keeps other bytes.
func DecodeUnicode(source []byte) []byte {
	if wide := wideEncoding(source); wide != nil {
		if text, err := wide.NewDecoder().Bytes(source); err == nil {
			source = text
		}
	}
	return bytes.TrimLeft(source, "\ufeff")
}

// wideEncoding needs no mark if the text starts with an ASCII character.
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
