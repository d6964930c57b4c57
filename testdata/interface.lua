-- What the library accepts, refuses and shows.
local check = require "lib.check"
local systems = require "lib.systems"

local function ode(rhs, params) return rps.ode{vars = {"x", "y"}, params = params or {a = 1}, rhs = rhs} end
local function parabola() return systems.scalar(function(x, p) return p - x ^ 2 end, 1):equilibrium{guess = {x = 1}} end
local function here() return "interface.lua:" .. debug.getinfo(2, "l").currentline .. ":" end

check.case("all of math is traced, with its derivative", function()
  for name, f in pairs{
    exp = math.exp, log = math.log, log10 = math.log10, sqrt = math.sqrt, sin = math.sin, cos = math.cos, tan = math.tan,
    asin = math.asin, acos = math.acos, atan = math.atan, sinh = math.sinh, cosh = math.cosh, tanh = math.tanh,
    deg = math.deg, rad = math.rad,
    abs = function(x) return math.abs(x - 1) end, pow = function(x) return math.pow(x, x) + 2 ^ x end,
    atan2 = function(x) return math.atan2(x, x - 1) end, ldexp = function(x) return math.ldexp(x, 3) end,
    max = function(x) return math.max(0.1, x ^ 2, -x) end, min = function(x) return math.min(3, 2 * x, "7") end,
    floor = function(x) return x * math.floor(-9 * x) * math.ceil(9 * x) end,
    fmod = function(x) return math.fmod(-9 * x, 1) + 2 * (-9 * x % 1) end,
    ifelse = function(x) return rps.ifelse(x - 0.5, x, x ^ 3) end,
  } do
    local state = systems.scalar(function(x) return f(x) - f(0.4) end, 0):equilibrium{guess = {x = 0.41}}
    check.near(name, state.state.x, 0.4, 1e-9)
    check.near(name .. "'", state.eigenvalues[1].re, (f(0.4 + 1e-6) - f(0.4 - 1e-6)) / 2e-6, 1e-8)
  end
end)

check.case("branching on a value names the line and the remedy", function()
  for _, rhs in ipairs{
    function(u) return {u.x > 0 and 1 or 0, 0} end, function(u) return {u.x <= u.y and 1 or 0, 0} end,
    function(u) return {u.x == u.y and 1 or 0, 0} end, function(u) return {u.x == 0 and 1 or u.x, 0} end,
    function(u, p) return {p.a == 1 and u.x or -u.x, 0} end,
  } do
    check.refuses("rps.ifelse", function() ode(rhs) end)
    check.refuses("interface.lua:" .. debug.getinfo(rhs, "S").linedefined, function() ode(rhs) end)
  end
  local modes = ode(function(u, p) return {p.a == 7 and u.x or -u.x, -u.y} end)
  check.refuses("==", function() modes:equilibrium{params = {a = 7}} end)
  check.refuses("local outside", function() ode(function(u, p) for _ = 1, p.a do u.x = u.x * 2 end return u end) end)
  check.refuses("x - y", function() rps.ifelse(true, 1, 2) end)
end)

check.case("a wrong rhs is explained", function()
  check.refuses("returns 1 entries for the 2 variables", function() ode(function(u) return {u.x} end) end)
  check.refuses("no rate for the variable y", function() ode(function(u) return {x = u.x} end) end)
  check.refuses("must return one table", function() ode(function(u) return u.x, u.y end) end)
  check.refuses('did you mean "alpha"', function() ode(function(_, p) return {p.alhpa, 0} end, {alpha = 1}) end)
  check.refuses('no variable "z"', function() ode(function(u) return {u.z, 0} end) end)
  check.refuses("NaN", function() ode(function(u) return {u.x * (0 / 0), 0} end) end)
  check.refuses("math.random", function() ode(function(u) return {u.x * math.random(), 0} end) end)
  check.refuses("only a PDE", function() ode(function(u) return {rps.dx(u.x), 0} end) end)
  local line, root = here(), ode(function(u) return {math.sqrt(u.x - 5) - 1, u.y} end)
  check.refuses("sqrt(-5) at ", function() root:equilibrium{} end)
  check.refuses(line:sub(1, -2), function() root:equilibrium{} end)
end)

