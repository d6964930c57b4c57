-- Busse balloons whose boundaries are known exactly.
local check = require "lib.check"
local dx, pi = rps.dx, math.pi

local function area(polygons)
  local sum = 0
  for _, polygon in ipairs(polygons) do
    for i = 1, #polygon.x do
      local j = i % #polygon.x + 1
      sum = sum + (polygon.x[i] * polygon.y[j] - polygon.x[j] * polygon.y[i]) / 2
    end
  end
  return sum
end

--- The area between two curves, where the upper is above the lower.
local function between(lower, upper, from, to)
  local sum, n = 0, 4000
  for i = 1, n do
    local x = from + (to - from) * (i - 0.5) / n
    sum = sum + math.max(upper(x) - lower(x), 0) * (to - from) / n
  end
  return sum
end

check.case("plane waves of the Ginzburg-Landau equation", function()
  local map = rps.balloon{rps.models.ginzburg_landau{b = 0.5}:wave{wavelength = 30}, vary = "c", range = {-1.8, -0.2, wavelength = {5, 40}}}
  check.equal("Eckhaus curves", #map.curves.eckhaus, 1)
  check.points(map.curves.hopf[1]:where{c = -1}, "wavelength", {2 * pi})
  local function limit(c) return 2 * pi * math.sqrt((3 + 0.5 * c + 2 * c ^ 2) / (1 + 0.5 * c)) end
  check.ratio("stable area", area(map.stable), between(limit, function() return 40 end, -1.8, -0.2), 2e-3)
end)

check.case("a boundary that is no Eckhaus curve is found", function()
  local model = rps.pde{vars = {"u", "v", "s"}, params = {g = 0.55}, rhs = function(u, p)
    local r2 = u.u ^ 2 + u.v ^ 2
    local s = -dx(u.s, 4) / 16 - dx(u.s, 2) / 8 + (p.g * r2 - 0.5 - 1 / 16) * u.s - u.s ^ 3
    return {dx(u.u, 2) + (1 - r2) * u.u - (2 - r2) * u.v, dx(u.v, 2) + (2 - r2) * u.u + (1 - r2) * u.v, s}
  end}
  local map = rps.balloon{model:wave{wavelength = 16, tol = 1e-6}, vary = "g", range = {0.5, 0.6, wavelength = {12, 24}}, slices = 1}
  check.equal("curves of other instabilities", #map.curves.instability, 1)
  local function limit(g) return math.min(2 * pi / math.sqrt(1 - 0.5 / g), 24) end
  check.ratio("stable area", area(map.stable), between(function() return 2 * pi * math.sqrt(5) end, limit, 0.5, 0.6), 2e-3)
end)

check.case("a short-wave instability takes over from the Eckhaus curve, and merges with it again", function()
  local b = 4
  local function growth(c, wavelength)
    local q, most = 2 * pi / wavelength, -math.huge
    local r2 = 1 - q ^ 2
    for i = 1, 4000 do -- the plane wave's own dispersion relation, a quadratic
      local k = i / 2000
      local re = r2 ^ 2 - (b * k ^ 2) ^ 2 - 2 * b * c * r2 * k ^ 2 + 4 * q ^ 2 * k ^ 2
      local im = 4 * q * k * (b * k ^ 2 + c * r2)
      most = math.max(most, -k ^ 2 - r2 + math.sqrt((math.sqrt(re ^ 2 + im ^ 2) + re) / 2))
    end
    return most
  end
  local wave = rps.models.ginzburg_landau{b = b, c = 1.5}:wave{wavelength = 15}
  local map = rps.balloon{wave, vary = "c", range = {1, 3, wavelength = {7, 20}}, slices = 1}
  check.equal("curves of other instabilities", #map.curves.instability, 1)
  local curve = map.curves.instability[1]
  check.equal("its ends", table.concat(curve.ends, " "), "range merged")
  for _, c in ipairs{1.2, 2} do
    local wavelength = curve:where{c = c}[1].wavelength
    check.equal("stable just above", growth(c, wavelength * 1.0001) < 0, true)
    check.equal("unstable just below", growth(c, wavelength * 0.9999) > 0, true)
  end
end)

check.case("mistakes", function()
  local wave = rps.models.lambda_omega{}:wave{wavelength = 30}
  check.refuses("balloons.lua", function() rps.balloon{wave, vary = "omega", range = {0, 1}} end)
  check.refuses("list a wave first", function() rps.balloon{vary = "omega0", range = {0, 1}} end)
end)

check.done()
