-- Orbits at the edge of what can be computed: narrow tongues, kinks, canards and the ends of curves.
local check = require "lib.check"
local systems = require "lib.systems"
local pi = math.pi

check.case("Mathieu's tongues are found, however narrow", function()
  local mathieu = rps.ode{vars = {"x", "v"}, params = {a = 0.3, q = 1}, rhs = function(u, p, t)
    return {u.v, -(p.a - 2 * p.q * math.cos(2 * t)) * u.x - u.x ^ 3}
  end}
  local rest = mathieu:orbit{guess = function() return {0, 0} end, period = pi}:continue{vary = "a", range = {-1, 10}}
  -- Abramowitz and Stegun, table 20.1
  check.points(rest:find("branch"), "a", {-0.45513860, 3.91702477, 4.37130098}, 1e-8)
  check.points(rest:find("period_doubling"), "a", {-0.11024882, 1.85910807, 9.04773926, 9.07836885}, 1e-8)
end)

check.case("multipliers across a kink", function()
  local orbit = rps.ode{vars = {"x", "y", "z"}, rhs = function(u)
    local rate = 1 - u.x ^ 2 - u.y ^ 2
    return {rate * u.x - u.y, rate * u.y + u.x, -rps.ifelse(u.x - 0.3, 0.5, 0.1) * u.z}
  end}:orbit{guess = systems.circle(1), period = 2 * pi}
  check.near("exponent", orbit.exponents[2].re, -0.2 * pi - 0.8 * math.acos(0.3), 1e-8)
end)

check.case("a curve of folds ends on the curve of Hopf points", function()
  local system = systems.radial(function(r2, p) return p.mu - p.b ^ 2 + math.sin(p.b - 0.2) * r2 - r2 ^ 2 - r2 ^ 3 end, {mu = -1, b = 1})
  local fold = system:equilibrium{}:continue{vary = "mu", range = {-1, 2}}:first("hopf"):switch{}:first("fold")
  local bautin = fold:track{vary = "b", range = {-1, 1.5}}:first("bautin")
  check.near("b", bautin.params.b, 0.2, 1e-10)
  check.near("mu", bautin.params.mu, 0.04, 1e-10)
end)

check.case("a curve of folds stops at the tip of a resonance tongue", function()
  local system = rps.ode{vars = {"x", "y"}, params = {w = 1, F = 0.1}, rhs = function(u, p, t)
    local rate = 1 - u.x ^ 2 - u.y ^ 2
    return {rate * u.x - u.y + p.F * math.cos(p.w * t), rate * u.y + u.x}
  end}
  local fold = system:orbit{guess = systems.circle(1), period = 2 * pi}:continue{vary = "w", range = {0.8, 1.2}}:first("fold")
  local curve = check.warns("forcing all but vanishes", function() return fold:track{vary = "F", range = {0, 0.2}} end)
  check.near("tip", curve[1].params.w, 1, 0.01)
end)

check.case("Lorenz's symmetric orbit ends at the pair of homoclinic orbits", function()
  local lorenz = rps.ode{vars = {"x", "y", "z"}, params = {r = 350}, rhs = function(u, p)
    return {10 * (u.y - u.x), p.r * u.x - u.y - u.x * u.z, u.x * u.y - 8 / 3 * u.z}
  end}
  local orbit = lorenz:orbit{guess = lorenz:simulate{initial = {x = 1, y = 1}, t_end = 30}}
  check.near("r", orbit:continue{vary = "r", range = {10, 350}}:first("homoclinic").params.r, 13.926557, 1e-7)
end)

check.case("a relay has no multipliers, but a steep tanh has", function()
  local function clock(switch)
    local system = rps.ode{vars = {"x", "y"}, rhs = function(u) return {u.y, switch(u.y + u.x / 2) - u.x - u.y / 5} end}
    return system:orbit{guess = system:simulate{initial = {x = 5}, t_end = 100}}
  end
  local relay, smooth = clock(function(c) return rps.ifelse(c, 1, -1) end), clock(function(c) return math.tanh(1e4 * c) end)
  check.near("period", relay.period, smooth.period, 1e-5)
  check.refuses("steep tanh", function() return relay.multipliers[1] end)
  check.near("multiplier, as from differences of simulations", smooth.multipliers[2].re, 0.5347, 1e-4)
end)

check.case("a canard is followed through", function()
  local oregonator = rps.ode{vars = {"x", "z"}, params = {f = 0.4}, positive = true, near = {x = 0.6, z = 0.6}, rhs = function(u, p)
    return {(u.x * (1 - u.x) - p.f * u.z * (u.x - 1e-4) / (u.x + 1e-4)) / 2e-3, u.x - u.z}
  end}
  local orbits = oregonator:equilibrium{}:continue{vary = "f", range = {0.3, 0.6}}:first("hopf"):switch{}
  check.equal("end", orbits.ends[2], "range")
end)

check.case("the first orbits after a Hopf point share its criticality", function()
  local atmosphere = rps.ode{vars = {"x", "y", "z"}, params = {F = 3}, near = {x = 3}, rhs = function(u, p)
    return {-u.y ^ 2 - u.z ^ 2 + (p.F - u.x) / 4, u.x * u.y - 4 * u.x * u.z - u.y + 0.5, 4 * u.x * u.y + u.x * u.z - u.z}
  end}
  local hopf = atmosphere:equilibrium{}:continue{vary = "F", range = {0, 3}}:first("hopf")
  check.equal("criticality", hopf.supercritical, true)
  check.equal("first orbit", hopf:switch{max_steps = 3}[2].stable, true)
end)

check.done()
