-- usage: step.lua NX NY SIDE DT STEPS THREADS. Prints a at the first grid point, as the baseline does.
-- A line on standard error marks the start and the end of the stepping.
local numbers = {}
for i, text in ipairs(arg) do numbers[i] = tonumber(text) end
local nx, ny, side, dt, steps, threads = unpack(numbers)

local run = rps.models.rps{sigma = 3.2, zeta = 0.8}:simulate{
  size = ny == 1 and side or {side, side}, grid = ny == 1 and nx or {nx, ny},
  scheme = "etd2rk", coordinates = "linear", dt = dt, t_end = dt * steps, threads = threads,
  initial = function(x, y)
    x, y = 2 * math.pi * x / side, 2 * math.pi * (y or 0) / side
    local function species(f) return 0.2 + 0.15 * math.cos(5 * x + 2 * f) * math.cos(4 * y + f) end
    return {species(0), species(1), species(2)}
  end,
  on_frame = function() io.stderr:write("frame\n") end,
}
print(run.last:eval(0, 0).a)
