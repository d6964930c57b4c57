-- PDEs in time. Values are exact, or from an independent integration at tolerance 1e-11.
local check = require "lib.check"
local cos, sin, exp, pi = math.cos, math.sin, math.exp, math.pi
local model = rps.models.rps{sigma = 3.2, zeta = 1}
local wave = model:wave{wavelength = 20}
local heat = rps.pde{vars = {"u"}, params = {d = 1}, rhs = function(u, p) return {p.d * rps.laplacian(u.u)} end}
local runaway = rps.pde{vars = {"u"}, rhs = function(u) return {rps.dx(u.u, 2) + u.u ^ 2} end}

local function cooled(options)
  options.size, options.grid, options.initial = options.size or 2 * pi, options.grid or 16, options.initial or sin
  options.t_end = options.t_end or 1
  return heat:simulate(options)
end

check.case("a wave returns after one period, in both coordinates", function()
  for _, coordinates in ipairs{"linear", "log"} do
    local run = model:simulate{initial = wave, copies = 2, t_end = 20 / wave.speed, dt = 0.01, coordinates = coordinates}
    check.near(coordinates, run.last:eval(27).a, wave:eval(7).a)
    check.equal("coordinates", run.coordinates, coordinates)
    check.equal("size", run.last.size, 40)
  end
end)

check.case("a long wave keeps its depth", function()
  local long = model:wave{wavelength = 150}
  check.near("log of the least density", math.log(model:simulate{initial = long, t_end = 20, dt = 0.01}.last.min.a), math.log(long.min.a), 1e-2)
end)

check.case("a wave brings its parameters, and fills a box", function()
  local other = wave:move_to{zeta = 2}
  local last = model:simulate{initial = other, size = {40, 5}, t_end = 1}.last
  check.equal("zeta", last.params.zeta, 2)
  check.near("b", last:eval(30, 2).b, other:eval(30 - other.speed).b)
  check.refuses("2 of it fill 40", function() model:simulate{initial = wave, size = 45, t_end = 1} end)
end)

check.case("each scheme has its order", function()
  for scheme, order in pairs{etd4rk = 4, etd2rk = 2, etd2 = 2} do
    local function error_with(dt)
      local last = model:simulate{initial = wave, grid = 96, t_end = 4, dt = dt, scheme = scheme}.last
      return math.abs(last:eval(3).a - wave:eval(3 - 4 * wave.speed).a)
    end
    local dt = order == 4 and 0.1 or 0.01
    check.near(scheme, math.log(error_with(dt) / error_with(dt / 2)) / math.log(2), order, 0.05)
  end
end)

