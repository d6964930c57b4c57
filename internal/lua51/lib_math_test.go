package lua51

import (
	"math"
	"os/exec"
	"strings"
	"testing"
)

func TestFunctionsAgreeWithC(t *testing.T) {
	// In units of the last place. C's own pow, exp and log may be off by one, and its log10 by two.
	tolerances := map[string]float64{"pow": 1, "exp": 1, "log": 1, "log10": 2, "sqrt": 0, "fmod": 0, "deg": 0, "rad": 0}
	const otherTolerance = 4
	output, err := exec.CommandContext(t.Context(), reference(t), "-e", `io.write(dofile "testdata/functions.lua")`).Output()
	if err != nil {
		t.Fatal(err)
	}
	ours, err := evaluate(newTestState(t, Options{}), `return dofile "testdata/functions.lua"`)
	gotLines, wantLines := strings.Split(ours, "\n"), strings.Split(string(output), "\n")
	if err != nil || len(gotLines) != len(wantLines) {
		t.Fatalf("%d values, %v; want %d", len(gotLines), err, len(wantLines))
	}
	for i, line := range wantLines {
		fields := strings.Fields(line)
		want, _ := parseNumber(fields[3])
		got, _ := parseNumber(strings.Fields(gotLines[i])[3])
		tolerance, ok := tolerances[fields[0]]
		if !ok {
			tolerance = otherTolerance
		}
		unit := math.Abs(want - math.Nextafter(want, 0))
		near := !math.IsInf(want, 0) && math.Abs(got-want) <= tolerance*unit
		if got != want && !near && (!math.IsNaN(got) || !math.IsNaN(want)) {
			t.Errorf("%s(%s, %s) = %v, want %v", fields[0], fields[1], fields[2], got, want)
		}
	}
}

func TestRoundResultsAreExact(t *testing.T) {
	L := newTestState(t, Options{})
	expect(t, L, `
		for n = -307, 308 do
			local x = tonumber("1e" .. n)
			if 10 ^ n ~= x or math.log10(x) ~= n then return n end
		end
		return 8 ^ (1 / 3) == 2, 16 ^ 0.25 == 2, 4 ^ 1.5 == 8, 2 ^ -1074 == 5e-324, math.log(math.exp(1)) == 1, math.exp(0) == 1`,
		"true true true true true true")
	expect(t, L, "return math.exp(709.7), math.log(5e-324), math.sinh(-710)", "1.6549840276803e+308 -744.44007192138 -1.1169973830809e+308")
}

func TestStatesHaveTheirOwnRandomNumbers(t *testing.T) {
	const draw = "return math.random(), math.random(1e6), math.random(-5, 5)"
	first, second := newTestState(t, Options{}), newTestState(t, Options{})
	unseeded, _ := evaluate(first, draw)
	expect(t, second, draw, unseeded)
	seeded, _ := evaluate(first, "math.randomseed(42) "+draw)
	expect(t, second, "math.randomseed(42) "+draw, seeded)
	if other, _ := evaluate(first, "math.randomseed(43) "+draw); other == seeded || seeded == unseeded {
		t.Errorf("seeds give %q, %q and %q", unseeded, seeded, other)
	}
	expect(t, first, `
		local counts = {0, 0, 0}
		for _ = 1, 3000 do local i = math.random(3) counts[i] = counts[i] + 1 end
		return math.min(unpack(counts)) > 900`, "true")
}
