-- Iterated maps: fixed points, cycles, their bifurcations and their runs.
local check = require "lib.check"

local logistic = rps.map{vars = {"x"}, params = {mu = 2}, rhs = function(u, p) return {p.mu * u.x * (1 - u.x)} end}
local henon = rps.map{vars = {"x", "y"}, params = {a = 1.4, b = 0.3}, rhs = function(u, p)
  return {x = 1 - p.a * u.x ^ 2 + u.y, y = p.b * u.x}
end}

check.case("a fixed point has its multiplier, even if that is 0", function()
  local point = logistic:fixed_point{guess = {x = 0.6}, params = {mu = 2.5}}
  check.equal("kind", point.kind, "fixed_point")
  check.equal("period", point.period, 1)
  check.near("state", point.state.x, 0.6)
  check.near("multiplier", point.multipliers[1].re, -0.5)
  check.equal("stable", point.stable, true)
  check.equal("superstable", logistic:fixed_point{guess = {x = 0.4}}.multipliers[1].re, 0)
  check.equal("unstable", point:move_to{mu = 3.1}.stable, false)
end)

check.case("the cascade gives Feigenbaum's constant", function()
  local branch, values = logistic:fixed_point{guess = {x = 0.5}}:continue{vary = "mu", range = {1.5, 3.57}}, {}
  for n = 1, 10 do
    local doubling = branch:first("period_doubling")
    values[n] = doubling.params.mu
    branch = doubling:switch{}
    check.equal("period", branch[#branch].period, 2 ^ n)
  end
  check.near("the second", values[2], 1 + math.sqrt(6))
  check.near("delta", (values[9] - values[8]) / (values[10] - values[9]), 4.6692, 1e-3)
end)

check.case("a cycle has its least period, and begins near the guess", function()
  local mu = 3.2
  local cycle = logistic:fixed_point{guess = {x = 0.8}, period = 2, params = {mu = mu}}
  local root = math.sqrt((mu + 1) * (mu - 3))
  check.near("first", cycle.state.x, (mu + 1 + root) / (2 * mu))
  check.near("second", cycle:eval(1).x, (mu + 1 - root) / (2 * mu))
  check.equal("round and round", cycle:eval(-3).x, cycle:eval(1).x)
  check.near("multiplier", cycle.multipliers[1].re, 4 + 2 * mu - mu ^ 2)
  check.near("mean", cycle.mean.x, (mu + 1) / (2 * mu))
  check.refuses("one of period 1", function() logistic:fixed_point{guess = {x = 0.5}, period = 2, params = {mu = 2.5}} end)
end)

check.case("period three is born in a fold", function()
  local cycle = logistic:fixed_point{guess = {x = 0.5}, period = 3, params = {mu = 3.84}}
  local branch = cycle:continue{vary = "mu", range = {3.8, 3.845}}
  check.points(branch:find("fold"), "mu", {1 + math.sqrt(8)})
  check.points(branch:find("period_doubling"), "mu", {3.8414990075435})
  check.equal("no branch point", #branch:find("branch"), 0)
end)

check.case("doubled cycles end on their parent", function()
  local branch = logistic:fixed_point{guess = {x = 0.5}, period = 2, params = {mu = 3.2}}:continue{vary = "mu", range = {2.5, 3.3}}
  check.equal("end", branch.ends[1], "period_doubling")
  check.near("place", branch[1].params.mu, 3, 1e-6)
  check.equal("and leave it again", branch[1]:switch{}[2].period, 2)
end)

check.case("long unstable cycles keep their digits", function()
  for _, period in ipairs{7, 20, 60} do
    local cycle = logistic:fixed_point{guess = {x = 0.3}, period = period, params = {mu = 4}}
    check.equal("period", cycle.period, period)
    check.near("exponent", cycle.exponents[1].re, period * math.log(2), 1e-7)
  end
  local cycle = henon:fixed_point{guess = {x = 0.1, y = 0.1}, period = 13}
  check.near("the area's contraction", cycle.exponents[1].re + cycle.exponents[2].re, 13 * math.log(0.3))
end)

check.case("branches cross at branch points", function()
  local cubic = rps.map{vars = {"x"}, params = {r = 0.5}, rhs = function(u, p) return {p.r * u.x - u.x ^ 3} end}
  local point = cubic:fixed_point{}:continue{vary = "r", range = {0, 1.8}}:first("branch")
  for _, other in ipairs(point:switch{}) do check.near("pitchfork", other.state.x ^ 2, other.params.r - 1) end
  -- The symmetric cycle ±√(1 + r) loses its symmetry at r = −2 for x ↦ r·x + x³, where its multiplier is (3 + 2r)².
  local odd = rps.map{vars = {"x"}, params = {r = -1.3}, rhs = function(u, p) return {p.r * u.x + u.x ^ 3} end}
  local symmetric = odd:fixed_point{guess = {x = 0.55}, period = 2}:continue{vary = "r", range = {-2.2, -1.1}}
  check.points(symmetric:find("branch"), "r", {-2})
  local broken = symmetric:first("branch"):switch{}
  check.near("its product", broken[#broken]:eval(0).x * broken[#broken]:eval(1).x, -1)
end)

check.case("folds and doublings are tracked", function()
  local branch = henon:fixed_point{guess = {x = 1, y = 0.3}, params = {a = 0.2}}:continue{vary = "a", range = {-1, 1}, max_steps = 60}
  for _, point in ipairs(branch:first("fold"):track{vary = "b", range = {0, 0.6}}) do
    check.near("fold", point.params.a, -(1 - point.params.b) ^ 2 / 4)
  end
  local second = branch:first("period_doubling"):switch{}:first("period_doubling")
  local curve = second:track{vary = "b", range = {0.2, 0.35}}
  check.equal("several", #curve > 2, true)
  for _, point in ipairs(curve) do
    local b = point.params.b
    check.near("second doubling", point.params.a, (1 - b) ^ 2 + (1 + b) ^ 2 / 4)
  end
end)

check.case("Neimark–Sacker points are tracked to a resonance", function()
  local delayed = rps.map{vars = {"x", "y"}, params = {r = 1.5, e = 0}, rhs = function(u, p) return {p.r * u.x * (1 - u.y) + p.e, u.x} end}
  local branch = delayed:fixed_point{guess = {x = 0.3, y = 0.3}}:continue{vary = "r", range = {1.2, 8}}
  check.points(branch:find("torus"), "r", {2})
  check.near("angle", branch:first("torus").exponents[1].im, math.pi / 3)
  local curve = branch:first("torus"):track{vary = "e", range = {-0.1, 0.1}}
  for _, point in ipairs(curve) do check.near("curve", point.params.e * point.params.r, 2 - point.params.r) end
  local general = rps.map{vars = {"x", "y"}, params = {a = 2, b = 0.5}, rhs = function(u, p) return {u.y, p.a - p.b * u.x - u.y ^ 2} end}
  local torus = general:fixed_point{guess = {x = 1, y = 1}}:continue{vary = "b", range = {0.5, 1.5}}:first("torus")
  check.points(torus:track{vary = "a", range = {-2, 4}}:find("resonance"), "a", {-1, 3}, 1e-6)
end)

check.case("the units do not matter", function()
  local scaled = rps.map{vars = {"x", "y"}, params = {a = 0.2}, rhs = function(u, p)
    return {1e9 * (1 - p.a * (u.x / 1e9) ^ 2 + u.y * 1e7), 0.3e-7 * u.x / 1e9}
  end}
  local first = scaled:fixed_point{guess = {x = 1e9, y = 3e-8}}:continue{vary = "a", range = {0.1, 1}}:first("period_doubling")
  check.near("first", first.params.a, 0.3675)
  check.near("second", first:switch{}:first("period_doubling").params.a, 0.9125)
end)

check.case("a positive variable ends a branch", function()
  local harvest = rps.map{vars = {"n"}, params = {h = 0}, positive = true, rhs = function(u, p) return {u.n / 2 + 1 - p.h} end}
  local branch = harvest:fixed_point{}:continue{vary = "h", range = {0, 2}}
  check.equal("end", branch.ends[2], "positive")
  check.near("place", branch[#branch].params.h, 1, 1e-6)
end)

check.case("runs iterate, go on, and serve as guesses", function()
  local run = logistic:simulate{initial = {x = 0.1}, t_end = 400, params = {mu = 3.5}}
  check.equal("frames", #run.frames, 401)
  check.near("first iterate", run:eval(1).x, 0.315)
  check.equal("period", logistic:fixed_point{guess = run}.period, 4)
  local half = logistic:simulate{initial = {x = 0.1}, t_end = 200, every = 50, params = {mu = 3.5}}
  check.equal("every", #half.frames, 5)
  check.equal("in two parts", logistic:simulate{initial = half, t_end = 400}.last.state.x, run.last.state.x)
  local counter = rps.map{vars = {"sum"}, rhs = function(u, _, t) return {u.sum + t} end}
  check.equal("the time", counter:simulate{initial = {sum = 0}, t_end = 101}.last.state.sum, 5050)
  check.refuses("depends on t", function() counter:fixed_point{} end)
end)

check.case("other guesses", function()
  local params = {mu = 3.2}
  check.equal("function", logistic:fixed_point{guess = function(j) return 0.5 + 0.3 * j end, period = 2, params = params}.period, 2)
  local cycle = logistic:fixed_point{guess = {{0, 1}, {0.5, 0.8}}, params = params}
  check.equal("data", cycle.period, 2)
  check.equal("list", logistic:fixed_point{guess = {{x = 0.5}, {x = 0.8}}, params = params}.period, 2)
  rps.save(scratch .. "/cycle.csv", cycle)
  check.equal("saved", logistic:fixed_point{guess = rps.read(scratch .. "/cycle.csv"), params = params}.period, 2)
  check.near("a cycle", logistic:fixed_point{guess = cycle, params = {mu = 3.3}}.multipliers[1].re, 4 + 6.6 - 3.3 ^ 2)
end)

check.case("cycles, branches and runs are saved", function()
  local function again(value)
    rps.save(scratch .. "/iterated.npz", value)
    return rps.load(scratch .. "/iterated.npz")
  end
  local doubling = logistic:fixed_point{guess = {x = 0.5}}:continue{vary = "mu", range = {2, 3.55}}:first("period_doubling")
  local branch = again(again(doubling):switch{})
  check.near("goes on", branch:first("period_doubling"):switch{}:first("period_doubling").params.mu, 3.5440903596)
  check.equal("cycle", again(branch[#branch]):eval(1).x, branch[#branch]:eval(1).x)
  local run = henon:simulate{initial = {x = 0, y = 0}, t_end = 50}
  check.equal("run", again(run):eval(31).y, run:eval(31).y)
  check.equal("frame", again(run.last).state.x, run.last.state.x)
end)

check.case("stored cycles and runs stay readable", function()
  local saved = debug.getinfo(check.near, "S").source:match("^@?(.*)lib.check%.lua$") .. "saved/v2/"
  local doubling = rps.load(saved .. "cycles.npz"):first("period_doubling")
  check.near("doubling", doubling.params.mu, 1 + math.sqrt(6))
  check.equal("period", doubling:switch{}[2].period, 4)
  check.near("iterate", rps.load(saved .. "map_run.npz"):eval(2).x, 0.512)
end)

check.case("bad input", function()
  check.refuses("whole number", function() logistic:simulate{initial = {x = 0.1}, t_end = 2.5} end)
  check.refuses("whole number", function() logistic:fixed_point{period = 1.5} end)
  check.refuses("whole number", function() logistic:fixed_point{}:eval(0.5) end)
  check.refuses("escaped", function() logistic:simulate{initial = {x = 2}, t_end = 100} end)
  check.refuses("does not repeat", function() henon:fixed_point{guess = henon:simulate{initial = {x = 0, y = 0}, t_end = 500}} end)
  check.refuses("no fixed point", function() rps.map{vars = {"x"}, rhs = function(u) return {u.x + 1 + u.x ^ 2} end}:fixed_point{} end)
  check.refuses("map", function() logistic:equilibrium{} end)
end)

check.done()
