--- Models for lib/disguise. Each entry of p lists a parameter's default and then values at which
--- something happens. The states are the start, and then others that matter.
local models = {}

local function soft(x) return 2 * x * math.atan(10 * x) / math.pi end

models.equilibria = {
  {name = "cubic", kind = "ode", n = 1, p = {{-6, 2, -2, 0}}, range = {-7, 7}, states = {{-2.3553013976081}, {-1}, {1}, {0}},
    rhs = function(u, p) return {p[1] + 3 * u[1] - u[1] ^ 3} end},
  {name = "reactor", kind = "ode", n = 2, p = {{0, 0.1057390, 0.1309001}}, range = {0, 0.2}, states = {{0, 0}, {0.5, 2.3}},
    rhs = function(u, p)
      local rate = p[1] * (1 - u[1]) * math.exp(u[2])
      return {rate - u[1], 14 * rate - 3 * u[2]}
    end},
  {name = "Lorenz", kind = "ode", n = 3, p = {{0.5, 1, 470 / 19}}, range = {0, 30}, states = {{0, 0, 0}}, switch = true,
    rhs = function(u, p) return {10 * (u[2] - u[1]), p[1] * u[1] - u[2] - u[1] * u[3], u[1] * u[2] - 8 / 3 * u[3]} end},
  {name = "predator", kind = "ode", n = 2, p = {{0.25, 0.5, 2}}, range = {0.2, 3}, states = {{0.25, 0}, {0.5, 0}}, switch = true,
    rhs = function(u, p)
      local eaten = u[1] * u[2] / (1 + u[1])
      return {u[1] * (1 - u[1] / p[1]) - eaten, eaten - u[2] / 3}
    end},
  {name = "Brusselator", kind = "ode", n = 2, p = {{1, 2}}, range = {0.5, 3}, states = {{1, 1}, {1, 2}},
    rhs = function(u, p) return {1 - (p[1] + 1) * u[1] + u[1] ^ 2 * u[2], p[1] * u[1] - u[1] ^ 2 * u[2]} end},
}

models.orbits = {
  {name = "normal form", kind = "ode", n = 2, p = {{-0.5, 0, 0.25}}, range = {-1, 1}, at = 0.25, states = {{0, 0}},
    rhs = function(u, p)
      local rate = p[1] - u[1] ^ 2 - u[2] ^ 2
      return {rate * u[1] - u[2], u[1] + rate * u[2]}
    end},
  {name = "subcritical", kind = "ode", n = 2, p = {{-0.5, 0, -0.25}}, range = {-1, 1}, at = 0.5, states = {{0, 0}},
    rhs = function(u, p)
      local square = u[1] ^ 2 + u[2] ^ 2
      local rate, turn = p[1] + square - square ^ 2, 1 + square / 2
      return {rate * u[1] - turn * u[2], turn * u[1] + rate * u[2]}
    end},
  {name = "Brusselator", kind = "ode", n = 2, p = {{1, 2}}, range = {0.5, 3}, at = 2.5, states = {{1, 1}, {1, 2}},
    rhs = models.equilibria[5].rhs},
  {name = "van der Pol", kind = "ode", n = 2, p = {{-1, 0}}, range = {-1, 2}, at = 1, states = {{0, 0}},
    rhs = function(u, p) return {u[2], (p[1] - u[1] ^ 2) * u[2] - u[1]} end},
  {name = "Chua", kind = "ode", n = 3, p = {{5, 6.80434}}, range = {4, 8.25}, at = 8, states = {{1.4994, 0, -1.4994}},
    rhs = function(u, p)
      return {p[1] * (u[2] - 2 / 7 * u[1] + 3 / 14 * (soft(u[1] + 1) - soft(u[1] - 1))), u[1] - u[2] + u[3], -14.3 * u[2]}
    end},
}

local function clamped(left, right) return {left[1], right[1]} end

