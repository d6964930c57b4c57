-- Boundary value problems with exact solutions.
local check = require "lib.check"
local systems = require "lib.systems"
local pi = math.pi

check.case("Bratu on intervals of 1e9 and 1e-7", function()
  for _, length in ipairs{1e9, 1e-7} do
    local unit = 1 / length ^ 2
    local branch = systems.string(math.exp, length, unit):solve{}:continue{vary = "lambda", range = {lambda = {0, 4 * unit}, ["max.u"] = {0, 5}}}
    check.ratio("fold", branch:first("fold").params.lambda, 3.513830719125 * unit, 1e-9)
    check.near("end", branch[#branch].max.u, 5, 1e-8)
  end
end)

check.case("Bratu from lambda = 0, and beyond its fold", function()
  local flat = systems.string(math.exp, 1, 0):solve{}
  check.points(flat:continue{vary = "lambda", range = {lambda = {0, 4}, norm = {0, 50}}}:find("fold"), "lambda", {3.513830719125}, 1e-9)
  check.refuses("3.51383", function() flat:move_to{lambda = 4} end)
  check.refuses("no solution", function() flat.model:solve{params = {lambda = 4}} end)
end)

check.case("a boundary layer meets its tolerance", function()
  local layer = rps.bvp{vars = {"u", "v"}, params = {epsilon = 1e-6},
    rhs = function(u, p) return {u.v, -u.v / p.epsilon} end,
    bc = function(left, right) return {left.u, right.u - 1} end}
  for _, tol in ipairs{1e-4, 1e-8, 1e-11} do
    local solution = layer:solve{tol = tol}
    for _, x in ipairs{1e-7, 1e-6, 7e-6, 2e-5, 0.3} do check.near("u", solution:eval(x).u, 1 - math.exp(-x / 1e-6), tol) end
  end
  check.refuses("outside the interval", function() layer:solve{}:eval(2) end)
end)

check.case("explicit x, and a jump in it", function()
  local beam = rps.bvp{vars = {"u", "v"}, interval = {1, 3},
    rhs = function(u, _, x) return {u.v, rps.ifelse(x - 1.7, 1, 0)} end,
    bc = function(left) return {left.u, left.v} end}
  check.near("end", beam:solve{}:eval(3).u, 1.3 ^ 2 / 2, 1e-8)
  local bessel = rps.bvp{vars = {"u", "v"}, params = {lambda = 5},
    rhs = function(u, p, x) return {u.v, -u.v / x - p.lambda * u.u} end,
    bc = function(left, right) return {left.u - 1, left.v, right.u} end}
  local mode = bessel:solve{free = {"lambda"}, guess = function(x) return {1 - x ^ 2, -2 * x} end}
  check.near("first zero of J0", math.sqrt(mode.params.lambda), 2.404825557695773, 1e-8)
end)

check.case("an eigenvalue followed in a parameter", function()
  local problem = rps.bvp{vars = {"u", "v"}, params = {lambda = 9, drift = 0},
    rhs = function(u, p) return {u.v, 2 * p.drift * u.v - p.lambda * u.u} end,
    bc = function(left, right) return {left.u, right.u} end,
    integrals = function(u) return {u.u ^ 2 - 1} end}
  check.refuses("3 conditions (2 at the boundary, 1 integral) for 2 unknowns", function() problem:solve{} end)
  local mode = problem:solve{free = {"lambda"}, guess = function(x) return {math.sin(pi * x), pi * math.cos(pi * x)} end}
  check.points(mode:continue{vary = "drift", range = {0, 3}}:where{drift = 2}, "lambda", {pi ^ 2 + 4}, 1e-9)
  check.refuses("solved for", function() mode:continue{vary = "lambda", range = {0, 30}} end)
end)

check.case("many branch points, and a pitchfork from its side", function()
  local flat = systems.string(math.sin):solve{}:continue{vary = "lambda", range = {1, 1000}}
  local want = {}
  for j = 1, 10 do want[j] = (j * pi) ^ 2 end
  check.points(flat:find("branch"), "lambda", want, 1e-8)
  local bent = flat:find("branch")[2]:switch{range = {1, 60}}
  local side = bent[1]:continue{vary = "lambda", range = {1, 70}}
  check.points(side:find("branch"), "lambda", {4 * pi ^ 2}, 1e-8)
  check.equal("folds", #side:find("fold"), 0)
end)

check.case("double and close branch points", function()
  local ring = rps.bvp{vars = {"u", "v"}, params = {lambda = 1},
    rhs = function(u, p) return {u.v, u.u ^ 3 - p.lambda * u.u} end,
    bc = function(left, right) return {left.u - right.u, left.v - right.v} end}
  check.points(ring:solve{}:continue{vary = "lambda", range = {1, 100}}:find("branch"), "lambda", {4 * pi ^ 2}, 1e-7)
  local pair = rps.bvp{vars = {"u", "v", "w", "z"}, params = {lambda = 1},
    rhs = function(u, p) return {u.v, u.u ^ 3 - p.lambda * u.u, u.z, u.w ^ 3 - (p.lambda - 1e-3) * u.w} end,
    bc = function(left, right) return {left.u, right.u, left.w, right.w} end}
  check.points(pair:solve{}:continue{vary = "lambda", range = {1, 20}}:find("branch"), "lambda", {pi ^ 2, pi ^ 2 + 1e-3}, 1e-8)
end)

check.case("a linear problem has vertical branches", function()
  local mode = systems.string(function(u) return u end):solve{}:continue{vary = "lambda", range = {1, 20}}:first("branch")
  local vertical = mode:switch{range = {norm = {0, 3}}}
  check.points({vertical[1], vertical[#vertical]}, "lambda", {pi ^ 2, pi ^ 2}, 1e-8)
  check.equal("folds", #vertical:find("fold"), 0)
end)

check.case("folds and branch points in two parameters", function()
  local problem = rps.bvp{vars = {"u", "v"}, params = {lambda = 1, epsilon = 0},
    rhs = function(u, p) return {u.v, -p.lambda * math.exp(u.u / (1 + p.epsilon * u.u))} end,
    bc = function(left, right) return {left.u, right.u} end}
  local fold = problem:solve{}:continue{vary = "lambda", range = {lambda = {0, 6}, ["max.u"] = {0, 20}}}:first("fold")
  -- The end of ignition in a slab: Boddington, Feng and Gray, Proc. R. Soc. A 390 (1983) 247.
  check.points(fold:track{vary = "epsilon", range = {0, 0.3}}:find("cusp"), "epsilon", {0.245780}, 1e-6)
  local loaded = rps.bvp{vars = {"u", "v"}, params = {lambda = 1, k = 0},
    rhs = function(u, p) return {u.v, p.k * u.u - p.lambda * math.sin(u.u)} end,
    bc = function(left, right) return {left.u, right.u} end}
  for _, last in ipairs{15, 17, 20, 30} do -- each rounds differently
    local point = loaded:solve{}:continue{vary = "lambda", range = {1, last}}:first("branch")
    check.points(point:track{vary = "k", range = {0, 5}}:where{k = 3}, "lambda", {pi ^ 2 + 3}, 1e-8)
  end
end)

check.case("the close pairs of a double well", function()
  local well = rps.bvp{vars = {"u", "v"}, interval = {-6, 6}, params = {lambda = 0},
    rhs = function(u, p, x) return {u.v, ((x ^ 2 - 4) ^ 2 - p.lambda) * u.u + u.u ^ 3} end,
    bc = function(left, right) return {left.u, right.u} end}
  -- The values are from a sinc discretisation of the linear operator.
  check.points(well:solve{}:continue{vary = "lambda", range = {0, 20}}:find("branch"), "lambda",
    {3.863669, 3.865186, 10.873450, 10.989087, 15.867980, 17.419663})
end)

check.case("a free parameter that is zero on the trivial branch", function()
  local rod = rps.bvp{vars = {"angle", "k", "y"}, params = {P = 1, Q = 0},
    rhs = function(u, p) return {u.k, -p.P * math.sin(u.angle) + p.Q * math.cos(u.angle), math.sin(u.angle)} end,
    bc = function(left, right) return {left.k, right.k, left.y, right.y} end}
  local buckling = rod:solve{free = {"Q"}}:continue{vary = "P", range = {1, 15}}:first("branch")
  check.near("Euler's load", buckling.params.P, math.pi ^ 2, 1e-9)
  check.points(buckling:switch{}:where{P = 12}, "Q", {0, 0}, 1e-9)
end)

check.case("an exponentially ill-conditioned problem comes with a warning", function()
  local problem = rps.bvp{vars = {"u", "v"}, interval = {-1, 1}, params = {e = 0.1},
    rhs = function(u, p, x) return {u.v, x * u.v / p.e} end, bc = function(left, right) return {left.u - 1, right.u - 2} end}
  check.near("middle", problem:solve{}:eval(0).u, 1.5, 1e-8)
  check.warns("ill-conditioned", function() return problem:solve{params = {e = 0.01}} end)
end)

check.done()
