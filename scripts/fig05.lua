-- Figure 5: the Busse balloon, in the plane of ζ and the wavelength
local report = require "lib.report"

local wave = rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = 20}
local point = wave:continue{vary = "wavelength", range = {20, 40}}:first("eckhaus")
local curve = point:track{vary = "zeta", range = {zeta = {0.1, 3}, wavelength = {12, 130}}}

local inside = curve:outline("zeta", "wavelength")
assert(point:move_to{wavelength = 60}.stable, "the waves inside should be stable")
rps.plot{
  {x = inside.x, y = inside.y, fill = true, color = "orange", label = "stable waves"},
  {curve, color = "orange", marker = false, label = "Eck"},
  x = "zeta", y = "wavelength", xlabel = "ζ", ylabel = "L", xrange = {0, 2}, yrange = {10, 130},
  title = "σ = 3.2", legend = "bottom right", file = "fig05.png",
}
rps.save("fig05.csv", curve)

local ends = curve:where{wavelength = 100}
report.compare{
  {"wavelength at ζ = 1", point.wavelength, "29.9950"},
  {"least stable wavelength", math.min(unpack(inside.y))},
  {"least stable ζ at L = 100", ends[1].params.zeta},
  {"greatest stable ζ at L = 100", ends[2].params.zeta},
}
