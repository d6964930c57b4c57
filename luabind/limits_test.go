package luabind

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"
)

func TestLimitsAreRefusedByName(t *testing.T) {
	r := newTrial(t)
	r.eval(t, `function fill(n, key, value) local t = {} for i = 1, n do t[key(i)] = value(i) end return t end
		function name(i) return "n" .. i end
		heat = rps.pde{vars = {"u"}, rhs = function(u) return {rps.laplacian(u.u) - u.u ^ 2} end}`)
	for source, want := range map[string]string{
		`rps.ode{vars = fill(501, tonumber, name), rhs = print}`:                                      "`vars` must list from 1 to 500",
		`rps.ode{vars = {"u"}, params = fill(10001, name, tonumber), rhs = print}`:                    "`params` has 10001 names",
		`rps.ode{vars = {"u"}, rhs = function(u) local e = u.u while true do e = e * e end end}`:      "more than 200000 operations",
		`rps.pde{vars = {"u"}, rhs = function(u) return {rps.dx(rps.dy(rps.dx(u.u ^ 2, 8), 8))} end}`: "order above 16",
		`heat:simulate{initial = {u = 1}, size = {1, 1}, grid = 2 ^ 16, t_end = 1}`:                   "a `grid` of",
		`heat:simulate{initial = {u = 1}, size = 1, grid = 8, t_end = 1, dt = 1e-14}`:                 "`dt` = 1e-14 is too short",
		`heat:simulate{initial = {u = 1}, size = 1, grid = 8, t_end = 5e-324}`:                        "`t_end` is only",
		`rps.pde{vars = {"u"}, rhs = function() return {rps.dx(0 / 0)} end}`:                          "must be a finite number",
		`rps.pde{vars = {"u"}, rhs = function() return {rps.ifelse(0 / 0, 1, 2)} end}`:                "c must be a number that has a sign",
		`rps.plot{{x = {1}, y = {1}}, color_range = 3}`:                                               "`color_range` must be a pair",
		`rps.balloon{title = 3}`:      "`title` must be a string",
		`rps.linspace(0, 1.7e308, 5)`: "b must be a finite number",
	} {
		if _, err := Run(t.Context(), r.L, "test", source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}

// endlessBranch keeps solutions inside the engine, without running Lua, for minutes.
const endlessBranch = `branch = rps.models.rps{}:wave{wavelength = 20}:continue{vary = "wavelength", range = {20, 40}, max_step = 1e-6, max_steps = 1e6}
	print(#branch)`

func TestTheEngineStopsWhenMemoryRunsOut(t *testing.T) {
	r := newTrial(t)
	runtime.GC()
	debug.SetMemoryLimit(int64(heapBytes()) + 2<<20)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if _, err := Run(ctx, r.L, "test", endlessBranch); ctx.Err() != nil || err == nil || !strings.Contains(err.Error(), "--max-memory") {
		t.Errorf("got %v, and the context has %v", err, ctx.Err())
	}
}

func TestTheEngineStopsAtADeadline(t *testing.T) {
	r := newTrial(t)
	for _, wait := range []time.Duration{0, time.Millisecond, 50 * time.Millisecond} {
		ctx, cancel := context.WithTimeout(t.Context(), wait)
		if _, err := Run(ctx, r.L, "test", endlessBranch); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("after %v: got %v", wait, err)
		}
		cancel()
	}
}
