package lua51

import (
	"reflect"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestFrameMirrorsGopherLua(t *testing.T) {
	holder := reflect.TypeFor[lua.Debug]().Field(0)
	theirs, ours := holder.Type.Elem(), reflect.TypeFor[frame]()
	if holder.Name != "frame" || theirs.Size() != ours.Size() || theirs.NumField() != ours.NumField() {
		t.Fatalf("lua.Debug starts with %s %v, which is not laid out as frame", holder.Name, holder.Type)
	}
	for i := range ours.NumField() {
		if got, want := ours.Field(i), theirs.Field(i); got.Name != want.Name || got.Offset != want.Offset || got.Type.Kind() != want.Type.Kind() {
			t.Errorf("field %d is %v, want %v", i, got, want)
		}
	}
}
