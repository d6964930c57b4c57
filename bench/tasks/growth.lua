-- How cost grows, in processor time inside one process.
local function time(prepare)
  local run = prepare()
  local start = os.clock()
  run()
  return os.clock() - start
end

--- The two take turns, so that a busy spell of the machine slows both.
local function compare(title, small, large)
  local a, b, start = math.huge, math.huge, os.clock()
  for round = 1, 30 do
    a, b = math.min(a, time(small)), math.min(b, time(large))
    if round >= 3 and os.clock() > start + 3 then break end
  end
  print(("| %s | %.1f ms | %.1f ms | %.3g |"):format(title, 1000 * a, 1000 * b, b / a))
end

local function wave(wavelength)
  return function() return function() return rps.models.rps{}:wave{wavelength = wavelength} end end
end

local function verdict(wavelength)
  return function()
    local found = wave(wavelength)()()
    return function() return found.stable end
  end
end

local function steps(count)
  return function()
    local start = wave(20)()()
    return function() start:continue{vary = "wavelength", range = {20, 29}, max_step = 9 / count} end
  end
end

local function names(count)
  local vars = {}
  for i = 1, count do vars[i] = "u" .. i end
  return vars
end

--- Orbits of a chain of unequal oscillators, with their multipliers.
local function chain(count)
  return function()
    local model = rps.ode{vars = names(count), params = {mu = -0.1}, rhs = function(u, p)
      local rates = {}
      for i = 1, count, 2 do
        local x, y = u[i], u[i + 1]
        local growth = (i == 1 and p.mu or -1 - 0.1 * i) - x ^ 2 - y ^ 2
        rates[i], rates[i + 1] = growth * x - y + (u[i - 2] or 0), growth * y + x
      end
      return rates
    end}
    return function() model:equilibrium{}:continue{vary = "mu", range = {-0.1, 1}}:first("hopf"):switch{} end
  end
end

--- A wave of species in a cycle, with unequal diffusion so that no symmetry helps.
local function species(count)
  return function()
    local model = rps.pde{vars = names(count), positive = true, rhs = function(u)
      local rates = {}
      for i = 1, count do rates[i] = u[i] * (1 - u[i] - 0.5 * u[i % count + 1] - 3 * u[(i - 2) % count + 1]) + (1 + 0.01 * i) * rps.dx(u[i], 2) end
      return rates
    end}
    return function() model:wave{wavelength = 16} end
  end
end

print("| from, to | first | second | ratio |\n|---|---|---|---|")
compare("a wave of length 40, and its `stable`", wave(40), verdict(40))
compare("a wave of length 40, of length 400", wave(40), wave(400))
compare("`stable` at length 40, at length 400", verdict(40), verdict(400))
compare("a branch of 30 steps, of 300", steps(30), steps(300))
compare("a branch of orbits in 10 variables, in 50", chain(10), chain(50))
compare("a wave of 5 species, of 10", species(5), species(10))
