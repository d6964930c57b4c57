package literal

import (
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestReadConstructor(t *testing.T) {
	L := lua.NewState()
	defer L.Close()
	table, err := NewReader(L).ReadConstructor(`{["work"]="a,b]",["zones"]={[2]={},[1]=-1.0000000000000001e+300}}`)
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := Append(nil, table); string(got) != `{"work":"a,b]","zones":{-1e+300,{}}}` {
		t.Errorf("got %s", got)
	}
	for _, text := range []string{
		"", "1", "{", `{["a"]=6*7}`, `{["a"]=f()}`, `{a=1}`, `{[1]=1[2]=2}`, `{[1]=1} x`, `{[nan]=1}`, `{[60000000]=1}`,
		strings.Repeat("{[1]=", 1000),
	} {
		if _, err := NewReader(L).ReadConstructor(text); err == nil {
			t.Errorf("%.40q is taken", text)
		}
	}
}
