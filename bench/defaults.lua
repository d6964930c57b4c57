-- What the automatic grid and step cost: each problem is run with the defaults, and then with the cheapest fixed
-- `grid` and `dt` that a search finds to be as accurate. Usage: rpslua bench/defaults.lua [NUMBER...] 2>/dev/null
-- The search tries grids that are too coarse, and their warnings go to standard error.
local cos, sin, exp, pi = math.cos, math.sin, math.exp, math.pi
local dx, laplacian = rps.dx, rps.laplacian

--- Some long waves of unrelated phases, within ±1, on the unit square.
local function ripples(x, y)
  x, y = 2 * pi * x, 2 * pi * y
  return (cos(3 * x + 1) * sin(2 * y) + cos(x + 2 * y) + sin(4 * x - 3 * y + 2) + cos(2 * x + 5 * y)) / 4
end

local function within(x, centre) return rps.ifelse(0.0025 - math.abs(x - centre), 1, 0) end

-- `reference` gives the options of a far more accurate run, where a smaller `tol` would not do.
local problems = {
  {
    name = "FitzHugh–Nagumo pulses on a line",
    model = rps.models.fitzhugh_nagumo{}, size = 800, t_end = 800,
    initial = function(x) return {exp(-((x - 400) / 10) ^ 2), 0} end,
  },
  {
    name = "a front with fast nonlinear binding, on a line (stiff)",
    model = rps.pde{vars = {"c", "b"}, rhs = function(s)
      local binding = 300 * (s.c * (1 - s.b) - s.b)
      return {dx(s.c, 2) + s.c * (1 - s.c) * (s.c - 0.2) - binding, binding}
    end},
    size = 100, boundary = "neumann", t_end = 60,
    initial = function(x)
      local c = 1 / (1 + exp(x - 30))
      return {c, c / (1 + c)}
    end,
  },
  {
    name = "growth with fast exchange between two forms, in the plane (stiff)",
    model = rps.pde{vars = {"u", "v"}, rhs = function(s)
      local exchange = 200 * (s.u - s.v)
      return {laplacian(s.u) - exchange, exchange + s.v - s.v ^ 3}
    end},
    size = {60, 60}, t_end = 12,
    initial = function(x, y)
      local u = 0.5 * ripples(x / 60, y / 60)
      return {u, u}
    end,
  },
  {
    name = "Rietkerk's vegetation, in the plane",
    model = rps.pde{vars = {"P", "W", "O"}, rhs = function(s)
      local uptake, infiltration = 0.05 * s.W / (s.W + 5) * s.P, 0.2 * s.O * (s.P + 1) / (s.P + 5)
      return {
        10 * uptake - 0.25 * s.P + 0.1 * laplacian(s.P),
        infiltration - uptake - 0.2 * s.W + 0.1 * laplacian(s.W),
        1.2 - infiltration + 100 * laplacian(s.O),
      }
    end},
    size = {100, 100}, t_end = 300,
    initial = function(x, y) return {5 + 3 * ripples(x / 100, y / 100), 5, 10} end,
  },
  {
    name = "Swift–Hohenberg stripes, in the plane",
    model = rps.models.swift_hohenberg{r = 0.3}, size = {40, 40}, t_end = 60,
    initial = function(x, y) return 0.5 * ripples(x / 40, y / 40) end,
  },
  {
    name = "a square heater that moves over a plate",
    model = rps.pde{vars = {"u"}, rhs = function(s, _, at)
      return {3.64e-6 * laplacian(s.u) + 100 * within(at.x - 9e-3 * at.t, 0.0225) * within(at.y, 0.0125)}
    end},
    size = {0.05, 0.05}, boundary = "neumann", t_end = 1, initial = {u = 300},
    reference = {grid = 640, dt = 0.004},
  },
}

local function simulate(problem, options)
  for _, key in ipairs{"size", "boundary", "t_end", "initial"} do options[key] = problem[key] end
  options.threads = 1
  local started = os.clock()
  local run = problem.model:simulate(options)
  return run, os.clock() - started
end

