// Package released_test checks that the exported Go names of every release still exist with the same types.
// Each file in testdata/released lists what one release added, with one fact to a line.
package released_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	root     = "../.."
	listings = root + "/testdata/released"
)

var release = flag.String("release", "", "list the names that are new as those of this `version`")

func TestReleasedNamesKeepTheirTypes(t *testing.T) {
	current := describe(importablePackages(t))
	released := readListings(t)
	for _, fact := range without(released, current) {
		name, _, _ := strings.Cut(fact, " ")
		now := slices.DeleteFunc(slices.Clone(current), func(f string) bool { return !strings.HasPrefix(f, name+" ") })
		t.Errorf("released: %s\nnow: %q", fact, now)
	}
	added := strings.Join(without(current, released), "\n")
	if added == "" || t.Failed() {
		return
	}
	t.Logf("not yet released:\n%s", added)
	if *release != "" {
		writeListing(t, *release, added+"\n")
	}
}

func without(facts, others []string) []string {
	return slices.DeleteFunc(slices.Clone(facts), func(fact string) bool { return slices.Contains(others, fact) })
}

func readListings(t *testing.T) (facts []string) {
	t.Helper()
	paths, err := filepath.Glob(listings + "/*.txt")
	if err != nil || len(paths) == 0 && *release == "" {
		t.Fatalf("no listing in %s: %v", listings, err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			facts = append(facts, strings.TrimSpace(line))
		}
	}
	return facts
}

func writeListing(t *testing.T, version, text string) {
	t.Helper()
	path := filepath.Join(listings, version+".txt")
	if _, err := os.Stat(path); err == nil {
		t.Fatalf("%s is released, and must not be rewritten", path)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

// listedPackage is what go list says of a package. Export is the file in which the compiler has left its types.
type listedPackage struct {
	ImportPath, Name, Dir, Export string
}

func goList(t *testing.T, arguments ...string) (packages []listedPackage) {
	t.Helper()
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), "go", append([]string{"list", "-buildvcs=false"}, arguments...)...)
	command.Dir = root
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("go list: %v\n%s", err, &complaints)
	}
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p listedPackage
		if err := decoder.Decode(&p); err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

// importablePackages gives the types of the packages that another module can import.
func importablePackages(t *testing.T) (packages []*types.Package) {
	t.Helper()
	var paths []string
	for _, p := range goList(t, "-json=ImportPath,Name,Dir", "./...") {
		// go test reuses a result until something changes that the test itself has read.
		if _, err := os.ReadDir(p.Dir); err != nil {
			t.Fatal(err)
		}
		if p.Name != "main" && !strings.Contains(p.ImportPath+"/", "/internal/") {
			paths = append(paths, p.ImportPath)
		}
	}
	exports := map[string]string{}
	for _, p := range goList(t, append([]string{"-json=ImportPath,Export", "-export"}, paths...)...) {
		exports[p.ImportPath] = p.Export
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", open)
	for _, path := range paths {
		p, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

// description holds what a caller can rely on. It leaves out the names of arguments, and calls a type by its
// exported name wherever it is declared, so that a type may move to an internal package behind an alias.
type description struct {
	aliases map[*types.TypeName]string
	facts   []string
}

const module = "github.com/rpslua/rpslua/"

func qualified(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + object.Name()
}

func describe(packages []*types.Package) []string {
	d := description{aliases: map[*types.TypeName]string{}}
	var exported []types.Object
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				exported = append(exported, p.Scope().Lookup(name))
			}
		}
	}
	for _, object := range exported {
		_, isType := object.(*types.TypeName)
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if isType && isNamed && strings.Contains(qualified(named.Obj()), "internal/") {
			d.aliases[named.Obj()] = qualified(object)
		}
	}
	for _, object := range exported {
		d.addObject(object)
	}
	slices.Sort(d.facts)
	return slices.Compact(d.facts)
}

func (d *description) add(words ...string) { d.facts = append(d.facts, strings.Join(words, " ")) }

func (d *description) addObject(object types.Object) {
	name, spelling := qualified(object), d.spell(object.Type())
	switch object := object.(type) {
	case *types.Const:
		d.add(name, "const", spelling)
		if name != "luabind.Version" { // which each release changes
			d.add(name, "=", object.Val().ExactString())
		}
	case *types.Var:
		d.add(name, "var", spelling)
	case *types.Func:
		d.add(name, spelling)
	case *types.TypeName:
		if spelling != name {
			d.add(name, "alias", spelling)
			return
		}
		d.addType(name, object.Type())
	}
}

