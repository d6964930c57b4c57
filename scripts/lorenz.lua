-- The Lorenz equations, from the origin to the homoclinic orbit
local lorenz = rps.ode{vars = {"x", "y", "z"}, params = {rho = 0, sigma = 10, beta = 8 / 3}, rhs = function(u, p)
  return {p.sigma * (u.y - u.x), p.rho * u.x - u.y - u.x * u.z, u.x * u.y - p.beta * u.z}
end}

local origin = lorenz:equilibrium{}:continue{vary = "rho", range = {0, 30}}
local rolls = origin:first("branch"):switch{}
local orbits = rolls:find("hopf")[2]:switch{range = {period = {0, 10}}}
print(rolls)
print(orbits)

local portrait = {x = "x", y = "z"}
for _, rho in ipairs{24, 20, 16, 14} do
  table.insert(portrait, {orbits:where{rho = rho}[1], label = "ρ = " .. rho})
end
rps.panels{
  rps.plot{{origin, label = "origin"}, {rolls, label = "convection"}, {orbits, label = "orbits"}, y = "max.x", xlabel = "ρ", ylabel = "max x"},
  rps.plot(portrait),
  file = "lorenz.png",
}
