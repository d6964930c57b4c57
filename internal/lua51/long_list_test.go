package lua51

import (
	"runtime"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestListsInPlaceHoldOrdinaryValues(t *testing.T) {
	L := NewState(Options{})
	defer Close(L)
	numbers, texts := NumberList(L, []float64{1.5, -2}), StringList(L, []string{"a", ""})
	runtime.GC()
	keys := map[lua.LValue]bool{lua.LNumber(1.5): true, lua.LNumber(-2): true, lua.LString("a"): true,
		lua.LString(""): true}
	for i := 1; i <= 2; i++ {
		delete(keys, numbers.RawGetInt(i))
		delete(keys, texts.RawGetInt(i))
	}
	if len(keys) > 0 {
		t.Errorf("the lists lack %v", keys)
	}
}
