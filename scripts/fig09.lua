-- Figure 9: an unstable train of waves breaks up, and collapses onto the heteroclinic cycle
local fit, report, scale = require "rps.fit", require "lib.report", require "lib.scale"

-- The paper's perturbation was its rounding error. The full run seeds about the least that rounding does not absorb.
local s = scale.choose({noise = 1e-6, scheme = "etd4rk", dt = 0.05}, {noise = 1e-13, scheme = "etd2", dt = 0.002})
local model, copies = rps.models.rps{sigma = 3.2, zeta = 1}, 5
local wave = model:wave{wavelength = 20}

local function is_uniform(amplitude) return math.max(amplitude.a, amplitude.b, amplitude.c) < 0.01 end

-- The break-up is chaotic, and some seeds leave longer waves or lasting disorder. The first to collapse is shown.
local seed, onset, collapse = 0
repeat
  seed = seed + 1
  assert(seed <= 20, "no seed gives a collapse")
  onset = rps.lifetime{wave, copies = copies, noise = s.noise, seed = seed, grid = 480, scheme = s.scheme, dt = s.dt, every = 0.5, t_end = 4000, keep = true}
  collapse = model:simulate{initial = onset.run, every = 0.5, t_end = assert(onset.time, "the waves should break up") + 1200, tol = 1e-5}
until is_uniform(collapse.last.amplitude)
local T = onset.time

-- Of the perturbations that fit the box, the spectrum says which grows fastest.
local spectrum, size = wave:spectrum{floor = -0.1}, copies * wave.wavelength
local mode, predicted = 0, 0
for j = 1, copies do
  local rate = spectrum:at(2 * math.pi * j / size)[1].re
  if rate > predicted + 1e-9 then mode, predicted = j, rate end
end

--- The logarithm of the height of the fastest ripple in a + b + c. The wave itself has none there.
local function ripple(frame, harmonic)
  local x, a, b, c, re, im = frame:array("x"), frame:array("a"), frame:array("b"), frame:array("c"), 0, 0
  for i = 1, #x do
    local total, angle = a[i] + b[i] + c[i], 2 * math.pi * harmonic * x[i] / size
    re, im = re + total * math.cos(angle), im + total * math.sin(angle)
  end
  return math.log(2 * math.sqrt(re ^ 2 + im ^ 2) / #x)
end

-- Bloch wavenumbers j and copies − j are one mode, which a + b + c shows at one of the two.
local frames, times, heights = onset.run.frames, {}, {}
local late = frames[math.floor(0.7 * #frames)]
if ripple(late, copies - mode) > ripple(late, mode) then mode = copies - mode end
for i = math.floor(0.4 * #frames), math.floor(0.7 * #frames), 20 do
  table.insert(times, frames[i].t)
  table.insert(heights, ripple(frames[i], mode))
end

local rows, colors, amplitudes = {}, {a = "red", b = "green", c = "blue"}, {}
for part, run in ipairs{onset.run, collapse} do
  for _, name in ipairs{"t", "amplitude.a", "amplitude.b", "amplitude.c", "mean.a", "mean.b", "mean.c"} do
    local values, before = run:column(name), part == 1 and 0 or #frames - 1
    for i, value in ipairs(values) do
      rows[before + i] = rows[before + i] or {}
      rows[before + i][name] = value
    end
  end
  for _, name in ipairs(model.vars) do
    table.insert(amplitudes, {run, y = "amplitude." .. name, color = colors[name], width = 0.6, label = part == 1 and name or nil})
  end
end
local height, uniform = wave:get("amplitude.a"), nil
for _, row in ipairs(rows) do
  if not uniform and is_uniform{a = row["amplitude.a"], b = row["amplitude.b"], c = row["amplitude.c"]} then uniform = row.t end
end

local function profiles(frame) return rps.plot{frame, title = ("t = %g"):format(frame.t), ylabel = "", yrange = {0, 1}, legend = false} end
rps.panels{
  rps.plot{{x = T, style = "dashed", color = "black"}, x = "t", ylabel = "amplitude", yrange = {0, 1.05}, legend = "top left",
    insets = {{xrange = {T - 250, T + 30}, yrange = {0.98 * height, 1.08 * height}, position = {0.1, 0.1, 0.3, 0.38}}}, unpack(amplitudes)},
  rps.plot{collapse, y = "mean", ylabel = "mean over x", title = "the collapse onto the heteroclinic cycle", legend = false},
  profiles(frames[1]), profiles(onset.run.last),
  columns = 2, width = 8, height = 5.6, file = "fig09.png",
  title = ("%s: five waves of L = 20, σ = 3.2, ζ = 1, noise %g with seed %d, %s until the onset"):format(s.name, s.noise, seed, s.scheme),
}
rps.save("fig09a.csv", rows)
rps.save("fig09c.csv", frames[1])
rps.save("fig09d.csv", onset.run.last)

report.compare{
  {"time of a 5 % change in amplitude", T, "2223.32, from rounding error"},
  {"growth rate in the simulation", (fit.slope(times, heights))},
  {"growth rate of that mode in the spectrum", predicted},
  {"λmax on the whole line", wave.max_growth},
  {"time at which the state is first uniform", uniform, "uniform in the end"},
  {"earlier seeds that did not collapse", seed - 1},
}
