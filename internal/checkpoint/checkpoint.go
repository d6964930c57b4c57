// Package checkpoint keeps the record of long work, which says what the work is and how far it has come.
// docs/saving.md describes the format.
package checkpoint

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/atomicfile"
	"github.com/rpslua/rpslua/internal/literal"
)

const (
	formatName = "rpslua checkpoint"
	// version 1 is that of release 0.1.0, which did not state it.
	version = 2
	// maxSize is far more than any notes need.
	maxSize = 64 << 20
)

// Record is the text file of a checkpoint.
type Record struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Slot is the number of the frame's file, 1 or 2, and Time that of the frame.
	Slot int     `json:"slot"`
	Time float64 `json:"t"`
	// Settings has the options that decide the result, and Start describes the frame from which the work began.
	Settings map[string]float64 `json:"settings"`
	Start    Fingerprint        `json:"start"`
	// Notes are the work's own, as a literal.
	Notes string `json:"notes"`
	// Summary is all that version 1 has in place of Time, Settings and Start.
	Summary string `json:"-"`
}

// Write replaces the file. Its second line is the checksum of the first.
func (r Record) Write(ctx context.Context, path string) error {
	r.Format, r.Version = formatName, version
	line, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%s\n%s\n", line, checksum(line))
		return err
	})
}

func checksum(line []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(line)) }

var errForeign = errors.New("it is no checkpoint, or is damaged; delete it, or use another name")

// Read gives the record in a file of any version, and its notes. It runs no code.
func Read(L *lua.LState, path string) (*Record, *lua.LTable, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	text, err := io.ReadAll(io.LimitReader(file, maxSize))
	if err != nil {
		return nil, nil, err
	}
	text = bytes.TrimSpace(bytes.TrimPrefix(text, []byte("\ufeff")))
	if bytes.HasPrefix(text, []byte("{[")) {
		return readVersion1(L, string(text))
	}
	line, sum, _ := bytes.Cut(text, []byte("\n"))
	line = bytes.TrimSpace(line)
	var r Record
	err = json.Unmarshal(line, &r) // which fills in what it can
	if r.Format == formatName && r.Version > version {
		return nil, nil, fmt.Errorf("it is in version %d of the format, and this rpslua reads up to version %d; "+
			"upgrade rpslua",
			r.Version, version)
	}
	notes := L.NewTable()
	if err != nil || r.Format != formatName || string(sum) != checksum(line) || r.Slot != 1 && r.Slot != 2 ||
		literal.NewReader(L).ReadInto(notes, r.Notes) != nil {
		return nil, nil, errForeign
	}
	return &r, notes, nil
}

func readVersion1(L *lua.LState, text string) (*Record, *lua.LTable, error) {
	table, err := literal.NewReader(L).ReadConstructor(text)
	if err != nil {
		return nil, nil, errForeign
	}
	slot, _ := table.RawGetString("slot").(lua.LNumber)
	summary, _ := table.RawGetString("work").(lua.LString)
	notes, _ := table.RawGetString("notes").(*lua.LTable)
	if slot != 1 && slot != 2 || summary == "" || notes == nil {
		return nil, nil, errForeign
	}
	return &Record{Format: formatName, Version: 1, Slot: int(slot), Summary: string(summary)}, notes, nil
}
