-- Short pulses in the time of an ODE. Each integral is exact.
local check = require "lib.check"
local abs, exp, sin, pi, ifelse = math.abs, math.exp, math.sin, math.pi, rps.ifelse

local function final(rate, start)
  local model = rps.ode{vars = {"x"}, params = {at = 317.3}, rhs = function(u, p, t) return {rate(t, u.x, p)} end}
  return model:simulate{initial = {x = start or 0}, t_end = 1000}.last.state.x
end

check.case("no pulse is stepped over", function()
  check.ratio("square", final(function(t, _, p) return ifelse(1e-4 - abs(t - p.at), 1, 0) end), 2e-4, 1e-8)
  check.ratio("Gaussian", final(function(t, _, p) return exp(-((t - p.at) / 1e-4) ^ 2) end), 1e-4 * math.sqrt(pi), 1e-8)
  check.ratio("Lorentzian", final(function(t) return 1 / (1 + ((t - 500) / 1e-5) ^ 2) end), 2e-5 * math.atan(5e7), 1e-8)
  check.ratio("at the start", final(function(t) return ifelse(1e-9 - t, 1, 0) end), 1e-9, 1e-8)
  local function loss(t, x) return -1e4 * x * ifelse(t - 3, 1, 0) * ifelse(3.0001 - t, 1, 0) end
  check.ratio("in a rate", final(loss, 1), exp(-1), 1e-8)
end)

check.case("nor is any of a train", function()
  check.ratio("by the remainder", final(function(t) return ifelse(1e-3 - t % 10, 1, 0) end), 0.1, 1e-8)
  check.ratio("by a threshold", final(function(t) return ifelse(sin(t) - 0.999999, 1, 0) end), 318 * math.acos(0.999999), 1e-8)
end)

check.case("nor one whose time depends on the state", function()
  check.ratio("x", final(function(t, x) return ifelse(1e-3 - abs(t - 300 - 0.5 * x), 1, 0) end), 4e-3, 1e-6)
end)

check.case("a singular point of the forcing is passed", function()
  check.ratio("root", final(function(t) return math.sqrt(abs(t - 400)) end), 2 / 3 * (400 ^ 1.5 + 600 ^ 1.5), 1e-8)
end)

check.done()
