--- Initial data that grow into a spiral.
local sqrt, exp, atan2 = math.sqrt, math.exp, math.atan2

--- Winds a wave about a centre, so that its group velocity points outwards. The core has its mean.
---@param options {[1]: Solution, centre: number[], clockwise?: boolean}
---@return fun(x: number, y: number): State
return function(options)
  local wave, x0, y0 = options[1], options.centre[1], options.centre[2]
  local vars, mean, core = wave.model.vars, {}, wave.wavelength / 5
  for _, name in ipairs(vars) do mean[name] = wave:get("mean." .. name) end
  local outwards = wave.group_velocity < 0 and -1 or 1
  local pitch = wave.wavelength / (2 * math.pi) * ((wave.speed < 0) == (options.clockwise == true) and 1 or -1)
  return function(x, y)
    local r = sqrt((x - x0) ^ 2 + (y - y0) ^ 2)
    local state, calm = wave:eval(outwards * r + pitch * atan2(y - y0, x - x0)), exp(-(r / core) ^ 4)
    if calm > 0 then
      for _, name in ipairs(vars) do state[name] = state[name] + calm * (mean[name] - state[name]) end
    end
    return state
  end
end
