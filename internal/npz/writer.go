package npz

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

// Writer adds entries to an archive. The first error is kept, and returned by Close.
type Writer struct {
	archive *zip.Writer
	names   map[string]bool
	err     error
}

// NewWriter begins an archive.
func NewWriter(w io.Writer) *Writer {
	return &Writer{archive: zip.NewWriter(w), names: map[string]bool{}}
}

func (w *Writer) entry(name string, method uint16, fill func(*bufio.Writer)) {
	if w.names[name] || w.err != nil {
		return
	}
	w.names[name] = true
	var entry io.Writer
	// A fixed date makes equal results equal files.
	header := &zip.FileHeader{Name: name, Method: method, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
	if entry, w.err = w.archive.CreateHeader(header); w.err == nil {
		buffer := bufio.NewWriterSize(entry, 1<<16)
		fill(buffer)
		w.err = buffer.Flush()
	}
}

// File adds a plain file.
func (w *Writer) File(name string, data []byte) {
	w.entry(name, zip.Deflate, func(b *bufio.Writer) { _, _ = b.Write(data) })
}

// entryName is that of an array. It has no slash, so that unpacking the archive makes no folder.
func entryName(name string) string {
	return strings.NewReplacer("/", "_", `\`, "_").Replace(name) + ".npy"
}

// Free reports whether no array has a name yet.
func (w *Writer) Free(name string) bool { return !w.names[entryName(name)] }

// array adds an array, unless there is one of that name.
func (w *Writer) array(name, dtype string, shape []int, fill func(*bufio.Writer)) {
	var sides string
	for _, side := range shape {
		sides += strconv.Itoa(side) + ","
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, sides)
	header += strings.Repeat(" ", 63-(len(magic)+4+len(header))%64) + "\n"
	w.entry(entryName(name), zip.Store, func(b *bufio.Writer) {
		_, _ = b.Write(append(binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(header))), header...))
		fill(b)
	})
}

// Numbers adds an array whose last index changes fastest. Without a shape it is a list.
func (w *Writer) Numbers(name string, values []float64, shape ...int) {
	if shape == nil {
		shape = []int{len(values)}
	}
	w.array(name, "<f8", shape, func(b *bufio.Writer) {
		for _, x := range values {
			if _, err := b.Write(binary.LittleEndian.AppendUint64(b.AvailableBuffer(), math.Float64bits(x))); err != nil {
				return // the flush reports it
			}
		}
	})
}

// Texts adds a list of strings.
func (w *Writer) Texts(name string, texts []string) {
	width := 1
	for _, text := range texts {
		width = max(width, len([]rune(text)))
	}
	w.array(name, fmt.Sprintf("<U%d", width), []int{len(texts)}, func(b *bufio.Writer) {
		for _, text := range texts {
			padded := make([]rune, width)
			copy(padded, []rune(text))
			_ = binary.Write(b, binary.LittleEndian, padded)
		}
	})
}

// Close ends the archive.
func (w *Writer) Close() error { return errors.Join(w.err, w.archive.Close()) }
