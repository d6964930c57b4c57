-- Writes one file of each kind into the current folder. Run it once for each new version of the
-- format; the files of earlier versions are never made again.
local model = rps.models.rps{}
local wave = model:wave{wavelength = 20, tol = 1e-6}
local waves = wave:continue{vary = "wavelength", range = {28, 32}, params = {wavelength = 29}, monitors = {height = function(s) return s.max.a end}}
local oscillator = rps.ode{vars = {"x", "y"}, params = {mu = -0.1, b = 0}, rhs = function(u, p)
  local rate = p.mu - p.b - u.x ^ 2 - u.y ^ 2
  return {rate * u.x - u.y, rate * u.y + u.x}
end}
local hopf = oscillator:equilibrium{tol = 1e-6}:continue{vary = "mu", range = {-0.1, 0.25}}:first("hopf")
local flight = oscillator:simulate{initial = {x = 1}, params = {mu = 1}, t_end = 2, tol = 1e-6}
local bratu = rps.bvp{vars = {"u", "v"}, params = {lambda = 1},
  rhs = function(u, p) return {u.v, -p.lambda * math.exp(u.u)} end, bc = function(left, right) return {left.u, right.u} end}
local heat = rps.pde{vars = {"u"}, params = {d = 1}, rhs = function(u, p) return {p.d * rps.laplacian(u.u)} end}
local run = heat:simulate{size = {2 * math.pi, 4}, grid = {8, 4}, initial = function(x) return math.sin(x) end, t_end = 1, every = 0.5, keep = true}
local film = rps.pde{vars = {"u"}, rhs = function(s) return {-rps.dx(s.u ^ 3 * rps.dx(s.u, 3) + s.u ^ 3 * rps.dx(s.u) + s.u ^ 3)} end}
local exchange = rps.pde{vars = {"u", "v"}, params = {k = 1}, rhs = function(s, p)
  return {s.v - p.k * s.u + rps.dx(s.u, 2), p.k * s.u - s.v + rps.dx(s.v, 2)}
end}

rps.save("film.npz", film:wave{wavelength = 7, guess = function(z) return 1 + 0.3 * math.cos(2 * math.pi * z / 7) end})
rps.save("exchange.npz", exchange:equilibrium{guess = {u = 1, v = 2}}:continue{vary = "k", range = {1, 2}, max_step = 0.25})
rps.save("wave.npz", wave)
rps.save("waves.npz", waves)
rps.save("spectrum.npz", wave:spectrum{floor = -0.02})
rps.save("hopf.npz", hopf)
rps.save("hopfs.npz", hopf:track{vary = "b", range = {0, 0.1}, max_step = 0.05})
rps.save("orbits.npz", hopf:switch{range = {-0.1, 0.01}})
rps.save("bvp.npz", bratu:solve{})
rps.save("front.npz", rps.models.nagumo{a = -0.25}:front{left = {u = 1}, right = {u = 0}, tol = 1e-6})
rps.save("ode_run.npz", flight)
rps.save("ode_frame.npz", flight.last)
rps.save("pde_run.npz", run)
rps.save("pde_frame.npz", run.last)

local logistic = rps.map{vars = {"x"}, params = {mu = 3.2}, rhs = function(u, p) return {p.mu * u.x * (1 - u.x)} end}
rps.save("cycles.npz", logistic:fixed_point{guess = {x = 0.8}, period = 2}:continue{vary = "mu", range = {3.2, 3.5}})
rps.save("map_run.npz", logistic:simulate{initial = {x = 0.5}, t_end = 10})
