--- Linear least squares.
local fit = {}

local function dot(a, b)
  local sum = 0
  for i = 1, #a do sum = sum + a[i] * b[i] end
  return sum
end

--- What is left of a list once its part along another is taken away.
local function without(values, along)
  local share, rest = dot(values, along) / dot(along, along), {}
  for i = 1, #values do rest[i] = values[i] - share * along[i] end
  return rest
end

--- The slope of y in x, allowing for a constant and for a multiple of an optional further list.
---@param x number[]
---@param y number[]
---@param further? number[]
---@return number slope
---@return number intercept the value at x = 0, if there is no further list
function fit.slope(x, y, further)
  local ones = {}
  for i = 1, #x do ones[i] = 1 end
  local across, up = without(x, ones), without(y, ones)
  if further then across = without(across, without(further, ones)) end
  local slope = dot(across, up) / dot(across, across)
  return slope, (dot(y, ones) - slope * dot(x, ones)) / #x
end

return fit
