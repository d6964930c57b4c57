package csvfile

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rpslua/rpslua/internal/texttable"
)

func TestWriteReplacesAFileUnlessItIsCancelled(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.csv")
	for _, values := range [][]float64{{1, 2, 3}, {0.1}} {
		if err := Write(t.Context(), path, []texttable.Column{{Name: "x", Numbers: values}}); err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := Write(ctx, path, []texttable.Column{{Name: "y", Numbers: []float64{7}}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if text, err := os.ReadFile(path); err != nil || string(text) != "x\n0.1\n" {
		t.Errorf("the file holds %q, %v", text, err)
	}
}

func TestReadDeclinesWhatTheOptionsRuleOut(t *testing.T) {
	const text = "t,x\n0,1.5\n"
	if table, ok := Read(t.Context(), text, texttable.Options{Delimiter: ','}); !ok || len(table.Columns) != 2 {
		t.Errorf("with commas: got %s, %v", describe(table.Columns), ok)
	}
	for _, options := range []texttable.Options{{Delimiter: ';'}, {Decimal: ','}, {Header: texttable.No}, {Skip: 1}} {
		if table, ok := Read(t.Context(), text, options); ok {
			t.Errorf("with %+v: got %s", options, describe(table.Columns))
		}
	}
}

func TestTableWithoutColumnsIsOneEmptyLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "empty.csv")
	if err := Write(t.Context(), path, nil); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if err != nil || string(text) != "\n" {
		t.Fatalf("the file holds %q, %v", text, err)
	}
	table, ok := Read(t.Context(), string(text), texttable.Options{})
	if !ok || len(table.Columns) > 0 || !slices.Equal(table.Warnings, []string{noRows}) {
		t.Errorf("got %+v, %v", table, ok)
	}
}
