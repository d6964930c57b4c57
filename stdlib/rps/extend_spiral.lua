--- Extrapolates a spiral by polar Fourier series (Hasan, Osinga, Postlethwaite and Rucklidge,
--- arXiv:1911.10447, section 4.4). Beyond a radius R, harmonic m only turns:
--- u(r, θ) = Σ c_m(R) exp(im(θ − κ(r − R))), where κ is the rate at which the crest winds at R.
local polar = require "rps.polar"
local floor, sqrt, atan2, pi = math.floor, math.sqrt, math.atan2, math.pi

local angles = 128
local nodes = 4096 -- of the table of the series, between which it is linear

--- The series through the values on a ring, at all nodes and once more at the first.
--- It is kept above zero if they are.
local function tabulated(values, cosines)
  local series, least = {}, math.min(unpack(values))
  local mean = polar.harmonic(values, 0)
  for j = 0, nodes do series[j] = mean end
  local range = math.max(unpack(values)) - least
  for m = 1, angles / 2 - 1 do
    local even, odd = polar.harmonic(values, m)
    if math.abs(even) + math.abs(odd) > 1e-7 * range then
      for j = 0, nodes do
        series[j] = series[j] + 2 * (even * cosines[m * j % nodes] + odd * cosines[(m * j - nodes / 4) % nodes])
      end
    end
  end
  for j = 0, least > 0 and nodes or -1 do series[j] = math.max(series[j], least / 2) end
  return series
end

---@param options {[1]: Frame, centre: number[], near?: number[], radius?: number}
---@return fun(x: number, y: number): State
return function(options)
  local frame, x0, y0 = options[1], options.centre[1], options.centre[2]
  local core, leader = polar.core(frame, options.near)
  local clearance = polar.clearance(frame, core)
  local radius = options.radius or 0.7 * clearance
  if radius > clearance then
    error(("`radius` = %g reaches beyond the box, whose nearest side is %.4g from the core"):format(radius, clearance), 0)
  end

  local function crest(r) return polar.crest(polar.ring(frame, core, r, angles)[leader]) end
  local h = frame.size[1] / frame.grid[1] / 4
  local winding = polar.wrapped(crest(radius + h) - crest(radius - h)) / (2 * h)

  local vars, ring, cosines, series = frame.model.vars, polar.ring(frame, core, radius, angles), {}, {}
  for j = 0, nodes - 1 do cosines[j] = math.cos(2 * pi * j / nodes) end
  for v, name in ipairs(vars) do series[v] = tabulated(ring[name], cosines) end

  return function(x, y)
    x, y = x - x0, y - y0
    local r = sqrt(x * x + y * y)
    if r <= radius then return frame:eval(core[1] + x, core[2] + y) end
    local place = (atan2(y, x) - winding * (r - radius)) * (nodes / (2 * pi))
    local node, state = floor(place), {}
    local share = place - node
    node = node % nodes
    for v = 1, #vars do
      local values = series[v]
      state[vars[v]] = values[node] + share * (values[node + 1] - values[node])
    end
    return state
  end
end
