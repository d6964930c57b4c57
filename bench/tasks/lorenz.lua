local lorenz = rps.ode{vars = {"x", "y", "z"}, params = {rho = 22}, rhs = function(u, p)
  return {10 * (u.y - u.x), p.rho * u.x - u.y - u.x * u.z, u.x * u.y - 8 / 3 * u.z}
end}
local hopf = lorenz:equilibrium{guess = {x = 7, y = 7, z = 21}}:continue{vary = "rho", range = {22, 26}}:first("hopf")
local orbits = hopf:switch{range = {rho = {10, 30}, period = {0, 10}}}
print(orbits:where{rho = 20}[1].period, orbits[#orbits].params.rho)
