-- Equilibria, orbits and boundary value problems. Values are exact, or from AUTO 0.9.2 at tight tolerances
-- and from shooting.
local check = require "lib.check"
local exp = math.exp

local function scalar(f, p)
  return rps.ode{vars = {"x"}, params = {p = p}, rhs = function(u, q) return {f(u.x, q.p)} end}
end

local function second_order(f)
  return rps.bvp{
    vars = {"u", "v"}, params = {lambda = 1}, interval = {0, 1},
    rhs = function(u, p) return {u.v, -p.lambda * f(u.u)} end,
    bc = function(left, right) return {left.u, right.u} end,
  }
end

check.case("Bratu", function()
  local branch = second_order(exp):solve{}:continue{vary = "lambda", range = {lambda = {0.5, 4}, ["max.u"] = {0, 6}}}
  check.points(branch:find("fold"), "lambda", {3.513830719})
  check.points(branch:where{lambda = 1}, "max.u", {0.1405392144, 4.091467246})
end)

check.case("elastica", function()
  local flat = second_order(math.sin):solve{}:continue{vary = "lambda", range = {1, 50}, direction = "up"}
  check.points(flat:find("branch"), "lambda", {math.pi ^ 2, 4 * math.pi ^ 2})
  local bent = flat:first("branch"):switch{range = {1, 25}}:where{lambda = 20}
  check.equal("buckles both ways", #bent, 2)
  check.near("deflection", math.abs(bent[1]:eval(0.5).u), 2.190662419)
end)

check.case("an integral condition", function()
  local problem = rps.bvp{
    vars = {"u", "v"}, params = {lambda = 0}, interval = {0, 1},
    rhs = function(u, p) return {u.v, -p.lambda * exp(u.u)} end,
    bc = function(left, right) return {left.u - right.u} end,
    integrals = function(u) return {u.u} end,
  }
  local branch = problem:solve{}:continue{vary = "lambda", range = {lambda = {0, 13}, ["min.u"] = {-3, 1}}, direction = "up"}
  check.near("fold", branch:first("fold").params.lambda, 11.9237902)
end)

check.case("Lorenz, from the origin to the homoclinic orbit", function()
  local lorenz = rps.ode{vars = {"x", "y", "z"}, params = {rho = 0}, rhs = function(u, p)
    return {10 * (u.y - u.x), p.rho * u.x - u.y - u.x * u.z, u.x * u.y - 8 / 3 * u.z}
  end}
  local origin = lorenz:equilibrium{}:continue{vary = "rho", range = {0, 30}, direction = "up"}
  check.points(origin:find("branch"), "rho", {1})
  check.equal("a neutral saddle is no Hopf point", #origin:find("hopf"), 0)
  local rolls = origin:first("branch"):switch{}
  check.points(rolls:find("hopf"), "x", {-7.956019458, 7.956019458})
  check.equal("supercritical", rolls:first("hopf").supercritical, false)
  local orbits = rolls:first("hopf"):switch{range = {rho = {10, 30}, period = {0, 10}}}
  local orbit = orbits:where{rho = 20}[1]
  check.near("period", orbit.period, 0.8765522535)
  check.near("largest multiplier", orbit.multipliers[1].re, 1.40207082)
  check.ratio("smallest multiplier", orbit.multipliers[3].re, 4.472792e-6, 1e-4)
  check.near("homoclinic", orbits[#orbits].params.rho, 13.9265574)
end)

check.case("A to B reaction: folds, cusp, Bogdanov-Takens", function()
  local reactor = rps.ode{vars = {"u", "v"}, params = {D = 0, B = 14}, rhs = function(u, p)
    local rate = p.D * (1 - u.u) * exp(u.v)
    return {rate - u.u, p.B * rate - 3 * u.v}
  end}
  local branch = reactor:equilibrium{}:continue{vary = "D", range = {0, 0.25}, direction = "up"}
  check.points(branch:find("fold"), "D", {0.08893184619, 0.1057389783})
  check.points(branch:find("hopf"), "D", {0.1309000448})
  local folds = branch:first("fold"):track{vary = "B", range = {10, 20}}
  check.points(folds:find("cusp"), "B", {12})
  check.points(folds:find("bogdanov_takens"), "D", {0.1115650801})
end)

check.case("Roessler: three doublings, from a simulation", function()
  local roessler = rps.ode{vars = {"x", "y", "z"}, params = {c = 2.5}, rhs = function(u, p)
    return {-u.y - u.z, u.x + 0.2 * u.y, 0.2 + u.z * (u.x - p.c)}
  end}
  local orbit = roessler:orbit{guess = roessler:simulate{initial = {x = 1, y = -4, z = 0}, t_end = 300}}
  check.near("period", orbit.period, 5.748991183)
  local branch = orbit:continue{vary = "c", range = {2.5, 4.2}, direction = "up"}
  for _, want in ipairs{2.83244503, 3.837358, 4.1242147} do
    local point
    for _, p in ipairs(branch:find("period_doubling")) do
      if not point and p.params.c > branch[1].params.c + 1e-3 then point = p end
    end
    check.near("doubling", point and point.params.c, want)
    branch = point:switch{}
  end
end)

check.case("van der Pol: a slow-fast cycle", function()
  local oscillator = rps.ode{vars = {"x", "v"}, params = {mu = 10}, rhs = function(u, p)
    return {u.v, p.mu * (1 - u.x ^ 2) * u.v - u.x}
  end}
  local orbit = oscillator:orbit{guess = oscillator:simulate{initial = {x = 2, v = 0}, t_end = 100}}
  check.near("least period", orbit.period, 19.07836957)
  check.near("amplitude", orbit.max.x, 2.014285361)
  check.near("log of the multiplier", math.log(orbit.multipliers[2].re), -311.844, 1e-4)
  check.near("period at mu = 100", orbit:move_to{mu = 100}.period, 162.8370711)
end)

check.case("multipliers 68 orders of magnitude apart", function()
  local system = rps.ode{vars = {"x", "y", "w"}, rhs = function(u)
    local rate = 10 - u.x ^ 2 - u.y ^ 2
    return {rate * u.x - u.y, rate * u.y + u.x, 5 * u.w + u.x}
  end}
  local orbit = system:orbit{period = 6, guess = function(t)
    return {x = 3 * math.cos(t * math.pi / 3), y = 3 * math.sin(t * math.pi / 3), w = 0}
  end}
  check.near("log of the largest", math.log(orbit.multipliers[1].re), 10 * math.pi, 1e-5)
  check.near("the trivial one", orbit.multipliers[2].re, 1)
  check.near("log of the smallest", math.log(orbit.multipliers[3].re), -40 * math.pi, 1e-5)
end)

check.case("a closed branch is run round once", function()
  local circle = scalar(function(x, p) return 1 - x ^ 2 - (p - 2) ^ 2 end, 2)
  local branch = circle:equilibrium{guess = {x = 1}}:continue{vary = "p", range = {0, 4}}
  check.equal("end", branch.ends[2], "closed")
  check.points(branch:find("fold"), "p", {1, 3})
end)

check.case("two branch points in one step", function()
  local system = rps.ode{vars = {"x", "y"}, params = {p = 0}, rhs = function(u, p)
    return {(p.p - 1) * u.x - u.x ^ 3, (p.p - 1.0001) * u.y - u.y ^ 3}
  end}
  check.points(system:equilibrium{}:continue{vary = "p", range = {0, 2}}:find("branch"), "p", {1, 1.0001})
end)

check.case("branches that cross at a small angle", function()
  local system = scalar(function(x, p) return (x - p) * (x - 1.1 * p) end, -1)
  local branch = system:equilibrium{guess = {x = -1}}:continue{vary = "p", range = {-1, 1}}
  check.points(branch:where{p = 0.5}, "x", {0.5})
  check.points(branch:first("branch"):switch{}:where{p = 0.5}, "x", {0.55})
end)

check.case("a Hopf curve ends at Bogdanov-Takens", function()
  local system = rps.ode{vars = {"x", "y"}, params = {a = -2, b = 1}, rhs = function(u, p)
    return {u.y, p.a + p.b * u.y + u.x ^ 2 + u.x * u.y}
  end}
  local hopf = system:equilibrium{guess = {x = -1.4}}:continue{vary = "a", range = {-2, -0.1}}:first("hopf")
  local curve = hopf:track{vary = "b", range = {b = {-1, 1.3}, a = {-3, 1}}}
  check.points(curve:where{b = 0.5}, "a", {-0.25})
  check.points(curve:find("bogdanov_takens"), "b", {0})
  check.near("least b", math.min(unpack(curve:column("b"))), 0)
end)

check.case("populations of a billion", function()
  local system = rps.ode{vars = {"N", "P"}, params = {K = 1.5e9}, rhs = function(u, p)
    local uptake = 3 * u.N / (1e9 + u.N)
    return {u.N * (1 - u.N / p.K) - uptake * u.P, u.P * (uptake - 1)}
  end}
  local branch = system:equilibrium{guess = {N = 4e8, P = 3e8}}:continue{vary = "K", range = {1e9, 3e9}}
  check.points(branch:find("hopf"), "K", {2e9})
end)

check.case("a conserved quantity is named as the cause", function()
  local system = rps.ode{vars = {"a", "b"}, params = {k = 1}, rhs = function(u, p)
    local flux = p.k * u.b - u.a * u.b ^ 2
    return {flux, -flux}
  end}
  check.refuses("conserved", function()
    system:equilibrium{guess = {a = 0.4, b = 2}}:continue{vary = "k", range = {0.5, 2}}
  end)
end)

check.done()
