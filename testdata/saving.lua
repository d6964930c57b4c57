-- What is saved comes back whole, and work goes on from it.
local check = require "lib.check"
local systems = require "lib.systems"
local path = (scratch or ".") .. "/result.npz"

local function again(value)
  rps.save(path, value)
  return rps.load(path)
end

local function same_branch(branch)
  local loaded = again(branch)
  check.equal("summary", tostring(loaded), tostring(branch))
  for i, point in ipairs(branch) do check.equal("norm, to the last bit", loaded[i]:get("norm"), point:get("norm")) end
  return loaded
end

check.case("waves, and the curve that is tracked from them", function()
  local wave = rps.models.rps{zeta = 1.1}:wave{wavelength = 20, params = {zeta = 1}}
  check.equal("defaults", again(wave).model.params.zeta, 1.1)
  check.near("spectrum", again(wave).max_growth, 0.01659834887, 1e-9)
  check.near("its model solves", again(wave).model:wave{wavelength = 40, params = {zeta = 1}}.speed, 1.906326623, 1e-9)
  local branch = same_branch(wave:continue{vary = "wavelength", range = {5, 40}})
  check.equal("phase diffusion", branch:first("eckhaus").phase_diffusion, again(branch:first("eckhaus")).phase_diffusion)
  check.points(branch:where{speed = 1.777176555}, "wavelength", {25})
  check.points(again(branch[1]):switch{}:where{wavelength = 20}, "speed", {1.695050882})
  local curve = same_branch(again(branch:first("eckhaus")):track{vary = "zeta", range = {0.7, 3}})
  check.near("the bound was inherited", curve[#curve].wavelength, 40, 1e-12)
  check.points(curve:where{zeta = 0.75}, "wavelength", {28.0273831})
end)

check.case("equilibria, orbits and their special points", function()
  local states = same_branch(systems.reactor():equilibrium{}:continue{vary = "D", range = {0, 0.25}})
  local folds = same_branch(states:first("fold"):track{vary = "B", range = {10, 20}})
  check.points(folds:where{B = 14}, "D", {0.08893184619, 0.1057389783})
  local hopfs = same_branch(states:first("hopf"):track{vary = "B", range = {10, 20}})
  check.points(hopfs:where{B = 14}, "D", {0.1309000448})
  local orbits = same_branch(states:first("hopf"):switch{range = {period = {0, 2}}})
  check.equal("stable", orbits:where{period = 1.8}[1].stable, true)
  check.equal("criticality", orbits[1].supercritical, true)
end)

check.case("boundary value problems and branch points", function()
  local flat = same_branch(systems.string(math.sin):solve{}:continue{vary = "lambda", range = {1, 25}})
  local bent = same_branch(again(flat:first("branch")):switch{})
  check.near("deflection", math.abs(bent:where{lambda = 20}[1]:eval(0.5).u), 2.190662419)
end)

check.case("fronts", function()
  local fronts = same_branch(rps.models.nagumo{}:front{left = {u = 1}, right = {u = 0}}:continue{vary = "a", range = {-1, 0.5}})
  check.points(fronts:where{a = -0.81}, "speed", {1.8}, 1e-8)
  check.near("it moves on", again(fronts[1]):move_to{a = -0.2}.speed, 1.4 / math.sqrt(2), 1e-8)
end)

check.case("monitors keep their values, but not their code", function()
  local start = systems.scalar(function(x, p) return p * x - x ^ 3 end, -1):equilibrium{}
  local branch = again(start:continue{vary = "p", range = {-1, 1}, monitors = {twice = function(s) return 2 * s.params.p end}})
  check.equal("value", branch:column("twice")[1], -2)
  check.refuses("keeps only its values", function() branch:where{twice = 0.123} end)
  check.points(branch:first("branch"):switch{}:where{p = 1}, "x", {-1, 1})
end)

check.case("spectra", function()
  local spectrum = rps.models.fisher_kpp{}:equilibrium{}:spectrum{speed = 3, floor = -2}
  check.equal("absolute growth", again(spectrum).absolute_growth, spectrum.absolute_growth)
  check.equal("floor", again(spectrum).floor, -2)
end)

check.case("runs and frames of an ODE", function()
  local run = systems.radial(function(r2, p) return p.mu - r2 end, {mu = 1}):simulate{initial = {x = 1}, t_end = 60, every = 7, params = {mu = 4}}
  local loaded = again(run)
  check.equal("summary", tostring(loaded), tostring(run))
  check.equal("between frames", loaded:eval(1.234).x, run:eval(1.234).x)
  check.near("its orbit", loaded.model:orbit{guess = loaded}.max.x, 2, 1e-8)
  local frame = again(run.last)
  check.near("it goes on", frame.model:simulate{initial = frame, t_end = 61}.last.state.x, 2 * math.cos(61), 1e-6)
end)

check.case("runs and frames of a PDE", function()
  local model = rps.models.rps{}
  local run = model:simulate{initial = model:wave{wavelength = 30}, coordinates = "log", t_end = 1, dt = 0.05, every = 0.5, keep = true}
  local loaded = again(run)
  check.equal("summary", tostring(loaded), tostring(run))
  check.equal("a kept frame", loaded.frames[2]:eval(3).a, run.frames[2]:eval(3).a)
  local plane = model:simulate{size = {8, 4}, grid = {16, 8}, boundary = "neumann", t_end = 0.1, dt = 0.05, params = {zeta = 2},
    initial = function(x, y) return {a = 0.2 + 0.01 * math.cos(x * math.pi / 8) * math.cos(y * math.pi / 4), b = 0.1, c = 0.3} end}.last
  local function later(frame) return frame.model:simulate{initial = frame, t_end = 0.3, dt = 0.05}.last:eval(1, 1).a end
  check.near("it goes on", later(again(plane)), later(plane), 1e-14)
end)

check.case("a character that the font lacks is named", function()
  local picture, line = path .. ".svg", {x = {1, 2}, y = {1, 2}}
  local figure = check.warns('"波" (U+6CE2)', function() return rps.plot{line, title = "λ 波", file = picture} end)
  os.remove(picture)
  check.warns("U+6CE2", function() rps.animate{{figure}, width = 2, height = 2, file = path .. ".gif"} end)
  os.remove(path .. ".gif")
end)

check.case("what cannot be saved or loaded", function()
  check.refuses("must end in .npz", function() rps.save("wave.txt", {}) end)
  check.refuses("list of rows can be saved as .csv", function() rps.save(path, {{x = 1}}) end)
  check.refuses("a frame or run of a PDE", function() rps.save(path .. ".vti", {{x = 1}}) end)
  check.refuses("cannot open", function() rps.load(path .. ".gone") end)
  os.remove(path)
end)

check.done()
