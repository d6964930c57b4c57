-- Branches that start at zero, wind, stand still or nearly retrace themselves. Values that are not exact are
-- from AUTO-07p's demos chu, cir, fhh, tfc, tor, um2 and wav.
local check = require "lib.check"
local systems = require "lib.systems"
local dx = rps.dx

local function soft(x) return 2 * x * math.atan(10 * x) / math.pi end
local chua = rps.ode{vars = {"x", "y", "z"}, params = {alpha = -1}, rhs = function(u, p)
  return {p.alpha * (u.y - 2 / 7 * u.x + 3 / 14 * (soft(u.x + 1) - soft(u.x - 1))), u.x - u.y + u.z, -14.3 * u.y}
end}

local circuit = rps.ode{vars = {"x", "y", "z"}, params = {nu = -0.9, beta = 0.5, gamma = -0.6}, rhs = function(u, p)
  local cubic = 0.933578 * (u.y - u.x) ^ 3
  return {(p.beta * u.y - (p.beta + p.nu) * u.x - 0.328578 * u.x ^ 3 + cubic) / 0.6,
    p.beta * u.x - (p.beta + p.gamma) * u.y - u.z - cubic, u.y}
end}

check.case("orbits from a Hopf point at which a variable is 0", function()
  local states = chua:equilibrium{params = {alpha = 5}, guess = {x = 1.5, z = -1.5}}:continue{vary = "alpha", range = {1, 12}}
  local cycles = states:first("hopf"):switch{range = {period = {0, 3}}}
  for i = 2, #cycles do
    local start = cycles[i]:eval(0)
    local back = chua:simulate{initial = start, params = cycles[i].params, t_end = cycles[i].period}.last.state
    check.near("return", math.abs(back.x - start.x) + math.abs(back.y - start.y) + math.abs(back.z - start.z), 0, 1e-5)
  end
  check.points(cycles:where{alpha = 8}, "period", {2.25069}, 1e-5)
  check.near("doubling", cycles:first("period_doubling").params.alpha, 8.19599, 1e-5)
end)

check.case("orbits from a Hopf point at a parameter of 0, whatever they drive", function()
  local model = rps.ode{vars = {"u", "v", "w"}, params = {mu = -0.5}, rhs = function(u, p)
    local rate = p.mu - u.u ^ 2 - u.v ^ 2
    return {rate * u.u - u.v, u.u + rate * u.v, 1 - u.w - (rate * u.u - u.v)}
  end}
  for _, mu in ipairs{-0.5, -0.3, -0.7} do
    local states = model:equilibrium{guess = {w = 1}, params = {mu = mu}}:continue{vary = "mu", range = {-1, 1}}
    check.points(states:first("hopf"):switch{}:where{mu = 0.25}, "max.u", {0.5}, 1e-8)
  end
end)

check.case("a free parameter that starts at 0", function()
  local model = rps.bvp{vars = {"x", "y"}, params = {r = 0.1, T = 1e-4},
    rhs = function(u, p) return {p.T * (0.5 * u.x - u.y ^ 3), p.T * (u.y + u.x ^ 3)} end,
    bc = function(a, b, p) return {a.x - 0.1 * math.cos(math.pi / 2), a.y - 0.1, math.sqrt(b.x ^ 2 + b.y ^ 2) - p.r} end}
  check.near("time", model:solve{guess = {y = 0.1}, free = {"T"}}:move_to{r = 0.6}.params.T, 1.78222, 1e-5)
end)

check.case("a free parameter and a variable that are only rounding set no scale", function()
  -- In units of T the flight is x′ = x − y, y′ = x + y/2 from (1, 0), and it ends at the radius 1 + a.
  for _, origin in ipairs{{0, 0}, {1, 0}, {0, 3e-13}} do
    local shift, hair = origin[1], origin[2]
    for _, start in ipairs{{0, 1e-30, 1e-33}, {1e-12, 1e-30, 0}, {0.1, 1e-30, 1e-33}, {0, 1e-16, 0}} do
      local flight = rps.bvp{vars = {"x", "y"}, params = {a = start[1], T = start[2]},
        rhs = function(u, p) return {p.T * (u.x + shift - u.y - hair), p.T * (u.x + shift + (u.y + hair) / 2)} end,
        bc = function(l, r, p) return {l.x + shift - 1, l.y + hair, (r.x + shift) ^ 2 + (r.y + hair) ^ 2 - (1 + p.a) ^ 2} end}
      local branch = flight:solve{guess = {x = 1 - shift, y = start[3] - hair}, free = "T"}:continue{vary = "a", range = {0, 2}}
      local T, turn = branch:where{a = 2}[1].params.T, math.sqrt(15) / 4
      local sine = math.sin(turn * T) / turn
      check.near("radius", math.exp(0.75 * T) * math.sqrt((math.cos(turn * T) + sine / 4) ^ 2 + sine ^ 2), 3, 1e-7)
    end
  end
end)

