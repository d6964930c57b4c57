--- The 5 % criterion of Hasan, Osinga, Postlethwaite and Rucklidge (arXiv:1911.10447, section 4.1).

local passed_on = {"t_end", "grid", "dt", "scheme", "coordinates", "seed", "keep", "tol"}

--- Simulates a train of waves until the amplitude of a variable has changed by some share.
---@param options {[1]: Solution, t_end: number, copies?: integer, threshold?: number, noise?: number, every?: number}
---@return {time: number?, variable: string?, run: Run}
return function(options)
  local wave, threshold, result = options[1], options.threshold or 0.05, {}
  local amplitudes = {}
  for _, name in ipairs(wave.model.vars) do
    local amplitude, size = wave:get("amplitude." .. name), math.max(wave.max[name], -wave.min[name])
    if amplitude > 1e-9 * size then table.insert(amplitudes, {name = name, value = amplitude}) end
  end
  if #amplitudes == 0 then error("the wave is uniform, and has no amplitude that could change; take one further from the onset", 0) end

  local every = options.every
  if not every then
    local passage = wave.wavelength / math.abs(wave.speed)
    every = math.min(passage / 10, options.t_end / 1000)
  end
  local settings = {initial = wave, copies = options.copies or 5, noise = options.noise or 1e-8, every = every}
  for _, key in ipairs(passed_on) do settings[key] = options[key] end

  function settings.on_frame(frame)
    local now = frame.amplitude
    for _, amplitude in ipairs(amplitudes) do
      if math.abs(now[amplitude.name] / amplitude.value - 1) > threshold then
        if frame.t == 0 then error("the amplitude is past the `threshold` at the start; use less `noise`, or a finer `grid`", 0) end
        result.time, result.variable = frame.t, amplitude.name
        return false
      end
    end
  end
  result.run = wave.model:simulate(settings)
  if settings.noise == 0 and not result.time then
    result.warning = "with `noise` = 0 the train may last only because rounding keeps its waves " ..
      "exactly alike; give some `noise`"
  end
  return result
end
