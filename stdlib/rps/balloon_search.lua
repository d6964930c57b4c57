--- Finds the boundaries of a Busse balloon on slices, and tracks each once.
local search = {}

-- A boundary takes about a hundred steps. One that needs many more is creeping into a resonance.
local most_steps = 400

local function agree(a, b) return math.abs(a - b) <= 1e-5 * math.abs(b) end

--- A result, or nil if there is no such wave.
---@param solve function
---@return any
function search.attempt(solve, ...)
  local ok, result = pcall(solve, ...)
  return ok and result or nil
end
local attempt = search.attempt

local function is_tracked(map, label, point)
  for _, curve in ipairs(map.curves[label]) do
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

--- The point to track for a boundary. One that is known only roughly, as with a conservation law,
--- gives way to a contour of a tiny growth rate beside it.
local function trackable(map, branch, i)
  local point, before, after = branch[i], branch[i - 1], branch[i + 1]
  if point.label ~= "instability" or not (before and after) or point.tol <= 10 * before.tol then return point end
  local unstable = before.stable and after or before
  map.level = map.level or 1e-3 * unstable.max_growth
  local range = {point:get(branch.vary), unstable:get(branch.vary)}
  table.sort(range)
  local stretch = attempt(unstable.continue, unstable, {vary = branch.vary, range = range})
  return stretch and (attempt(stretch.where, stretch, {[".max_growth"] = map.level}) or {})[1]
end

--- Tracks the boundaries that a branch meets, and tells whether any was new.
---@param map table
---@param branch Branch
---@return boolean
function search.track_boundaries(map, branch)
  local further, found = branch.vary == "wavelength" and map.vary or "wavelength", false
  for i, special in ipairs(branch) do
    local label = special.label
    local point = map.curves[label] and not is_tracked(map, label, special) and matters(branch, i) and trackable(map, branch, i)
    if point and (point == special or not is_tracked(map, label, point)) then
      local curve = attempt(point.track, point, {vary = further, range = map.range, max_steps = most_steps})
      table.insert(map.curves[label], curve)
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
---@param map table
---@param value number
---@return Branch[]
function search.slice(map, value)
  local branches = {}
  for _, seed in ipairs(seeds(map, value)) do
    local known = false
    for _, branch in ipairs(branches) do
      for _, wave in ipairs(attempt(branch.where, branch, {wavelength = seed.wavelength}) or {}) do
        known = known or agree(wave.speed, seed.speed) and agree(wave:get(".norm"), seed:get(".norm"))
      end
      for _, wave in ipairs(branch) do known = known or wave.label and agree(wave.wavelength, seed.wavelength) end
    end
    if not known then
      branches[#branches + 1] = attempt(seed.continue, seed, {vary = "wavelength", range = map.range})
    end
  end
  return branches
end

return search
