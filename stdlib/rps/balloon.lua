--- The Busse balloon of any family of waves: its boundaries are found on slices and tracked, and
--- the cells between them are judged by the whole spectrum.
local search = require "rps.balloon_search"
local stable_region = require "rps.balloon_region"

local boundaries = {
  {label = "hopf", name = "onset", color = "red"},
  {label = "fold", name = "fold", color = "grey"},
  {label = "eckhaus", name = "Eckhaus", color = "orange"},
  {label = "instability", name = "instability", color = "purple"},
}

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
---@return {figure: Figure, curves: table<string, Branch[]>, stable: {x: number[], y: number[]}[], warning: string?}
return function(options)
  local wave, vary, given = options[1], options.vary, options.range
  if type(wave) ~= "userdata" or wave.kind ~= "wave" then error("list a wave first, as in rps.balloon{wave, vary = …, range = …}", 0) end
  if type(vary) ~= "string" or not wave.params[vary] then error("`vary` must name a parameter of the wave's model", 0) end
  if wave.params.wavelength then error("a parameter is called wavelength, as an axis of the map is; rename it", 0) end
  local limits = type(given) == "table" and (given[vary] or given)
  if type(limits) ~= "table" or type(limits[1]) ~= "number" or type(limits[2]) ~= "number" then
    error("`range` must give {low, high} for " .. vary, 0)
  end
  local count = options.slices == nil and 5 or options.slices
  if type(count) ~= "number" or not (count >= 0 and count <= 1000 and count % 1 == 0) then
    error("`slices` must be a whole number from 0 to 1000", 0)
  end
  local map = {wave = wave, vary = vary, width = limits[2] - limits[1], all = {}, curves = {}, verdicts = {},
    range = {[vary] = {limits[1], limits[2]}, wavelength = {wave.wavelength / 5, wave.wavelength * 5}}}
  for name, bounds in pairs(given) do
    if type(name) == "string" then map.range[name] = bounds end
  end
  for _, boundary in ipairs(boundaries) do map.curves[boundary.label] = {} end

  map.row = wave:continue{vary = vary, range = map.range}
  search.track_boundaries(map, wave:continue{vary = "wavelength", range = map.range})
  search.track_boundaries(map, map.row)
  for i = 1, count do
    for _, branch in ipairs(search.slice(map, limits[1] + map.width * (i - 0.5) / count)) do search.track_boundaries(map, branch) end
  end
  local stable, doubt = stable_region(map)
  return {figure = draw(map, stable, options), curves = map.curves, stable = stable, warning = doubt}
end
