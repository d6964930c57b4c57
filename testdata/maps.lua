-- Stability boundaries, fronts and the paper's bifurcation curves. Values: closed forms, and an independent
-- Fourier computation that agrees with AUTO 0.9.2 wherever they overlap.
local check = require "lib.check"
local model = rps.models.rps{sigma = 3.2, zeta = 1}

local function along_wavelength(params, low, high)
  return model:wave{wavelength = low, params = params}:continue{vary = "wavelength", range = {low, high}, direction = "up"}
end

check.case("figure 5: the Busse balloon", function()
  local curve = along_wavelength({}, 20, 40):first("eckhaus")
    :track{vary = "zeta", range = {zeta = {0.1, 3}, wavelength = {12, 100}}}
  check.equal("one end", curve.ends[1], "range")
  check.equal("the other", curve.ends[2], "range")
  check.points(curve:where{zeta = 0.75}, "wavelength", {28.0273831})
  check.points(curve:where{wavelength = 40}, "zeta", {0.42955129, 1.41105216})
  check.points(curve:where{wavelength = 80}, "zeta", {0.44457917, 1.63519386})
  check.points({curve[1], curve[#curve]}, "speed", {1.33550329, 2.54726927})
end)

check.case("figure 2: the fold curve F ends at c1", function()
  local branch = model:wave{wavelength = 16, params = {zeta = 0.2}}
    :continue{vary = "speed", range = {speed = {0.5, 2}, wavelength = {13, 40}}}
  check.points(branch:find("fold"), "wavelength", {20.6297833}, 1e-5)
  local curve = branch:first("fold"):track{vary = "zeta", range = {zeta = {0.1, 1}, wavelength = {13, 130}}}
  check.points(curve:where{wavelength = 60}, "zeta", {0.44278652})
  check.points({curve[1], curve[#curve]}, "speed", {1.02673306, 1.33551054})
  check.points({curve[1], curve[#curve]}, "zeta", {0.1, 0.4446844})
end)

check.case("figure 2: the Hopf curve, both ways", function()
  local branch = model:wave{wavelength = 20}:continue{vary = "wavelength", range = {5, 20}, direction = "down"}
  check.equal("end", branch.ends[2], "hopf")
  check.near("onset", branch[#branch].wavelength, 12.36846265)
  check.points(branch[#branch]:track{vary = "zeta", range = {0.1, 3}}:where{zeta = 2}, "speed", {1.979736053})
  local state = model:comoving():equilibrium{guess = {a = 0.16, b = 0.16, c = 0.16}, params = {speed = 1, zeta = 2}}
  check.points(state:continue{vary = "speed", range = {1, 3}}:find("hopf"), "speed", {1.979736053})
end)

check.case("figure 2: Flip meets BD at c2", function()
  local front = model:front{left = {a = 0, b = 1, c = 0}, right = {a = 1, b = 0, c = 0}, params = {zeta = 0.2}}
  check.equal("pushed", front.pushed, true)
  check.near("speed", front.speed, 1.058654855)
  check.near("absolute spectrum", front:spectrum().absolute_growth, 0.2 - 1.058654855 ^ 2 / 4)
  local curve = front:continue{vary = "zeta", range = {0.1, 1.2}}
  check.points(curve:where{zeta = 0.4}, "speed", {1.276669175})
  check.points(curve:find("pushed_pulled"), "zeta", {0.4731044}, 1e-5)
  local pulled = curve:where{zeta = 1}[1]
  check.near("speed on BD", pulled.speed, 2)
  check.near("absolute spectrum on BD", pulled:spectrum().absolute_growth, 0)
  check.near("essential spectrum on BD", pulled:spectrum().max_growth, 1)
end)

check.case("figures 7 and 8: other values of sigma", function()
  check.points(along_wavelength({sigma = 10, zeta = 7.5}, 12, 45):find("eckhaus"), "wavelength", {20.24087, 28.728534}, 1e-5)
  check.points(along_wavelength({sigma = 10, zeta = 40}, 10.5, 20):find("eckhaus"), "wavelength", {11.090554, 12.323069}, 1e-5)
  check.points(along_wavelength({sigma = 1, zeta = 0.3}, 20, 120):find("eckhaus"), "wavelength", {74.642767}, 1e-5)
  local merge = model:wave{wavelength = 13.25571213, params = {sigma = 11.52406194, zeta = 12.09959023}}
  check.near("speed where the stable regions merge", merge.speed, 4.382947817)
  check.near("phase diffusion there", merge.phase_diffusion, 0, 1e-5)
end)

check.case("figure 11: belts of instability", function()
  local branch = along_wavelength({}, 20, 40)
  check.points(branch:where{max_growth = 1e-2}, "wavelength", {21.7261114})
  check.points(branch:where{max_growth = 1e-4}, "wavelength", {28.9409799}, 1e-5)
  local belt = branch:where{max_growth = 1e-3}[1]:track{vary = "zeta", range = {zeta = {0.7, 1.3}, wavelength = {15, 40}}}
  check.points(belt:where{zeta = 1}, "wavelength", {26.8868251}, 1e-5)
  for _, tip in ipairs{belt[1], belt[#belt]} do
    local fresh = model:wave{wavelength = tip.wavelength, params = tip.params}
    check.ratio("growth at the belt's end", fresh.max_growth, 1e-3, 1e-4)
  end
  check.ratio("growth at the zone's edge", model:wave{wavelength = 40, params = {zeta = 0.2}}.max_growth, 0.00532152, 1e-4)
end)

check.case("Nagumo and Fisher fronts", function()
  local function front(f)
    local system = rps.pde{vars = {"u"}, rhs = function(u) return {rps.dx(u.u, 2) + f(u.u)} end}
    return system:front{left = {u = 1}, right = {u = 0}}
  end
  local bistable = front(function(u) return u * (1 - u) * (u - 0.25) end)
  check.near("Nagumo", bistable.speed, 0.5 / math.sqrt(2))
  check.near("its essential spectrum", bistable:spectrum().max_growth, -0.25)
  check.near("its absolute spectrum", bistable:spectrum().absolute_growth, -0.28125)
  check.near("Fisher", front(function(u) return u * (1 - u) end).speed, 2)
  check.near("pushed", front(function(u) return u * (1 - u) * (1 + 8 * u) end).speed, 2.5)
end)

check.case("Swift-Hohenberg rolls stand still", function()
  local system = rps.pde{vars = {"u"}, params = {r = 0.2}, rhs = function(u, p)
    return {(p.r - 1) * u.u - 2 * rps.dx(u.u, 2) - rps.dx(u.u, 4) - u.u ^ 3}
  end}
  local rolls = system:wave{wavelength = 2 * math.pi}
  check.near("speed", rolls.speed, 0)
  check.near("height", rolls.max.u, 0.516128942)
  check.points(rolls:continue{vary = "wavelength", range = {5.3, 8}}:find("eckhaus"), "wavelength", {5.58258451, 7.22254034})
end)

check.done()
