--- Simulations of five waves of the Rock–Paper–Scissors model with σ = 3.2, beside their spectra.
local scale = require "lib.scale"
local trains = {}

local model, copies = rps.models.rps{sigma = 3.2}, 5

--- The wave of a case.
---@param case {zeta: number, wavelength: number}
---@return Solution
function trains.wave(case) return model:wave{wavelength = case.wavelength, params = {zeta = case.zeta}} end

--- The largest growth rate among the perturbations that fit the box.
local function box_growth(wave)
  local spectrum, rate = wave:spectrum{floor = -0.1}, 0
  for j = 1, math.floor(copies / 2) do
    local fastest = spectrum:at(2 * math.pi * j / (copies * wave.wavelength))[1]
    rate = math.max(rate, fastest and fastest.re or 0)
  end
  return rate
end

--- A row for each case. Its `time` is that of a 5 % change in amplitude, or nil if there is none by `t_end`.
---@param over {zeta: number[], wavelength: number[]}
---@param s {t_end: number, noise: number, tol: number, store: string?, slurm: table?}
---@return table[]
function trains.sweep(over, s)
  local t_end, noise, tol, wave_of = s.t_end, s.noise, s.tol, trains.wave -- a store depends on all that a case can reach
  return scale.complete(rps.sweep{over = over, store = s.store, slurm = s.slurm, run = function(case)
    local wave = wave_of(case)
    local life = rps.lifetime{wave, copies = copies, t_end = t_end, noise = noise, seed = 1, tol = tol, every = 4}
    return {time = life.time, max_growth = wave.max_growth, box_growth = box_growth(wave), speed = wave.speed}
  end})
end

--- Layers with a red circle, of radius proportional to 1/T, for each train that broke up, and another mark for the others.
---@param rows table[]
---@param x string
---@param y string
---@param lasting table the options of the second layer
---@param largest number the diameter of the largest circle
---@return table, table
function trains.marks(rows, x, y, lasting, largest)
  local broken, shortest = {x = {}, y = {}, size = {}, marker = "circle", color = "red"}, math.huge
  lasting.x, lasting.y = {}, {}
  for _, row in ipairs(rows) do shortest = math.min(shortest, row.time or shortest) end
  for _, row in ipairs(rows) do
    local layer = row.time and broken or lasting
    table.insert(layer.x, row[x])
    table.insert(layer.y, row[y])
    if row.time then table.insert(broken.size, largest * shortest / row.time) end
  end
  return broken, lasting
end

return trains
