--- The cells into which curves cut a rectangle, by vertical strips in which the curves keep their order.
local cells = {}

--- The parts of a curve on which x rises.
local function add_pieces(pieces, curve)
  local piece, way
  for i = 2, #curve.x do
    local step = curve.x[i] - curve.x[i - 1]
    if step ~= 0 then
      if (step > 0) ~= way then
        piece, way = {x = {curve.x[i - 1]}, y = {curve.y[i - 1]}}, step > 0
        pieces[#pieces + 1] = piece
      end
      local at = way and #piece.x + 1 or 1
      table.insert(piece.x, at, curve.x[i])
      table.insert(piece.y, at, curve.y[i])
    end
  end
end

local function height(piece, x)
  local low, high = 1, #piece.x
  while high - low > 1 do
    local middle = math.floor((low + high) / 2)
    if piece.x[middle] > x then high = middle else low = middle end
  end
  local share = math.min(math.max((x - piece.x[low]) / (piece.x[high] - piece.x[low]), 0), 1)
  return piece.y[low] + share * (piece.y[high] - piece.y[low])
end

local function spans(piece, x) return piece.x[1] <= x and x <= piece.x[#piece.x] end

local function add_crossings(cuts, a, b)
  local before, previous
  for _, x in ipairs(a.x) do
    if spans(b, x) then
      local gap = height(a, x) - height(b, x)
      if before and before * gap < 0 then cuts[#cuts + 1] = previous + (x - previous) * before / (before - gap) end
      before, previous = gap, x
    end
  end
end

local function new_strip(from, to, pieces)
  local middle, present = (from + to) / 2, {}
  for _, piece in ipairs(pieces) do
    if spans(piece, middle) then present[#present + 1] = piece end
  end
  table.sort(present, function(a, b) return height(a, middle) < height(b, middle) end)
  local strip = {from = from, to = to}
  function strip.levels(x)
    local levels = {}
    for j, piece in ipairs(present) do levels[j] = height(piece, x) end
    return levels
  end
  function strip.polygon(j)
    local cell = {}
    for side, piece in pairs{lower = present[j], upper = present[j + 1]} do
      cell[side] = {{from, height(piece, from)}}
      for i, x in ipairs(piece.x) do
        if x > from and x < to then table.insert(cell[side], {x, piece.y[i]}) end
      end
      table.insert(cell[side], {to, height(piece, to)})
    end
    return cell
  end
  return strip
end

--- The strips, from left to right. In each, `levels(x)` gives the heights of the curves and of the
--- rectangle's edges from below, and `polygon(j)` the cell above level j, as its two chains.
---@param curves {x: number[], y: number[]}[]
---@param across number[]
---@param up number[]
---@return {from: number, to: number, levels: function, polygon: function}[]
function cells.strips(curves, across, up)
  local pieces, cuts = {{x = across, y = {up[1], up[1]}}, {x = across, y = {up[2], up[2]}}}, {}
  for _, curve in ipairs(curves) do add_pieces(pieces, curve) end
  for i, piece in ipairs(pieces) do
    table.insert(cuts, piece.x[1])
    table.insert(cuts, piece.x[#piece.x])
    for j = 3, i - 1 do add_crossings(cuts, piece, pieces[j]) end
  end
  table.sort(cuts)
  local strips, from = {}, across[1]
  for _, to in ipairs(cuts) do
    if to - from > 1e-3 * (across[2] - across[1]) then
      strips[#strips + 1], from = new_strip(from, to, pieces), to
    end
  end
  return strips
end

--- Joins cells that continue each other, so that shading shows no seams, and makes polygons of them.
---@param list {lower: number[][], upper: number[][]}[] from left to right
---@return {x: number[], y: number[]}[]
function cells.merge(list)
  local joined, polygons = {}, {}
  local function continues(cell, other)
    local low, high, next_low, next_high = other.lower[#other.lower], other.upper[#other.upper], cell.lower[1], cell.upper[1]
    return low[1] == next_low[1] and low[2] < next_high[2] and next_low[2] < high[2]
  end
  for _, cell in ipairs(list) do
    local home
    for _, other in ipairs(joined) do home = home or continues(cell, other) and other end
    if not home then
      home = {lower = {}, upper = {}}
      joined[#joined + 1] = home
    end
    for side, chain in pairs(cell) do
      for _, corner in ipairs(chain) do table.insert(home[side], corner) end
    end
  end
  for i, cell in ipairs(joined) do
    local polygon = {x = {}, y = {}}
    for j = 1, #cell.lower + #cell.upper do
      local corner = cell.lower[j] or cell.upper[#cell.lower + #cell.upper + 1 - j]
      polygon.x[j], polygon.y[j] = corner[1], corner[2]
    end
    polygons[i] = polygon
  end
  return polygons
end

return cells
