//go:build unix

package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPromptShowsValues(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.await(`Type rps.help\(\) for a tour`)
	u.enter("0.1 + 0.2", `0.3`)
	u.enter("_ * 10, 'ζ', nil", "3\tζ\tnil")
	u.enter("x = _", "")
	u.enter("undefined", "nil")
	u.enter("{x, _, inner = {a = true}}", `\{3, 3, inner = \{a = true\}\}`)
	u.press(ctrlD)
	u.expectExit(0)
}

func TestPromptAsksForMoreAndKeepsLocals(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter("local a, b = 1, 2", "")
	u.enter("local function swap()", "")
	u.await(`\n>>\z`)
	u.enter("a, b = b, a end", "")
	u.enter("swap()", "")
	u.enter("a, b", "2\t1")
	u.press("os.exit(5)\r")
	u.expectExit(5)
}

func TestPromptQuotesTheLineAtFault(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter("function rate(p) return 2 * p.sigma end", "")
	u.enter("rate{}", `rpslua: input:1: .* field 'sigma' .*\n    1 \| function rate.*(\n.*)*\tinput:2: in main chunk`)
	u.enter("1 != 2", `rpslua: input:3: .*write ~=.*\n    3 \| 1 != 2`)
	u.enter("rate{sigma = 2}", "4")
	u.press(ctrlD)
	u.expectExit(0)
}

func TestPastedScriptRuns(t *testing.T) {
	t.Parallel()
	const script = "-- a pasted script\nlocal\ttotal = 0\nfor i = 1, 4 do\n\ttotal\t= total + i\nend\n\n" +
		"local rest = total\n\t- 1\nlocal text = [[a\tb\n]]\nprint(total * 100 + rest, text:byte(2), #text)\n"
	for _, lineEnd := range []string{"\n", "\r", "\r\n"} {
		u := atPrompt(t, "rpslua")
		u.press(strings.ReplaceAll(script, "\n", lineEnd))
		u.await("\n1009\t9\t4\n>\\z")
		if strings.Contains(u.screen(), "rpslua:") {
			t.Errorf("an error is on the screen:\n%s", u.screen())
		}
	}
}

func TestLongPasteLosesNothing(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	go func() { // the terminal takes only so much until it is read
		_, _ = u.device.WriteString("n = 0\r" + strings.Repeat("\tn = n + 1\t-- a comment\r", 300) + "n * 2\r")
	}()
	u.await(`\n600\n>\z`)
}

func TestTabCompletes(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter("local wavelength, text = 20, 'a'", "")
	u.complete("setmeta", `> setmetatable\z`)
	u.complete("2 * wavel", `> 2 \* wavelength\z`)
	u.complete("math.flo", `> math.floor\z`)
	u.complete("text:upp", `> text:upper\z`)
	u.complete("rps.mode", `> rps.models\z`) // which is not loaded yet
	u.complete("math.co", `> math.cos\z`)
	u.complete("math.m", `max +min +mod +modf`)
}

func TestCtrlCDropsWhatIsTyped(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter("for i = 1, 3 do", "")
	u.press("x = 1")
	u.await(`x = 1\z`)
	u.press(ctrlC)
	u.await(`\n>\z`)
	u.press(deleteKey)
	u.enter("x", "nil")
}

func TestCtrlCReturnsToThePrompt(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter("local count = 0 function tick() count = count + 1 end", "")
	for _, work := range []string{"while true do pcall(tick) end", "io.read()", "os.execute('exec sleep 100')"} {
		u.press("tick() print('busy') " + work + " after = true\rdropped = true\r")
		u.await(`\nbusy\z`)
		u.press(ctrlC)
		u.await(`interrupted\n.*\n>\z`)
		u.enter("count > 0, after, dropped", "true\tnil\tnil")
	}
}

func TestCtrlCEndsAScript(t *testing.T) {
	t.Parallel()
	u := sitDown(t, `rpslua -e "$1"`, `io.open("out.txt", "w"):write("kept") print("busy") while true do pcall(math.sin, 1) end`)
	u.await(`busy`)
	u.press(ctrlC)
	u.expectExit(130)
	u.await(`\nrpslua: .*interrupted`)
	if text, err := os.ReadFile(filepath.Join(u.command.Dir, "out.txt")); string(text) != "kept" {
		t.Errorf("the file holds %q, %v", text, err)
	}
}

func TestCtrlCEndsTheWaitForAScript(t *testing.T) {
	t.Parallel()
	u := sitDown(t, "rpslua -e 'print(1)' -e 'print(6 * 7) dofile()'")
	u.await(`42`)
	u.press(ctrlC)
	u.expectExit(130)
}

func TestScriptReadsFromTheTerminal(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.press("io.write('rate? ') x = io.read()\r")
	u.await(`\nrate\?\z`)
	u.press("21\r")
	u.await(`rate\? 21\n>\z`)
	u.enter("2 * x", "42")
}

func TestUnfinishedOutputSurvivesThePrompt(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter("for i = 1, 3 do io.write(i) end", "123")
	u.enter("io.write(6 * 7)", "42\ntrue")
}

func TestPromptOpensAfterAFailedScript(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, `rpslua -i -e "$1"`, "local speed = 1.5 error('failed')")
	u.await(`rpslua: .*failed`)
	u.enter("speed", "1.5")
}

