// Package npz writes and reads NumPy's archives of arrays, as far as rpslua uses them: 64-bit
// numbers, lists of text, and plain files. Reading checks every declared size before it allocates.
package npz

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrTooLarge reports a member that is larger than the reader may take.
var ErrTooLarge = errors.New("does not fit in memory; raise --max-memory")

const magic = "\x93NUMPY"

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
			_, _ = b.Write(binary.LittleEndian.AppendUint64(b.AvailableBuffer(), math.Float64bits(x)))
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

// The ways in which a file is no archive.
var (
	ErrForeign   = errors.New("it is not an .npz archive")
	ErrTruncated = errors.New("it is cut short, as by an interrupted copy or a full disk")
	ErrMissing   = errors.New("an entry is missing")
)

// Reader gives the entries of an archive.
type Reader struct {
	entries map[string]*zip.File
	// budget is the number of bytes that may still be read.
	budget int64
}

// NewReader opens an archive, of which at most limit bytes will be read.
func NewReader(file io.ReaderAt, size, limit int64) (*Reader, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		start := make([]byte, min(size, 4))
		if _, failure := file.ReadAt(start, 0); failure != nil && size > 0 {
			return nil, failure
		} else if strings.HasPrefix("PK\x03\x04", string(start)) {
			return nil, ErrTruncated
		}
		return nil, ErrForeign
	}
	r := &Reader{map[string]*zip.File{}, limit}
	for _, entry := range archive.File {
		// Deflate shrinks by a factor of 1032 at most.
		if entry.CompressedSize64 > uint64(size) || entry.UncompressedSize64/1100 > entry.CompressedSize64 ||
			entry.Method == zip.Store && entry.UncompressedSize64 != entry.CompressedSize64 {
			return nil, fmt.Errorf("%s declares a size that the file cannot hold", entry.Name)
		}
		r.entries[entry.Name] = entry
	}
	return r, nil
}

// read passes an entry and its size to a function, and then checks its checksum.
func (r *Reader) read(name string, use func(r io.Reader, size int64) error) error {
	entry := r.entries[name]
	if entry == nil {
		return fmt.Errorf("%w: %s", ErrMissing, name)
	}
	size := int64(entry.UncompressedSize64)
	if r.budget -= size; r.budget < 0 {
		return fmt.Errorf("%s, of %.3g GB, %w", name, float64(size)/1e9, ErrTooLarge)
	}
	content, err := entry.Open()
	if err == nil {
		if err = use(content, size); err == nil {
			_, err = io.Copy(io.Discard, content)
		}
		err = errors.Join(err, content.Close())
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// File gives a plain file, or the array of one string that numpy.savez makes of it.
func (r *Reader) File(name string) (data []byte, err error) {
	if r.entries[name] != nil {
		err = r.read(name, func(content io.Reader, _ int64) (err error) {
			data, err = io.ReadAll(content)
			return err
		})
		return data, err
	}
	err = r.readArray(name, func(h layout, content io.Reader) (err error) {
		if h.kind != "|S" && h.kind != "<U" || h.shape != nil {
			return errors.New("it is not one string")
		}
		if data, err = io.ReadAll(content); h.kind == "<U" && err == nil {
			data, err = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder().Bytes(data)
		}
		return err
	})
	return data, err
}

// layout describes an array.
type layout struct {
	// kind and width make up the dtype, as in "<f" and 8.
	kind  string
	width int
	// fortran is set if the first index changes fastest.
	fortran bool
	shape   []int
	count   int
}

var (
	headerText = regexp.MustCompile(`'descr':\s*'([<>|][a-zA-Z])(\d{1,9})',\s*'fortran_order':\s*(True|False),\s*'shape':\s*\(([\d,\s]*)\)`)
	errHeader  = errors.New("it is not a plain array of the size that it declares")
)

// readArray passes an array's layout and its data to a function.
func (r *Reader) readArray(name string, use func(h layout, content io.Reader) error) error {
	return r.read(entryName(name), func(content io.Reader, size int64) error {
		start := make([]byte, len(magic)+4)
		if _, err := io.ReadFull(content, start); err != nil || string(start[:len(magic)+1]) != magic+"\x01" {
			return errHeader
		}
		text := make([]byte, binary.LittleEndian.Uint16(start[len(magic)+2:]))
		_, err := io.ReadFull(content, text)
		match := headerText.FindStringSubmatch(string(text))
		if err != nil || match == nil {
			return errHeader
		}
		h, count := layout{kind: match[1], fortran: match[3] == "True"}, 1.0
		h.width, _ = strconv.Atoi(match[2]) // it has only digits
		for side := range strings.FieldsSeq(strings.ReplaceAll(match[4], ",", " ")) {
			length, _ := strconv.Atoi(side) // too many give the largest int
			h.shape, count = append(h.shape, length), count*float64(length)
		}
		bytes := count * float64(h.width)
		if h.kind[1] == 'U' {
			bytes *= 4
		}
		if h.width == 0 || bytes != float64(size-int64(len(start)+len(text))) {
			return errHeader
		}
		h.count = int(count)
		return use(h, content)
	})
}

// Numbers gives an array of one or two dimensions, with the last index changing fastest.
// Without a shape it must be a list.
func (r *Reader) Numbers(name string, shape ...int) (values []float64, err error) {
	err = r.readArray(name, func(h layout, content io.Reader) error {
		if shape == nil {
			shape = []int{h.count}
		}
		if h.kind != "<f" || h.width != 8 {
			return fmt.Errorf(`it has the dtype %s%d; convert it with astype("<f8")`, h.kind, h.width)
		} else if !slices.Equal(h.shape, shape) {
			return fmt.Errorf("it has the shape %v, not %v", h.shape, shape)
		}
		values = make([]float64, h.count)
		for chunk := range slices.Chunk(values, 1<<13) {
			if err := binary.Read(content, binary.LittleEndian, chunk); err != nil {
				return err
			}
		}
		if h.fortran && len(shape) == 2 {
			for k, x := range slices.Clone(values) {
				values[k%shape[0]*shape[1]+k/shape[0]] = x
			}
		}
		return nil
	})
	return values, err
}