check.case("a changed upvalue takes effect, or is reported", function()
  local level = 1
  local model = ode(function(u, p) return {level * p.a - u.x, -u.y} end)
  local before = model:equilibrium{}
  level = 2
  check.near("afresh", model:equilibrium{}.state.x, 2)
  check.near("the old equations", check.warns("has changed", function() return before:move_to{a = 3} end).state.x, 3)
end)

check.case("names", function()
  local greek = rps.ode{vars = {"θ"}, params = {["ζ"] = 2}, rhs = function(u, p) return {["θ"] = p["ζ"] - u["θ"]} end}
  check.points(greek:equilibrium{}:continue{vary = "ζ", range = {0, 3}}:where{["θ"] = 1}, "ζ", {1})
  check.refuses("both a variable and a parameter", function() ode(function() return {0, 0} end, {x = 1}) end)
  check.refuses("twice", function() rps.ode{vars = {"x", "x"}, rhs = print} end)
  check.refuses("a monitor cannot", function() parabola():continue{vary = "p", monitors = {x = print}} end)
end)

check.case("slips name what was meant, and the user's line", function()
  local state = parabola()
  check.refuses(here(), function() rps.models.rps{zetta = 1} end)
  check.refuses('did you mean "zeta"', function() rps.models.rps{zetta = 1} end)
  check.refuses('did you mean "range"', function() state:continue{vary = "p", rnage = {0, 1}} end)
  check.refuses('no parameter "q"; there are p', function() state:continue{vary = "q"} end)
  check.refuses('did you mean "max.x"', function() state:get("max_x") end)
  check.refuses('did you mean "stable"', function() return state.stabel end)
  check.refuses(".params.p", function() return state.p end)
  check.refuses("did you mean rps.plot", function() rps.plto{} end)
  check.refuses("colon", function() state.continue{vary = "p"} end)
  check.refuses("cannot be changed", function() state.label = "x" end)
  check.refuses("for a pde", function() state.model:wave{wavelength = 1} end)
  check.refuses("low < high", function() state:continue{vary = "p", range = {2, 0}} end)
  check.refuses("outside the range", function() state:continue{vary = "p", range = {2, 3}} end)
  check.refuses("positive number, not -1", function() rps.models.rps{}:wave{wavelength = -1} end)
  check.equal("a field of another kind", state.wavelength, nil)
end)

check.case("the wrong kind of point says which kinds work", function()
  local branch = parabola():continue{vary = "p", range = {-1, 2}}
  check.refuses("branch, hopf or period_doubling", function() branch:first("fold"):switch{} end)
  check.refuses(":where", function() branch[2]:track{vary = "p"} end)
  check.refuses("already varies", function() branch:first("fold"):track{vary = "p"} end)
  check.refuses("It holds 1 fold", function() branch:first("hopf") end)
  check.refuses('did you mean "hopf"', function() branch:find("Hopf") end)
end)

