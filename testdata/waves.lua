-- Waves, their spectra and the Eckhaus point. Values: the paper, AUTO 0.9.2 and an independent Fourier
-- computation, which agree wherever they overlap; lambda-omega is exact.
local check = require "lib.check"
local dx = rps.dx
local model = rps.models.rps{sigma = 3.2, zeta = 1}

check.case("figure 3: the wave of length 20", function()
  local wave = model:wave{wavelength = 20}
  check.equal("kind", wave.kind, "wave")
  check.near("speed", wave.speed, 1.695050882, 1e-7)
  check.near("group velocity", wave.group_velocity, 1.299944144)
  check.near("phase diffusion", wave.phase_diffusion, -1.90309191, 1e-5)
  check.near("b is a, a third of a wavelength behind", wave:eval(1).b, wave:eval(1 + 20 / 3).a)
  local spectrum = wave:spectrum()
  check.ratio("largest growth rate", spectrum.max_growth, 0.01659834887, 1e-5)
  check.near("its frequency", math.abs(spectrum.rightmost.im), 0.103391, 1e-4)
  check.equal("stable", wave.stable, false)
  local values = spectrum:at(2 * math.pi * 3 / 100)
  check.near("first, real", values[1].re, 0.01611201)
  check.near("first, imaginary", values[1].im, 0.12062751)
  check.near("second, real", values[2].re, 0.01450882)
  check.near("second, imaginary", values[2].im, -0.06913842)
  check.near("next at k = 0", spectrum:at(0)[2].re, -0.01121344)
  check.near("sixth at k = 0", spectrum:at(0)[6].re, -0.32160177, 1e-5)
end)

check.case("figure 4: through the Eckhaus point", function()
  local branch = model:wave{wavelength = 20}:continue{vary = "wavelength", range = {20, 40}, direction = "up"}
  check.points(branch:find("eckhaus"), "wavelength", {29.9950222})
  check.near("speed there", branch:first("eckhaus").speed, 1.83521206)
  check.equal("first end", branch.ends[1], "start")
  check.equal("last end", branch.ends[2], "range")
  check.near("last wavelength", branch[#branch].wavelength, 40, 1e-10)
  check.near("last speed", branch[#branch].speed, 1.906326623)
  check.equal("stable at 40", branch[#branch].stable, true)
  check.points(branch:where{speed = 1.777176555}, "wavelength", {25})
end)

check.case("the paper's smallest growth rate", function()
  local wave = model:wave{wavelength = 60, params = {zeta = 1.6}}
  check.ratio("largest growth rate", wave.max_growth, 8.51062e-8, 1e-3)
  check.equal("stable", wave.stable, false)
end)

check.case("next to the heteroclinic cycle", function()
  local wave = model:wave{wavelength = 400}
  check.near("speed", wave.speed, 1.999407314)
  check.near("log of the least density", math.log(wave.min.a), -158.8889, 1e-4)
  check.near("phase diffusion", wave.phase_diffusion, 0.0797848, 1e-4)
end)

check.case("the same model, typed by a user", function()
  local typed = rps.pde{
    vars = {"r", "p", "s"}, params = {sigma = 3.2, zeta = 1}, positive = true,
    rhs = function(u, p)
      local function grow(x, predator, prey)
        return x * (1 - x - predator - prey - (p.sigma + p.zeta) * predator + p.zeta * prey) + rps.laplacian(x)
      end
      return {r = grow(u.r, u.p, u.s), p = grow(u.p, u.s, u.r), s = grow(u.s, u.r, u.p)}
    end,
  }
  check.near("speed", typed:wave{wavelength = 100, near = {r = 0.15, p = 0.15, s = 0.15}}.speed, 1.988412629)
end)

local function lambda_omega(u)
  local r2 = u.u ^ 2 + u.v ^ 2
  local omega = 2 - r2
  return dx(u.u, 2) + (1 - r2) * u.u - omega * u.v, dx(u.v, 2) + omega * u.u + (1 - r2) * u.v, r2
end

check.case("lambda-omega", function()
  local system = rps.pde{vars = {"u", "v"}, rhs = function(u)
    local du, dv = lambda_omega(u)
    return {du, dv}
  end}
  local wave = system:wave{wavelength = 2 * math.pi / 0.3}
  check.near("speed", wave.speed, 1.09 / 0.3)
  check.near("group velocity", wave.group_velocity, 0.6)
  check.near("phase diffusion", wave.phase_diffusion, 1 - 0.36 / 0.91)
  check.equal("stable", wave.stable, true)
  local branch = wave:continue{vary = "wavelength", range = {8, 25}}
  check.points(branch:find("eckhaus"), "wavelength", {2 * math.pi * math.sqrt(5)})
end)

check.case("an unstable curve that misses the origin", function()
  local system = rps.pde{vars = {"u", "v", "s", "w"}, rhs = function(u)
    local du, dv, r2 = lambda_omega(u)
    local rate = 0.6 * r2 - 0.5
    return {du, dv, dx(u.s, 2) + rate * u.s - 3 * u.w, dx(u.w, 2) + rate * u.w + 3 * u.s}
  end}
  local wave = system:wave{wavelength = 2 * math.pi / 0.3}
  check.near("phase diffusion", wave.phase_diffusion, 1 - 0.36 / 0.91)
  check.near("largest growth rate", wave.max_growth, 0.046)
  check.equal("stable", wave.stable, false)
end)

check.case("Klausmeier: water is carried, not diffused", function()
  local system = rps.pde{vars = {"u", "w"}, params = {A = 2, B = 0.45, nu = 182.5}, rhs = function(u, p)
    return {u = u.w * u.u ^ 2 - p.B * u.u + dx(u.u, 2), w = p.A - u.w - u.w * u.u ^ 2 + p.nu * dx(u.w)}
  end}
  local wave = system:wave{wavelength = 20, near = {u = 4, w = 0.1}}
  check.near("speed", wave.speed, 0.896673562)
  check.near("phase diffusion", wave.phase_diffusion, 4.645366, 1e-5)
  local branch = wave:continue{vary = "wavelength", range = {12, 20}, direction = "down"}
  check.points(branch:find("eckhaus"), "wavelength", {16.2376311})
end)

check.case("mistakes are explained", function()
  check.refuses("wavelength", function() model:wave{wavelenght = 20} end)
  check.refuses("zeta", function() model:wave{wavelength = 20, params = {zetta = 1}} end)
  check.refuses("12.3", function() model:wave{wavelength = 5} end) -- waves begin at 12.368
  check.refuses("rps.ifelse", function()
    rps.pde{vars = {"u"}, rhs = function(u) return {u.u > 0 and -u.u or u.u} end}:equilibrium{}
  end)
end)

check.case("tiny units make no conservation law", function()
  for _, a in ipairs{1e-7, 1e-9, 1e-15} do
    local scaled = rps.pde{vars = {"u", "v"}, near = {u = a, v = a}, rhs = function(u)
      local U, V = u.u / a, u.v / a
      return {a * (0.1 - U + U ^ 2 * V) + rps.dx(u.u, 2), a * (0.9 - U ^ 2 * V) + 20 * rps.dx(u.v, 2)}
    end}
    check.ratio("v", scaled:equilibrium{}.state.v, 0.9 * a, 1e-9)
  end
end)

check.done()
