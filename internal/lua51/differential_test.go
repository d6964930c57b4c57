package lua51

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

var (
	programCount = flag.Uint64("programs", 300, "how many random programs to compare with lua5.1")
	firstSeed    = flag.Uint64("seed", 1, "the seed of the first random program")
)

// reference gives the path of the real Lua 5.1.
func reference(t *testing.T) string {
	t.Helper()
	path, err := exec.LookPath("lua5.1")
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal("lua5.1 is not installed, and CI must compare with it")
	} else if err != nil {
		t.Skip("lua5.1 is not installed, so there is nothing to compare with")
	}
	return path
}

func TestRandomProgramsMatchLua51(t *testing.T) {
	const batchSize, mostFailures = 100, 25
	interpreter, failures := reference(t), 0
	L := NewState(Options{})
	defer Close(L)
	harness, err := LoadFile(L, "testdata/harness.lua")
	if err != nil {
		t.Fatal(err)
	}
	run := mustCall(t, L, harness)[0]
	for first, end := *firstSeed, *firstSeed+*programCount; first < end; first += batchSize {
		var programs []string
		for seed := first; seed < min(first+batchSize, end); seed++ {
			programs = append(programs, generateProgram(seed))
		}
		for i, want := range runOnReference(t, interpreter, programs) {
			seed := first + uint64(i)
			if strings.HasPrefix(want, "does not compile") {
				t.Fatalf("seed %d %s\n%s", seed, want, programs[i])
			}
			if got := mustCall(t, L, run, lua.LString(programs[i]))[0].String(); got != want {
				t.Errorf("seed %d: %s", seed, firstDifference(got, want))
				if *programCount == 1 {
					t.Logf("the program:\n%s", programs[i])
				}
				if failures++; failures == mostFailures {
					t.Fatal("to see a program, add -args -programs 1 -seed SEED")
				}
			}
		}
	}
}

func runOnReference(t *testing.T, interpreter string, programs []string) []string {
	t.Helper()
	const driver = `local run = dofile "testdata/harness.lua"
		for source in io.read("*a"):gmatch("%Z+") do io.write(run(source), "\0") end`
	command := exec.CommandContext(t.Context(), interpreter, "-e", driver)
	var problems bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(strings.Join(programs, "\x00")), &problems
	output, err := command.Output()
	outputs := strings.Split(strings.TrimSuffix(string(output), "\x00"), "\x00")
	if err != nil || len(outputs) != len(programs) {
		t.Fatalf("lua5.1 ran %d of %d programs: %v: %s", len(outputs), len(programs), err, &problems)
	}
	return outputs
}

func firstDifference(got, want string) string {
	const end = "\n(the end)"
	wanted := strings.Split(want+end, "\n")
	for i, line := range strings.Split(got+end, "\n") {
		if line != wanted[i] {
			return "emitted\n\t" + line + "\nwhere lua5.1 emitted\n\t" + wanted[i]
		}
	}
	return "no difference"
}
