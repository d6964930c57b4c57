package lua51

import (
	"reflect"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestEmptiedStackKeepsNoSlots(t *testing.T) {
	L := newTestState(t, Options{})
	for _, pop := range []string{"t[#t] = nil", "local n = #t t[n] = nil", "top, t[#t] = t[#t], nil", "table.remove(t)"} {
		expect(t, L, "t = {} for i = 1, 100 do t[i] = i end for _ = 1, 97 do "+pop+" end return unpack(t)", "1 2 3")
		if slots := reflect.ValueOf(L.GetGlobal("t").(*lua.LTable)).Elem().FieldByName("array").Len(); slots != 3 {
			t.Errorf("%s leaves %d slots for # to search", pop, slots)
		}
	}
}

func TestUserdataServesAsAList(t *testing.T) {
	expect(t, newTestState(t, Options{}), `
		local list = newproxy(true)
		getmetatable(list).__len = function() return 3 end
		getmetatable(list).__index = function(_, i) assert(i <= 3) return 10 * i end
		local sum = 0
		for i, x in ipairs(list) do sum = sum + i * x end
		return #list, sum, table.concat(list, "+"), unpack(list)`, "3 140 10+20+30 10 20 30")
}