check.case("a branch is a list", function()
  local branch = parabola():continue{vary = "p", range = {0.25, 4}}
  local count = 0
  for i, point in ipairs(branch) do count = i; assert(rawequal(point, branch[i])) end
  check.equal("length", count, #branch)
  check.equal("unpack", select("#", unpack(branch)), #branch)
  check.equal("beyond", branch[#branch + 1], nil)
  check.equal("down end", branch[1].params.p, 0.25)
  check.equal("one way", parabola():continue{vary = "p", range = {0.25, 4}, direction = "down"}[1].params.p, 1)
  check.equal("model", branch[1].model, branch.model)
  check.equal("the start is found once", #branch:where{p = 1}, 1)
  check.equal("an end", #branch:where{p = 4}, 1)
  check.equal("nowhere", #branch:where{p = 5}, 0)
end)

check.case("steps, monitors and stopping", function()
  local column = parabola():continue{vary = "p", range = {0.5, 2}, max_step = 0.01}:column("p")
  for i = 2, #column do assert(column[i] - column[i - 1] <= 0.01) end
  check.near("first step", parabola():continue{vary = "p", direction = "up", step = 1e-4, max_steps = 1}[2].params.p, 1.0001, 1e-8)
  check.equal("steps", parabola():continue{vary = "p", max_steps = 3}.ends[1], "steps")
  local stopped = parabola():continue{vary = "p", direction = "up", on_step = function(s) return s.params.p < 2 end}
  check.equal("stopped", stopped.ends[2], "stopped")
  assert(stopped[#stopped].params.p >= 2 and stopped[#stopped - 1].params.p < 2)
  local bounded = parabola():continue{vary = "p", range = {cube = {-1, 8}}, monitors = {cube = function(s) return s.state.x ^ 3 end}}
  check.points({bounded[1], bounded[#bounded]}, "x", {-1, 2}, 1e-9)
  check.refuses("mine", function() parabola():continue{vary = "p", on_step = function() error("mine") end} end)
  check.refuses("monitor m must return a number", function() parabola():continue{vary = "p", monitors = {m = function() end}} end)
end)

check.case("a failed continuation keeps what it had", function()
  local root = systems.scalar(function(x, p) return math.sqrt(p) - x end, 1):equilibrium{}
  local branch = check.warns("could not be continued", function() return root:continue{vary = "p", range = {-1, 2}} end)
  check.equal("ends", table.concat(branch.ends, " "), "failed range")
  check.near("it came close", branch[1].params.p, 0, 1e-5)
end)

check.case("runs of an ODE", function()
  local model = ode(function(u, p) return {p.a * u.y, -p.a * u.x} end)
  local run = model:simulate{initial = {x = 1}, t_end = 2.5, every = 1, params = {a = 2}}
  check.equal("times", table.concat(run:column("t"), " "), "0 1 2 2.5")
  check.near("last", run.last.state.x, math.cos(5), 1e-8)
  check.near("between", run:eval(0.3).y, -math.sin(0.6), 1e-8)
  check.near("it goes on", model:simulate{initial = run.last, t_end = 4}.last.state.x, math.cos(8), 1e-8)
  local stopped = model:simulate{initial = {x = 1}, t_end = 9, every = 1, on_frame = function(frame) return frame.state.x > 0 end}
  check.equal("stop", stopped.stop, "stopped")
  check.equal("when", stopped.last.t, 2)
  check.refuses("t = 1", function() ode(function(u) return {u.x ^ 2, 0} end):simulate{initial = {x = 1}, t_end = 2} end)
end)

check.case("summaries", function()
  local function shows(value, words) assert(tostring(value):find(words, 1, true), tostring(value)) end
  local branch = parabola():continue{vary = "p", range = {-1, 4}}
  shows(branch.model, "ode in x with p = 1")
  shows(parabola(), "stable equilibrium: x = 1")
  shows(branch, "(range)  4  -2")
  shows(branch, "fold     0  0")
  shows(rps.plot{branch}, "┤")
  shows(rps.models.rps{}:wave{wavelength = 20}:spectrum(), "unstable with max_growth = 0.016598349")
end)

check.case("the travelling frame of a mixed-order system", function()
  local frame = rps.models.klausmeier{}:comoving()
  check.equal("variables", table.concat(frame.vars, " "), "u u_z w")
  local wave = rps.models.klausmeier{}:wave{wavelength = 20}
  local orbit = frame:orbit{params = {speed = wave.speed}, period = 20, guess = function(z)
    return {u = wave:eval(z).u, w = wave:eval(z).w, u_z = (wave:eval(z + 1e-3).u - wave:eval(z - 1e-3).u) / 2e-3}
  end}
  check.near("its period is the wavelength", orbit.period, 20, 1e-7)
  local coupled = rps.models.ginzburg_landau{}
  local state = coupled:comoving():equilibrium{params = {speed = 0.1}}
  local onset = state:continue{vary = "speed", range = {0.1, 2}}:first("hopf")
  check.near("cross-diffusion", onset.params.speed, 0.5, 1e-8)
end)

check.case("tables for people", function()
  local path = (scratch or ".") .. "/table.csv"
  rps.save(path, {{x = 0.1 + 0.2, note = "=1+1"}, {x = -1e-300, note = 'a "b", c'}})
  local file = assert(io.open(path))
  check.equal("text", file:read("*a"), 'note,x\n\'=1+1,0.30000000000000004\n"a ""b"", c",-1e-300\n')
  file:close()
  rps.save(path, parabola():continue{vary = "p", range = {-1, 4}})
  check.equal("header", io.lines(path)(), "p,x,norm,label")
  os.remove(path)
end)

check.done()
