--- The Busse balloon of any family of waves: its boundaries are found on slices and tracked, and
--- the cells between them are judged by the whole spectrum.
local cells = require "rps.cells"

local boundaries = {
  {label = "hopf", name = "onset", color = "red"},
  {label = "fold", name = "fold", color = "grey"},
  {label = "eckhaus", name = "Eckhaus", color = "orange"},
  {label = "instability", name = "other instability", color = "purple"},
}

local function agree(a, b) return math.abs(a - b) <= 1e-5 * math.abs(b) end

--- A result, or nil if there is no such wave.
local function attempt(solve, ...)
  local ok, result = pcall(solve, ...)
  return ok and result or nil
end

local function is_tracked(map, point)
  for _, curve in ipairs(map.curves[point.label]) do
    -- Of two measures, at least one crosses the curve rather than runs along it.
    for _, pair in ipairs{{map.vary, "wavelength"}, {"wavelength", map.vary}} do
      for _, other in ipairs(attempt(curve.where, curve, {[pair[1]] = point:get(pair[1])}) or {}) do
        if agree(other:get(pair[2]), point:get(pair[2])) and agree(other.speed, point.speed) then return true end
      end
    end
  end
  return false
end

--- Whether a point bounds existence, or a stability that the waves beside it really have.
local function matters(branch, i)
  if branch[i].label == "hopf" or branch[i].label == "fold" then return true end
  return branch[i - 1] and branch[i - 1].stable or branch[i + 1] and branch[i + 1].stable
end

