package luabind

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"

	"github.com/rpslua/rpslua/internal/charset"
	"github.com/rpslua/rpslua/internal/npz"
)

// maxTextSize bounds a text file, whose table takes several times as much memory.
const maxTextSize = 256 << 20

// dataFile is a user's file or pipe, of which the start has been read.
type dataFile struct {
	*os.File
	start []byte
	size  int64 // −1 for a pipe
}

// readFile gives what a function makes of a file, and raises any error with the file's name.
func readFile[T any](c *call, path string, read func(ctx context.Context, file *dataFile) (T, error)) T {
	return await(c, "reading "+path, func(ctx context.Context) (result T, _ error) {
		file, err := openData(path)
		if err == nil {
			defer file.Close() //nolint:errcheck // it is only read
			defer context.AfterFunc(ctx, func() { _ = file.Close() })()
			result, err = read(ctx, file)
		}
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			return result, fmt.Errorf("cannot read %s: %w; give the path of a file, from the current folder", path,
				failure.Err)
		} else if err != nil {
			return result, fmt.Errorf("%s: %w", path, err)
		}
		return result, nil
	})
}

func openData(path string) (*dataFile, error) {
	opened, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	file := &dataFile{File: opened, size: -1}
	info, err := opened.Stat()
	if err == nil && info.Mode().IsRegular() {
		file.size = info.Size()
	}
	const signatureLength = 16
	file.start, err = io.ReadAll(io.LimitReader(opened, signatureLength))
	if err != nil {
		return nil, errors.Join(err, opened.Close())
	}
	return file, nil
}

func (f *dataFile) holdsArrays() bool {
	return npz.IsArray(f.start) || bytes.HasPrefix(f.start, []byte("PK\x03\x04")) ||
		bytes.HasPrefix(f.start, []byte("PK\x05\x06"))
}

var errTooLong = fmt.Errorf("it is larger than %d MiB, which is the limit; split it, or save it as .npy", maxTextSize>>20)

// contents reads the whole file, into no more memory than it needs.
func (f *dataFile) contents(ctx context.Context) ([]byte, error) {
	if f.size > maxTextSize {
		return nil, errTooLong
	}
	const step = 1 << 20
	data := bytes.NewBuffer(make([]byte, 0, max(f.size, 0)+bytes.MinRead))
	data.Write(f.start)
	for data.Len() <= maxTextSize {
		count, err := data.ReadFrom(io.LimitReader(f.File, step))
		if count < step || err != nil || ctx.Err() != nil {
			return data.Bytes(), errors.Join(err, ctx.Err())
		}
	}
	return nil, errTooLong
}

// seekable gives the whole file and its size. A pipe is kept in memory.
func (f *dataFile) seekable(ctx context.Context) (*io.SectionReader, int64, error) {
	if f.size >= 0 {
		return io.NewSectionReader(f.File, 0, f.size), f.size, nil
	}
	data, err := f.contents(ctx)
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), int64(len(data)), err
}

var (
	errNoArrays = errors.New("it is an archive or a workbook without NumPy arrays; unpack it, or save a sheet as CSV")
	errPickle   = errors.New("it is a pickle, and reading one would run code; save the data with numpy.save, or as CSV")
)

// otherFormats has the signatures of what people may take for a table.
var otherFormats = map[string]error{
	"\xd0\xcf\x11\xe0": errors.New("it is a workbook; save the sheet as CSV"),
	"\x1f\x8b":         errors.New("it is compressed; unpack it with gunzip"),
	"\x89HDF":          errors.New("it is an HDF5 file; save its arrays with numpy.savez"),
	"MATLAB 5.0 MAT":   errors.New("it is MATLAB's own file; save the data with writematrix"),
	"MATLAB 7.3 MAT":   errors.New("it is MATLAB's own file; save the data with writematrix"),
	"\x80\x02":         errPickle,
	"\x80\x03":         errPickle,
	"\x80\x04":         errPickle,
	"\x80\x05":         errPickle,
	"cnumpy.":          errPickle, // protocols 0 and 1 have no signature, but these are how arrays and dictionaries begin
	"(dp0\n":           errPickle,
	"(lp0\n":           errPickle,
}

// frugal counts the reads, in all states, that want the collector to run often.
var frugal struct {
	sync.Mutex
	reads, usualPercent int
}

// collectOften keeps garbage to a quarter of the heap, which may otherwise grow fivefold between collections.
// Its end frees the text, so that Lua's lists can take that memory.
func collectOften() (end func()) {
	frugal.Lock()
	defer frugal.Unlock()
	if frugal.reads == 0 {
		frugal.usualPercent = debug.SetGCPercent(25)
	}
	frugal.reads++
	return func() {
		runtime.GC()
		frugal.Lock()
		defer frugal.Unlock()
		frugal.reads--
		if frugal.reads == 0 {
			debug.SetGCPercent(frugal.usualPercent)
		}
	}
}

// asString makes no copy, so the bytes must never change again.
func asString(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

// decodeText gives a file in UTF-8, and reports whether its code page, which may be nil, was guessed.
func decodeText(data []byte, codePage encoding.Encoding) (text string, guessed bool, err error) {
	for signature, refusal := range otherFormats {
		if bytes.HasPrefix(data, []byte(signature)) {
			return "", false, refusal
		}
	}
	if codePage != nil {
		data, err = codePage.NewDecoder().Bytes(data)
		if err != nil {
			return "", false, err
		}
	}
	data = charset.DecodeUnicode(data)
	if zero := bytes.IndexByte(data, 0); zero >= 0 {
		return "", false, fmt.Errorf("it is not text, or is damaged: line %d has a zero byte; save the table as CSV",
			1+bytes.Count(data[:zero], []byte("\n")))
	}
	return asString(charset.Decode(data)), !utf8.Valid(data), nil
}
