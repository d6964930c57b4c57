--- Judges the cells between the boundaries of a Busse balloon by the whole spectrum. Points just
--- inside each edge show whether that edge is the true one.
local cells = require "rps.cells"
local search = require "rps.balloon_search"

local middle, edges = {0.5}, {0.5, 0.03, 0.97}
local unshaded = "the wave at %s = %.6g and wavelength %.6g is stable, but a boundary near it could not be tracked, "
  .. "so its part is not shaded; try a narrower `range`"

--- A stable wave of a slice with this length, if there is one. Most points outlast a new cut of the
--- cells, so verdicts are kept.
local function stable_wave(map, branches, wavelength)
  for _, branch in ipairs(branches) do
    for _, wave in ipairs(search.attempt(branch.where, branch, {wavelength = wavelength}) or {}) do
      local key = ("%.9g %.9g %.4g %.5g"):format(wave.params[map.vary], wavelength, wave.speed, wave:get(".norm"))
      if map.verdicts[key] == nil then map.verdicts[key] = wave.stable end
      if map.verdicts[key] then return wave end
    end
  end
end

--- Looks for the boundary that a cell with both verdicts must hold, in both directions from a stable wave.
local function find_boundary(map, strip, wave)
  local across = {}
  for name, bounds in pairs(map.range) do across[name] = bounds end
  across[map.vary] = {strip.from, strip.to}
  for _, options in ipairs{{vary = "wavelength", range = map.range}, {vary = map.vary, range = across}} do
    options.stability = true
    local branch = search.attempt(wave.continue, wave, options)
    if branch and search.track_boundaries(map, branch) then return true end
  end
  return false
end

--- Adds the wave that the user gave to the evidence, if it is stable and in this strip.
local function add_own_wave(map, strip, witnesses)
  local value, wavelength = map.wave.params[map.vary], map.wave.wavelength
  local levels = strip.levels(value)
  for j = 1, strip.from <= value and value <= strip.to and #levels - 1 or 0 do
    if not witnesses[j] and levels[j] < wavelength and wavelength < levels[j + 1] and map.wave.stable then witnesses[j] = map.wave end
  end
end

--- The stable cells of a strip and a stable wave in a cell of mixed verdicts, or nil if judging has
--- found a new boundary.
local function stable_cells(map, strip, final)
  local witnesses, unstable, count = {}, {}, 0
  for _, share in ipairs(strip.to - strip.from > 0.1 * map.width and edges or middle) do
    local value = strip.from + share * (strip.to - strip.from)
    local branches, levels = search.slice(map, value), strip.levels(value)
    count = #levels - 1
    for j = 1, count do
      local ratio = levels[j + 1] / levels[j]
      for _, height in ipairs(ratio > 1.1 and edges or middle) do
        local wave = not (witnesses[j] and unstable[j]) and stable_wave(map, branches, levels[j] * ratio ^ height)
        witnesses[j], unstable[j] = witnesses[j] or wave, unstable[j] or not wave
      end
    end
    for _, branch in ipairs(final and {} or branches) do
      if search.track_boundaries(map, branch) then return nil end
    end
  end
  add_own_wave(map, strip, witnesses)
  local polygons, mixed = {}, nil
  for j = 1, count do
    if witnesses[j] and not unstable[j] then
      polygons[#polygons + 1] = strip.polygon(j)
    elseif witnesses[j] then
      if not final and find_boundary(map, strip, witnesses[j]) then return nil end
      mixed = witnesses[j]
    end
  end
  return polygons, mixed
end

--- The stable polygons, and a warning if a part could not be outlined.
---@param map table
---@return {x: number[], y: number[]}[], string?
return function(map)
  for round = 1, 10 do
    local outlines, region, doubt = {}, {}, nil
    for i, curve in ipairs(map.all) do outlines[i] = curve:outline(map.vary, "wavelength") end
    for _, strip in ipairs(cells.strips(outlines, map.range[map.vary], map.range.wavelength)) do
      local polygons, mixed = stable_cells(map, strip, round == 10)
      if not polygons then region = nil break end
      for _, polygon in ipairs(polygons) do region[#region + 1] = polygon end
      doubt = doubt or mixed and unshaded:format(map.vary, mixed.params[map.vary], mixed.wavelength)
    end
    if region then return cells.merge(region), doubt end
  end
end
