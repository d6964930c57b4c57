package npz

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

func written(t *testing.T, fill func(*Writer)) []byte {
	t.Helper()
	var file bytes.Buffer
	w := NewWriter(&file)
	fill(w)
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// zipped makes a compressed archive of one entry, as numpy.savez_compressed does.
func zipped(t *testing.T, name string, content []byte) []byte {
	t.Helper()
	return written(t, func(w *Writer) { w.File(name, content) })
}

func opened(t *testing.T, file []byte, limit int64) *Reader {
	t.Helper()
	r, err := NewReader(t.Context(), bytes.NewReader(file), int64(len(file)), limit)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestArraysAreWrittenInNumPysFormat(t *testing.T) {
	file := written(t, func(w *Writer) {
		w.Numbers("x", []float64{1, -2.5}, 2, 1)
		w.Texts("names", []string{"λ", "ab"})
	})
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	// The values begin at a multiple of 64 bytes: here after 10 of preamble and 118 of header.
	start := func(header string) string {
		return "\x93NUMPY\x01\x00\x76\x00" + header + strings.Repeat(" ", 117-len(header)) + "\n"
	}
	for name, want := range map[string]string{
		"x.npy": start("{'descr': '<f8', 'fortran_order': False, 'shape': (2,1,), }") +
			"\x00\x00\x00\x00\x00\x00\xf0\x3f\x00\x00\x00\x00\x00\x00\x04\xc0",
		"names.npy": start("{'descr': '<U2', 'fortran_order': False, 'shape': (2,), }") +
			"\xbb\x03\x00\x00\x00\x00\x00\x00a\x00\x00\x00b\x00\x00\x00",
	} {
		entry, err := archive.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(entry); err != nil || string(got) != want || !IsArray(got) {
			t.Errorf("%s is %q, %v; want %q", name, got, err, want)
		}
	}
	for _, entry := range archive.File {
		if entry.Modified.Year() != 2000 {
			t.Errorf("%s is dated %v, so equal results are not equal files", entry.Name, entry.Modified)
		}
	}
}

func TestArchiveReadsBackToTheLastBit(t *testing.T) {
	values := []float64{math.Pi, math.Copysign(0, -1), math.SmallestNonzeroFloat64, math.Inf(-1), math.NaN()}
	for i := range chunkSize / 4 { // more than is read at once
		values = append(values, 1/float64(i+1))
	}
	r := opened(t, written(t, func(w *Writer) {
		w.Numbers("values", values)
		w.File("record.json", []byte("{}"))
		w.Texts("labels", []string{"", "fold", "λ"})
		w.Numbers("empty", nil)
	}), 1<<20)
	if want := []string{"values", "labels", "empty"}; !slices.Equal(r.Names(), want) {
		t.Errorf("the names are %q, want %q", r.Names(), want)
	}
	sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	if got, err := r.Numbers("values"); err != nil || !slices.EqualFunc(got, values, sameBits) {
		t.Errorf("the values differ: %v", err)
	}
	for name, want := range map[string]string{"labels": `["" "fold" "λ"]`, "empty": "[]"} {
		if a, err := r.Array(name); err != nil || show(a) != want {
			t.Errorf("%s is %s, %v", name, show(a), err)
		}
	}
	if text, err := r.File("record.json"); err != nil || string(text) != "{}" {
		t.Errorf("the record is %q, %v", text, err)
	}
}

func TestNumbersComeByRowsAndArraysByColumns(t *testing.T) {
	byRows := []float64{1, 2, 3, 4, 5, 6}
	for order, file := range map[string][]byte{
		"C": written(t, func(w *Writer) { w.Numbers("m", byRows, 2, 3) }),
		"Fortran": zipped(t, "m.npy", npy(1, "'>f8'", "True", "2, 3",
			"3ff0000000000000 4010000000000000 4000000000000000 4014000000000000 4008000000000000 4018000000000000")),
	} {
		r := opened(t, file, 1<<20)
		if got, err := r.Numbers("m", 2, 3); err != nil || !slices.Equal(got, byRows) {
			t.Errorf("%s: the numbers are %v, %v", order, got, err)
		}
		if a, err := r.Array("m"); err != nil || show(a) != "[1 4 2 5 3 6]" || !slices.Equal(a.Shape, []int{2, 3}) {
			t.Errorf("%s: the array is %+v, %v", order, a, err)
		}
	}
}

func TestNamesMakeNoFoldersAndTheFirstArrayKeepsItsName(t *testing.T) {
	r := opened(t, written(t, func(w *Writer) {
		w.Numbers("du/dt", []float64{1})
		if w.Free(`du\dt`) || !w.Free("u") {
			t.Error("Free does not know which names are taken")
		}
		w.Numbers("du_dt", []float64{2})
	}), 1<<20)
	got, err := r.Numbers("du/dt")
	if err != nil || !slices.Equal(got, []float64{1}) || !slices.Equal(r.Names(), []string{"du_dt"}) {
		t.Errorf("got %v in %q, %v", got, r.Names(), err)
	}
}

func TestFileMayHaveBecomeAnArrayOfOneString(t *testing.T) {
	r := opened(t, zipped(t, "record.json.npy", npy(1, "'|S2'", "False", "", "7b7d")), 1<<20)
	if text, err := r.File("record.json"); err != nil || string(text) != "{}" {
		t.Errorf("got %q, %v", text, err)
	}
	if !r.Has("record.json") || r.Has("record") {
		t.Error("Has does not know which files there are")
	}
}

func TestOtherFilesAreToldFromTruncatedArchives(t *testing.T) {
	whole := zipped(t, "a", []byte("text"))
	for file, want := range map[string]error{
		"t,x\n0,1\n": ErrForeign, "": ErrTruncated, "PK": ErrTruncated, string(whole[:len(whole)-1]): ErrTruncated,
	} {
		if _, err := NewReader(t.Context(), strings.NewReader(file), int64(len(file)), 1<<20); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", file, err, want)
		}
	}
}

func TestEntriesThatAreNotAsAskedAreRefused(t *testing.T) {
	file := written(t, func(w *Writer) {
		w.Numbers("matrix", make([]float64, 6), 2, 3)
		w.Texts("labels", []string{"a"})
		w.Numbers("damaged", []float64{math.Float64frombits(0x4141414141414141)})
	})
	r := opened(t, bytes.Replace(file, []byte("AAAAAAAA"), []byte("AAAABAAA"), 1), 1<<20)
	for name, want := range map[string]string{
		"matrix":  "matrix.npy: it has the shape [2 3], not [6]",
		"labels":  "it has the dtype <U1",
		"damaged": zip.ErrChecksum.Error(),
		"absent":  ErrMissing.Error(),
	} {
		if _, err := r.Numbers(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	if _, err := r.File("labels"); err == nil || !strings.Contains(err.Error(), "not one string") {
		t.Errorf("a list as a file: got %v", err)
	}
}

func TestLimitCountsAllThatIsRead(t *testing.T) {
	r := opened(t, written(t, func(w *Writer) {
		w.Numbers("x", make([]float64, 1000))
		w.File("text", make([]byte, 8000))
	}), 12_000)
	if _, err := r.Numbers("x"); err != nil {
		t.Fatal(err)
	}
	if _, err := r.File("text"); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestCloseReportsAFailedWrite(t *testing.T) {
	for _, count := range []int{1, 100_000} { // within the buffers, and beyond them
		w := NewWriter(fullDisk{})
		w.Numbers("x", make([]float64, count))
		if err := w.Close(); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("with %d numbers: got %v", count, err)
		}
	}
}
