//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	defineWave   = "wave = rps.models.rps{zeta = 1}:wave{wavelength = 20}"
	defineModel  = `model = rps.ode{vars = {"x"}, params = {a = 1}, rhs = function(u, p) return {p.a - u.x} end}`
	endlessRun   = "model:simulate{initial = {x = 0}, t_end = 1e6, dt = 1e-3}"
	endlessWaves = `wave:continue{vary = "wavelength", range = {20, 30}, max_step = 1e-6, max_steps = 1e6}`
	progressLine = `(?m)^\[\d+s\] \S.*\z`
)

func TestValuesPrintAsSummaries(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter(defineWave, "")
	u.enter("wave.model", `pde in a, b, c with .*zeta = 1`)
	u.enter("wave", `wave: wavelength = 20, speed = 1.69505.*(\n  .*){1,6}`)
	u.enter(`wave:continue{vary = "wavelength", range = {20, 31}}`, `branch of \d+ waves.*\n.*label.*\n +1 .* 20 .*\n.* eckhaus +29.99.*\n.* 31 .*`)
	u.enter("wave:spectrum{floor = -0.05}", `essential spectrum .*unstable.*`)
	u.enter(defineModel, "")
	u.enter("model:simulate{initial = {x = 0}, t_end = 1}", `run from t = 0 to 1.*\n.*x = 0.63212.*`)
}

func TestTabCompletesTheLibrary(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter(defineWave, "")
	u.complete("rps.lins", `> rps.linspace\z`)
	u.complete("wave:cont", `> wave:continue\z`)
	u.complete("wave.group", `> wave.group_velocity\z`)
	u.complete("wave.params.sig", `> wave.params.sigma\z`)
	u.complete("rps.pde{posi", `> rps.pde\{positive =\z`)
	u.complete("wave.model:wave{wavel", `:wave\{wavelength =\z`)
	u.complete(`wave:continue{vary = "zeta", dir`, `"zeta", direction =\z`)
}

func TestCtrlCKeepsThePartialBranch(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter(defineWave, "")
	u.press("local branch = " + endlessWaves + "\r")
	u.await(progressLine)
	u.press(ctrlC)
	u.await(`interrupted(.*\n)+>\z`)
	u.enter("#branch > 1, branch.ends[2], branch[#branch].wavelength > 20", "true\tinterrupted\ttrue")
	u.enter("wave:move_to{wavelength = 21}.wavelength", "21")
}

func TestCtrlCInACallbackKeepsThePartialBranch(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter(defineModel, "")
	u.enter("function stall(point) if point.params.a > 2 then print('busy') while true do end end end", "")
	u.press(`b = model:equilibrium{}:continue{vary = "a", range = {1, 9}, on_step = stall}` + "\r")
	u.await(`\nbusy\z`)
	u.press(ctrlC)
	u.await(`interrupted(.*\n)+>\z`)
	u.enter("#b > 1, b.ends[2]", "true\tinterrupted")
}

func TestCtrlCKeepsThePartialRun(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter(defineModel, "")
	u.press(endlessRun + "\r")
	u.await(progressLine)
	u.press(ctrlC)
	u.await(`interrupted; _ holds the partial result\n(.*\n)*>\z`)
	u.enter("_.stop, _.last.t > 0", "interrupted\ttrue")
}

func TestCtrlCEndsAComputingScript(t *testing.T) {
	t.Parallel()
	u := sitDown(t, `rpslua -e "$1"`, defineWave+" "+endlessWaves+" print('after')")
	u.await(progressLine)
	u.press(ctrlC)
	u.expectExit(130)
	if strings.Contains(u.screen(), "\nafter") {
		t.Errorf("the script went on:\n%s", u.screen())
	}
}

func TestProgressShowsOnlyOnATerminal(t *testing.T) {
	t.Parallel()
	// os.time counts whole seconds, so this works for two or more.
	const work = defineModel + ` local stop = os.time() + 3
		model:equilibrium{}:continue{vary = "a", range = {1, 9}, max_step = 1e-7, max_steps = 1e6, on_step = function()
			for _ = 1, 1e4 do end
			return os.time() < stop
		end}
		print("done")`
	shown := sitDown(t, `rpslua -e "$1"`, work)
	quiet := sitDown(t, `rpslua --quiet -e "$1"`, work)
	logged := sitDown(t, `rpslua -e "$1" 2> log.txt`, work)
	for _, u := range []*user{shown, quiet, logged} {
		u.expectExit(0)
		if u.screen() != "done" || strings.Contains(u.raw(), "s] ") != (u == shown) {
			t.Errorf("%s wrote %q", u.command.Args[2], u.raw())
		}
	}
	if text, err := os.ReadFile(filepath.Join(logged.command.Dir, "log.txt")); err != nil || len(text) > 0 {
		t.Errorf("the log holds %q, %v", text, err)
	}
}

func TestFigureIsDrawnInTheTerminal(t *testing.T) {
	t.Parallel()
	for setting, colored := range map[string]bool{"": true, "NO_COLOR=1": false} {
		u := sitDown(t, setting+` rpslua -e "$1"`, "rps.plot{{x = {1, 2, 3}, y = {1, 4, 9}}, {x = {1, 3}, y = {9, 1}}}")
		u.expectExit(0)
		u.await(`(?s)8┤.*[⠁-⣿].*2┤.*└─.*\n +1\.0 .* 3\.0`)
		if strings.Contains(u.raw(), "\x1b") != colored {
			t.Errorf("%q gave %q", setting, u.raw())
		}
		for line := range strings.SplitSeq(u.screen(), "\n") {
			if len([]rune(line)) > screenColumns {
				t.Errorf("a line is wider than the terminal: %s", line)
			}
		}
	}
}

func TestPromptDrawsAFigureOnce(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.enter("rps.plot{{x = {1, 2}, y = {1, 4}}}", `(.*\n)+.*`)
	if strings.Count(u.screen(), "└") != 1 {
		t.Errorf("the screen is\n%s", u.screen())
	}
}
