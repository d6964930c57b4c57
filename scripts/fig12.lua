-- Figure 12: spirals are as stable as the waves that they send out
local diagram, report, scale = require "lib.diagram", require "lib.report", require "lib.scale"

-- Perturbations only travel outwards, so a strip from the core shows as much as a square of twice its length.
local s = scale.choose({zeta = {0.4, 4, 7, 7.5, 8.5}, box = 360},
  {zeta = {0.4, 0.6, 1, 2, 3, 4, 5, 6, 7, 7.5, 8, 8.5, 9}, box = 2000, store = "fig12-store"})
local model, dt, square, store = rps.models.rps{sigma = 10}, 0.15, s.full, s.store
local points = {[60] = 80, [96] = 144, [360] = 512, [1000] = 1536, [2000] = 3072} -- along a side of each length

local function simulate(case)
  local waves = model:wave{wavelength = 18, params = {zeta = case.zeta}}
  local small = model:simulate{params = waves.params, initial = rps.start_spiral{waves, centre = {48, 48}}, size = {96, 96}, grid = points[96],
    boundary = "neumann", t_end = 12 * waves.period, dt = dt}
  local spiral = rps.measure_spiral{small, dt = dt}
  local wave = waves:continue{vary = "wavelength", range = {14, 25}}:where{period = spiral.period}[1]

  local size = {case.box, square and case.box or 60}
  local centre = {size[2] / 2, size[2] / 2}
  local large = model:simulate{params = waves.params, initial = rps.extend_spiral{spiral.last, centre = centre}, size = size,
    grid = {points[size[1]], points[size[2]]}, boundary = "neumann", t_end = 0, dt = dt}
  local judged = rps.judge_spiral{large, centre = centre, period = spiral.period, wavelength = wave.wavelength, dt = dt,
    t_end = (case.box - centre[1]) / wave.group_velocity + 5 * spiral.period, checkpoint = store and ("%s/zeta%g-box%d"):format(store, case.zeta, case.box)}
  return {period = spiral.period, speed = wave.speed, wavelength = wave.wavelength, measured_wavelength = spiral.wavelength,
    max_growth = wave.max_growth, group_velocity = wave.group_velocity, stable = judged.stable, growth = judged.growth, reach = judged.reach,
    largest = math.max(unpack(judged.sizes))}
end

local smaller = s.full and scale.complete(rps.sweep{over = {zeta = {8.5}, box = {1000}}, store = store, slurm = s.slurm, run = simulate})[1]
local rows = scale.complete(rps.sweep{over = {zeta = s.zeta, box = {s.box}}, store = store, slurm = s.slurm, run = simulate})

local layers = {
  stable = {x = {}, y = {}, marker = "square", color = "blue", label = "stable spirals"},
  unstable = {x = {}, y = {}, marker = "circle", size = 6, color = "red", label = "unstable spirals"},
  undecided = {x = {}, y = {}, marker = "cross", color = "black"},
}
local function verdict(row) return row.stable == nil and "undecided" or row.stable and "stable" or "unstable" end
for _, row in ipairs(rows) do
  table.insert(layers[verdict(row)].x, row.speed)
  table.insert(layers[verdict(row)].y, row.zeta)
end
local d = diagram.existence(10, 10, 200)
diagram.eckhaus(d, 3)
diagram.plot(d, {layers.stable, layers.unstable, layers.undecided, xrange = {0.5, 6.5}, width = 6, file = "fig12.png",
  insets = {{xrange = {3.55, 4.25}, yrange = {6.6, 8.9}, position = {0.68, 0.09, 0.29, 0.36}}},
  title = ("%s: σ = 10, spirals in a box of %d × %d"):format(s.name, s.box, square and s.box or 60)})
if smaller then table.insert(rows, smaller) end
rps.save("fig12.csv", rows)
diagram.save(d, "fig12_curves.csv")

local published = {[0.4] = "unstable", [7] = "stable", [7.5] = "stable", [8.5] = "unstable"}
local speeds, lines, wavelengths = {[7.5] = "3.9023", [8.5] = "4.1082"}, {}, {}
for i, row in ipairs(rows) do
  local head = ("ζ = %g, box %d: "):format(row.zeta, row.box)
  table.insert(lines, {head .. "period", row.period})
  table.insert(lines, {"  γ", row.speed, speeds[row.zeta]})
  table.insert(lines, {"  λmax / group velocity", row.max_growth / row.group_velocity})
  table.insert(lines, {"  growth with distance: " .. verdict(row), row.growth or 0 / 0, row == smaller and "appears stable" or published[row.zeta]})
  table.insert(lines, {"  largest perturbation, in radians", row.largest})
  wavelengths[i] = row.wavelength
end
table.insert(lines, {"least wavelength", math.min(unpack(wavelengths)), "16.19"})
table.insert(lines, {"greatest wavelength", math.max(unpack(wavelengths)), "20.53"})
report.compare(lines)