check.case("a ripple grows as the spectrum says", function()
  local function rippled(x)
    local u, factor = wave:eval(x), 1 + 1e-7 * cos(2 * pi * 3 * x / 100)
    return {a = u.a * factor, b = u.b * factor, c = u.c * factor}
  end
  local height = {}
  model:simulate{initial = rippled, size = 100, grid = 480, t_end = 300, dt = 0.04, every = 100, on_frame = function(frame)
    local x, a, b, c, re, im = frame:array("x"), frame:array("a"), frame:array("b"), frame:array("c"), 0, 0
    for i = 1, 480 do
      local total, angle = a[i] + b[i] + c[i], 2 * pi * 3 * x[i] / 100
      re, im = re + total * cos(angle), im + total * sin(angle)
    end
    table.insert(height, math.sqrt(re ^ 2 + im ^ 2))
  end}
  check.equal("frames", #height, 4)
  check.ratio("growth rate", math.log(height[4] / height[2]) / 200, 0.01611201, 1e-3)
end)

check.case("two dimensions, with any number of threads", function()
  local function last(threads)
    return model:simulate{params = {zeta = 0.8}, size = {40, 40}, grid = {96, 120}, t_end = 10, dt = 0.05, threads = threads, initial = function(x, y)
      local function species(f) return 0.2 + 0.15 * cos(pi * x / 10 + 2 * f) * cos(pi * y / 20 + f) end
      return {species(0), species(1), species(2)}
    end}.last
  end
  local frame = last(1)
  check.near("b", frame:eval(5, 10).b, 0.34757984, 1e-5)
  check.near("mean", frame.mean.c, 0.16999237, 1e-5)
  check.equal("threads", last(3):eval(5, 10).b, frame:eval(5, 10).b)
end)

check.case("a frame in two dimensions", function()
  local function exact(x, y) return exp(-0.25 * 5) * cos(x) * cos(2 * y) end
  local frame = cooled{size = {pi, 2 * pi}, grid = {8, 12}, boundary = "neumann", t_end = 0.25, dt = 0.1,
    initial = function(x, y) return cos(x) * cos(2 * y) end}.last
  check.equal("time", frame.t, 0.25)
  check.equal("grid", frame.grid[2], 12)
  local x, y, u = frame:array("x"), frame:array("y"), frame:array("u")
  check.near("x of point (2, 3)", x[2 + 2 * 8], 1.5 * pi / 8, 1e-14)
  check.near("array", u[18], exact(x[18], y[18]), 1e-13)
  local xs = rps.linspace(0, 3, 300)
  check.near("row", frame:sample(xs, 0.7).u[100], exact(xs[100], 0.7), 1e-10)
  check.near("column", frame:sample(0.7, xs).u[100], exact(0.7, xs[100]), 1e-10)
  check.near("resampled", frame:resample{21, 35}:eval(1, 2).u, exact(1, 2), 1e-13)
  check.refuses("3 values of x but 2 of y", function() frame:sample({1, 2, 3}, {1, 2}) end)
  check.refuses("y is needed", function() frame:eval(1) end)
end)

check.case("frames and columns", function()
  local run = cooled{t_end = 1.1, every = 0.5, keep = true, params = {d = 2}}
  check.equal("times", table.concat(run:column("t"), " "), "0 0.5 1 1.1")
  check.near("amplitude", run:column("amplitude.u")[3], 2 * exp(-2), 1e-12)
  check.near("kept", run.frames[2].max.u, exp(-1), 1e-12)
  check.near("going on", heat:simulate{initial = run.frames[2], t_end = 2}.last.min.u, -exp(-4), 1e-12)
  check.equal("stop", cooled{every = 0.25, on_frame = function(frame) return frame.t < 0.5 end}.last.t, 0.5)
  check.refuses("keep = true", function() return cooled{}.frames end)
  check.refuses('"max.u"', function() run:column("u") end)
  check.refuses("a time, not a duration", function() heat:simulate{initial = run, t_end = 1} end)
  check.equal("summary", tostring(run):match("^[^\n]*"), "run from t = 0 to 1.1 (t_end), in 4 frames and " .. run.steps .. " steps")
end)

check.case("a frame starts another model", function()
  local pair = rps.pde{vars = {"v", "u"}, near = {v = 3}, rhs = function(u) return {0, rps.dx(u.u, 2)} end}
  local last = pair:simulate{initial = cooled{}, t_end = 2}.last
  check.near("u", last.max.u, exp(-2), 1e-12)
  check.near("v", last.mean.v, 3, 1e-12)
end)

check.case("the same seed gives the same noise", function()
  local function noisy(seed) return cooled{initial = {u = 1}, noise = 0.1, seed = seed, t_end = 0}.last end
  check.equal("same", noisy(4).max.u, noisy(4).max.u)
  check.equal("other", noisy(4).max.u == noisy(5).max.u, false)
  check.near("size", noisy(4).amplitude.u, 0.15, 0.05)
end)

check.case("a frame is the guess of a wave and of a front", function()
  local last = model:simulate{initial = wave, params = {zeta = 1.3}, t_end = 30}.last
  check.near("wave", model:wave{guess = last}.speed, wave:move_to{zeta = 1.3}.speed)
  local nagumo = rps.models.nagumo{a = 0.25}
  local run = nagumo:simulate{size = 80, boundary = "neumann", t_end = 30, initial = function(x) return 1 / (1 + exp(x - 30)) end}
  local front = nagumo:front{left = {u = 1}, right = {u = 0}, guess = run.last}
  check.near("front", front.speed, 0.5 / math.sqrt(2))
  check.near("a front as the start", nagumo:simulate{initial = front, size = 100, t_end = 10}.last:eval(50 + 10 * front.speed).u, 0.5, 1e-5)
end)

check.case("Kuramoto-Sivashinsky stays bounded", function()
  local last = rps.models.kuramoto_sivashinsky{}:simulate{size = 60, grid = 192, t_end = 1000, dt = 0.25,
    initial = function(x) return {u = cos(pi * x / 30) + 0.3 * sin(pi * x / 10 + 1)} end}.last
  check.near("mean", last.mean.u, 0, 1e-6)
  check.near("largest value", last.max.u, 2.5, 0.6)
end)

check.case("the last good frame outlives a blow-up", function()
  check.equal("before", rps.failed_run(), nil)
  check.refuses("`dt`", function() runaway:simulate{size = 10, grid = 32, initial = {u = 1}, t_end = 2, dt = 0.01, every = 0.3} end)
  check.equal("stop", rps.failed_run().stop, "failed")
  check.near("u at t = 0.9", rps.failed_run().last.mean.u, 10, 1e-4)
  check.refuses("mine", function() cooled{every = 0.25, on_frame = function(frame) assert(frame.t < 0.5, "mine") end} end)
  check.equal("after an error in on_frame", rps.failed_run().last.t, 0.5)
end)

check.case("a coarse grid is warned of", function()
  check.warns("too coarse", function() model:simulate{initial = wave, grid = 12, t_end = 5, dt = 0.05} end)
end)

check.case("bad input is explained", function()
  for words, options in pairs{
    ["use 96 or 100"] = {grid = 97}, ['did you mean "etd4rk"'] = {scheme = "etdrk4"}, ["a list of two"] = {size = {1, 2, 3}},
    ["`copies` needs a wave"] = {copies = 2}, ["one number of points for each length"] = {grid = {8, 8}},
    ['no variable "w"'] = {initial = function() return {u = 1, w = 2} end}, ["must be a state"] = {initial = function() end},
    ["gives u = NaN at x = 0"] = {initial = function() return {u = 0 / 0} end}, ["a function of x"] = {initial = "sine"},
    ["GB of memory"] = {size = {1, 1}, grid = 2 ^ 20}, ["`positive`"] = {coordinates = "log"}, ["below 1"] = {noise = 2},
  } do
    check.refuses(words, function() cooled(options) end)
  end
  check.refuses("`size` is needed", function() heat:simulate{initial = {u = 1}, t_end = 1} end)
  check.refuses("only at its frames", function() cooled{}:eval(0.5) end)
  local decay = rps.ode{vars = {"x"}, rhs = function(u) return {-u.x} end}
  check.refuses("read its .state", function() decay:simulate{initial = {x = 1}, t_end = 1}.last:eval(0) end)
end)

local function contents(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

check.case("frames and runs as tables", function()
  local run = cooled{every = 0.5}
  rps.save(scratch .. "/run.csv", run)
  rps.save(scratch .. "/frame.csv", run.last)
  check.equal("header", contents(scratch .. "/run.csv"):match("^[^\r\n]*"), "t,min.u,max.u,mean.u,amplitude.u")
  local columns = rps.read(scratch .. "/frame.csv")
  check.near("u", columns.u[4], exp(-1) * sin(columns.x[4]), 1e-13)
end)

check.case("what each picture shows", function()
  local run = model:simulate{initial = wave, t_end = 4, every = 1, keep = true}
  local box = cooled{size = {2 * pi, 2 * pi}}
  for words, options in pairs{
    ["a: 0 █ 0.65"] = {run}, ["c: 0.002"] = {run, show = "c"}, ["─3─ c"] = {run.last}, ["amplitude"] = {run, x = "t"},
    ["max.b"] = {run, y = "max.b"}, ["mean"] = {{run, y = "mean"}}, ["─6─ c"] = {run.last, wave}, ["─5─ b"] = {wave, run.last},
    ["u: -0.368  ░▒▓█ 0.368"] = {box},
    ["u: 0  ░▒▓█ 2"] = {{box.last, color_range = {0, 2}}}, ["b: 0.001  ░▒▓█ 1"] = {run, show = "b", color_log = true, color_range = {1e-3, 1}},
  } do
    local text = tostring(rps.plot(options))
    assert(text:find(words, 1, true), words .. " is missing from\n" .. text)
  end
  check.refuses("choose its variables with `show`", function() rps.plot{box, y = "u"} end)
  check.refuses("three for red, green and blue", function() rps.plot{run, show = {"a", "b"}} end)
  check.refuses("keep = true", function() rps.plot{cooled{}, y = "t"} end)
end)

check.case("animations", function()
  local run, path = cooled{size = {2 * pi, 2 * pi}, every = 0.5, keep = true}, scratch .. "/film.gif"
  for count, source in ipairs{{rps.plot{wave}}, {cooled{}.last, cooled{t_end = 2}.last}, run} do
    rps.animate{source, file = path, width = 2.5, fps = 4}
    check.equal("frames of 25 hundredths", select(2, contents(path):gsub("!\249\4.\25%z", "")), count)
  end
  check.refuses("keep = true", function() rps.animate{cooled{}, file = path} end)
  check.refuses(".gif", function() rps.animate{run, file = scratch .. "/film.mp4"} end)
end)

check.case("the automatic grid sees narrow initial data, and tells of jumps", function()
  local function mean(size, initial) return heat:simulate{size = size, t_end = 1, initial = initial}.last.mean.u end
  check.ratio("line", 100 * mean(100, function(x) return math.exp(-((x - 37.3) / 0.05) ^ 2) end), 0.05 * math.sqrt(math.pi), 1e-7)
  check.ratio("box", 900 * mean({30, 30}, function(x, y) return math.exp(-4 * ((x - 15) ^ 2 + (y - 15) ^ 2)) end), math.pi / 4, 1e-7)
  local hat = check.warns("has a jump", function() return mean(100, function(x) return math.abs(x - 50) < 1 and 1 or 0 end) end)
  check.ratio("top hat", 100 * hat, 2, 0.05)
end)

check.case("a drum swings in its first mode, and is saved and drawn", function()
  local drum = rps.pde{vars = {"u", "v"}, rhs = function(s) return {s.v, rps.laplacian(s.u)} end}
  local function mode(x, y) return {sin(x) * sin(y), 0} end
  rps.save(scratch .. "/drum.npz", drum:simulate{size = {pi, pi}, boundary = "dirichlet", t_end = 1, initial = mode})
  local run = rps.load(scratch .. "/drum.npz")
  check.equal("boundary", run.last.boundary, "dirichlet")
  check.near("centre", run.last:eval(pi / 2, pi / 2).u, cos(math.sqrt(2)), 1e-12)
  check.near("rim", run.last:eval(0, 1).u, 0, 1e-14)
  check.near("mean", run.last.mean.u, 4 / pi ^ 2 * cos(math.sqrt(2)), 1e-12)
  local later = run.model:simulate{initial = run, t_end = 2}.last
  check.near("going on", later:eval(1, 2).u, mode(1, 2)[1] * cos(2 * math.sqrt(2)), 1e-12)
  assert(tostring(rps.plot{run.last, show = "u"}):find("u: ", 1, true), "the picture has no colour bar")
end)

check.case("equations in x alone are noted in the plane", function()
  check.warns("rps.laplacian", function() runaway:simulate{size = {1, 1}, initial = {u = -1}, t_end = 1} end)
end)

check.case("an excitable pulse invades nothing", function()
  local barkley = rps.pde{vars = {"u", "v"}, rhs = function(s)
    return {rps.dx(s.u, 2) + 20 * s.u * (1 - s.u) * (s.u - (s.v + 0.02) / 0.75), s.u - s.v}
  end}
  local function stimulus(x) return {exp(-(x / 3) ^ 2), 0} end
  local last = barkley:simulate{size = 60, boundary = "neumann", t_end = 8, initial = stimulus}.last
  check.near("the pulse's height", last.max.u, 1, 0.05) -- and no warning, which would fail the script
end)

check.done()
