package lua51

import lua "github.com/yuin/gopher-lua"

// HelperName names a function among the constants of compiled code.
func HelperName(fn *lua.LFunction) string {
	for name, helper := range helpers {
		if helper == fn {
			return string(name)
		}
	}
	return ""
}

// Seed gives the number with which math.random was last seeded.
func Seed(L *lua.LState) int { return stateOf(L).lastSeed }

// Renew prepares a state for another piece of work: it seeds math.random, closes the files that
// were left open, and undoes io.input, io.output and setfenv(0, …).
func Renew(L *lua.LState, seed int) error {
	s := stateOf(L)
	s.seed(seed)
	s.defaultInput, s.defaultOutput, L.Env = s.standardInput, s.standardOutput, L.G.Global
	return CloseFiles(L)
}
