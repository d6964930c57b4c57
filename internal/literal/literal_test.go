package literal

import (
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

func evaluate(t *testing.T, L *lua.LState, source string) lua.LValue {
	t.Helper()
	chunk, err := lua51.Load(L, []byte(source), "test")
	if err != nil {
		t.Fatal(err)
	}
	results, err := lua51.Call(L, chunk)
	if err != nil {
		t.Fatal(err)
	}
	return results[0]
}

const sample = `{0.30000000000000004,{},"\t\n\xffé\":",true:NaN,0:-Inf,5:false,"a":{"b":5e-324},"z":+Inf}`

func TestText(t *testing.T) {
	L := lua51.NewState(lua51.Options{})
	value := evaluate(t, L, `return {z = 1/0, 0.1 + 0.2, {}, "\t\n\255é\":", nil, false, [0] = -1/0, [true] = 0/0, a = {b = 5e-324}}`)
	if text, problem := Append(nil, value); string(text) != sample {
		t.Errorf("got %s, %v", text, problem)
	}
	table := L.NewTable()
	if err := NewReader(L).ReadInto(table, sample); err != nil {
		t.Fatal(err)
	} else if text, _ := Append(nil, table); string(text) != sample {
		t.Errorf("it reads back as %s", text)
	}
}

func TestWhatIsNotPlain(t *testing.T) {
	L := lua51.NewState(lua51.Options{})
	for source, path := range map[string]string{
		"return {a = {1, print}}": ".a[2]", "local t = {} t.t = t return t": ".t", "return {[{}] = 1}": "[…]", "return {[0] = setmetatable({}, {})}": "[0]",
	} {
		if _, problem := Append(nil, evaluate(t, L, source)); problem == nil || problem.Path != path {
			t.Errorf("%s: got %v, want %s", source, problem, path)
		}
	}
}

// FuzzRead requires that what is read can be written, and then reads back the same.
func FuzzRead(f *testing.F) {
	for _, text := range []string{sample, sample[:20], "{NaN:1}", "{{}:1}", "{1,}", "{1}x"} {
		f.Add(text)
	}
	L := lua51.NewState(lua51.Options{})
	f.Fuzz(func(t *testing.T, text string) {
		first, second := L.NewTable(), L.NewTable()
		if NewReader(L).ReadInto(first, text) != nil {
			return
		}
		written, problem := Append(nil, first)
		err := NewReader(L).ReadInto(second, string(written))
		if again, _ := Append(nil, second); problem != nil || err != nil || string(again) != string(written) {
			t.Errorf("%s becomes %s and %s: %v, %v", text, written, again, problem, err)
		}
	})
}
