-- The reaction A → B in a stirred tank: folds and Hopf points in two parameters
local reactor = rps.ode{vars = {"u", "v"}, params = {D = 0, B = 14, beta = 2}, rhs = function(u, p)
  local rate = p.D * (1 - u.u) * math.exp(u.v)
  return {rate - u.u, p.B * rate - (1 + p.beta) * u.v}
end}

local states = reactor:equilibrium{}:continue{vary = "D", range = {0, 0.3}}
local orbits = states:first("hopf"):switch{}
local folds = states:first("fold"):track{vary = "B", range = {9, 18}}
local hopfs = states:first("hopf"):track{vary = "B", range = {9, 18}}
print(states)
print(folds)
print(hopfs)

rps.panels{
  rps.plot{{states, label = "equilibria"}, {orbits, label = "orbits"}, y = "max.v", ylabel = "max v", xrange = {0, 0.2}, title = "B = 14"},
  rps.plot{{folds, label = "folds"}, {hopfs, label = "Hopf points"}, x = "D", y = "B"},
  file = "reactor.png",
}
