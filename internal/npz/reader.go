// Package npz writes NumPy's archives of arrays, and reads those and its single arrays. The format
// is that of numpy.lib.format. Reading checks every declared size before it allocates.
package npz

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// The ways in which a file cannot be read.
var (
	ErrForeign   = errors.New("it is not an .npz archive")
	ErrTruncated = errors.New("it is cut short, as by an interrupted copy or a full disk")
	ErrTooLarge  = errors.New("does not fit in memory; raise --max-memory")
	ErrMissing   = errors.New("an entry is missing")
)

// Reader gives the entries of an archive.
type Reader struct {
	ctx     context.Context
	entries map[string]*zip.File
	names   []string // of the arrays, in order
	// budget is the number of bytes that may still be taken.
	budget int64
}

// NewReader opens an archive, whose contents may take at most limit bytes.
func NewReader(ctx context.Context, file io.ReaderAt, size, limit int64) (*Reader, error) {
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
	r := &Reader{ctx: ctx, entries: map[string]*zip.File{}, budget: limit}
	for _, entry := range archive.File {
		// Deflate shrinks by a factor of 1032 at most.
		if entry.CompressedSize64 > uint64(size) || entry.UncompressedSize64/1100 > entry.CompressedSize64 ||
			entry.Method == zip.Store && entry.UncompressedSize64 != entry.CompressedSize64 {
			return nil, fmt.Errorf("%s declares a size that the file cannot hold", entry.Name)
		}
		r.entries[entry.Name] = entry
		if name, isArray := strings.CutSuffix(entry.Name, ".npy"); isArray && !strings.HasPrefix(name, "__MACOSX/") {
			r.names = append(r.names, name)
		}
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

// spend takes from the budget.
func (r *Reader) spend(bytes float64) error {
	if bytes > float64(r.budget) {
		return fmt.Errorf("at %.3g GB it %w", bytes/1e9, ErrTooLarge)
	}
	r.budget -= int64(bytes)
	return nil
}

// Names lists the arrays, in the order in which they were saved.
func (r *Reader) Names() []string { return r.names }

// Has reports whether there is a plain file of some name, or an array that numpy.savez has made of it.
func (r *Reader) Has(name string) bool {
	return r.entries[name] != nil || r.entries[entryName(name)] != nil
}

// File gives a plain file, or the array of one string that numpy.savez makes of it.
func (r *Reader) File(name string) (data []byte, err error) {
	if r.entries[name] != nil {
		err = r.read(name, func(content io.Reader, size int64) error {
			if err := r.spend(float64(size)); err != nil {
				return err
			}
			data, err = io.ReadAll(content)
			return err
		})
		return data, err
	}
	a, err := r.Array(name)
	if err != nil {
		return nil, err
	} else if len(a.Shape) > 0 || a.Texts == nil {
		return nil, fmt.Errorf("%s is not one string", name)
	}
	return []byte(a.Texts[0]), nil
}

// Array gives one of the arrays that Names lists.
func (r *Reader) Array(name string) (a Array, err error) {
	err = r.read(name+".npy", func(content io.Reader, size int64) error {
		a, err = r.array(content, size)
		return err
	})
	return a, err
}

// ReadArray reads a .npy file of some size, whose values may take at most limit bytes.
func ReadArray(ctx context.Context, file io.Reader, size, limit int64) (Array, error) {
	return (&Reader{ctx: ctx, budget: limit}).array(file, size)
}

func (r *Reader) array(content io.Reader, size int64) (Array, error) {
	h, err := readHeader(content, size)
	if err != nil {
		return Array{}, err
	}
	if err := r.spend(h.nestedBytes()); err != nil {
		return Array{}, err
	}
	return h.decode(r.ctx, content, true)
}

// Numbers gives an array of 64-bit numbers, with the last index changing fastest. Without a shape it must be a list.
func (r *Reader) Numbers(name string, shape ...int) (values []float64, err error) {
	err = r.read(entryName(name), func(content io.Reader, size int64) error {
		h, err := readHeader(content, size)
		if err != nil {
			return err
		}
		if shape == nil {
			shape = []int{h.count}
		}
		if dtype := h.fields[0].dtype; h.structured || dtype.kind != 'f' || dtype.size != 8 {
			return fmt.Errorf(`it has the dtype %s; convert it with astype("<f8")`, dtype.text)
		} else if !slices.Equal(h.shape, shape) {
			return fmt.Errorf("it has the shape %v, not %v", h.shape, shape)
		}
		if err := r.spend(float64(size)); err != nil {
			return err
		}
		a, err := h.decode(r.ctx, content, false)
		values = a.Numbers
		return err
	})
	return values, err
}
