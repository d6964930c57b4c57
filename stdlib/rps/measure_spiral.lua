--- The period of a spiral, and the wavelength and speed of the waves that it sends out.
local fit, polar = require "rps.fit", require "rps.polar"
local pi = math.pi

local per_turn = 16 -- frames

--- The wavenumber far from the core, of waves along a ray at evenly spaced times over a period.
--- Their phase is kr + b·ln r + c, since curved crests are slower than straight ones.
local function wavenumber(radii, rays)
  local phases, logarithms = {}, {}
  for i, r in ipairs(radii) do
    local history = {}
    for n, ray in ipairs(rays) do history[n] = ray[i] end
    local phase = polar.crest(history)
    phases[i], logarithms[i] = i == 1 and phase or phases[i - 1] + polar.wrapped(phase - phases[i - 1]), math.log(r)
  end
  return fit.slope(radii, phases, logarithms)
end

---@param options {[1]: Frame, near?: number[], radius?: number, turns?: integer, dt?: number}
---@return {period: number, wavelength: number, speed: number, centre: number[], clockwise: boolean, drift: number, last: Frame}
return function(options)
  local frame, turns = options[1], options.turns or 2
  local centre, leader, later = polar.core(frame, options.near, options.dt)
  local room = frame.size[1] - centre[1]
  local radius = options.radius or 0.8 * room
  if options.radius and radius < frame.size[1] / frame.grid[1] then
    error(("`radius` = %g is within one cell of the grid; make it a wavelength or more"):format(radius), 0)
  end
  if radius > room then error(("`radius` = %g reaches beyond the box, which ends %.4g to the right of the core"):format(radius, room), 0) end

  local function crest(of) return polar.crest(polar.ring(of, centre, math.min(radius, polar.clearance(frame, centre)) / 4, 32)[leader]) end
  local rough = 2 * pi * (later.t - frame.t) / math.abs(polar.wrapped(crest(later) - crest(frame)))
  if rough > 1e7 * (later.t - frame.t) then error("the pattern about the core hardly turns; if it is a very slow spiral, give a longer `dt`", 0) end

  local radii = rps.linspace(radius / 3, radius, math.max(8, math.ceil(radius * frame.grid[1] / frame.size[1])))
  local xs, rays, times, angles, every = {}, {}, {}, {}, rough / per_turn
  for i, r in ipairs(radii) do xs[i] = centre[1] + r end
  local first = math.floor(frame.t / every) + 1
  local last = first + turns * per_turn
  local run = frame.model:simulate{initial = frame, grid = frame.grid, dt = options.dt, t_end = last * every, every = every, on_frame = function(now)
    local n = math.floor(now.t / every + 1e-6)
    if n > last - per_turn then table.insert(rays, now:sample(xs, centre[2])[leader]) end
    if n >= first and (n - first) % 4 == 0 then
      local angle, before = crest(now), angles[#angles]
      table.insert(angles, before and before + polar.wrapped(angle - before) or angle)
      table.insert(times, now.t)
    end
  end}

  local function frequency(from, to) return (angles[to] - angles[from]) / (times[to] - times[from]) end
  local omega, k = frequency(1, #angles), wavenumber(radii, rays)
  return {
    period = 2 * pi / math.abs(omega), wavelength = 2 * pi / math.abs(k), speed = math.abs(omega) / k, centre = centre, clockwise = omega < 0,
    drift = math.abs(frequency(#angles - 4, #angles) / frequency(1, 5) - 1), last = run.last,
  }
end