--- Tracks the boundaries that a branch meets, and tells whether any was new.
local function track_boundaries(map, branch)
  local further, found = branch.vary == "wavelength" and map.vary or "wavelength", false
  for i, point in ipairs(branch) do
    if map.curves[point.label] and not is_tracked(map, point) and matters(branch, i) then
      local curve = attempt(point.track, point, {vary = further, range = map.range})
      table.insert(map.curves[point.label], curve)
      map.all[#map.all + 1], found = curve, found or curve ~= nil
    end
  end
  return found
end

--- Waves at one value of the parameter, from which others there can be reached.
local function seeds(map, value)
  local waves = {}
  for _, source in ipairs{map.row, unpack(map.all)} do
    for _, wave in ipairs(attempt(source.where, source, {[map.vary] = value}) or {}) do waves[#waves + 1] = wave end
  end
  return waves
end

--- The branches in wavelength at one value of the parameter, each once.
local function slice(map, value, stability)
  local branches = {}
  for _, seed in ipairs(seeds(map, value)) do
    local known = false
    for _, branch in ipairs(branches) do
      for _, wave in ipairs(attempt(branch.where, branch, {wavelength = seed.wavelength}) or {}) do
        known = known or agree(wave.speed, seed.speed) and agree(wave:get("norm"), seed:get("norm"))
      end
      for _, wave in ipairs(branch) do known = known or wave.label and agree(wave.wavelength, seed.wavelength) end
    end
    if not known then
      branches[#branches + 1] = attempt(seed.continue, seed, {vary = "wavelength", range = map.range, stability = stability})
    end
  end
  return branches
end

--- Whether some wave of a slice with this length is stable.
local function has_stable(branches, wavelength)
  for _, branch in ipairs(branches) do
    for _, wave in ipairs(attempt(branch.where, branch, {wavelength = wavelength}) or {}) do
      if wave.stable then return true end
    end
  end
  return false
end

--- The stable cells of a strip, or nil if judging them has found a new boundary.
local function stable_cells(map, strip, final)
  local verdicts = {}
  for _, share in ipairs(strip.to - strip.from > 0.15 * map.width and {0.15, 0.5, 0.85} or {0.5}) do
    local value = strip.from + share * (strip.to - strip.from)
    local branches, levels, surprise = slice(map, value), strip.levels(value), false
    for j = 1, #levels - 1 do
      for _, height in ipairs(levels[j + 1] > 1.2 * levels[j] and {0.5, 0.1, 0.9} or {0.5}) do
        local stable = has_stable(branches, levels[j] + height * (levels[j + 1] - levels[j]))
        surprise = surprise or verdicts[j] ~= nil and verdicts[j] ~= stable
        verdicts[j] = stable and verdicts[j] ~= false
      end
    end
    for _, branch in ipairs(final and {} or surprise and slice(map, value, true) or branches) do
      if track_boundaries(map, branch) then return nil end
    end
  end
  local polygons = {}
  for j, stable in ipairs(verdicts) do
    if stable then polygons[#polygons + 1] = strip.polygon(j) end
  end
  return polygons
end

local function stable_region(map)
  for round = 1, 8 do
    local outlines, region = {}, {}
    for i, curve in ipairs(map.all) do outlines[i] = curve:outline(map.vary, "wavelength") end
    for _, strip in ipairs(cells.strips(outlines, map.range[map.vary], map.range.wavelength)) do
      local polygons = stable_cells(map, strip, round == 8)
      if not polygons then region = nil break end
      for _, polygon in ipairs(polygons) do region[#region + 1] = polygon end
    end
    if region then return cells.merge(region) end
  end
end

local function draw(map, stable, options)
  local plot = {x = map.vary, y = "wavelength", xrange = map.range[map.vary], yrange = map.range.wavelength,
    title = options.title, file = options.file, width = options.width, height = options.height}
  for i, polygon in ipairs(stable) do
    plot[i] = {x = polygon.x, y = polygon.y, fill = true, color = "green", label = i == 1 and "stable" or nil}
  end
  for _, boundary in ipairs(boundaries) do
    for i, curve in ipairs(map.curves[boundary.label]) do
      plot[#plot + 1] = {curve, color = boundary.color, style = "solid", marker = false, label = i == 1 and boundary.name or nil}
    end
  end
  plot[#plot + 1] = {options[1], color = "black"}
  return rps.plot(plot)
end

---@param options {[1]: Solution, vary: string, range: table, slices?: integer, title?: string, file?: string}
---@return {figure: Figure, curves: table<string, Branch[]>, stable: {x: number[], y: number[]}[]}
return function(options)
  local wave, vary, given = options[1], options.vary, options.range
  if type(wave) ~= "userdata" or wave.kind ~= "wave" then error("list a wave first, as in rps.balloon{wave, vary = …, range = …}", 0) end
  if type(vary) ~= "string" or not wave.params[vary] then error("`vary` must name a parameter of the wave's model", 0) end
  local limits = type(given) == "table" and (given[vary] or given)
  if type(limits) ~= "table" or type(limits[1]) ~= "number" or type(limits[2]) ~= "number" then
    error("`range` must give {low, high} for " .. vary, 0)
  end
  local count = options.slices == nil and 5 or options.slices
  if type(count) ~= "number" or not (count >= 0 and count <= 1000 and count % 1 == 0) then
    error("`slices` must be a whole number from 0 to 1000", 0)
  end
  local map = {vary = vary, width = limits[2] - limits[1], all = {}, curves = {},
    range = {[vary] = {limits[1], limits[2]}, wavelength = {wave.wavelength / 5, wave.wavelength * 5}}}
  for name, bounds in pairs(given) do
    if type(name) == "string" then map.range[name] = bounds end
  end
  for _, boundary in ipairs(boundaries) do map.curves[boundary.label] = {} end

  map.row = wave:continue{vary = vary, range = map.range}
  track_boundaries(map, wave:continue{vary = "wavelength", range = map.range})
  track_boundaries(map, map.row)
  for i = 1, count do
    for _, branch in ipairs(slice(map, limits[1] + map.width * (i - 0.5) / count)) do track_boundaries(map, branch) end
  end
  local stable = stable_region(map)
  return {figure = draw(map, stable, options), curves = map.curves, stable = stable}
end
