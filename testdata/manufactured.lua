-- A solution is chosen from a seed, and the equation that has it is derived. Each is then disguised.
local check = require "lib.check"
local trials = require "lib.trials"
local disguise = require "lib.disguise"
local uniform, near = trials.uniform, trials.near

--- The absolute error that the tolerance allows in a disguise.
local function allowed(d)
  local offset = 10
  for _, q in ipairs{d.p[1], unpack(d.u)} do offset = math.max(offset, math.abs(q.origin) / 10) end
  return 1e-7 * offset
end

--- A function that rises by 1 within a narrow layer, and its derivative.
local function layer(centre, width)
  local function z(x) return (x - centre) / width end
  return unpack(trials.pick{
    {function(x) return math.tanh(z(x)) / 2 end, function(x) return (1 - math.tanh(z(x)) ^ 2) / (2 * width) end},
    {function(x) return math.atan(z(x)) / math.pi end, function(x) return 1 / (math.pi * width * (1 + z(x) ^ 2)) end},
    {function(x) return math.min(math.max(z(x), 0), 1) end, function(x) return rps.ifelse(z(x) * (1 - z(x)), 1 / width, 0) end},
  })
end

trials.run("equilibria", 100, function()
  local n, offsets, phases, coupling = math.random(4), {}, {}, {}
  for i = 1, n do offsets[i], phases[i], coupling[i] = uniform(-2, 2), uniform(0, 6), uniform(-1, 1) end
  local function exact(p)
    local state = {}
    for i = 1, n do state[i] = offsets[i] + math.sin(i * p + phases[i]) end
    return state
  end
  -- The symmetric part of the Jacobian is negative, so there is no other equilibrium and no special point.
  local start, rough = uniform(-1, 1), {}
  for i, value in ipairs(exact(start)) do rough[i] = value + uniform(-0.5, 0.5) end
  local d = disguise{kind = "ode", n = n, p = {{start, -1, 1}}, states = {exact(start), rough}, rhs = function(u, p)
    local y, rates = exact(p[1]), {}
    for i = 1, n do y[i] = u[i] - y[i] end
    for i = 1, n do
      local before = (i - 2) % n + 1
      rates[i] = coupling[i] * y[i % n + 1] - coupling[before] * y[before] - math.sinh(y[i])
    end
    return rates
  end}
  local branch = trials.whole(d.model:equilibrium{guess = d.state(rough)}:continue{vary = d.p[1].name, range = d.range(1, -1, 1)})
  near("extent", math.abs(d.param(branch[#branch], 1) - d.param(branch[1], 1)), 2, allowed(d))
  for _, point in ipairs(branch) do
    trials.equal("label", point.label, nil)
    for i, want in ipairs(exact(d.param(point, 1))) do near("state", d.plain(point.state)[i], want, allowed(d)) end
  end
end)

--- A circle that attracts at a known rate, bent by the shear y → y + bend·x².
local function free_oscillation()
  local radius, spin, bend, pull = uniform(0.3, 2), uniform(0.5, 3), uniform(-1, 1), trials.sign() * uniform(0.05, 0.5)
  local function exact(t) return {radius * math.cos(spin * t), radius * math.sin(spin * t) + bend * (radius * math.cos(spin * t)) ^ 2} end
  local d = disguise{kind = "ode", n = 2, p = {{pull}}, states = {{0, 0}, exact(0)}, rhs = function(u, p)
    local x, y = u[1], u[2] - bend * u[1] ^ 2
    local rate = p[1] * spin * (1 - (x ^ 2 + y ^ 2) / radius ^ 2)
    return {rate * x - spin * y, spin * x + rate * y + 2 * bend * x * (rate * x - spin * y)}
  end}
  local size, slow = uniform(0.9, 1.1), uniform(0.95, 1.05)
  local orbit = d.model:orbit{period = 2 * math.pi / spin * slow * d.time, guess = function(t)
    local state = exact(t / slow / d.time)
    return d.state{size * state[1], size * state[2]}
  end}
  near("period", orbit.period / d.time * spin, 2 * math.pi, allowed(d))
  near("max", d.max(orbit, 1), radius, allowed(d))
  trials.equal("stable", orbit.stable, pull > 0)
end

--- A response to a forcing that rises within a short pulse, once in each period, and falls steadily.
local function forced_oscillation()
  local centre, height = uniform(0.1, 0.9), uniform(0.2, 2)
  local step, pulse = layer(centre, 10 ^ uniform(-5, -2))
  local rise = step(1) - step(0)
  local function exact(phase) return height * (step(phase) - rise * phase) end
  local d = disguise{kind = "ode", n = 1, p = {{uniform(0.5, 3)}}, states = {{0}}, rhs = function(u, p, _, t)
    local phase = t - math.floor(t)
    return {height * (pulse(phase) - rise) - p[1] * math.sinh(u[1] - exact(phase))}
  end}
  local orbit = d.model:orbit{period = d.time, guess = function() return d.state{0} end}
  near("period", orbit.period / d.time, 1, allowed(d))
  for _, t in ipairs{0.05, 0.95} do near("state", d.plain(orbit:eval(t * d.time))[1], exact(t), allowed(d)) end
end

trials.run("orbits", 40, function() trials.pick{free_oscillation, forced_oscillation}() end)

trials.run("boundary value problems", 60, function()
  -- The flux v jumps across a narrow source. The equation of u holds the same source, so u is smooth.
  local centre, mass, wave = uniform(0.02, 0.97), trials.sign() * 10 ^ uniform(-3, 0.5), uniform(1, 8)
  local step, source = layer(centre, 10 ^ uniform(-6, -2))
  local function exact(x) return {math.sin(wave * x), mass * step(x)} end
  local d = disguise{kind = "bvp", n = 2, p = {{uniform(0.5, 20)}}, states = {{0, 0}},
    bc = function(left, right) return {left[1], right[1] - math.sin(wave)} end,
    rhs = function(u, p, _, x)
      local miss = u[1] - math.sin(wave * x)
      return {wave * math.cos(wave * x) + u[2] - mass * step(x), mass * source(x) + p[1] * (miss + miss ^ 3)}
    end}
  local solution = d.model:solve{guess = d.state{0, 0}}
  for _, x in ipairs{0.01, 0.99} do
    local state = d.plain(solution:eval(d.start + x * d.length))
    for i, want in ipairs(exact(x)) do near("state", state[i], want, allowed(d)) end
  end
end)

trials.run("waves", 30, function()
  -- mean + height·cos(k·z) solves both: a conserved density in flux form, and one with a source.
  local k, speed, mean, height, pump = uniform(0.5, 2), uniform(-2, 2), uniform(-1, 1), uniform(0.3, 1), uniform(0.2, 1)
  local conserved = trials.chance(0.5)
  local d = disguise{kind = "pde", n = 1, p = {{pump}}, states = {{mean}}, rhs = function(u, p, dx)
    local y = u[1] - mean
    local excess, detuning = 1 - (y ^ 2 + (dx(y) / k) ^ 2) / height ^ 2, y + dx(y, 2) / k ^ 2
    if conserved then return {-dx(speed * y + (1 + y ^ 2 / 4) * dx(detuning) + p[1] * excess * dx(y))} end
    return {-speed * dx(y) - detuning - dx(detuning, 2) / k ^ 2 + p[1] * excess * y}
  end}
  local size, phase = uniform(0.85, 1.2), uniform(0, 6)
  local wave = d.model:wave{wavelength = 2 * math.pi / k * math.abs(d.length), speed_guess = 1.1 * speed * d.length / d.time,
    guess = function(z) return d.state{mean + size * height * math.cos(k * z / d.length + phase)} end}
  near("speed", wave.speed * d.time / d.length, speed, allowed(d))
  near("max", d.max(wave, 1), mean + height, allowed(d))
  near("mean", d.plain(wave.mean)[1], mean, allowed(d))
end)

trials.run("fronts", 30, function()
  -- The profile has U′ = −k·U(1 − U)(1 + skew·U), under a diffusivity 1 + swell·U. Both ends are stable.
  local k, skew, swell = uniform(0.5, 2), uniform(-0.5, 1), uniform(-0.5, 2)
  local speed = 0.8 * k * uniform(-(1 + skew) * (1 + swell), 1)
  local d = disguise{kind = "pde", n = 1, p = {{speed}}, states = {{1}, {0}}, rhs = function(u, p, dx)
    local U = u[1]
    local slope, bending = -k * U * (1 - U) * (1 + skew * U), -k * (1 + 2 * (skew - 1) * U - 3 * skew * U ^ 2)
    return {dx((1 + swell * U) * dx(U)) - slope * (p[1] + swell * slope + (1 + swell * U) * bending)}
  end}
  local left, right = d.state{1}, d.state{0}
  if d.length < 0 then left, right = right, left end
  near("speed", d.model:front{left = left, right = right}.speed * d.time / d.length, speed, allowed(d))
end)

check.done()
