-- Cheap valid calls of every function and method, which luabind/bad_input_test.go spoils.
-- Each is {name, arguments…}, with `self` for a method. Files go in the current folder.
local function cubic(u, p) return {p.a + p.b * u.x - u.x ^ 3} end
local function circle(u, p)
  local growth = p.a - u.x ^ 2 - u.y ^ 2
  return {growth * u.x - u.y, growth * u.y + u.x}
end
local function diffusion(u, p) return {p.d * rps.laplacian(u.u)} end
local function bratu_rhs(u, p) return {u.v, -p.lambda * math.exp(u.u)} end
local function bratu_bc(left, right) return {left.u, right.u} end
local function turn(t) return {math.cos(t), math.sin(t)} end

local ode = rps.ode{vars = {"x"}, params = {a = 0, b = 1}, rhs = cubic}
local oscillator = rps.ode{vars = {"x", "y"}, params = {a = 1}, rhs = circle}
local map = rps.map{vars = {"x"}, params = {a = 0, b = 0.5}, rhs = cubic}
local heat = rps.pde{vars = {"u"}, params = {d = 1}, rhs = diffusion}
local bratu = rps.bvp{vars = {"u", "v"}, params = {lambda = 1}, rhs = bratu_rhs, bc = bratu_bc}
local cyclic, nagumo = rps.models.rps{sigma = 10, zeta = 8.5}, rps.models.nagumo{a = 0.25}
local landau = rps.models.ginzburg_landau{}

local equilibrium = ode:equilibrium{guess = {x = 1}}
local branch = equilibrium:continue{vary = "a", range = {-1, 1}}
local hopf = oscillator:equilibrium{}:continue{vary = "a", range = {-1, 1}}:first("hopf")
local orbit = oscillator:orbit{guess = turn, period = 6}
local wave = landau:wave{wavelength = 30, tol = 1e-5}
local front = nagumo:front{left = {u = 1}, right = {u = 0}, tol = 1e-5}
local uniform = nagumo:equilibrium{guess = {u = 1}}
local trajectory = oscillator:simulate{initial = {x = 1}, t_end = 1}
local line = heat:simulate{size = 2 * math.pi, grid = 8, initial = math.sin, t_end = 1, every = 0.5, keep = true}
local plane = heat:simulate{size = {2 * math.pi, 2}, grid = 8, initial = math.sin, t_end = 1}.last
local train = cyclic:wave{wavelength = 17}
local spiral = cyclic:simulate{initial = rps.start_spiral{train, centre = {25, 25}}, size = {50, 50}, grid = 72,
  boundary = "neumann", t_end = 30, dt = 0.15}.last
local figure = rps.plot{{x = {1, 2}, y = {3, 4}}, width = 2, height = 2}

rps.save("table.csv", {{n = 1, square = 1}, {n = 2, square = 4}})
rps.save("orbit.npz", orbit)
local file = assert(io.open("s.fold", "w"))
file:write("1 9 2 3 1 1 1 2 2 0 0 1 0 1 1 0\n  0.0E+00  5.0E-01\n  2.5E-01\n")
file:close()

local data = {rps.linspace(0, 2 * math.pi, 12), {}, {}}
for i, t in ipairs(data[1]) do data[2][i], data[3][i] = unpack(turn(t)) end

-- The rows of a sweep repeat its cases, which may be any values.
local function count_rows(options) return #rps.sweep(options) end

-- Stands for the variable, in a call that is made while a model is traced.
local traced = "the variable"

