package npz

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"
)

// npy makes a file of a version of the format. The data are in hexadecimal.
func npy(version byte, descr, order, shape, data string) []byte {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", descr, order, shape)
	length := binary.LittleEndian.AppendUint32(nil, uint32(len(header)))
	if version == 1 {
		length = length[:2]
	}
	values, _ := hex.DecodeString(strings.ReplaceAll(data, " ", ""))
	return bytes.Join([][]byte{[]byte(magic), {version, 0}, length, []byte(header), values}, nil)
}

func list(descr, length, data string) []byte { return npy(1, "'"+descr+"'", "False", length+",", data) }

func read(file []byte) (Array, error) {
	return ReadArray(context.Background(), bytes.NewReader(file), int64(len(file)), 1<<20)
}

func show(a Array) string {
	var parts []string
	for _, field := range a.Fields {
		parts = append(parts, field.Name+show(field))
	}
	switch {
	case a.Fields != nil:
		return strings.Join(parts, " ")
	case a.Texts != nil:
		return fmt.Sprintf("%q", a.Texts)
	case a.Rounded:
		return fmt.Sprint(a.Numbers, "rounded")
	}
	return fmt.Sprint(a.Numbers)
}

var readable = map[string][]byte{
	"[1 0]":                           list("|b1", "2", "01 00"),
	"[-1 127]":                        list("|i1", "2", "ff 7f"),
	"[255 127]":                       list("|u1", "2", "ff 7f"),
	"[-2 256]":                        list(">i2", "2", "fffe 0100"),
	"[-257 1]":                        list("<i2", "2", "fffe 0100"),
	"[4.294967295e+09]":               list("<u4", "1", "ffffffff"),
	"[-3]":                            list(">i8", "1", "fffffffffffffffd"),
	"[9.007199254740992e+15]rounded":  list(">i8", "1", "0020000000000001"),
	"[1.8446744073709552e+19]rounded": list("<u8", "1", "ffffffffffffffff"),
	"[1.5 -65504 5.960464477539063e-08 +Inf NaN]": list(">f2", "5", "3e00 fbff 0001 7c00 7e00"),
	"[-2.5]":               list("<f4", "1", "000020c0"),
	"[0.1]":                list(">f8", "1", "3fb999999999999a"),
	"[-1.5 0]":             list("<f16", "2", "00000000000000c0ffbf 1234fd7f0000 00000000000000000000 1234fd7f0000"), // Intel
	"[3]":                  list("<f12", "1", "00000000000000c00040 0000"),
	"[1.5 -2]":             list("<f16", "2", "0000000000000000 000000000080ff3f 0000000000000000 00000000000000c0"), // Arm
	"[0.3333333333333333]": list(">f16", "1", "3ffd5555555555555555555555555555"),
	`["λ" "ab"]`:           list("<U2", "2", "bb030000 00000000 61000000 62000000"),
	`["a"]`:                list("|S3", "1", "610000"),
	"[]":                   list("<f8", "0", ""),
	"[7]":                  npy(1, "'|u1'", "False", "", "07"),
	"[1 4 2 5 3 6]":        npy(2, "'|u1'", "False", "2, 3", "010203 040506"),
	"[1 2 3 4 5 6]":        npy(3, "'|u1'", "True", "2L, 3L", "0102 0304 0506"),
	"[1 5 3 7 2 6 4 8]":    npy(1, "'|u1'", "False", "2, 2, 2", "01020304 05060708"),
	"t[1 3] λ[2 4]":        npy(3, "[('t', '|u1'), ('', '|V1'), ('λ', '>i2')]", "False", "2,", "01ff0002 03ff0004"),
}

func TestEveryTypeAndOrder(t *testing.T) {
	for want, file := range readable {
		if a, err := read(file); err != nil || show(a) != want {
			t.Errorf("got %s, %v; want %s", show(a), err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, file := range map[string][]byte{
		"Python objects":         list("|O", "1", "8002"),
		"pickle":                 npy(1, "[('a', '<f8'), ('b', '|O')]", "False", "1,", "8002"),
		"complex":                list("<c8", "1", "0000000000000000"),
		"dates":                  list("<M8[s]", "1", "0000000000000000"),
		"no real or integer":     list("<i3", "1", "000000"),
		"arrays themselves":      npy(1, "[('a', '|u1', (2,))]", "False", "1,", "0000"),
		"size that it declares":  list("|u1", "99999999999999999999", "00"),
		"one array in each file": list("|u1", "1", "0000"),
		"version 4":              npy(4, "'|u1'", "False", "1,", "00"),
		"header is damaged":      npy(1, "'|u1'", "Maybe", "1,", "00"),
		"--max-memory":           npy(1, "'|u1'", "False", "0, 1000000000", ""),
		"beyond the range":       list("<f16", "1", "0000000000000080 0070 1234fd7f0000"),
	} {
		if _, err := read(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancelledReadStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	file := list("|u1", "1", "00")
	if _, err := ReadArray(ctx, bytes.NewReader(file), int64(len(file)), 1<<20); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzReadArray(f *testing.F) {
	for _, file := range readable {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		a, err := read(file)
		count := 1
		for _, side := range a.Shape {
			count *= side
		}
		if err == nil && a.Fields == nil && len(a.Numbers)+len(a.Texts) != count {
			t.Fatalf("the shape %v has the values %s", a.Shape, show(a))
		}
	})
}
