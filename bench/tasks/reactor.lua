local reactor = rps.ode{vars = {"u", "v"}, params = {D = 0}, rhs = function(u, p)
  local rate = p.D * (1 - u.u) * math.exp(u.v)
  return {rate - u.u, 14 * rate - 3 * u.v}
end}
local orbits = reactor:equilibrium{}:continue{vary = "D", range = {0, 0.25}}:first("hopf"):switch{range = {period = {0, 10}}}
print(orbits:where{D = 0.12}[1].period, orbits[#orbits].params.D)
