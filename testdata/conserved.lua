-- Waves of models that conserve a quantity. The speeds and crests are from Fourier collocation.
local check = require "lib.check"
local dx = rps.dx

check.case("a falling film keeps the mean of its guess, which is a parameter", function()
  local model = rps.pde{vars = {"u"}, rhs = function(s) return {-dx(s.u ^ 3 * dx(s.u, 3) + s.u ^ 3 * dx(s.u) + s.u ^ 3)} end}
  local wave = model:wave{wavelength = 7, guess = function(z) return 1 + 0.3 * math.cos(2 * math.pi * z / 7) end}
  check.near("mean", wave.mean.u, 1, 1e-8)
  check.near("speed", wave.speed, 2.8300165682, 1e-8)
  local thick = wave:move_to{["mean.u"] = 2}
  check.near("moved", thick.mean.u, 2, 1e-8)
  check.points(wave:continue{vary = "mean.u", range = {0.5, 2.5}}:where{["mean.u"] = 2}, "speed", {thick.speed}, 1e-8)
end)

check.case("a law that holds because a parameter is 0", function()
  local model = rps.pde{vars = {"u"}, params = {loss = 0}, near = {u = 1}, rhs = function(s, p)
    return {-dx(s.u ^ 3 * dx(s.u, 3) + s.u ^ 3 * dx(s.u) + s.u ^ 3) - p.loss * s.u}
  end}
  local wave = check.warns("only at these", function() return model:wave{wavelength = 7} end)
  check.near("mean", wave.mean.u, 1, 1e-8)
  check.near("speed", wave.speed, 2.8300165682, 1e-8)
end)

check.case("Benney's equation, from its onset", function()
  local model = rps.pde{vars = {"h"}, near = {h = 1}, rhs = function(u)
    return {-dx(2 / 3 * u.h ^ 3 + 16 / 15 * u.h ^ 6 * dx(u.h) + 100 * u.h ^ 3 * dx(u.h, 3))}
  end}
  local wave = model:wave{wavelength = 80}
  check.near("speed", wave.speed, 2.0051133, 1e-7)
  check.near("crest", wave.max.h, 1.0735245, 1e-7)
end)

check.case("Cahn-Hilliard in its mean", function()
  local model = rps.pde{vars = {"c"}, near = {c = 0.1}, rhs = function(s) return {dx(s.c ^ 3 - s.c - dx(s.c, 2), 2)} end}
  local onset = math.sqrt((1 - (2 * math.pi / 10) ^ 2) / 3)
  local branch = model:wave{wavelength = 10}:continue{vary = "mean.c", range = {-1, 1}}
  check.points(branch:find("hopf"), "mean.c", {-onset, onset}, 1e-8)
  local states = model:equilibrium{guess = {c = 0.8}}:continue{vary = "mean.c", range = {0, 1}, stability = true}
  check.points(states:find("instability"), "c", {math.sqrt(1 / 3)}, 1e-4)
end)

check.case("a conserved sum is named by its terms", function()
  local model = rps.pde{vars = {"u", "v"}, rhs = function(s) return {2 * (s.v - s.u ^ 2) + dx(s.u, 2), s.u ^ 2 - s.v} end}
  check.near("state", model:equilibrium{guess = {u = 1, v = 1}}:move_to{["mean.u+2*v"] = 10}.state.u, 2, 1e-9)
end)

check.case("the waves of Korteweg-de Vries come in a family at one wavelength", function()
  local model = rps.pde{vars = {"u"}, rhs = function(s) return {-6 * s.u * dx(s.u) - dx(s.u, 3)} end}
  local function soliton(z) return 0.5 / math.cosh((z - 10) / 2) ^ 2 end
  local wave = model:wave{wavelength = 20, speed_guess = 1, guess = soliton}
  check.near("speed", wave.speed, 1, 1e-12)
  -- The speed is twice the sum of three roots. The least is below the trough by 16·exp(−2K) of the height.
  local height = wave.max.u - wave.min.u
  local least = wave.min.u - 16 * height * math.exp(-20 * math.sqrt(height / 2))
  check.near("the cnoidal wave", 2 * (wave.max.u + wave.min.u + least), 1, 1e-5)
  local family = wave:continue{vary = "speed", range = {0.1, 2}}
  check.near("the linear wave", family[1].speed, 6 * wave.mean.u - (2 * math.pi / 20) ^ 2, 1e-8)
  check.equal("both can be set", wave:move_to{speed = 2, wavelength = 10}.wavelength, 10)
  check.warns("form a family", function() model:wave{wavelength = 20, guess = soliton} end)
end)

check.case("the weakest dissipation selects one of that family", function()
  local model = rps.pde{vars = {"u"}, rhs = function(s) return {-6 * s.u * dx(s.u) - dx(s.u, 3) + 1e-7 * dx(s.u, 2)} end}
  check.refuses("no wave", function() -- its energy can only fall
    model:wave{wavelength = 20, speed_guess = 1, guess = function(z) return 0.5 / math.cosh((z - 10) / 2) ^ 2 end}
  end)
end)

check.case("a Turing point of a conserved density gives its pattern", function()
  local crystal = rps.pde{vars = {"u"}, params = {r = 0.1}, near = {u = 0.1}, rhs = function(s, p)
    return {dx((p.r + 1) * s.u + 2 * dx(s.u, 2) + dx(s.u, 4) + s.u ^ 3, 2)}
  end}
  local point = crystal:equilibrium{}:continue{vary = "r", range = {-0.2, 0.1}, stability = true}:first("instability")
  check.near("place", point.params.r, -0.03, 1e-7)
  check.near("wavelength", point.wavelength, 2 * math.pi, 1e-7)
  check.near("mean", point:switch{}:where{r = -0.2}[1].mean.u, 0.1, 1e-8)
end)

check.done()
