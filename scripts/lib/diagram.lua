--- The bifurcation diagram of the Rock–Paper–Scissors waves in the plane of speed γ and ζ.
local diagram = {}

local colors = {HB = "red", F = "grey", Flip = "#56b4e9", BD = "#10309a", Res = "#00b5ad", Eck = "orange"}

local function last(branch) return branch[#branch] end

local function at(solution) return {x = solution.speed, y = solution.params.zeta} end

--- The branch of all waves at one ζ, from their onset.
local function family(model, zeta, options)
  local short = model:wave{wavelength = 30, params = {zeta = zeta}}
  local onset = last(short:continue{vary = "wavelength", range = {1, 30}, direction = "down"})
  return onset:switch(options)
end

local function formula(speed, from, to)
  local curve = {x = {}, y = rps.linspace(from, to, 200)}
  for i, zeta in ipairs(curve.y) do curve.x[i] = speed(zeta) end
  return curve
end

--- The curves that bound the region in which waves exist, up to ζ = top, and the points where they meet.
---@param sigma number
---@param top number
---@param longest? number the wavelength that stands for infinity
---@return table
function diagram.existence(sigma, top, longest)
  local model, bottom = rps.models.rps{sigma = sigma}, sigma / 1000
  local d = {model = model, top = top, bottom = bottom, longest = longest or 130, curves = {}}

  -- Flip is the pushed front by which b invades a. At c2 it becomes pulled, with the speed of BD.
  local front = model:front{left = {a = 0, b = 1, c = 0}, right = {a = 1, b = 0, c = 0}, params = {zeta = bottom}}
  local c2 = front:continue{vary = "zeta", range = {bottom, sigma}}:first("pushed_pulled")
  local flip = front:continue{vary = "zeta", range = {bottom, c2.params.zeta}}

  local waves = family(model, c2.params.zeta / 2, {vary = "speed", range = {wavelength = {1, d.longest}}})
  local folds = waves:first("fold"):track{vary = "zeta", range = {zeta = {bottom, top}}}
  local onsets = waves[1]:track{vary = "zeta", range = {zeta = {bottom, top}}}

  d.c1, d.c2, d.c3 = at(last(folds)), at(c2), {x = math.sqrt(2 * sigma), y = sigma / 2}
  diagram.add(d, "HB", onsets)
  diagram.add(d, "F", folds)
  diagram.add(d, "Flip", flip)
  diagram.add(d, "BD", formula(function(zeta) return 2 * math.sqrt(zeta) end, d.c2.y, d.c3.y))
  diagram.add(d, "Res", formula(function(zeta) return math.sqrt(sigma / 2) + zeta * math.sqrt(2 / sigma) end, d.c3.y, top))
  return d
end

--- Adds a branch, or lists of speeds and of ζ.
---@param d table
---@param name string
---@param curve Branch|{x: number[], y: number[]}
function diagram.add(d, name, curve)
  table.insert(d.curves, {name = name, curve = curve})
end

--- Adds the Eckhaus curve through the first Eckhaus point at one ζ, and returns its two halves. It
--- nears c3 slowly, so the upper half may run to longer waves.
---@param d table
---@param zeta number
---@param longest? number
---@return Branch, Branch
function diagram.eckhaus(d, zeta, longest)
  local point = family(d.model, zeta, {vary = "wavelength", range = {1, d.longest}}):first("eckhaus")
  local function half(direction, wavelength)
    local curve = point:track{vary = "zeta", direction = direction, range = {zeta = {d.bottom, d.top}, wavelength = {1, wavelength}}}
    diagram.add(d, "Eck", curve)
    return curve
  end
  return half("down", d.longest), half("up", longest or d.longest)
end

--- Draws the diagram. The options are those of rps.plot, and may list further layers.
---@param d table
---@param options table
---@return Figure
function diagram.plot(d, options)
  local plot, named = {xlabel = "γ", ylabel = "ζ", yrange = {0, d.top}, legend = "top left"}, {}
  for _, entry in ipairs(d.curves) do
    local layer = type(entry.curve) == "table" and entry.curve or entry.curve:outline("speed", "zeta")
    table.insert(plot, {x = layer.x, y = layer.y, color = colors[entry.name], label = not named[entry.name] and entry.name or nil})
    named[entry.name] = true
  end
  table.insert(plot, {x = {d.c1.x, d.c2.x, d.c3.x}, y = {d.c1.y, d.c2.y, d.c3.y}, text = {"c_{1}", "c_{2}", "c_{3}"}, color = "black"})
  for key, value in pairs(options) do
    if type(key) == "string" then plot[key] = value end
  end
  for _, layer in ipairs(options) do table.insert(plot, layer) end
  return rps.plot(plot)
end

--- An inset that enlarges the neighbourhood of a point.
---@param point {x: number, y: number}
---@param radius number
---@param position number[]
---@return table
function diagram.inset(point, radius, position)
  return {xrange = {point.x - radius, point.x + radius}, yrange = {point.y - radius, point.y + radius}, position = position}
end

--- Writes the computed points of all curves.
---@param d table
---@param path string
function diagram.save(d, path)
  local rows = {}
  for _, entry in ipairs(d.curves) do
    local curve = entry.curve
    if type(curve) == "table" then
      for i, speed in ipairs(curve.x) do table.insert(rows, {curve = entry.name, speed = speed, zeta = curve.y[i]}) end
    else
      for _, s in ipairs(curve) do table.insert(rows, {curve = entry.name, speed = s.speed, zeta = s.params.zeta, wavelength = s.wavelength}) end
    end
  end
  rps.save(path, rows)
end

--- Rows for lib.report about the three points.
---@param d table
---@param rows? table
---@return table
function diagram.points(d, rows)
  rows = rows or {}
  for _, name in ipairs{"c1", "c2", "c3"} do
    local head = ("σ = %g: %s, "):format(d.model.params.sigma, name)
    table.insert(rows, {head .. "γ", d[name].x, name == "c3" and "√(2σ)" or nil})
    table.insert(rows, {head .. "ζ", d[name].y, name == "c3" and "σ/2" or nil})
  end
  return rows
end

return diagram
