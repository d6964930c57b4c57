package npz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/rpslua/rpslua/internal/lazy"
)

const magic = "\x93NUMPY"

// IsArray recognises a .npy file by its first bytes.
func IsArray(start []byte) bool { return bytes.HasPrefix(start, []byte(magic)) }

// header describes an array.
type header struct {
	// fields has one without a name, unless the array is structured.
	fields     []field
	structured bool
	itemSize   int
	// fortran is set if the first index changes fastest.
	fortran bool
	shape   []int
	count   int
}

// field is a part of each item.
type field struct {
	name   string
	offset int
	dtype
}

const (
	// maxHeaderSize is enough for a structured array of some ten thousand fields.
	maxHeaderSize = 1 << 20
	// maxDimensions is NumPy's own limit.
	maxDimensions = 64
)

// The header is a dictionary in Python's notation.
var (
	descrEntry = lazy.Regexp(`(?s)['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[(.*)\])`)
	orderEntry = lazy.Regexp(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = lazy.Regexp(`['"]shape['"]\s*:\s*\(([\dL,\s]*)\)`) // Python 2 wrote 3L
	fieldEntry = lazy.Regexp(`^\s*\(u?(?:'([^']*)'|"([^"]*)")\s*,\s*['"]([^'"]*)['"]\s*\)\s*,?\s*`)

	errHeader = errors.New("its header is damaged; save it again with numpy.save")
	errSize   = errors.New("it does not have the size that it declares; copy it again, or save one array in each file")
)

// readHeader leaves content at the first value. The size is that of the whole file.
func readHeader(content io.Reader, size int64) (*header, error) {
	text, length, err := readHeaderText(content)
	if err != nil {
		return nil, err
	}
	descr := descrEntry().FindStringSubmatch(text)
	order := orderEntry().FindStringSubmatch(text)
	shape := shapeEntry().FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return nil, errHeader
	}
	h := &header{fortran: order[1] == "True", structured: descr[1] == ""}
	if h.structured {
		err = h.addFields(descr[2])
	} else {
		err = h.addField("", descr[1])
	}
	if err != nil {
		return nil, err
	}
	count := 1.0
	for side := range strings.FieldsFuncSeq(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		length, _ := strconv.Atoi(side) // too many digits give the largest int
		h.shape = append(h.shape, length)
		count *= float64(length)
	}
	if len(h.fields) == 0 || len(h.shape) > maxDimensions {
		return nil, errHeader
	}
	if count*float64(h.itemSize) != float64(size-length) {
		return nil, errSize
	}
	h.count = int(count)
	return h, nil
}

// readHeaderText also gives the number of bytes that it has read.
func readHeaderText(content io.Reader) (text string, length int64, _ error) {
	start := make([]byte, len(magic)+2)
	if _, err := io.ReadFull(content, start); err != nil || !IsArray(start) {
		return "", 0, errHeader
	}
	version := start[len(magic)]
	if version < 1 || version > 3 {
		return "", 0, fmt.Errorf("it is in version %d of NumPy's format, and 1 to 3 are known; upgrade rpslua", version)
	}
	var declared [4]byte
	width := len(declared)
	if version == 1 {
		width = 2
	}
	_, err := io.ReadFull(content, declared[:width])
	size := binary.LittleEndian.Uint32(declared[:])
	if err != nil || size > maxHeaderSize {
		return "", 0, errHeader
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(content, data); err != nil {
		return "", 0, errSize
	}
	if version < 3 {
		data, err = charmap.ISO8859_1.NewDecoder().Bytes(data)
	}
	return string(data), int64(len(start)+width) + int64(size), err
}

func (h *header) addFields(list string) error {
	for list != "" {
		match := fieldEntry().FindStringSubmatch(list)
		if match == nil {
			return errors.New("its fields are nested, or are arrays themselves; " +
				"save each under its own name with numpy.savez")
		}
		if err := h.addField(match[1]+match[2], match[3]); err != nil {
			return err
		}
		list = list[len(match[0]):]
	}
	return nil
}

func (h *header) addField(name, descr string) error {
	t, err := parseDtype(descr)
	isPadding := h.structured && name == "" && t.kind == 'V'
	if err != nil && !isPadding {
		return err
	}
	if !isPadding {
		h.fields = append(h.fields, field{name, h.itemSize, t})
	}
	h.itemSize += t.size
	return nil
}

// nestedBytes estimates the memory of the array as nested lists in Lua. Even an empty one may have many.
func (h *header) nestedBytes() float64 {
	const valueBytes, listBytes = 24, 128
	lists, inner := 1.0, 1.0
	for axis := len(h.shape) - 1; axis > 0; axis-- {
		inner *= float64(h.shape[axis])
		lists += inner
	}
	total := 0.0
	for _, f := range h.fields {
		total += listBytes*lists + valueBytes*float64(h.count)
		if f.isText() {
			total += float64(h.count) * float64(valueBytes+f.size)
		}
	}
	return total
}