return {
  {"rps.ode", {vars = {"x"}, params = {a = 0, b = 1}, near = {x = 1}, positive = {"x"}, rhs = cubic}},
  {"rps.map", {vars = {"x"}, params = {a = 0, b = 1}, near = {x = 1}, positive = {"x"}, rhs = cubic}},
  {"rps.pde", {vars = {"u"}, params = {d = 1}, near = {u = 1}, rhs = diffusion}},
  {"rps.bvp", {vars = {"u", "v"}, params = {lambda = 1}, interval = {0, 1}, rhs = bratu_rhs, bc = bratu_bc}},
  {"rps.models", {a = 0.25}, call = rps.models.nagumo},
  {"rps.dx", traced, 2, traced = traced},
  {"rps.dy", traced, 2, traced = traced},
  {"rps.laplacian", traced, traced = traced},
  {"rps.ifelse", traced, 1, 2, traced = traced},
  {"model:with", {a = 1}, self = ode},
  {"pde:comoving", self = nagumo},

  {"model:equilibrium", {guess = {x = 1}, params = {a = 0.1}}, self = ode},
  {"ode:orbit", {guess = turn, period = 6, params = {a = 1}}, self = oscillator},
  {"ode:orbit", {guess = data}, self = oscillator},
  {"bvp:solve", {guess = {u = 0}, params = {lambda = 1}}, self = bratu},
  {"pde:wave", {wavelength = 30, params = {c = -1}, tol = 1e-5}, self = landau},
  {"pde:wave", {guess = wave, wavelength = 31, tol = 1e-5}, self = landau},
  {"pde:front", {left = {u = 1}, right = {u = 0}, params = {a = 0.3}, tol = 1e-5}, self = nagumo},
  {"map:fixed_point", {guess = {x = 0.1}, params = {b = 0.4}, tol = 1e-6}, self = map},
  {"map:fixed_point", {guess = {{x = 1.2}, {x = -1.2}}, period = 2}, self = map},
  {"map:simulate", {initial = {x = 0.1}, t_end = 4, every = 2, params = {b = 0.4}}, self = map},
  {"ode:simulate", {initial = {x = 1}, t_end = 1, params = {a = 1}}, self = oscillator},
  {"pde:simulate", {initial = {u = 1}, size = 6, grid = 8, t_end = 1, params = {d = 1}}, self = heat},
  {"pde:simulate", {initial = math.sin, size = {2 * math.pi, 2}, grid = {8, 8}, t_end = 1, dt = 0.5}, self = heat},
  {"pde:simulate", {initial = {x = {0, 1, 2, 3}, u = {1, 2, 1, 0}}, t_end = 1}, self = heat},
  {"pde:simulate", {initial = {{1, 2}, {2, 3}, {1, 2}, {0, 1}}, size = {4, 2}, t_end = 1}, self = heat},
  {"pde:simulate", {initial = wave, copies = 2, t_end = 0.1}, self = landau},

  {"solution:eval", 1, self = orbit},
  {"solution:eval", 1, self = front},
  {"solution:eval", 0.5, self = bratu:solve{}},
  {"solution:get", "norm", self = orbit},
  {"solution:move_to", {a = 0.1}, self = equilibrium},
  {"solution:move_to", {wavelength = 31}, self = wave},
  {"solution:continue", {vary = "a", range = {-1, 1}, params = {b = 1}, monitors = {m = function() return 1 end}}, self = equilibrium},
  {"solution:continue", {vary = "wavelength", range = {wavelength = {29, 31}}}, self = wave},
  {"solution:switch", {range = {-1, 0.1}}, self = hopf},
  {"solution:track", {vary = "b", range = {0.5, 1.5}}, self = branch:first("fold")},
  {"solution:spectrum", {floor = -0.01}, self = wave},
  {"solution:spectrum", {}, self = uniform},
  {"solution:spectrum", {}, self = front},
  {"spectrum:at", 0.1, self = wave:spectrum{floor = -0.01}},
  {"spectrum:at", 0.1, self = uniform:spectrum{}},
  {"branch:find", "fold", self = branch},
  {"branch:first", "fold", self = branch},
  {"branch:where", {a = 0.1}, self = branch},
  {"branch:column", "x", self = branch},
  {"branch:outline", "a", "x", self = branch},

  {"run:column", "t", self = line},
  {"run:eval", 0.5, self = trajectory},
  {"frame:eval", 1, self = line.last},
  {"frame:eval", 1, 1, self = plane},
  {"frame:sample", {1, 2}, {1, 2}, self = plane},
  {"frame:array", "u", self = plane},
  {"frame:resample", {10, 10}, self = plane},
  {"rps.failed_run"},
  {"rps.lifetime", {wave, t_end = 1, copies = 2, dt = 0.5}},
  {"rps.start_spiral", {train, centre = {25, 25}}},
  {"rps.measure_spiral", {spiral, dt = 0.15, near = {25, 25}}},
  {"rps.extend_spiral", {spiral, centre = {20, 20}, near = {25, 25}}},
  {"rps.judge_spiral", {cyclic:simulate{initial = rps.extend_spiral{spiral, centre = {20, 20}}, size = {200, 40}, grid = {288, 60},
    boundary = "neumann", t_end = 0}.last, centre = {20, 20}, period = 4.0314, wavelength = 16.6, t_end = 13, dt = 0.15}},
  {"rps.balloon", {wave, vary = "c", range = {-1.1, -0.9, wavelength = {25, 35}}, slices = 2}},

  {"rps.plot", {{x = {1, 2}, y = {3, 4}}, xrange = {0, 3}, yrange = {0, 5}, width = 2, height = 2, file = "lists.svg",
    insets = {{xrange = {1, 2}, yrange = {3, 4}}}}},
  {"rps.plot", {{branch, label = "x", color = "red", style = "dashed", width = 1}, file = "branch.svg"}},
  {"rps.plot", {{x = {1, 2}, y = {3, 4}, marker = "dot", size = {2, 3}, text = {"a", "b"}}, width = 2, height = 2, file = "marks.png"}},
  {"rps.plot", {plane, color_range = {-1, 1}, width = 2, height = 2, file = "plane.png"}},
  {"rps.panels", {figure, figure, file = "panels.svg"}},
  {"rps.animate", {line, width = 2, height = 2, file = "line.gif"}},
  {"figure:save", "figure.svg", self = figure},
  {"rps.save", "rows.csv", {{n = 1}}},
  {"rps.save", "saved.npz", orbit},
  {"rps.save", "plane.vti", plane},
  {"rps.load", "orbit.npz"},
  {"rps.read", "table.csv", {}},
  {"rps.read_auto", "s.fold"},
  {"rps.sweep", {over = {n = {1, 2}}, run = function() return {one = 1} end}, call = count_rows},
  {"rps.linspace", 0, 1, 5},
  {"rps.help", "wave"},
}, {equilibrium = equilibrium, wave = wave, branch = branch, frame = line.last, trajectory = trajectory, model = ode}