check.case("every fold on the way into a Shilnikov orbit", function()
  local run = chua:simulate{initial = {x = 2, y = 0.1, z = -1.5}, params = {alpha = 7.5}, t_end = 300}
  local late = {}
  for _, fold in ipairs(chua:orbit{guess = run}:continue{vary = "alpha", direction = "up", range = {1, 12, period = {0, 12}}}:find("fold")) do
    if fold.period > 7 and fold.period < 11 then late[#late + 1] = fold end
  end
  check.points(late, "alpha", {11.0673, 11.0777, 11.0786, 11.0812}, 1e-5)
end)

check.case("folds beside branch points have their own places", function()
  local symmetric = circuit:equilibrium{}:continue{vary = "nu", range = {-0.9, -0.4}}:first("hopf"):switch{range = {period = {0, 42}}}
  check.points(symmetric:find("fold"), "nu", {-0.832514, -0.799899, -0.787590, -0.584335}, 1e-6)
  check.points(symmetric:find("fold"), "period", {8.4265, 19.4157, 29.3730, 39.3664}, 1e-3)
end)

check.case("a switch onto orbits that do not change", function()
  local rings = rps.ode{vars = {"x", "y"}, params = {a = 1}, rhs = function(u, p)
    local r = math.sqrt(u.x ^ 2 + u.y ^ 2)
    local decay = (r - p.a) * (r - 2)
    return {-decay * u.x - 2 * math.pi * u.y, -decay * u.y + 2 * math.pi * u.x}
  end}
  local growing = rings:orbit{period = 1, guess = systems.circle(1, 1)}:continue{vary = "a", range = {1, 4}}
  check.near("radius", growing:first("branch"):switch{}:where{a = 3}[1].max.x, 2)
end)

check.case("a vertical branch has no folds", function()
  local line = chua:equilibrium{}:continue{vary = "alpha", range = {-1, 8.6}}:first("branch"):switch{range = {-1, 12, x = {-0.5, 3.55}}}
  check.labels(line, "branch branch")
  check.points(line:find("branch"), "x", {0, 1.49940}, 1e-5)
end)

check.case("a homoclinic curve lengthens its period as its focus weakens", function()
  local start = circuit:equilibrium{guess = {x = 0.3, z = 0.2}, params = {nu = -0.65, beta = 0.6, gamma = 0}}
  local cycles = start:continue{vary = "nu", range = {-1.3, -0.5}}:first("hopf"):switch{}
  local curve = cycles:first("homoclinic"):track{vary = "beta", direction = "down", range = {0.05, 0.6}}
  for beta, nu in pairs{[0.299995] = -0.775886, [0.199993] = -0.836057, [0.0999943] = -0.919674, [0.05] = -0.970276} do
    check.points(curve:where{beta = beta}, "nu", {nu}, 2e-5)
  end
end)

check.case("a homoclinic orbit is long enough even where its parameters do not feel the period", function()
  local model = rps.ode{vars = {"x", "y"}, params = {a = -0.3, k = 1}, rhs = function(u, p)
    local energy = u.y ^ 2 / 2 - p.k * u.x ^ 2 / 2 + u.x ^ 3 / 3
    return {u.y, p.k * u.x - u.x ^ 2 - u.y * (energy - p.a)}
  end}
  local cycles = model:equilibrium{guess = {x = 1}}:continue{vary = "a", range = {-0.5, 0.5}}:first("hopf"):switch{}
  local curve = cycles:first("homoclinic"):track{vary = "k", range = {0.01, 1}}
  check.ratio("height", curve[1].max.x, 0.015, 1e-6)
end)

check.case("waves that meet those of half their length end there", function()
  local model = rps.pde{vars = {"u", "v"}, params = {A = 0.05}, positive = true, rhs = function(s, p)
    return {dx(s.u, 2) - s.u * s.v ^ 2 + p.A * (1 - s.u), 0.01 * dx(s.v, 2) + s.u * s.v ^ 2 - 0.1 * s.v}
  end}
  local function spike(z) return {1 - 0.8 / math.cosh((z - 5) / 4), 1 / math.cosh(1.5 * (z - 5)) ^ 2} end
  local branch = model:wave{wavelength = 10, guess = spike}:continue{vary = "A", range = {0.001, 0.1}}
  check.points(branch:find("fold"), "A", {0.015522291, 0.099889087}, 1e-8)
  check.equal("end", branch.ends[2], "branch")
end)

check.case("a curve of torus points ends at a resonance, and at a zero-Hopf point", function()
  local cycles = circuit:equilibrium{}:continue{vary = "nu", range = {-0.9, -0.4}}:first("hopf"):switch{range = {period = {0, 12}}}
  local curve = cycles:first("branch"):switch{}:first("torus"):track{vary = "beta", range = {0, 1, nu = {-2, 0}}}
  check.points(curve:find("resonance"), "beta", {0.448081}, 1e-5)
  check.points(curve:where{beta = 0.55}, "nu", {-0.592818}, 1e-5)
  check.near("the zero-Hopf point", curve[#curve].params.beta, 0.6, 1e-6)
end)

check.case("a curve of invasions reaches cycles of period 5589", function()
  local model = rps.ode{vars = {"x", "y", "z"}, params = {d1 = 1.1083, d2 = 0.01}, positive = {"x", "y"}, rhs = function(u, p)
    local eat, top = 5 * u.x / (1 + 3 * u.x), 0.1 * u.y / (1 + 2 * u.y)
    return {u.x * (1 - u.x) - eat * u.y, (eat - p.d1) * u.y - top * u.z, (top - p.d2) * u.z}
  end}
  local states = model:equilibrium{guess = {x = 0.66, y = 0.2, z = 0}}:continue{vary = "d1", range = {0.2, 1.2}}
  local cycle = states:first("hopf"):switch{range = {0.455135, 1}}:where{d1 = 0.75}[1]
  local point = cycle:continue{vary = "d2", range = {0.005, 0.4}}:first("branch")
  local curve = point:track{vary = "d1", direction = "down", range = {0.00126079, 1}}
  check.ratio("d2", curve[#curve].params.d2, 0.00950030, 1e-5)
end)

check.case("a snake of pulses is no loop", function()
  local model = rps.models.swift_hohenberg{r = -0.3, b = 1.8}
  local function packet(x) return {1.3 * math.cos(x - 50) * math.exp(-((x - 50) / 10) ^ 2)} end
  local settled = model:simulate{size = 100, t_end = 300, initial = packet}.last
  local pulse = model:front{left = {u = 0}, right = {u = 0}, guess = settled}
  check.near("the pulse that was given, of three peaks", pulse:eval(6).u, settled:eval(56).u, 1e-5)
  local snake = pulse:continue{vary = "r", range = {-0.5, -0.15}, direction = "up", max_steps = 120}
  check.equal("end", snake.ends[2], "steps")
  check.equal("at least four folds", #snake:find("fold") >= 4, true)
end)

check.case("FitzHugh-Nagumo pulses that grow a second crest are no loop", function()
  local model = rps.pde{vars = {"u", "w"}, params = {a = 0.1}, rhs = function(u, p)
    return {dx(u.u, 2) + u.u * (1 - u.u) * (u.u - p.a) - u.w, 0.0025 * u.u}
  end}
  local fast = model:front{left = {u = 0, w = 0}, right = {u = 0, w = 0}, speed_guess = 0.5, guess = function(z)
    local up, down = 1 / (1 + math.exp(0.7 * (z - 5))), 1 / (1 + math.exp(-0.7 * (z + 28)))
    local w = z > 5 and 0 or z > -28 and 0.004 * (5 - z) or 0.13 * math.exp((z + 28) / 60)
    return {up * down * (1 - w) - 1.8 * w * (1 - down), w}
  end}
  local pulses = fast:move_to{a = 0}:continue{vary = "a", direction = "down", range = {-0.1, 0.001}}
  check.equal("end", pulses.ends[2], "range")
  local function crests(pulse)
    local count = 0
    for z = -1000, 1000 do count = count + (pulse:eval(z).u < 0.4 and pulse:eval(z + 1).u >= 0.4 and 1 or 0) end
    return count
  end
  check.equal("crests", crests(pulses[1]) .. " " .. crests(pulses[#pulses]), "1 2")
  check.near("speed", fast:move_to{a = 0.05}.speed, 0.618925, 1e-5)
end)

check.case("a standing pulse near the onset of a pattern", function()
  local model = rps.pde{vars = {"u"}, params = {P = -2.5}, rhs = function(u, p)
    return {u.u ^ 3 - u.u - p.P * dx(u.u, 2) - dx(u.u, 4)}
  end}
  local pulse = model:front{left = {u = 0}, right = {u = 0}, guess = function(z) return {1.4 / math.cosh(z / 2) ^ 2} end}
  local pulses = pulse:continue{vary = "P", direction = "up", range = {-3, 1.99}}
  check.near("crest, from a Fourier solve", pulses[#pulses].max.u, 0.1632643, 1e-7)
  local direct = model:front{left = {u = 0}, right = {u = 0}, params = {P = 1.99}, guess = pulses:where{P = 1.987}[1]}
  check.near("from a neighbour", direct.max.u, 0.1632643, 1e-7)
  local function envelope(z) return 0.16 * math.cos(z) / math.cosh(0.05 * z) end
  check.near("from its envelope", model:front{left = {u = 0}, right = {u = 0}, params = {P = 1.99}, guess = envelope}.max.u, 0.1632643, 1e-7)
end)

check.case("Eckhaus points come in mirror pairs, also beside a pole", function()
  local model = rps.pde{vars = {"s", "a"}, params = {a0 = 500}, near = {s = 62.8, a = 88.8}, rhs = function(u, p)
    local rate = 210 * u.a / (3.4 + u.a) * u.s / (1 + u.s + 0.023 * u.s ^ 2)
    return {3 * (145 - u.s - rate) + dx(u.s, 2), 3 * (0.2 * (p.a0 - u.a) - rate) + 5 * dx(u.a, 2)}
  end}
  local moving = model:comoving():equilibrium{params = {speed = 0.05}}:continue{vary = "a0", range = {500, 800}}
  local train = moving:first("hopf"):switch{range = {period = {0, 500}}}:where{a0 = 610}[1]
  local wave = model:wave{params = {a0 = 610}, wavelength = train.period, speed_guess = 0.05, guess = train}
  check.points(wave:continue{vary = "a0", range = {500, 1000}}:find("eckhaus"), "speed",
    {-0.1880581, -0.1660366, -0.0016982, 0.0016982, 0.1660366, 0.1880581})
end)

check.case("a Turing point gives its wavelength, and its stripes stand still", function()
  local model = rps.pde{vars = {"u", "v"}, params = {d = 5}, positive = true, rhs = function(u, p)
    return {0.1 - u.u + u.u ^ 2 * u.v + dx(u.u, 2), 0.9 - u.u ^ 2 * u.v + p.d * dx(u.v, 2)}
  end}
  local state = model:equilibrium{}
  local point = state:continue{vary = "d", range = {2, 20}, stability = true}:first("instability")
  check.equal("elsewhere", state.wavelength, nil)
  check.near("wavelength", point.wavelength, 2 * math.pi * point.params.d ^ 0.25, 1e-8)
  check.equal("speed", point.speed, 0)
  local stripes = point:switch{}
  check.near("as found directly", stripes[#stripes].max.u, model:wave{wavelength = point.wavelength, params = {d = 20}}.max.u, 1e-8)
  for _, speed in ipairs(stripes:outline("d", "speed").y) do check.equal("the speed as drawn", speed, 0) end
end)

check.case("a wave instability gives its speed, and its waves", function()
  local drifting = rps.pde{vars = {"u"}, params = {r = -1}, rhs = function(u, p)
    return {(p.r - 1) * u.u - 2 * dx(u.u, 2) - dx(u.u, 4) + 0.7 * dx(u.u) - u.u ^ 3}
  end}
  local point = drifting:equilibrium{}:continue{vary = "r", range = {-1, 0.1}, stability = true}:first("instability")
  check.near("wavelength", point.wavelength, 2 * math.pi, 1e-8)
  check.near("speed", point.speed, -0.7, 1e-8)
  check.points(point:switch{}:where{r = 0.1}, "speed", {-0.7}, 1e-8)
end)

check.case("`step` is the first change of the parameter on a new branch", function()
  local crossing = systems.scalar(function(x, p) return p * x - x ^ 2 end, -1):equilibrium{}:continue{vary = "p", range = {-1, 1}}
  check.ratio("transcritical", crossing:first("branch"):switch{step = 1e-5, direction = "up"}[2].params.p, 1e-5, 0.02)
  local circle = systems.radial(function(square, p) return p.mu - square end, {mu = -1})
  local hopf = circle:equilibrium{}:continue{vary = "mu", range = {-1, 1}}:first("hopf")
  check.ratio("Hopf", hopf:switch{step = 0.01}[2].params.mu, 0.01, 0.02)
end)

check.case("a value that is not on a closed branch", function()
  local circle = systems.scalar(function(x, p) return x ^ 2 + (p - 3) ^ 2 - 1 end, 3):equilibrium{guess = {x = 1}}
  check.refuses("closed loop, and that value is not on it", function() circle:move_to{p = 5} end)
end)

check.case("the user's names win, and the fields stay built in", function()
  local model = systems.radial(function(square, p) return p.period - 0.1 * p.lyapunov - square end, {period = -0.5, lyapunov = 0.5})
  local hopf = model:equilibrium{}:continue{vary = "period", range = {-1, 1}}:first("hopf")
  check.labels(hopf:track{vary = "lyapunov", range = {-1, 1}}, "")
  local orbit = hopf:switch{monitors = {norm = function() return 7 end}}:where{period = 0.3}[1]
  check.near("the parameter", orbit:get("period"), 0.3, 1e-12)
  check.near("the field", orbit.period, 2 * math.pi, 1e-8)
  check.equal("the monitor", orbit:get("norm"), 7)
  check.near("the measure", orbit:get(".norm"), 0.5, 1e-8)
end)

check.done()
