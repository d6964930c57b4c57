package luabind

import "testing"

func TestRowWithAModelKeepsTheOrderOfItsKeys(t *testing.T) {
	stdout, _, err := runLua(t, []byte(`
		local rows = rps.sweep{over = {n = {1}}, run = function()
			return {z = rps.models.rps{}, y = 1, x = 1, w = 1, v = 1, u = 1, t = 1, s = 1, r = 1, q = 1}
		end}
		for key in pairs(rows[1]) do io.write(key) end`), "order", ".")
	if stdout != "nzyxwvutsrq" || err != nil {
		t.Errorf("got %q, %v", stdout, err)
	}
}
