--- A frame in polar coordinates about the core of a spiral.
local cos, sin, pi = math.cos, math.sin, math.pi
local polar = {}

--- An angle within ±π.
---@param angle number
---@return number
function polar.wrapped(angle) return (angle + pi) % (2 * pi) - pi end

--- Each variable at evenly spaced angles on a circle, from 0.
---@param frame Frame
---@param centre number[]
---@param radius number
---@param count integer
---@return table<string, number[]>
function polar.ring(frame, centre, radius, count)
  local xs, ys = {}, {}
  for j = 1, count do
    local angle = 2 * pi * (j - 1) / count
    xs[j], ys[j] = centre[1] + radius * cos(angle), centre[2] + radius * sin(angle)
  end
  return frame:sample(xs, ys)
end

--- The means of u·cos mθ and u·sin mθ over one turn of evenly spaced values.
---@param values number[]
---@param m integer
---@return number, number
function polar.harmonic(values, m)
  local even, odd = 0, 0
  for j, value in ipairs(values) do
    local angle = 2 * pi * m * (j - 1) / #values
    even, odd = even + value * cos(angle), odd + value * sin(angle)
  end
  return even / #values, odd / #values
end

--- The angle at which the first harmonic has its crest.
---@param values number[]
---@return number
function polar.crest(values)
  local even, odd = polar.harmonic(values, 1)
  return math.atan2(odd, even)
end

--- The distance from a point to the nearest side of the box.
---@param frame Frame
---@param point number[]
---@return number
function polar.clearance(frame, point)
  return math.min(point[1], point[2], frame.size[1] - point[1], frame.size[2] - point[2])
end

--- The first two variables that are not uniform.
---@param frame Frame
---@return string, string
function polar.varying(frame)
  local names = {}
  for _, name in ipairs(frame.model.vars) do
    if frame.amplitude[name] > 1e-6 * math.max(frame.max[name], -frame.min[name]) then table.insert(names, name) end
  end
  if #names < 2 then error("there is no spiral: that needs two variables which vary in space", 0) end
  return names[1], names[2]
end

--- The middle of the nearest cell of a lattice about which a vector field turns once.
local function winding_cell(field, near, spacing, reach)
  local xs, above, best, least = rps.linspace(near[1] - reach * spacing, near[1] + reach * spacing, 2 * reach + 1), nil, nil, math.huge
  for j = -reach, reach do
    local y, row = near[2] + j * spacing, {}
    local u, v = field(xs, y)
    for i = 1, #xs do row[i] = math.atan2(v[i], u[i]) end
    for i = 2, above and #xs or 0 do
      local turn = polar.wrapped(row[i] - row[i - 1]) + polar.wrapped(above[i] - row[i])
        + polar.wrapped(above[i - 1] - above[i]) + polar.wrapped(row[i - 1] - above[i - 1])
      local cell = {xs[i] - spacing / 2, y - spacing / 2}
      local distance = (cell[1] - near[1]) ^ 2 + (cell[2] - near[2]) ^ 2
      if math.abs(turn) > pi and distance < least then best, least = cell, distance end
    end
    above = row
  end
  return best
end

--- Newton's method, with differences for the derivatives. It gives nil if it strays.
local function zero_of(field, start, spacing)
  local x, y, h = start[1], start[2], 1e-3 * spacing
  for _ = 1, 20 do
    local u, v = field({x, x + h, x}, {y, y, y + h})
    local ux, uy, vx, vy = u[2] - u[1], u[3] - u[1], v[2] - v[1], v[3] - v[1]
    local scale = h / (ux * vy - uy * vx)
    local dx, dy = scale * (uy * v[1] - vy * u[1]), scale * (vx * u[1] - ux * v[1])
    x, y = x + dx, y + dy
    local close = math.abs(x - start[1]) + math.abs(y - start[2]) < 4 * spacing
    if not close then return nil end
    if math.abs(dx) + math.abs(dy) < 1e-6 * spacing then return {x, y} end
  end
end

--- Finds the core of a spiral: the point that stands still, about which the rates of change turn.
---@param frame Frame
---@param near? number[] the middle of the box by default
---@param dt? number
---@return number[] centre
---@return string variable one that varies
---@return Frame later the frame a moment later
function polar.core(frame, near, dt)
  local first, second = polar.varying(frame)
  near = near or {frame.size[1] / 2, frame.size[2] / 2}
  local later = frame.model:simulate{initial = frame, grid = frame.grid, t_end = frame.t + (dt or 1e-3), dt = dt}.last
  local function change(xs, ys)
    local before, after = frame:sample(xs, ys), later:sample(xs, ys)
    for _, name in ipairs{first, second} do
      for i, value in ipairs(before[name]) do after[name][i] = after[name][i] - value end
    end
    return after[first], after[second]
  end
  local spacing = math.max(frame.size[1] / frame.grid[1], frame.size[2] / frame.grid[2])
  for _, reach in ipairs{4, 16, 64} do
    local cell = winding_cell(change, near, spacing, reach)
    local centre = cell and zero_of(change, cell, spacing)
    if centre and polar.clearance(frame, centre) > 2 * spacing then return centre, first, later end
  end
  error(("there is no core of a spiral within %.3g of (%g, %g); plot the frame, and give `near`"):format(64 * spacing, near[1], near[2]), 0)
end

return polar