func TestHistoryLastsAndIsPrivate(t *testing.T) {
	t.Parallel()
	state := t.TempDir()
	folder := filepath.Join(state, "rpslua")
	path := filepath.Join(folder, "history")
	for _, keys := range []string{"6 * 7\r", upKey + "\r"} {
		u := atPrompt(t, `XDG_STATE_HOME="$1" rpslua`, state)
		u.press(keys)
		u.await(`> 6 \* 7\n42\n>\z`)
		u.press(ctrlD)
		u.expectExit(0)
		for _, name := range []string{folder, path} {
			if info, err := os.Stat(name); err != nil || info.Mode().Perm()&0o077 != 0 {
				t.Errorf("%s is not private: %v, %v", name, info.Mode(), err)
			}
		}
		// As a copy from another machine may leave them.
		if err := errors.Join(os.Chmod(folder, 0o755), os.Chmod(path, 0o644)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestHistoryIsInTheHomeFolderByDefault(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter("6 * 7", "42")
	if text, err := os.ReadFile(filepath.Join(u.command.Dir, ".local/state/rpslua/history")); string(text) != "6 * 7\n" {
		t.Errorf("the history is %q, %v", text, err)
	}
}

func TestUnwritableHistoryGetsAWarning(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "XDG_STATE_HOME=/dev/null rpslua")
	u.await(`history is not saved: .*set XDG_STATE_HOME`)
	u.enter("6 * 7", "42")
}

func TestColorOnlyWhereWanted(t *testing.T) {
	t.Parallel()
	for setting, want := range map[string]bool{"": true, "NO_COLOR=1": false, "TERM=dumb": false} {
		u := sitDown(t, setting+" rpslua -e 'error(1)'")
		u.expectExit(1)
		if strings.Contains(u.raw(), "\x1b") != want {
			t.Errorf("%q gave %q", setting, u.raw())
		}
	}
}

func TestRedirectedOutputHoldsOnlyResults(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua > out.txt")
	u.enter("6 * 7", "")
	u.press(ctrlD)
	u.expectExit(0)
	if text, err := os.ReadFile(filepath.Join(u.command.Dir, "out.txt")); string(text) != "42\n" {
		t.Errorf("the file holds %q, %v", text, err)
	}
}

func TestPromptOutlivesALackOfMemory(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua --max-memory 64M")
	u.enter("t = {} for i = 1, 1e9 do if i < 1e5 then t[i] = ('x'):rep(1e4) end end", `rpslua: .*not enough memory.*\n.*`)
	u.enter("t = nil", "")
	u.enter("for i = 1, 2e4 do x = ('x'):rep(1e4) end return #x", "10000")
}

func TestSearchOfAnEmptyHistoryCanBeLeft(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.press(ctrlR)
	u.await(`search`)
	u.press(ctrlC)
	u.enter("6 * 7", "42")
}

func TestEditingKeys(t *testing.T) {
	t.Parallel()
	for name, keys := range map[string]string{
		"transposing one letter": "4" + ctrlT + "2",
		"transposing two":        "24" + ctrlT,
		"Home and End in tmux":   "*\x1b[1~6\x1b[4~7",
		"Home and End in rxvt":   "*\x1b[7~6\x1b[8~7",
	} {
		t.Run(name, func(t *testing.T) {
			u := atPrompt(t, "rpslua")
			u.press(keys + "\r")
			u.await(`\n42\n>\z`)
		})
	}
}

// chooseFromMenu opens the menu of completions, and marks its first entry.
func (u *user) chooseFromMenu(text, entry string) {
	u.t.Helper()
	u.press(text)
	u.await(text + `\z`)
	u.press("\t")
	u.await(entry)
	u.press("\t")
	u.awaitRaw("\x1b[30;47m")
}

func TestCtrlKInTheMenuOfCompletions(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.chooseFromMenu("math.m", "modf")
	u.press(ctrlK + ctrlU)
	u.enter("6 * 7", "42")
}

func TestMenuOfCompletionsWiderThanTheScreen(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, `rpslua -i -e "$1"`, "zza, zzb"+strings.Repeat("c", screenColumns)+" = 1, 2")
	u.chooseFromMenu("zz", "zzbc")
	u.press(ctrlA + ctrlK)
	u.enter("6 * 7", "42")
}

func TestCtrlZWithoutAShellToReturnTo(t *testing.T) {
	t.Parallel()
	// The parent stands for sshd or tmux, which must not be stopped.
	u := atPrompt(t, `sh -c 'rpslua; exit 3'`)
	u.press(ctrlZ)
	u.enter("6 * 7", "42")
	u.press(ctrlD)
	u.expectExit(3)
}

func TestCtrlZStopsTheWholeJob(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, `sh -mc 'rpslua | cat; echo stopped; fg'`)
	u.press("6 *" + ctrlZ)
	u.await(`(?s)stopped.*\n> 6 \*\z`)
	u.press(" 7\r")
	u.await(`42`)
}

func TestTypingShowsWhenAllOutputIsRedirected(t *testing.T) {
	t.Parallel()
	u := sitDown(t, `sh -c 'rpslua 2>&1 | cat'`)
	u.await(`for a tour`)
	u.press("6 * 7\r")
	u.await(`42`)
	u.press("7 * 8")
	u.await(`7 \* 8\z`)
	u.press("\r" + ctrlD)
	u.expectExit(0)
}
