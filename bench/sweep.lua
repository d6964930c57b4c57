-- The two figures of sweeps, on Linux: rpslua bench/sweep.lua
-- Memory comes first, since a process's peak never falls.

local function read(path, pattern)
  local file = assert(io.open(path))
  local number = tonumber(file:read("*a"):match(pattern))
  file:close()
  return number
end

local function seconds(work)
  local start = read("/proc/uptime", "%S+")
  work()
  return read("/proc/uptime", "%S+") - start
end

local store = arg[1] -- an empty folder, to measure with a store
local time = seconds(function()
  local rows = rps.sweep{over = {a = rps.linspace(1, 1000, 1000), b = rps.linspace(1, 100, 100)}, store = store, run = function(case)
    return {sum = case.a + case.b}
  end}
  assert(#rows == 100000 and rows[#rows].sum == 1100)
end)
print(("100,000 trivial cases: %.2f s, at most %.0f MB"):format(time, read("/proc/self/status", "VmHWM:%s*(%d+)") * 1024 / 1e6))
collectgarbage()

local model = rps.models.rps{}
local function waves(workers)
  return seconds(function()
    rps.sweep{over = {wavelength = rps.linspace(20, 60, 60), zeta = rps.linspace(0.5, 2, 10)}, workers = workers, run = function(case)
      return {speed = model:wave{wavelength = case.wavelength, params = {zeta = case.zeta}}.speed}
    end}
  end)
end
local one, two = math.huge, math.huge
for _ = 1, 3 do one, two = math.min(one, waves(1)), math.min(two, waves(2)) end
print(("600 waves, best of 3: %.2f s on one worker, %.2f s on two, %.2f times as fast"):format(one, two, one / two))
