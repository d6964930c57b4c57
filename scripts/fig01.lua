-- Figure 1: spiral waves, and the travelling waves far from a core
local report, scale = require "lib.report", require "lib.scale"

local s = scale.choose({size = 250, grid = 320, t_end = 150}, {size = 500, grid = 640, t_end = 400, store = "fig01.npz"})
local model, dt, middle = rps.models.rps{sigma = 3.2, zeta = 0.8}, 0.2, s.size / 2

-- A periodic box holds spirals in pairs: here one in the middle, and its mirror images at the sides and corners.
local spiral = rps.start_spiral{model:wave{wavelength = 25}, centre = {middle, middle}, clockwise = true}
local function folded(x) return middle + s.size / (2 * math.pi) * math.asin(math.sin(2 * math.pi * (x - middle) / s.size)) end
local function initial(x, y) return spiral(folded(x), folded(y)) end

local saved = s.store and io.open(s.store)
if saved then saved:close() end
local frame = model:simulate{initial = saved and rps.load(s.store) or initial, size = {s.size, s.size}, grid = s.grid, dt = dt, t_end = s.t_end, every = 50,
  on_frame = s.store and function(now) rps.save(s.store, now) end}.last

local reach = 0.9 * s.size / 4
local measured = rps.measure_spiral{frame, radius = 0.9 * reach, dt = dt}
local wave = model:wave{wavelength = 20}:continue{vary = "wavelength", range = {15, 40}}:where{period = measured.period}[1]

local xs = rps.linspace(middle, middle + reach, 500)
local section, rows = frame:sample(xs, middle), {}
for i, x in ipairs(xs) do rows[i] = {x = x, a = section.a[i], b = section.b[i], c = section.c[i]} end
rps.panels{
  rps.plot{frame, {x = {xs[1], xs[#xs]}, y = {middle, middle}, color = "white"}, legend = false},
  rps.plot{{x = xs, y = section.a, color = "red", label = "a"}, {x = xs, y = section.b, color = "green", label = "b"},
    {x = xs, y = section.c, color = "blue", label = "c"}, xlabel = "x", yrange = {0, 1}},
  width = 7.6, height = 3.9, file = "fig01.png",
  title = ("%s: σ = 3.2, ζ = 0.8 in a periodic box of %d × %d, at t = %g"):format(s.name, s.size, s.size, frame.t),
}
rps.save("fig01.csv", rows)

print(("The central spiral turns %s; in the paper it turns clockwise."):format(measured.clockwise and "clockwise" or "anticlockwise"))
report.compare{
  {"period of the spiral", measured.period},
  {"wavelength far from the core", measured.wavelength},
  {"wavelength of the wave with that period", wave.wavelength},
  {"speed far from the core", measured.speed},
  {"speed of that wave", wave.speed},
  {"λmax of that wave", wave.max_growth},
}
