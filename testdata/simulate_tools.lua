-- The 5 % criterion and the tools for spirals, against spectra and exact or independent periods.
local check = require "lib.check"
local wave = rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = 20}

check.case("neither noise nor a loose tol drowns the troughs of a stable train", function()
  local deep = rps.models.rps{sigma = 3.2, zeta = 1.4}:wave{wavelength = 50} -- whose least density is 2e-8
  for _, options in ipairs{{noise = 0.01, tol = 1e-6}, {noise = 1e-7, tol = 1e-3}} do
    local life = rps.lifetime{deep, copies = 5, t_end = 200, noise = options.noise, tol = options.tol, seed = 1, every = 4}
    assert(life.time == nil, "it broke up")
  end
end)

check.case("less noise delays the break-up by its logarithm over the growth rate", function()
  local function life(noise) return rps.lifetime{wave, t_end = 2000, noise = noise, grid = 240, dt = 0.125, every = 0.5} end
  local early, late = life(1e-7), life(1e-10)
  check.ratio("rate", math.log(1e3) / (late.time - early.time), 0.01611201, 0.02)
  check.equal("stop", late.run.stop, "stopped")
  check.near("change", late.run.last.amplitude[late.variable] / wave:get("amplitude.a"), 1.05, 0.005)
end)

check.case("noise that rounding would absorb still breaks a train up", function()
  local function life(noise) return rps.lifetime{wave, t_end = 3000, noise = noise, tol = 1e-4} end
  local raised = check.warns("lost in rounding", function() return life(1e-18) end)
  check.ratio("time", raised.time, life(1e-9).time + math.log(1e-9 / 1e-13) / 0.01611201, 0.1)
  check.warns("give some `noise`", function() rps.lifetime{wave, t_end = 1, noise = 0} end)
end)

check.case("a stable train lasts", function()
  local life = rps.lifetime{wave:move_to{wavelength = 35}, t_end = 100, noise = 1e-3, copies = 2}
  check.equal("time", life.time, nil)
  check.equal("stop", life.run.stop, "t_end")
  check.refuses("less `noise`", function() rps.lifetime{wave, t_end = 10, noise = 0.5} end)
  check.refuses("must be a wave", function() rps.lifetime{wave.model, t_end = 10} end)
  check.refuses("`t_end` is needed", function() rps.lifetime{wave} end)
end)

local function spiral(zeta, clockwise, side, grid)
  local model = rps.models.rps{sigma = 10, zeta = zeta}
  local start = rps.start_spiral{model:wave{wavelength = 17}, centre = {side / 2 + 3, side / 2 - 2}, clockwise = clockwise}
  return rps.measure_spiral{model:simulate{initial = start, size = {side, side}, grid = grid, boundary = "neumann", t_end = 45, dt = 0.125}, dt = 0.125}
end
local fast = spiral(8.5, true, 90, 128)

check.case("the period and wavelength that a spiral selects", function()
  check.ratio("period", fast.period, 4.03142, 1e-3)
  check.ratio("wavelength", fast.wavelength, 16.582, 0.02)
  check.ratio("speed", fast.speed, 4.1132, 0.02)
  check.equal("clockwise", fast.clockwise, true)
  check.near("x of the core", fast.centre[1], 48, 1e-3)
  check.near("y of the core", fast.centre[2], 43, 1e-3)
  check.near("drift", fast.drift, 0, 1e-3)
end)

check.case("a spiral whose crests run inwards", function()
  -- The waves of the λ–ω system have the frequency ω₀ − ω₁(1 − k²) exactly.
  local model = rps.models.lambda_omega{omega0 = 0.25, omega1 = 1}
  local start = rps.start_spiral{model:wave{wavelength = 20}, centre = {45, 45}}
  local s = rps.measure_spiral{model:simulate{initial = start, size = {90, 90}, grid = 128, boundary = "neumann", t_end = 100, dt = 0.25}, dt = 0.25}
  check.equal("clockwise", s.clockwise, false)
  check.equal("inwards", s.speed < 0, true)
  check.ratio("frequency", 2 * math.pi / s.period, 0.75 - (2 * math.pi / s.wavelength) ^ 2, 0.01)
end)

check.case("an extended spiral continues the frame", function()
  local extended = rps.extend_spiral{fast.last, centre = {500, 400}, radius = 25}
  for distance, tol in pairs{[10] = 1e-3, [25.01] = 1e-3, [30] = 0.02} do
    for angle = 0, 6 do
      local x, y = distance * math.cos(angle), distance * math.sin(angle)
      check.near("a", extended(500 + x, 400 + y).a, fast.last:eval(fast.centre[1] + x, fast.centre[2] + y).a, tol)
    end
  end
  check.refuses("reaches beyond the box", function() rps.extend_spiral{fast.last, centre = {0, 0}, radius = 60} end)
  check.refuses("a point {x, y}", function() rps.extend_spiral{fast.last, centre = 3} end)
end)

local function strip(s)
  return s.last.model:simulate{initial = rps.extend_spiral{s.last, centre = {24, 24}}, size = {240, 48}, grid = {360, 64}, boundary = "neumann", t_end = 0}
end

check.case("perturbations grow outwards at the rate of the spectrum, also after a stop", function()
  local options = {strip(fast), centre = {24, 24}, period = fast.period, wavelength = 16.582, t_end = 20, dt = 0.15, checkpoint = scratch .. "/spiral"}
  check.equal("too early", rps.judge_spiral(options).stable, nil)
  options.t_end = 120
  local judged = rps.judge_spiral(options)
  check.equal("stable", judged.stable, false)
  check.ratio("growth, which in a long box is near λmax over the group velocity", judged.growth, 0.01729671 / 2.311251, 0.3)
  options.period = 4
  check.refuses("checkpoint of other work", function() rps.judge_spiral(options) end)
  options.wavelength = 40
  check.refuses("use a longer box", function() rps.judge_spiral(options) end)
end)

check.case("a stop and a checkpoint do not change the result", function()
  local options = {strip(fast), centre = {24, 24}, period = fast.period, wavelength = 16.582, t_end = 25, dt = 0.2}
  local whole = rps.judge_spiral(options)
  options.checkpoint, options.t_end = scratch .. "/halves", 13
  rps.judge_spiral(options)
  options.t_end = 25
  check.ratio("size", rps.judge_spiral(options).sizes[2], whole.sizes[2], 1e-8)
end)

check.case("perturbations of a stable spiral decay", function()
  local slow = spiral(5, false, 72, 96)
  check.equal("clockwise", slow.clockwise, false)
  check.equal("stable", rps.judge_spiral{strip(slow), centre = {24, 24}, period = slow.period, wavelength = 18.3, t_end = 150, dt = 0.25}.stable, true)
end)

check.case("frames without a spiral are refused", function()
  local plane = wave.model:simulate{initial = wave, size = {40, 40}, grid = {96, 16}, t_end = 0}
  check.refuses("no core", function() rps.measure_spiral{plane} end)
  check.refuses("two variables", function() rps.measure_spiral{wave.model:simulate{initial = {}, size = {4, 4}, t_end = 0}} end)
  check.refuses("in two dimensions", function() rps.measure_spiral{wave.model:simulate{initial = wave, t_end = 0}} end)
end)

check.done()
