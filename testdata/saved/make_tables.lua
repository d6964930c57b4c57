-- Writes CSV files into the current folder. Run it once for each new version of that format.
local sir = rps.ode{vars = {"sus", "inf"}, rhs = function(u) return {-u.sus * u.inf, u.sus * u.inf - u.inf} end}
local heat = rps.pde{vars = {"u"}, rhs = function(u) return {rps.laplacian(u.u)} end}
local function plane(x, y) return math.cos(x * math.pi / 6) + 2 * math.cos(y * math.pi / 4) end

rps.save("run.csv", sir:simulate{initial = {2, 0.1}, t_end = 1, every = 0.5})
rps.save("frame.csv", heat:simulate{size = {6, 4}, grid = {6, 4}, boundary = "neumann", initial = plane, t_end = 0}.last)
rps.save("failed.csv", {{scheme = "etd2", error = "blew up"}, {scheme = "etd4rk", speed = 0.1 + 0.2, stable = false}})
rps.save("colors.csv", {{color = "#ff0000", note = "=1+1"}, {color = "#00ff00", note = ' a, "b"\r\nc'}})
rps.save("marks.csv", {{a = "ok", x = 1}, {a = "!no"}, {a = "ok", x = 3}})
rps.save("gaps.csv", {{x = 1, y = 2}, {}, {x = 3, y = -1 / 0}})
rps.save("ids.csv", {{id = "007", x = 1}, {id = "010", x = 2}})
rps.save("mixed.csv", {{dt = "auto", x = 1}, {dt = 0.5, x = 2}, {dt = 0.25, x = 3}})
