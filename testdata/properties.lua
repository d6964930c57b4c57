-- Seeded random problems whose special points are known by construction.
local check = require "lib.check"
local rounds = tonumber(os.getenv("ROUNDS")) or 25

local function uniform(low, high) return low + (high - low) * math.random() end

--- Rising numbers in (-1, 1), of which some are very close.
local function places(count)
  local list = {uniform(-0.9, -0.5)}
  for i = 2, count do list[i] = list[i - 1] + (math.random() < 0.3 and 10 ^ uniform(-3.5, -1.5) or uniform(0.1, 1.3 / count)) end
  return list
end

local function each_seed(name, body)
  check.case(name, function()
    for seed = 1, rounds do
      math.randomseed(seed)
      local ok, message = pcall(body)
      if not ok then error("seed " .. seed .. ": " .. tostring(message), 0) end
    end
  end)
end

each_seed("every fold of a polynomial is found, in any units", function()
  local folds, X, P = places(math.random(1, 2) * 2), 10 ^ uniform(-7, 9), 10 ^ uniform(-7, 9)
  local slope = {1}
  for _, root in ipairs(folds) do
    for j = #slope + 1, 1, -1 do slope[j] = (slope[j - 1] or 0) - root * (slope[j] or 0) end
  end
  local function height(x)
    local sum = 0
    for j = #slope, 1, -1 do sum = (sum + slope[j] / j) * x end
    return sum
  end
  local model = rps.ode{vars = {"x"}, params = {p = P * height(-1.5)}, rhs = function(u, p) return {p.p / P - height(u.x / X)} end}
  local branch = model:equilibrium{guess = {x = -1.5 * X}}:continue{vary = "p", range = {x = {-1.6 * X, 1.5 * X}}}
  local found = branch:find("fold")
  check.equal("folds", #found, #folds)
  for i, fold in ipairs(found) do check.near("fold", fold.state.x / X, folds[i], 1e-6) end
end)

each_seed("every crossing of a disguised linear system is found and named", function()
  local crossings, blocks, vars, units, mix = places(math.random(2, 4)), {}, {}, {}, {}
  for i, at in ipairs(crossings) do
    blocks[i] = {at = at, rate = (math.random() < 0.5 and 1 or -1) * uniform(0.3, 3), spin = math.random() < 0.6 and uniform(0.5, 3), first = #vars + 1}
    for _ = 1, blocks[i].spin and 2 or 1 do
      vars[#vars + 1] = "u" .. #vars
      units[#vars], mix[#vars] = 10 ^ uniform(-5, 5), uniform(-1, 1)
    end
  end
  -- In y = (1 + shift)·(u/units - state), with a nilpotent shift, the system is block diagonal.
  local model = rps.ode{vars = vars, params = {p = -1}, rhs = function(u, p)
    local y, rates = {}, {}
    for i = 1, #vars do y[i] = u[i] / units[i] - 2 - math.sin(p.p + i) + (i > 1 and mix[i] * (u[i - 1] / units[i - 1] - 2 - math.sin(p.p + i - 1)) or 0) end
    for _, block in ipairs(blocks) do
      local i, growth = block.first, block.rate * (p.p - block.at)
      if block.spin then
        rates[i], rates[i + 1] = growth * y[i] - block.spin * y[i + 1], growth * y[i + 1] + block.spin * y[i]
      else
        rates[i] = growth * y[i] - y[i] ^ 3
      end
    end
    for i = 2, #vars do rates[i] = rates[i] - mix[i] * rates[i - 1] end
    for i = 1, #vars do rates[i] = rates[i] * units[i] end
    return rates
  end}
  local guess, want = {}, {hopf = {}, branch = {}, fold = {}}
  for i = 1, #vars do guess[i] = units[i] * (2 + math.sin(i - 1)) end
  for _, block in ipairs(blocks) do table.insert(want[block.spin and "hopf" or "branch"], block.at) end
  local branch = model:equilibrium{guess = guess}:continue{vary = "p", range = {-1, 1}}
  for label, values in pairs(want) do check.points(branch:find(label), "p", values, 1e-7) end
end)

each_seed("a plane wave has its exact speed, phase diffusion and verdict", function()
  local b, c, q = uniform(-1, 1), uniform(-1.5, 1.5), uniform(0.1, 0.9)
  local wave = rps.models.ginzburg_landau{b = b, c = c}:wave{wavelength = 2 * math.pi / q}
  local diffusion = 1 + b * c - 2 * q ^ 2 * (1 + c ^ 2) / (1 - q ^ 2)
  check.near("speed", wave.speed, math.abs(c + (b - c) * q ^ 2) / q, 1e-8)
  check.near("phase diffusion", wave.phase_diffusion, diffusion, 1e-7)
  check.equal("growth", wave.max_growth > 0, diffusion < 0)
end)

check.done()
