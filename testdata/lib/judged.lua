--- Small work for rps.judge_spiral, of which saved/checkpoint-* have checkpoints at t = 6. Those were written by
--- rps.judge_spiral(require "lib.judged"{t_end = 6, checkpoint = "spiral"}).
---@param changes table to the options, and `diffusion`, `omega`, `boundary` or `bump`, which change the first frame
---@return table options
return function(changes)
  local diffusion = changes.diffusion or 1
  local model = rps.pde{vars = {"u", "v"}, params = {omega = 2 * math.pi}, rhs = function(u, p)
    local growth = 1 - u.u ^ 2 - u.v ^ 2
    return {diffusion * rps.laplacian(u.u) + growth * u.u - p.omega * u.v, rps.laplacian(u.v) + growth * u.v + p.omega * u.u}
  end}
  local function waves(x)
    local phase = math.pi * x / 6 + 0.5 * math.exp(-(x - 30) ^ 2 / 20) + (changes.bump or 0) * math.exp(-(x - 60) ^ 2 / 20)
    return {0.85 * math.cos(phase), 0.85 * math.sin(phase)}
  end
  local frame = model:simulate{initial = waves, size = {144, 4}, grid = {192, 2}, t_end = 0, params = {omega = changes.omega},
    boundary = changes.boundary}.last
  local options = {frame, centre = {2, 2}, period = 1, wavelength = 12, dt = 0.05}
  for _, name in ipairs{"centre", "period", "wavelength", "dt", "radius", "t_end", "checkpoint"} do
    options[name] = changes[name] or options[name]
  end
  return options
end
