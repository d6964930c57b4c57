-- Figure 10: the time in which a train of waves breaks up, against the growth rate from its spectrum
local fit, report, scale, trains = require "rps.fit", require "lib.report", require "lib.scale", require "lib.trains"

-- The noise of the full run stands well out from the rounding errors of the longest and deepest trains.
local s = scale.choose({t_end = 4500, noise = 1e-3, tol = 1e-3},
  {t_end = 3e5, noise = 1e-10, tol = 1e-4, store = "fig10-store"})
local short = trains.sweep({wavelength = {20}, zeta = rps.linspace(0.2, 2.4, 12)}, s)
local long = trains.sweep({wavelength = {60}, zeta = s.full and {1.6, 1.7, 1.75, 1.8, 1.85, 1.9, 1.95, 2, 2.05, 2.1, 2.15, 2.2, 2.3, 2.4}
  or {1.6, 2, 2.1, 2.2, 2.4}}, s)

local function left_panel(rows, line)
  for _, row in ipairs(rows) do row.rate = row.time and 1 / row.time or 0 end
  local broken, lasting = trains.marks(rows, "max_growth", "rate", {marker = "cross", color = "black"}, 1)
  broken.size = nil
  return rps.plot{line or {}, broken, lasting, xlabel = "λ_{max}", ylabel = "1/T", title = ("L = %g"):format(rows[1].wavelength)}
end

local function right_panel(rows, from, path)
  local wave, curve, points = trains.wave(rows[#rows]), {x = rps.linspace(2.5, from, 29), y = {}, color = "black"}, {}
  for i, zeta in ipairs(curve.x) do
    wave = wave:move_to{zeta = zeta}
    curve.y[i], points[i] = wave.max_growth, {zeta = zeta, max_growth = wave.max_growth}
  end
  rps.save(path, points)
  local broken, lasting = trains.marks(rows, "zeta", "max_growth", {marker = "cross", color = "black"}, 18)
  return rps.plot{curve, broken, lasting, xlabel = "ζ", ylabel = "λ_{max}", title = ("L = %g"):format(wave.wavelength)}
end

local x, y = {}, {}
for _, row in ipairs(long) do
  if row.time and row.max_growth < 0.01 then
    table.insert(x, math.log(row.max_growth))
    table.insert(y, -math.log(row.time))
  end
end
local slope, intercept = fit.slope(x, y)
local line = {x = rps.linspace(0, 0.01, 30), y = {}, color = "grey", style = "dashed", label = ("fit: exponent %.3f"):format(slope)}
for i, growth in ipairs(line.x) do line.y[i] = math.exp(intercept) * growth ^ slope end

rps.panels{
  left_panel(short), right_panel(short, 0.1, "fig10b.csv"), left_panel(long, line), right_panel(long, 1.4, "fig10d.csv"),
  columns = 2, file = "fig10.png", title = ("%s: σ = 3.2, five waves with noise %g, up to T = %g"):format(s.name, s.noise, s.t_end),
}
rps.save("fig10a.csv", short)
rps.save("fig10c.csv", long)

print(("Fit to %d trains of L = 60: ln(1/T) = slope · ln λmax + intercept. The intercept depends on the noise."):format(#x))
report.compare{
  {"slope", slope, "1.049"},
  {"intercept", intercept, "-3.364"},
  {"λmax at ζ = 1.6, L = 60", long[1].max_growth, "8.51062e-08"},
  {"growth rate there in a box of five waves", long[1].box_growth, "no instability seen"},
}
