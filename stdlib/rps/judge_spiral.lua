--- Judges whether the perturbations of a spiral grow as they travel outwards.
---
--- A rigid spiral repeats after each period P, so u(t + 2P) − 2u(t + P) + u(t) is left of a passing
--- perturbation alone; being a second difference, it is blind to a small error in P. Its square is
--- summed over time in each wavelength of a ray. Dispersion does not change that sum, so it falls
--- with distance if all frequencies decay, and in the end rises if any grows.
local checkpoint, fit = require "rps.checkpoint", require "rps.fit"

local samples = 16 -- in each wavelength
local broken = 0.1 -- a perturbation of this size, relative to the amplitude, has destroyed the waves
local gone = 0.3 -- a perturbation has passed once it is this share of its peak
local save_interval = 60 -- seconds

--- The state along the ray, as one list with each variable relative to its amplitude.
local function ray_of(frame, xs, y, amplitude)
  local columns, ray = frame:sample(xs, y), {}
  for i = 1, #xs do
    for _, name in ipairs(frame.model.vars) do table.insert(ray, amplitude[name] > 0 and columns[name][i] / amplitude[name] or 0) end
  end
  return ray
end

local function account(notes, ray)
  local older, old, width = notes.older, notes.old, #ray / #notes.zones
  notes.older, notes.old = old, ray
  if not older then return end
  for z, zone in ipairs(notes.zones) do
    local sum = 0
    for i = (z - 1) * width + 1, z * width do sum = sum + (ray[i] - 2 * old[i] + older[i]) ^ 2 end
    zone.latest = math.sqrt(sum / width)
    zone.peak, zone.energy = math.max(zone.peak, zone.latest), zone.energy + sum / width
  end
end

--- The verdict comes from the outer half of the zones that the perturbation has passed, all in a row.
local function verdict(zones)
  local result, passed = {radii = {}, sizes = {}}, 0
  for z, zone in ipairs(zones) do
    result.radii[z], result.sizes[z] = zone.radius, math.sqrt(zone.energy)
    if passed == z - 1 and zone.latest < gone * zone.peak then passed = z end
    if zone.latest > broken then result.stable = false end
  end
  result.reach = passed > 0 and zones[passed].radius or 0
  if passed < 6 then return result end
  local radii, logarithms = {}, {}
  for z = math.ceil(passed / 2), passed do
    table.insert(radii, result.radii[z])
    table.insert(logarithms, math.log(result.sizes[z]))
  end
  result.growth = fit.slope(radii, logarithms)
  if result.stable == nil then result.stable = result.growth < 0 end
  return result
end

---@param options {[1]: Frame, centre: number[], period: number, wavelength: number, t_end: number, radius?: number, dt?: number, checkpoint?: string}
---@return {stable: boolean?, growth: number?, reach: number, radii: number[], sizes: number[], last: Frame}
return function(options)
  local start, centre, period, wavelength = options[1], options.centre, options.period, options.wavelength
  local room = start.size[1] - centre[1]
  local radius = options.radius or room - 2 * wavelength
  local count = math.floor(radius / wavelength) - 2 -- the core has the first two
  if radius > room or count < 6 then
    error(("the ray to the right of the core has %.4g of room and a `radius` of %.4g, but needs 8 wavelengths within the box and 2 to spare; use a longer box")
      :format(room, radius), 0)
  end
  local xs, notes = {}, {zones = {}, turn = -1e300}
  for i = 1, count * samples do xs[i] = centre[1] + (2 + (i - 0.5) / samples) * wavelength end
  for z = 1, count do notes.zones[z] = {radius = (z + 1.5) * wavelength, energy = 0, peak = 0, latest = 0} end

  local frame, name, saved = start, options.checkpoint, os.time()
  local work = table.concat({start.size[1], start.size[2], start.grid[1], start.grid[2], centre[1], centre[2], count, options.dt or "auto"}, " ")
    .. (" %.9g %.9g %.9g"):format(period, wavelength, start.mean[start.model.vars[1]])
  if name then
    local kept, kept_notes = checkpoint.load(name, work)
    frame, notes = kept or frame, kept_notes or notes
  end

  local t_end = math.max(math.floor(options.t_end / period) * period, frame.t)
  local run = start.model:simulate{initial = frame, params = start.params, grid = start.grid, dt = options.dt, t_end = t_end, every = period,
    on_frame = function(now)
      local turn = math.floor(now.t / period + 0.5)
      if turn <= notes.turn or math.abs(now.t / period - turn) > 1e-9 then return end
      notes.turn = turn
      account(notes, ray_of(now, xs, centre[2], start.amplitude))
      if name and (now.t == t_end or os.time() >= saved + save_interval) then
        checkpoint.save(name, work, now, notes)
        saved = os.time()
      end
    end}
  local result = verdict(notes.zones)
  result.last = run.last
  return result
end