models.boundary_values = {
  {name = "Bratu", kind = "bvp", n = 2, p = {{0, 3.513830719}}, range = {0, 4}, top = 4, states = {{0, 0}}, bc = clamped,
    rhs = function(u, p) return {u[2], -p[1] * math.exp(u[1])} end},
  {name = "elastica", kind = "bvp", n = 2, p = {{1, math.pi ^ 2}}, range = {0, 20}, states = {{0, 0}}, bc = clamped, switch = true,
    rhs = function(u, p) return {u[2], -p[1] * math.sin(u[1])} end},
  {name = "catalyst", kind = "bvp", n = 2, p = {{0, 1}}, range = {0, 30}, states = {{1, 0}},
    bc = function(left, right) return {left[2], right[1] - 1} end,
    rhs = function(u, p, _, x) return {u[2], p[1] * (1 + x) * u[1] ^ 2} end},
  {name = "time of flight", kind = "bvp", n = 2, p = {{1, 2}, {0, 1}}, range = {1, 3}, free = 2, states = {{1, 0}},
    bc = function(left, right, p) return {left[1] - 1, left[2], right[1] ^ 2 + right[2] ^ 2 - p[1] ^ 2} end,
    rhs = function(u, p) return {p[2] * (u[1] - u[2]), p[2] * (u[1] + u[2] / 2)} end},
}

models.waves = {
  {name = "Ginzburg-Landau", kind = "pde", n = 2, p = {{1, 0.5}}, range = {0.3, 1.5}, wavelength = 14, states = {{0, 0}},
    rhs = function(u, p, dx)
      local square = u[1] ^ 2 + u[2] ^ 2
      local rate, turn = p[1] - square, 1 + square / 2
      return {rate * u[1] - turn * u[2] + dx(u[1], 2), turn * u[1] + rate * u[2] + dx(u[2], 2)}
    end},
  {name = "Brusselator", kind = "pde", n = 2, p = {{3, 2}}, range = {2.5, 3.2}, wavelength = 15, states = {{1, 3}},
    rhs = function(u, p, dx)
      local reaction = u[1] ^ 2 * u[2] - p[1] * u[1]
      return {1 - u[1] + reaction + dx(u[1], 2), dx(u[2], 2) - reaction}
    end},
  {name = "Swift-Hohenberg", kind = "pde", n = 1, p = {{0.3, 0}}, range = {0.1, 0.5}, wavelength = 6, states = {{0}},
    rhs = function(u, p, dx) return {(p[1] - 1) * u[1] - 2 * dx(u[1], 2) - dx(u[1], 4) - u[1] ^ 3} end},
  {name = "falling film", kind = "pde", n = 1, p = {{1, 0.9}}, range = {0.9, 1.1}, wavelength = 7, states = {{1}},
    rhs = function(u, p, dx) return {-dx(u[1] ^ 3 * (dx(u[1], 3) + p[1] * dx(u[1]) + 1))} end},
}

models.fronts = {
  {name = "Nagumo", kind = "pde", n = 1, p = {{0.25, 0.5}}, to = 0.6, states = {{1}, {0}},
    rhs = function(u, p, dx) return {u[1] * (1 - u[1]) * (u[1] - p[1]) + dx(u[1], 2)} end},
  {name = "Fisher", kind = "pde", n = 1, p = {{1, 2}}, to = 2, states = {{1}, {0}},
    rhs = function(u, p, dx) return {p[1] * u[1] * (1 - u[1]) + dx(u[1], 2)} end},
  {name = "pushed", kind = "pde", n = 1, p = {{8, 5}}, to = 5, states = {{1}, {0}},
    rhs = function(u, p, dx) return {u[1] * (1 - u[1]) * (1 + p[1] * u[1]) + dx(u[1], 2)} end},
  {name = "competition", kind = "pde", n = 2, p = {{3, 2}}, to = 1.5, states = {{1, 0}, {0, 1}},
    rhs = function(u, p, dx)
      return {u[1] * (1 - u[1] - 2 * u[2]) + dx(u[1], 2), u[2] * (1 - u[2] - p[1] * u[1]) + dx(u[2], 2)}
    end},
}

return models
