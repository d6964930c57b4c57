// Package layers tests that imports run as docs/architecture.md says.
package layers

import (
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/rpslua/rpslua/"

// imports gives the packages of the module on which one depends, directly or not. Tests do not count.
func imports(t *testing.T, dir string) (all []string) {
	t.Helper()
	for pending := []string{dir}; len(pending) > 0; pending = pending[1:] {
		p, err := build.ImportDir(filepath.Join("..", "..", pending[0]), 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range p.Imports {
			if own, inModule := strings.CutPrefix(path, module); inModule && !slices.Contains(all, own) {
				all, pending = append(all, own), append(pending, own)
			}
		}
	}
	return all
}

func TestContinuationKnowsNoKindAndNoDiscretisation(t *testing.T) {
	allowed := []string{"expr", "model", "internal/interval", "internal/simd", "internal/dense", "internal/scalar",
		"internal/report", "internal/space", "internal/arclength", "internal/system", "internal/cont"}
	for _, name := range []string{"space", "arclength", "system", "cont", "stability", "archive"} {
		for _, path := range imports(t, "engine/internal/"+name) {
			if !slices.Contains(allowed, strings.TrimPrefix(path, "engine/")) {
				t.Errorf("%s depends on %s", name, path)
			}
		}
	}
}

func TestTheEngineStandsAloneAndOnlyItsFacadeListsTheKinds(t *testing.T) {
	const kinds = "engine/internal/kind/"
	err := filepath.WalkDir(filepath.Join("..", "..", "engine"), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if p, err := build.ImportDir(path, 0); err != nil || len(p.GoFiles) == 0 || p.IsCommand() {
			return nil //nolint:nilerr // a folder that holds no library
		}
		dir := strings.TrimPrefix(filepath.ToSlash(path), "../../")
		for _, used := range imports(t, dir) {
			knowsKind := strings.HasPrefix(used, kinds) && dir != "engine/solve" && !strings.HasPrefix(dir, kinds)
			if knowsKind || !strings.HasPrefix(used, "engine/") {
				t.Errorf("%s depends on %s", dir, used)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
