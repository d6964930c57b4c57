package luabind

import (
	"fmt"
	"testing"
)

// degenerateModels lists right sides, in the variable w of n, and what is asked of each.
var degenerateModels = []struct {
	kind         string
	rates, calls []string
}{{
	"ode", []string{"0", "1", "p.a", "w", "w * w", "1 / w", "math.sqrt(w)", "math.log(w)", "math.abs(w)", "1e308 * w * p.a", "1e-308 * (w - p.a)"},
	[]string{"m:equilibrium{}", `m:equilibrium{guess = {u1 = 1}}:continue{vary = "a", range = {-2, 2}}`,
		"m:orbit{guess = function(t) return {u1 = math.sin(t)} end, period = 6}", "m:simulate{initial = {u1 = 1}, t_end = 10}",
		"m:orbit{guess = m:simulate{initial = {}, t_end = 1}}"},
}, {
	"pde", []string{"0", "1", "w - w ^ 3", "rps.dx(w)", "rps.dx(w, 2)", "-rps.dx(w, 2)", "rps.dx(rps.dx(w, 8)) - w", "w - w ^ 3 - rps.dx(w, 8)", "rps.dx(w, 2) ^ 2",
		"rps.dx(w, 3) + w * rps.dx(w)", "rps.dx(w * rps.dx(w)) + w - w * w", "1e300 * rps.dx(w, 2) + w - w * w", "1e-300 * rps.dx(w, 2) + w - w * w",
		"(p.a - 1) * rps.dx(w, 2) + w - w * w", "rps.dy(w, 2) - w"},
	[]string{"m:equilibrium{}", "m:equilibrium{}:spectrum{}", `m:equilibrium{}:continue{vary = "a", range = {0, 2}, stability = true}`, "m:comoving():equilibrium{}",
		"m:wave{wavelength = 10}", "m:wave{wavelength = 1e300}", "m:wave{wavelength = 1e-300}",
		"m:wave{wavelength = 2 * math.pi, guess = function(z) return {u1 = math.sin(z)} end}", "m:front{left = {u1 = 1}, right = {u1 = 0}}",
		"m:simulate{size = 2 * math.pi, initial = function(x) return {u1 = math.sin(x)} end, t_end = 1}", "m:simulate{size = {1e-300, 1}, initial = {u1 = 1}, t_end = 1}"},
}, {
	"bvp", []string{"0", "1", "w", "1e300 * w", "1 / w"},
	[]string{"m:solve{}", `m:solve{free = "a"}`, `m:solve{guess = {u1 = 1}}:continue{vary = "a", range = {0, 2}}`},
}}

// degenerateConditions gives each variable w a residual. All but the first are dependent or empty.
var degenerateConditions = []string{"left[w] - p.a", "left.u1", "0", "1", "left[w] - right[w]"}

func TestBadInputOfDegenerateModels(t *testing.T) {
	r := newTrial(t)
	r.eval(t, `function define(kind, n, rate, condition)
		local vars = {}
		for i = 1, n do vars[i] = "u" .. i end
		local function each(f) local list = {} for i, name in ipairs(vars) do list[i] = f(name) end return list end
		return rps[kind]{vars = vars, params = {a = 1}, rhs = function(u, p) return each(function(w) return rate(u[w], p) end) end,
			bc = kind == "bvp" and function(left, right, p) return each(function(w) return condition(left, right, p, w) end) end or nil}
	end`)
	sizes := []int{2}
	if *thorough {
		sizes = []int{1, 2, 500}
	}
	for _, family := range degenerateModels {
		conditions := degenerateConditions
		if family.kind != "bvp" {
			conditions = conditions[:1]
		}
		for _, n := range sizes {
			t.Run(fmt.Sprint(family.kind, n), func(t *testing.T) {
				for _, rate := range family.rates {
					for _, condition := range conditions {
						define := fmt.Sprintf("define(%q, %d, function(w, p) return %s end, function(left, right, p, w) return %s end)", family.kind, n, rate, condition)
						r.eval(t, "m = "+define)
						for _, call := range family.calls {
							r.attempt(t, fmt.Sprintf("%s with rate %s and condition %s", call, rate, condition), r.eval(t, "return function() return "+call+" end"))
						}
					}
				}
			})
		}
	}
}
