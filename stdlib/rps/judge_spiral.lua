--- Judges whether the perturbations of a spiral grow as they travel outwards.
---
--- The phase φ of the waves is taken once in each period P, in zones a wavelength apart along a ray.
--- Its fourth difference in time vanishes for any steady train of waves, even of another period, and
--- is small for the slowest perturbations, which neither grow nor decay. Its square is summed over
--- time. Dispersion does not change that sum, so it falls with distance if all frequencies decay,
--- and in the end rises if any grows.
local fit, polar = require "rps.fit", require "rps.polar"

local order = 4
local samples = 16 -- in each wavelength
local broken = 1 -- a difference of so many radians has destroyed the waves
local gone = 0.3 -- a perturbation has passed once it is this share of its peak
local on_time = 1e-9 -- the share of a period by which rounding may move a frame
local save_interval = 60 -- seconds

--- The phase in a zone, through a Hann window of two wavelengths.
local function phase_in(ray, z)
  local values = {}
  for i = 1, 2 * samples do values[i] = ray[(z - 1) * samples + i] * math.sin(math.pi * (i - 0.5) / (2 * samples)) ^ 2 end
  local even, odd = polar.harmonic(values, 2)
  return math.atan2(odd, even)
end

local function account(zones, ray)
  for z, zone in ipairs(zones) do
    local difference, earlier = phase_in(ray, z), zone.differences
    for n = 1, order do
      local before = earlier[n]
      earlier[n] = difference
      difference = before and polar.wrapped(difference - before)
      if not difference then break end
    end
    local size = math.abs(difference or 0)
    zone.latest = math.max(size, 0.5 * zone.latest) -- an envelope, since the size passes through zero
    zone.peak, zone.energy = math.max(zone.peak, size), zone.energy + size ^ 2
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

--- The files that keep the work. The library makes one of the option `checkpoint`.
---@class Checkpoint
---@field path string
---@field load fun(settings: table<string, number>, summary: string): Frame?, table? refuses that of other work
---@field save fun(frame: Frame, notes: table)

local function are_notes(notes, count)
  if type(notes.turn) ~= "number" or type(notes.zones) ~= "table" or #notes.zones ~= count then return false end
  for _, zone in ipairs(notes.zones) do
    if type(zone) ~= "table" or type(zone.differences) ~= "table" then return false end
    for _, name in ipairs{"radius", "energy", "peak", "latest"} do
      if type(zone[name]) ~= "number" then return false end
    end
  end
  return true
end

--- The frame and the notes that were saved last, or nothing.
local function resume(options, count, leader)
  local start, centre, checkpoint = options[1], options.centre, options.checkpoint
  local settings = {["centre[1]"] = centre[1], ["centre[2]"] = centre[2], period = options.period,
    wavelength = options.wavelength, zones = count, dt = options.dt or 0}
  -- This is how version 1 of the format describes the work.
  local summary = table.concat({start.size[1], start.size[2], start.grid[1], start.grid[2], centre[1], centre[2], count,
    options.dt or "auto"}, " ") .. (" %.9g %.9g %.9g"):format(options.period, options.wavelength, start.mean[leader])
  local frame, notes = checkpoint.load(settings, summary)
  if frame and not are_notes(notes, count) then
    error(checkpoint.path .. " is damaged; delete it, or use another name", 0)
  end
  return frame, notes
end

---@param options {[1]: Frame, centre: number[], period: number, wavelength: number, t_end: number, radius?: number, dt?: number, checkpoint?: Checkpoint}
---@return {stable: boolean?, growth: number?, reach: number, radii: number[], sizes: number[], last: Frame}
return function(options)
  local start, centre, period, wavelength = options[1], options.centre, options.period, options.wavelength
  if polar.clearance(start, centre) <= 0 then error("`centre` must be inside the box", 0) end
  if wavelength < 2 * start.size[1] / start.grid[1] then error("`wavelength` is shorter than two cells of the grid; take it from rps.measure_spiral", 0) end
  local room = start.size[1] - centre[1]
  local radius = options.radius or room - 2 * wavelength
  local count = math.floor(radius / wavelength) - 2 -- the core has the first wavelength
  if radius > room or count < 6 then
    error(("the ray to the right of the core has %.4g of room and a `radius` of %.4g, but needs 8 wavelengths within the box and 2 to spare; use a longer box")
      :format(room, radius), 0)
  end
  local xs, notes = {}, {zones = {}, turn = -1e300}
  for i = 1, (count + 1) * samples do xs[i] = centre[1] + (1 + (i - 0.5) / samples) * wavelength end
  for z = 1, count do notes.zones[z] = {radius = (z + 1) * wavelength, differences = {}, energy = 0, peak = 0, latest = 0} end

  local leader, frame, checkpoint, saved = polar.varying(start), start, options.checkpoint, os.time()
  local t_end = math.max(math.floor(options.t_end / period) * period, start.t)
  local warning
  if checkpoint then
    local kept, kept_notes = resume(options, count, leader)
    if kept and kept.t > t_end + on_time * period then
      warning = ("%s has reached t = %.6g, beyond `t_end`, so the work is done afresh, and that file is left as it is")
        :format(checkpoint.path, kept.t)
      checkpoint = nil
    elseif kept then
      frame, notes, t_end = kept, kept_notes, math.max(t_end, kept.t)
    end
  end

  local run = start.model:simulate{initial = frame, params = start.params, grid = start.grid, dt = options.dt, t_end = t_end, every = period,
    on_frame = function(now)
      local turn = math.floor(now.t / period + 0.5)
      if turn <= notes.turn or math.abs(now.t / period - turn) > on_time then return end
      notes.turn = turn
      account(notes.zones, now:sample(xs, centre[2])[leader])
      if checkpoint and (now.t == t_end or os.time() >= saved + save_interval) then
        checkpoint.save(now, notes)
        saved = os.time()
      end
    end}
  local result = verdict(notes.zones)
  result.last, result.warning = run.last, warning
  return result
end
