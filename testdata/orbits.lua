-- Periodic orbits, their multipliers and their special points. Values are exact unless a source is named.
local check = require "lib.check"
local systems = require "lib.systems"
local pi, circle = math.pi, systems.circle

--- The unit circle with period 2π, and further variables whose rates are given.
local function driven(vars, params, rates)
  return rps.ode{vars = {"x", "y", unpack(vars)}, params = params, rhs = function(u, p)
    local rate = 1 - u.x ^ 2 - u.y ^ 2
    return {rate * u.x - u.y, rate * u.y + u.x, rates(u, p)}
  end}:orbit{guess = circle(1), period = 2 * pi}
end

check.case("from one Hopf point to the other", function()
  local system = systems.radial(function(r2, p) return p.mu * (1 - p.mu) - r2 end, {mu = -0.5})
  local orbits = system:equilibrium{}:continue{vary = "mu", range = {-1, 2}}:first("hopf"):switch{}
  check.labels(orbits, "hopf hopf")
  check.equal("ends", table.concat(orbits.ends, " "), "start hopf")
  check.near("far end", orbits[#orbits].params.mu, 1, 1e-9)
  check.near("its period", orbits[#orbits].period, 2 * pi, 1e-9)
  check.equal("first", orbits:first("hopf"), orbits[#orbits])
  check.points(orbits:where{["max.x"] = 0.3}, "mu", {0.1, 0.9}, 1e-8)
  check.points(orbits:where{mu = 1 - 1e-8}, "max.x", {1e-4}, 1e-9)
  check.near("multiplier", orbits:where{mu = 0.5}[1].multipliers[2].re, math.exp(-pi), 1e-9)
  local both = orbits:where{mu = 0.5}[1]:continue{vary = "mu", range = {-1, 2}}
  check.equal("ends", table.concat(both.ends, " "), "hopf hopf")
  check.equal("criticality", both[1].supercritical, true)
  check.near("back again", both[#both]:switch{}:where{mu = 0.5}[1].max.x, 0.5)
end)

check.case("a fold of cycles, and its curve", function()
  local system = systems.radial(function(r2, p) return p.mu + p.b * r2 - r2 ^ 2 end, {mu = -1, b = 1})
  local orbits = system:equilibrium{}:continue{vary = "mu", range = {-1, 1}}:first("hopf"):switch{}
  check.labels(orbits, "hopf fold")
  check.near("fold", orbits:first("fold").params.mu, -0.25, 1e-9)
  local pair = orbits:where{mu = -0.1}
  check.equal("small", pair[1].stable, false)
  check.equal("large", pair[2].stable, true)
  local curve = orbits:first("fold"):track{vary = "b", range = {-1, 1.5}}
  check.points(curve:where{b = 0.5}, "mu", {-0.0625}, 1e-8)
  check.equal("end", curve.ends[1], "bautin")
  check.near("at the Bautin point", curve[1].params.b, 0, 1e-10)
end)

check.case("an isola of orbits is run round once", function()
  local system = systems.radial(function(r2, p) return 1 - (r2 - 2) ^ 2 - p.mu ^ 2 end, {mu = 0})
  local orbits = system:orbit{guess = circle(1.7), period = 6}:continue{vary = "mu", range = {-2, 2}}
  check.equal("end", orbits.ends[2], "closed")
  check.points(orbits:find("fold"), "mu", {-1, 1}, 1e-8)
end)

check.case("a torus point, its curve and its resonance", function()
  local orbit = driven({"a", "b"}, {mu = -0.5, s = 0.3}, function(u, p)
    local rate = p.mu - p.s ^ 2
    return rate * u.a - p.s * u.b, rate * u.b + p.s * u.a
  end)
  local branch = orbit:continue{vary = "mu", range = {-1, 1}}
  check.labels(branch, "torus")
  check.near("place", branch:first("torus").params.mu, 0.09, 1e-8)
  check.points(branch:first("torus"):track{vary = "s", range = {0.1, 0.45}}:where{s = 0.2}, "mu", {0.04}, 1e-8)
end)

check.case("branch points of orbits, single and double", function()
  local orbit = driven({"w"}, {mu = -0.5, b = 1}, function(u, p) return (p.mu - p.b * u.x ^ 2) * u.w - u.w ^ 3 end)
  local branch = orbit:continue{vary = "mu", range = {-1, 1}}
  check.labels(branch, "branch")
  check.near("place", branch:first("branch").params.mu, 0.5, 1e-8)
  local sides = branch:first("branch"):switch{}:where{mu = 0.9}
  check.equal("both sides", #sides, 2)
  check.near("mirror images", sides[1].max.w, -sides[2].min.w)
  check.equal("stable", sides[1].stable, true)
  check.labels(sides[1]:continue{vary = "mu", range = {0, 1}}, "branch")
  check.points(branch:first("branch"):track{vary = "b", range = {0, 1.6}}:where{b = 1.5}, "mu", {0.75}, 1e-8)
  local double = driven({"v", "w"}, {mu = -0.5}, function(u, p) return (p.mu - 0.2) * u.v - u.v ^ 3, (p.mu - 0.2) * u.w - u.w ^ 3 end)
  check.points(double:continue{vary = "mu", range = {-1, 1}}:find("branch"), "mu", {0.2}, 1e-8)
end)

check.case("a period doubling, there and back", function()
  -- (a, b) turns by half a turn in each period, and grows along one direction at the rate mu + twist.
  local orbit = driven({"a", "b"}, {mu = -1, twist = 0.5}, function(u, p)
    local rate = p.mu - u.a ^ 2 - u.b ^ 2
    return rate * u.a - u.b / 2 + p.twist * (u.x * u.a + u.y * u.b), rate * u.b + u.a / 2 + p.twist * (u.y * u.a - u.x * u.b)
  end)
  local branch = orbit:continue{vary = "mu", range = {-1, 0.2}}
  check.points(branch:find("period_doubling"), "mu", {-0.5}, 1e-8)
  local doubled = branch:first("period_doubling"):switch{}
  check.near("period", doubled[1].period, 4 * pi, 1e-8)
  local middle = doubled:where{mu = -0.25}[1]
  check.near("size", middle.max.a, 0.5, 1e-8)
  local back = middle:continue{vary = "mu", range = {-1, 0}, direction = "down"}
  check.equal("end", back.ends[2], "period_doubling")
  check.near("its place", back[#back].params.mu, -0.5, 1e-8)
  local curve = back[#back]:track{vary = "twist", range = {0.2, 0.8}}
  check.points(curve:where{twist = 0.7}, "mu", {-0.7}, 1e-8)
end)

check.case("a homoclinic limit ends the branch", function()
  -- Sandstede's system has a homoclinic orbit at mu = 0.
  local system = rps.ode{vars = {"x", "y"}, params = {mu = 0.3}, rhs = function(u, p)
    return {-u.x + 2 * u.y + u.x ^ 2, (2 - p.mu) * u.x - u.y - 3 * u.x ^ 2 + 1.5 * u.x * u.y}
  end}
  local hopf = system:equilibrium{guess = {x = 0.6, y = 0.1}}:continue{vary = "mu", range = {-1, 1}}:first("hopf")
  local orbits = hopf:switch{}
  check.labels(orbits, "hopf homoclinic")
  check.near("limit", orbits[#orbits].params.mu, 0, 1e-8)
  local long = hopf:switch{range = {period = {0, 1e4}}}
  check.labels(long, "hopf")
  check.equal("period", long[#long].period, 1e4)
  check.near("limit", long[#long].params.mu, 0, 1e-8)
  check.equal("stable", long[#long].stable, true)
end)

check.case("a saddle-node on the orbit", function()
  local system = rps.ode{vars = {"x", "y"}, params = {mu = 2}, rhs = function(u, p)
    local rate, turn = 1 - u.x ^ 2 - u.y ^ 2, p.mu - u.y
    return {rate * u.x - turn * u.y, rate * u.y + turn * u.x}
  end}
  local orbits = system:orbit{guess = circle(1, 3.6), period = 3.6}:continue{vary = "mu", range = {mu = {0, 2}, period = {0, 1000}}}
  check.labels(orbits, "")
  check.near("parameter", orbits[1].params.mu, math.sqrt(1 + (2 * pi / 1000) ^ 2), 1e-9)
end)

check.case("a canard explosion", function()
  local epsilon = 0.01
  local system = rps.ode{vars = {"x", "y"}, params = {a = 1.1}, rhs = function(u, p)
    return {(u.y - u.x ^ 3 / 3 + u.x) / epsilon, p.a - u.x}
  end}
  local orbits = system:equilibrium{guess = {x = 1.1}}:continue{vary = "a", range = {0.9, 1.1}}:first("hopf"):switch{}
  check.equal("end", orbits.ends[2], "range")
  check.labels(orbits, "hopf")
  -- The series of Zvonkin and Shubin, Russ. Math. Surv. 39 (1984) 69.
  check.points(orbits:where{["min.x"] = -0.5}, "a", {1 - epsilon / 8 - 3 * epsilon ^ 2 / 32 - 173 * epsilon ^ 3 / 1024}, 1e-8)
end)

check.case("relaxation cycles whose jumps move along the period", function()
  local system = rps.ode{vars = {"v", "w"}, params = {I = 0}, rhs = function(u, p)
    return {u.v - u.v ^ 3 / 3 - u.w + p.I, 0.001 * (u.v + 0.7 - 0.8 * u.w)}
  end}
  local orbits = system:equilibrium{guess = {v = -1.2, w = -0.6}}:continue{vary = "I", range = {0, 2}}:first("hopf"):switch{}
  check.labels(orbits, "hopf fold fold hopf")
  check.equal("few steps", #orbits < 300, true)
  local path = os.tmpname()
  rps.save(path .. ".npz", orbits)
  local loaded = rps.load(path .. ".npz")
  os.remove(path)
  os.remove(path .. ".npz")
  -- The equations are symmetric about I = 0.875.
  for _, offset in ipairs{0.1, 0.33, 0.57} do
    local low, high = orbits:where{I = 0.875 - offset}[1], loaded:where{I = 0.875 + offset}[1]
    check.near("period", low.period, high.period, 1e-9)
    check.near("mean", low.mean.v, -high.mean.v, 1e-8)
  end
end)

check.case("a stiff orbit in three dimensions", function()
  local oregonator = rps.ode{vars = {"x", "y", "z"}, positive = true, rhs = function(u)
    return {77.27 * (u.y + u.x * (1 - 8.375e-6 * u.x - u.y)), (u.z - (1 + u.x) * u.y) / 77.27, 0.161 * (u.x - u.z)}
  end}
  local orbit = oregonator:orbit{guess = oregonator:simulate{initial = {x = 1, y = 2, z = 3}, t_end = 1500}}
  check.near("period", orbit.period, 302.858, 1e-5) -- Hairer and Wanner, Solving Ordinary Differential Equations II
  check.equal("stable", orbit.stable, true)
end)

check.case("a torus point beside a stiff mode", function()
  local orbit = driven({"q", "r", "w"}, {mu = -1}, function(u, p)
    return p.mu * u.q - 7.3 * u.r, p.mu * u.r + 7.3 * u.q, -1e5 * (u.w - u.x - u.q)
  end)
  local orbits = orbit:continue{vary = "mu", range = {-1, 0.3}}
  check.labels(orbits, "torus")
  check.points(orbits:find("torus"), "mu", {0}, 1e-8)
end)

check.case("multipliers that are very far apart, or stiff", function()
  local orbit = driven({"v", "w"}, {}, function(u) return -200 * u.v + u.x, 30 * u.w + u.v end)
  local exponents = orbit.exponents
  for i, want in ipairs{60 * pi, 0, -4 * pi, -400 * pi} do check.near("exponent", exponents[i].re, want, 1e-8) end
  local stiff = driven({"w"}, {}, function(u) return -1e7 * (u.w - u.x) end)
  check.near("slow", stiff.exponents[2].re, -4 * pi, 1e-7)
  check.near("fast", stiff.exponents[3].re, -2e7 * pi, 1e-7)
end)

check.case("orbits of size 1e9 and 1e-7, in any units of time", function()
  for _, X in ipairs{1e9, 1e-7} do
    for _, T in ipairs{1e9, 1e-7} do
      local system = systems.radial(function(r2, p) return (p.mu - r2 / X ^ 2) / T end, {mu = -1}, 1 / T)
      local orbits = system:equilibrium{}:continue{vary = "mu", range = {-1, 4}}:first("hopf"):switch{}
      check.ratio("size", orbits[#orbits].max.x, 2 * X, 1e-8)
      check.ratio("period", orbits[#orbits].period, 2 * pi * T, 1e-8)
      assert(#orbits < 100, "too many steps: " .. #orbits)
    end
  end
end)

check.case("a small oscillation about a large mean", function()
  local system = rps.ode{vars = {"x", "y"}, params = {mu = -1}, rhs = function(u, p)
    local x, y = u.x - 300, u.y - 300
    local rate = p.mu * (1 - p.mu) - 1e4 * (x ^ 2 + y ^ 2)
    return {rate * x - y, rate * y + x}
  end}
  local orbits = system:equilibrium{guess = {x = 300, y = 300}}:continue{vary = "mu", range = {-1, 2}}:first("hopf"):switch{}
  check.labels(orbits, "hopf hopf")
  check.ratio("size", orbits:where{mu = 0.5}[1]:get("amplitude.x"), 0.01, 1e-6)
end)

check.case("a forced oscillator", function()
  local system = rps.ode{vars = {"x", "v"}, params = {omega = 0.5}, rhs = function(u, p, t)
    return {u.v, math.cos(p.omega * t) - u.x - 0.2 * u.v}
  end}
  local orbit = system:orbit{guess = system:simulate{t_end = 300}}
  check.near("period", orbit.period, 4 * pi, 1e-9)
  check.near("phase", orbit:eval(0).x, 0.75 / (0.75 ^ 2 + 0.01), 1e-8)
  check.near("multipliers", orbit.exponents[2].re, -0.4 * pi, 1e-8)
  local resonant = orbit:continue{vary = "omega", range = {0.5, 2}}:where{omega = 1}[1]
  check.near("resonance", resonant.max.x, 5, 1e-8)
  check.refuses("depend on t", function() system:equilibrium{} end)
end)

check.case("the least period, from a guess of several turns or from data", function()
  local system = systems.radial(function(r2) return 1 - r2 end, {})
  check.near("three turns", system:orbit{guess = circle(1), period = 6 * pi}.period, 2 * pi, 1e-9)
  for _, span in ipairs{2 * pi, 40} do
    local t, x, y = rps.linspace(5, 5 + span, 300), {}, {}
    for i, time in ipairs(t) do x[i], y[i] = 1.1 * math.cos(time), math.sin(time) end
    check.near("data", system:orbit{guess = {t, x, y}}.period, 2 * pi, 1e-9)
  end
  check.near("a poor guess", system:orbit{guess = circle(0.1, 2), period = 2}.period, 2 * pi, 1e-9)
  check.refuses("period", function() system:orbit{guess = circle(1)} end)
end)

check.case("orbits that are not isolated name a conserved quantity", function()
  local volterra = rps.ode{vars = {"x", "y"}, params = {a = 1}, rhs = function(u, p) return {u.x * (p.a - u.y), u.y * (u.x - 1)} end}
  check.refuses("conserved", function()
    volterra:orbit{guess = volterra:simulate{initial = {x = 2, y = 1}, t_end = 60}}:continue{vary = "a", range = {0.5, 2}}
  end)
end)

check.case("three species next to a heteroclinic cycle", function()
  local system = rps.ode{vars = {"a", "b", "c"}, params = {s = 1.5}, positive = true, rhs = function(u, p)
    local function rate(x, y, z) return x * (1 - x - p.s * y - 0.4 * z) + 1e-40 end
    return {rate(u.a, u.b, u.c), rate(u.b, u.c, u.a), rate(u.c, u.a, u.b)}
  end}
  local orbit = system:orbit{params = {s = 1.8}, guess = system:simulate{initial = {a = 1, b = 1e-30, c = 1e-10}, params = {s = 1.8}, t_end = 6000}}
  check.ratio("least density", orbit.min.a, 1e-40 / 0.8, 1e-2)
  check.near("symmetry", orbit:move_to{s = 2}:get("max.b"), 1)
end)

check.case("a period doubling in the same step as a fold", function()
  local system = rps.ode{vars = {"x", "y", "z"}, params = {a = 0.3}, rhs = function(u, p) return {u.y, u.z, p.a * u.x - u.x ^ 2 - u.y - u.z / 2} end}
  local snake = system:equilibrium{guess = {x = 0.3}}:continue{vary = "a", range = {0.1, 2}}:first("hopf"):switch{range = {period = {0, 16}}}
  check.labels(snake, "hopf period_doubling period_doubling fold fold period_doubling period_doubling fold fold period_doubling")
  for i = 2, #snake:find("period_doubling") do check.near("multiplier", snake:find("period_doubling")[i].multipliers[1].re ^ 2, 1) end
end)

check.done()
