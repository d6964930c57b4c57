-- Figure 11: belts of instability, and simulations of trains of waves across them
local report, scale, trains = require "lib.report", require "lib.scale", require "lib.trains"

local s = scale.choose({t_end = 3000, noise = 0.01, tol = 1e-3, top = 50, zeta = rps.linspace(0.2, 2.2, 6)},
  {t_end = 3e5, noise = 1e-10, tol = 1e-4, top = 100, zeta = rps.linspace(0.2, 2.2, 11), store = "fig11-store"})
local window = {zeta = {0.1, 2.4}, wavelength = {14, s.top + 5}}

local branch = trains.wave{zeta = 1, wavelength = 20}:continue{vary = "wavelength", range = {20, 40}}
local eckhaus = branch:first("eckhaus"):track{vary = "zeta", range = window}
local side = trains.wave{zeta = window.zeta[1], wavelength = 30}:continue{vary = "wavelength", range = {30, window.wavelength[2]}}

-- A contour that leaves through the top may come back to end on the left side.
local contours = scale.complete(rps.sweep{over = {power = {-4, -3, -2}}, store = s.store and s.store .. "-contours", run = function(case)
  local function contour(on) return on and on:track{vary = "zeta", range = window, tol = 1e-5} end
  local main = contour(branch:where{max_growth = 10 ^ case.power}[1])
  local on_side = math.min(main[1].params.zeta, main[#main].params.zeta) <= window.zeta[1]
  local rest = not on_side and contour(side:where{max_growth = 10 ^ case.power}[1])
  return {pieces = {main:outline("zeta", "wavelength"), rest and rest:outline("zeta", "wavelength") or nil}}
end})
local rows = trains.sweep({zeta = s.zeta, wavelength = rps.linspace(20, s.top, s.top / 10 - 1)}, s)

local plot, points = {{eckhaus, color = "orange", marker = false, label = "Eck"}}, {}
for c, contour in ipairs(contours) do
  for n, piece in ipairs(contour.pieces) do
    table.insert(plot, {x = piece.x, y = piece.y, color = "black", width = 0.9, style = ({"dotted", "dashed", "solid"})[c],
      label = n == 1 and ("λ_{max} = 10^{%d}"):format(contour.power) or nil})
    for i, zeta in ipairs(piece.x) do table.insert(points, {max_growth = 10 ^ contour.power, piece = n, zeta = zeta, wavelength = piece.y[i]}) end
  end
end
local broken, lasting = trains.marks(rows, "zeta", "wavelength", {marker = "square", color = "blue", label = "lasts to the end"}, 20)
broken.label = "breaks up; size 1/T"
table.insert(plot, broken)
table.insert(plot, lasting)
plot.x, plot.y, plot.xlabel, plot.ylabel, plot.xrange, plot.yrange = "zeta", "wavelength", "ζ", "L", {window.zeta[1], 3.2}, window.wavelength
plot.legend = "top right"
plot.title, plot.width, plot.file = ("%s: σ = 3.2, five waves with noise %g, up to T = %g"):format(s.name, s.noise, s.t_end), 6.5, "fig11.png"
rps.plot(plot)
rps.save("fig11.csv", rows)
rps.save("fig11_contours.csv", points)
rps.save("fig11_eckhaus.csv", eckhaus)

local wrongly_broken, unseen, fastest_unseen = 0, 0, 0
for _, row in ipairs(rows) do
  if row.time and row.max_growth == 0 then wrongly_broken = wrongly_broken + 1 end
  if not row.time and row.max_growth > 0 then unseen, fastest_unseen = unseen + 1, math.max(fastest_unseen, row.max_growth) end
end
report.compare{
  {"trains simulated", #rows},
  {"stable waves that broke up", wrongly_broken, "0"},
  {"unstable waves that lasted", unseen, "1, by T = 3e5"},
  {"the largest λmax among those", fastest_unseen, "8.51062e-08"},
}