--- The state at points that belong to no grid.
local function probe(frame)
  local sides, xs, ys = type(frame.size) == "table" and frame.size or {frame.size}, {}, {}
  for i = 1, 4000 do
    xs[i] = sides[1] * (i * 0.7548776662466927 % 1)
    ys[i] = (sides[2] or 0) * (i * 0.5698402909980532 % 1)
  end
  return frame:sample(xs, sides[2] and ys or nil)
end

--- The greatest error of a run, relative to the amplitude of each variable.
local function error_of(run, reference)
  local values, worst = probe(run.last), 0
  for name, amplitude in pairs(reference.amplitude) do
    for i, value in ipairs(values[name]) do
      worst = math.max(worst, math.abs(value - reference.values[name][i]) / amplitude)
    end
  end
  return worst
end

--- The sides that are multiples of 8 with no factors but 2, 3 and 5, from the largest up to some bound.
local function sides_below(bound)
  local sides = {}
  for n = 8 * math.floor(bound / 8), 16, -8 do
    local rest = n
    for _, factor in ipairs{2, 3, 5} do
      while rest % factor == 0 do rest = rest / factor end
    end
    if rest == 1 then table.insert(sides, n) end
  end
  return sides
end

local rung = 2 ^ 0.25

--- Finds the longest step on a generous grid, and then gives up points for as long as that makes the run cheaper.
--- If a run that is not yet accurate takes longer than `hopeless`, it gives that run, marked as `inaccurate`.
local function cheapest(problem, automatic, accurate, hopeless)
  local last = automatic.last
  local dimensions = type(last.grid) == "table" and 2 or 1
  local sides = sides_below(1.15 * (dimensions == 2 and math.max(unpack(last.grid)) or last.grid))
  local dt = problem.t_end / automatic.steps
  local factor = 2
  if accurate(sides[1], dt) then
    while dt < problem.t_end and accurate(sides[1], 2 * dt) do dt = 2 * dt end
  else
    repeat
      dt = dt / 2
      local enough, seconds = accurate(sides[1], dt)
      if not enough and seconds > hopeless then return {grid = sides[1], dt = dt, inaccurate = true} end
    until enough
  end
  while factor > 1.01 * rung do
    factor = math.sqrt(factor)
    if accurate(sides[1], factor * dt) then dt = factor * dt end
  end
  local best = {grid = sides[1], dt = dt}
  for i = 2, #sides do
    if not accurate(sides[i], dt) then
      dt = dt / rung
      if not accurate(sides[i], dt) then break end
    end
    if sides[i] ^ dimensions / dt < best.grid ^ dimensions / best.dt then best = {grid = sides[i], dt = dt} end
  end
  return best
end

local function compare(problem)
  local automatic, seconds = simulate(problem, {})
  local exact = simulate(problem, problem.reference or {tol = 1e-9}).last
  local reference = {values = probe(exact), amplitude = exact.amplitude}
  local reached = error_of(automatic, reference)
  local best = cheapest(problem, automatic, function(grid, dt)
    local finished, run, spent = pcall(simulate, problem, {grid = grid, dt = dt})
    local fixed = finished and run.steps <= problem.t_end / dt + 1 -- a pulse would shorten a step that is too long
    return fixed and error_of(run, reference) <= 1.05 * reached, spent or 0
  end, 2 * seconds)
  local fixed = math.huge
  for _ = 1, best.inaccurate and 1 or 2 do
    fixed = math.min(fixed, (select(2, simulate(problem, {grid = best.grid, dt = best.dt}))))
    seconds = math.min(seconds, (select(2, simulate(problem, {}))))
  end
  local grid, over, under = automatic.last.grid, best.inaccurate and "over " or "", best.inaccurate and "under " or ""
  print(("| %s | %.1e | %s, %d | %.2f s | %d, %s%d | %s%.2f s | %s%.2f |"):format(problem.name, reached,
    type(grid) == "table" and table.concat(grid, " × ") or grid, automatic.steps, seconds,
    best.grid, over, math.ceil(problem.t_end / best.dt - 1e-9), over, fixed, under, seconds / fixed))
end

print("| problem | error | default: last grid, steps | time | best fixed: side, steps | time | ratio |")
print("|---|---|---|---|---|---|---|")
for _, number in ipairs(#arg > 0 and arg or {1, 2, 3, 4, 5, 6}) do compare(problems[tonumber(number)]) end