func (d *description) addType(name string, t types.Type) {
	if _, isStruct := t.Underlying().(*types.Struct); isStruct {
		d.add(name, "type struct")
	} else {
		d.add(name, "type", d.spell(t.Underlying()))
	}
	for _, candidate := range fieldNames(t, map[types.Type]bool{}) {
		object, _, _ := types.LookupFieldOrMethod(t, true, nil, candidate)
		if field, isField := object.(*types.Var); isField {
			d.add(name+"."+candidate, "field", d.spell(field.Type()))
		}
	}
	// A method of the value is also one of the pointer, and so has two lines.
	for receiver, set := range map[string]types.Type{"method": t, "pointer method": types.NewPointer(t)} {
		for method := range types.NewMethodSet(set).Methods() {
			if method.Obj().Exported() {
				d.add(name+"."+method.Obj().Name(), receiver, d.spell(method.Type()))
			}
		}
	}
}

// fieldNames lists the exported fields of a struct and of those that it embeds.
func fieldNames(t types.Type, seen map[types.Type]bool) (names []string) {
	if pointer, isPointer := t.Underlying().(*types.Pointer); isPointer {
		t = pointer.Elem()
	}
	fields, isStruct := t.Underlying().(*types.Struct)
	if !isStruct || seen[t] {
		return nil
	}
	seen[t] = true
	for field := range fields.Fields() {
		if field.Exported() {
			names = append(names, field.Name())
		}
		if field.Embedded() {
			names = append(names, fieldNames(field.Type(), seen)...)
		}
	}
	return names
}

func (d *description) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if alias := d.aliases[t.Obj()]; alias != "" {
			return alias
		}
		if t.TypeArgs() == nil {
			return qualified(t.Obj())
		}
	case *types.Pointer:
		return "*" + d.spell(t.Elem())
	case *types.Slice:
		return "[]" + d.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), d.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", d.spell(t.Key()), d.spell(t.Elem()))
	case *types.Signature:
		spelling := "func" + d.spellList(t.Params(), t.Variadic())
		if t.Results().Len() > 0 {
			spelling += " " + d.spellList(t.Results(), false)
		}
		return spelling
	}
	return types.TypeString(types.Unalias(t), nil)
}

func (d *description) spellList(list *types.Tuple, variadic bool) string {
	var words []string
	for v := range list.Variables() {
		words = append(words, d.spell(v.Type()))
	}
	if variadic {
		last := len(words) - 1
		words[last] = "..." + strings.TrimPrefix(words[last], "[]")
	}
	return "(" + strings.Join(words, ", ") + ")"
}

// sample gives a package p with some declarations, which may use the types of an internal package.
func sample(t *testing.T, declarations string) []*types.Package {
	t.Helper()
	files := token.NewFileSet()
	check := func(path, source string, config types.Config) *types.Package {
		file, err := parser.ParseFile(files, path, source, 0)
		if err != nil {
			t.Fatal(err)
		}
		p, err := config.Check(module+path, files, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	inner := check("internal/q", "package q; type T struct{ X int }; func (T) M() {}", types.Config{})
	source := `package p; import "q"; var _ q.T; ` + declarations
	return []*types.Package{check("p", source, types.Config{Importer: onePackage{inner}})}
}

type onePackage struct{ only *types.Package }

func (o onePackage) Import(string) (*types.Package, error) { return o.only, nil }

func TestOnlyChangesThatBreakCallersAreReported(t *testing.T) {
	const original = "type T struct{ X int }; func (T) M() {}; func F(a ...*T) {}; const C = 1"
	released := describe(sample(t, original))
	for _, c := range []struct{ from, to, broken string }{
		{"a ...", "b ...", ""},
		{"X int", "X, Y int", ""},
		{"struct{ X int }; func (T) M() {}", "= q.T", ""},
		{"struct{ X int }; func (T) M() {}", "struct{ q.T }", ""},
		{"X int", "X int64", "p.T.X field int"},
		{"X int", "x int", "p.T.X field int"},
		{"(T) M", "(*T) M", "p.T.M method func()"},
		{"...*T", "[]*T", "p.F func(...*p.T)"},
		{"func F", "func G", "p.F func(...*p.T)"},
		{"C = 1", "C = 2", "p.C = 1"},
		{"C = 1", "C int = 1", "p.C const untyped int"},
	} {
		changed := describe(sample(t, strings.Replace(original, c.from, c.to, 1)))
		if got := strings.Join(without(released, changed), "; "); got != c.broken {
			t.Errorf("%q for %q breaks %q, want %q", c.to, c.from, got, c.broken)
		}
	}
}
