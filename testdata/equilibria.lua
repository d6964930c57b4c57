-- Branches of equilibria where continuation tools tend to fail. All values are exact.
local check = require "lib.check"
local systems = require "lib.systems"
local scalar = systems.scalar

check.case("a start on a pitchfork, a fold or a Hopf point is labelled", function()
  local trivial = scalar(function(x, p) return p * x - x ^ 3 end, 0):equilibrium{}:continue{vary = "p", range = {-1, 1}}
  check.labels(trivial, "branch")
  check.points(trivial:first("branch"):switch{}:where{p = 0.25}, "x", {-0.5, 0.5})
  local parabola = scalar(function(x, p) return p - x ^ 2 end, 0):equilibrium{}:continue{vary = "p", range = {-1, 1}}
  check.labels(parabola, "fold")
  check.points(parabola:where{p = 1}, "x", {-1, 1})
  local focus = systems.radial(function(r2, p) return p.mu - r2 end, {mu = 0}):equilibrium{}
  check.labels(focus:continue{vary = "mu", range = {-1, 1}}, "hopf")
  check.labels(focus:continue{vary = "mu", range = {0, 1}}, "hopf")
end)

check.case("a special point on a bound", function()
  local branch = scalar(function(x, p) return (p - 1) * x - x ^ 2 end, 0):equilibrium{}:continue{vary = "p", range = {0, 1}}
  check.labels(branch, "branch")
  check.equal("last", branch[#branch].params.p, 1)
end)

check.case("a pitchfork reached along its side branch", function()
  local system = scalar(function(x, p) return (p - 1) * (x - p) - (x - p) ^ 3 end, 2)
  for _, start in ipairs{3, 1} do
    local side = system:equilibrium{guess = {x = start}}:continue{vary = "p", range = {0, 3}}
    check.points(side:find("branch"), "x", {1}, 1e-8)
    check.equal("folds", #side:find("fold"), 0)
    check.points(side:first("branch"):switch{}:where{p = 0.5}, "x", {0.5})
  end
  local plain = scalar(function(x, p) return p * x - x ^ 3 end, 1):equilibrium{guess = {x = 1}}:continue{vary = "p", range = {-1, 2}}
  check.labels(plain, "branch")
  check.points(plain:where{p = 0}, "x", {0})
end)

check.case("an imperfect pitchfork is not jumped", function()
  for _, imperfection in ipairs{1e-3, 1e-6, 1e-9} do
    local system = scalar(function(x, p) return imperfection + p * x - x ^ 3 end, -1)
    local branch = system:equilibrium{}:continue{vary = "p", range = {-1, 1}}
    check.labels(branch, "")
    check.near("end", branch[#branch].state.x, 1, 1e-3)
  end
end)

check.case("two folds in one step", function()
  local branch = scalar(function(x, p) return p + 1e-6 * x - x ^ 3 end, -1):equilibrium{guess = {x = -1}}:continue{vary = "p", range = {-1, 1}}
  local x = math.sqrt(1e-6 / 3)
  check.points(branch:find("fold"), "x", {-x, x}, 1e-8)
  check.equal("solutions between them", #branch:where{p = 0}, 3)
end)

check.case("a pair that crosses and comes back within a step", function()
  local system = systems.radial(function(r2, p) return 1e-8 - (p.mu - 0.7) ^ 2 - r2 end, {mu = 0})
  check.points(system:equilibrium{}:continue{vary = "mu", range = {0, 3}}:find("hopf"), "mu", {0.6999, 0.7001}, 1e-8)
end)

check.case("two pairs that cross in opposite directions", function()
  local system = rps.ode{vars = {"a", "b", "c", "d"}, params = {p = 0}, rhs = function(u, p)
    local up, down = p.p - 1, 1.0001 - p.p
    return {up * u.a - u.b, up * u.b + u.a, down * u.c - 3 * u.d, down * u.d + 3 * u.c}
  end}
  local branch = system:equilibrium{}:continue{vary = "p", range = {0, 2}}
  check.points(branch:find("hopf"), "p", {1, 1.0001}, 1e-8)
  check.points(branch:find("hopf"), "period", {2 * math.pi / 3, 2 * math.pi})
  local reverse = rps.ode{vars = {"a", "b", "c", "d"}, params = {p = 0}, rhs = function(u, p)
    local up, down = p.p - 1.0001, 1 - p.p
    return {up * u.a - u.b, up * u.b + u.a, down * u.c - 3 * u.d, down * u.d + 3 * u.c}
  end}
  check.points(reverse:equilibrium{}:continue{vary = "p", range = {0, 2}}:find("hopf"), "p", {1, 1.0001}, 1e-8)
end)

check.case("a double real crossing is a branch point, not a Hopf point", function()
  local system = rps.ode{vars = {"x", "y"}, params = {p = 0}, rhs = function(u, p)
    return {(p.p - 1) * u.x - u.x ^ 3 - 2 * u.x * u.y ^ 2, (p.p - 1) * u.y - u.y ^ 3 - 2 * u.y * u.x ^ 2}
  end}
  local branch = system:equilibrium{}:continue{vary = "p", range = {0, 2.3}}
  check.labels(branch, "branch")
  check.near("place", branch:first("branch").params.p, 1, 1e-8)
  local other = check.warns("several modes", function() return branch:first("branch"):switch{} end)
  local norm = other:where{p = 2}[1]:get("norm")
  check.near("a pure or a mixed mode", math.min(math.abs(norm - 1), math.abs(norm - math.sqrt(2 / 3))), 0)
end)

check.case("a double Hopf point of a ring of three cells", function()
  local vars = {"x1", "y1", "x2", "y2", "x3", "y3"}
  local ring = rps.ode{vars = vars, params = {mu = -1}, rhs = function(u, p)
    local rates = {}
    for i = 0, 2 do
      local x, y = u[2 * i + 1], u[2 * i + 2]
      local rate = p.mu - x ^ 2 - y ^ 2
      rates[2 * i + 1] = rate * x - y + 0.1 * (u.x1 + u.x2 + u.x3 - 3 * x)
      rates[2 * i + 2] = rate * y + x + 0.1 * (u.y1 + u.y2 + u.y3 - 3 * y)
    end
    return rates
  end}
  check.points(ring:equilibrium{}:continue{vary = "mu", range = {-1, 1}}:find("hopf"), "mu", {0, 0.3}, 1e-8)
end)

check.case("a centre is no Hopf point", function()
  local pendulum = rps.ode{vars = {"x", "v"}, params = {torque = 0}, rhs = function(u, p) return {u.v, p.torque - math.sin(u.x)} end}
  local branch = pendulum:equilibrium{}:continue{vary = "torque", range = {torque = {-2, 2}, x = {-3, 3}}}
  check.labels(branch, "fold fold")
end)

check.case("branches that cross at very small angles", function()
  for _, angle in ipairs{1e-2, 1.1e-4, 1e-4, 9e-5} do
    local system = scalar(function(x, p) return (x - math.sin(p)) * (x - math.sin(p) - angle * p) end, -1)
    local branch = system:equilibrium{guess = {x = math.sin(-1)}}:continue{vary = "p", range = {-1, 1}}
    check.points(branch:where{p = 0.5}, "x", {math.sin(0.5)}, 1e-9)
    check.points(branch:find("branch"), "p", {0})
    check.points(branch:first("branch"):switch{}:where{p = 0.5}, "x", {math.sin(0.5) + 0.5 * angle}, 1e-9)
  end
end)

check.case("folds in a switch that is far narrower than a step", function()
  for _, width in ipairs{1e-2, 1e-3, 1e-4} do
    for _, centre in ipairs{0.231, 0.448, 0.727} do
      local system = scalar(function(x, p) return p - x + 2 * width * math.tanh((x - centre) / width) end, -1)
      local folds = system:equilibrium{guess = {x = -1}}:continue{vary = "p", range = {-1, 2}}:find("fold")
      local reach = width * (math.sqrt(2) - math.log(1 + math.sqrt(2))) -- where sech² is ½
      check.points(folds, "p", {centre - reach, centre + reach}, 1e-8)
    end
  end
end)

check.case("sizes of 1e9 and 1e-7", function()
  for _, X in ipairs{1e9, 1e-7} do
    for _, P in ipairs{1e9, 1e-7} do
      local range = {-2 * P, 2 * P}
      local cubic = scalar(function(x, p) return p / P + x / X - (x / X) ^ 3 end, -P):equilibrium{guess = {x = -X}}
      local folds = cubic:continue{vary = "p", range = range}:find("fold")
      check.equal("folds", #folds, 2)
      check.ratio("fold", folds[1].params.p, 2 * P / math.sqrt(27), 1e-8)
      check.ratio("its state", folds[1].state.x, -X / math.sqrt(3), 1e-7)
      for power = 1, 2 do
        local trivial = scalar(function(x, p) return x * (p / P - 1 - (x / X) ^ power) end, 0):equilibrium{}
        local point = trivial:continue{vary = "p", range = range}:first("branch")
        check.ratio("branch point", point.params.p, P, 1e-8)
        local other = point:switch{}
        check.ratio("other branch", other[#other].state.x, X, 1e-8)
        assert(#other < 300, "too many steps: " .. #other)
      end
    end
  end
end)

check.case("a narrow range about a large value", function()
  local system = scalar(function(x, p) return p - 1e9 - x ^ 2 end, 1e9 + 1)
  local branch = system:equilibrium{guess = {x = 1}}:continue{vary = "p", range = {1e9 - 4, 1e9 + 4}}
  check.points(branch:find("fold"), "x", {0})
  check.points({branch[1], branch[#branch]}, "x", {-2, 2})
end)

check.case("a range of many decades", function()
  local branch = scalar(function(x, p) return p - x ^ 2 end, 1):equilibrium{guess = {x = 1}}:continue{vary = "p", range = {1e-10, 1e8}}
  check.ratio("low end", branch[1].state.x, 1e-5, 1e-8)
  check.ratio("high end", branch[#branch].state.x, 1e4, 1e-8)
end)

check.case("a steep tanh, and a kink", function()
  for _, steepness in ipairs{1e2, 1e5} do
    local system = scalar(function(x, p) return p - x + math.tanh(steepness * (x - 0.3)) end, -2)
    local branch = system:equilibrium{guess = {x = -3}}:continue{vary = "p", range = {-2, 3}}
    local tanh = math.sqrt(1 - 1 / steepness)
    local offset = 0.5 * math.log((1 + tanh) / (1 - tanh)) / steepness - tanh
    check.points(branch:find("fold"), "p", {0.3 + offset, 0.3 - offset}, 1e-8)
  end
  local kinked = scalar(function(x, p) return p - math.abs(x) end, 1):equilibrium{guess = {x = 1}}:continue{vary = "p", range = {-1, 2}}
  check.points(kinked:find("fold"), "p", {0})
  check.points(kinked:where{p = 2}, "x", {-2, 2})
end)

check.case("a closed branch through branch points", function()
  local system = scalar(function(x, p) return x * (1 - x ^ 2 - (p - 2) ^ 2) end, 0)
  local loop = system:equilibrium{}:continue{vary = "p", range = {0, 4}}:first("branch"):switch{}
  check.equal("end", loop.ends[2], "closed")
  check.points(loop:find("branch"), "p", {1, 3})
  check.points(loop:where{p = 2}, "x", {-1, 1})
  local circle = scalar(function(x, p) return 1 - x ^ 2 - (p - 2) ^ 2 end, 2):equilibrium{guess = {x = 1}}
  check.points(circle:continue{vary = "p", range = {0, 4}}:where{p = 2}, "x", {-1, 1})
  check.equal("one way", circle:continue{vary = "p", range = {0, 4}, direction = "down"}.ends[1], "start")
end)

check.case("a curve of branch points, and one that does not persist", function()
  local system = rps.ode{vars = {"x", "y"}, params = {a = 0, b = 1, e = 0}, rhs = function(u, p)
    return {p.a - u.x - u.x * u.y, u.y * (u.x - p.b ^ 2) + p.e}
  end}
  local point = system:equilibrium{}:continue{vary = "a", range = {0, 5}}:first("branch")
  local curve = point:track{vary = "b", range = {0.5, 2}}
  check.points(curve:where{b = 1.5}, "a", {2.25}, 1e-8)
  check.points(curve:where{b = 1.5}[1]:switch{vary = "a"}:where{a = 4.5}, "y", {1})
  check.refuses("persist", function() point:track{vary = "e", range = {-1, 1}} end)
end)

check.case("the cusp's normal form, in either parameter", function()
  local system = rps.ode{vars = {"x"}, params = {a = 0, b = 1}, rhs = function(u, p) return {p.a + p.b * u.x - u.x ^ 3} end}
  local curve = system:equilibrium{guess = {x = 1}}:continue{vary = "a", range = {-1, 1}}:first("fold"):track{vary = "b", range = {-1, 1.5}}
  check.labels(curve, "cusp")
  check.points(curve:find("cusp"), "b", {0}, 1e-8)
  local other = system:equilibrium{guess = {x = 1}, params = {a = -0.2}}:continue{vary = "b", range = {-1, 2}}:first("fold")
  check.labels(other:track{vary = "a", range = {-1, 1}}, "cusp")
end)

check.case("cusps and Bogdanov-Takens points in three parameters", function()
  local folds = systems.reactor():equilibrium{}:continue{vary = "D", range = {0, 0.25}}:first("fold"):track{vary = "B", range = {8, 20}}
  local cusps = check.warns("5e-07 only", function() return folds:first("cusp"):track{vary = "beta", range = {1.5, 2.5}} end)
  check.points(cusps:where{beta = 2.5}, "B", {14}, 1e-5)
  local point = folds:first("bogdanov_takens"):track{vary = "beta", range = {1.5, 2.5}}:where{beta = 2.2}[1]
  check.near("both eigenvalues", math.abs(point.eigenvalues[1].re) + math.abs(point.eigenvalues[1].im), 0, 1e-4)
end)

check.case("a level curve of a monitor", function()
  local system = rps.ode{vars = {"x"}, params = {a = 1, b = 1}, rhs = function(u, p) return {p.a * p.b - u.x} end}
  local branch = system:equilibrium{}:continue{vary = "a", range = {0.1, 9}, monitors = {square = function(s) return s.state.x ^ 2 end}}
  local curve = branch:where{square = 4}[1]:track{vary = "b", range = {0.1, 4}}
  check.points({curve[1], curve[#curve]}, "a", {0.5, 9})
  check.near("inherited", curve[2]:get("square"), 4)
  check.points(branch:where{a = 3}[1]:track{vary = "b", range = {1, 2}}:where{b = 2}, "x", {6})
end)

check.case("the Lyapunov coefficient, and where it changes sign", function()
  local system = systems.radial(function(r2, p) return p.mu + p.b * r2 - r2 ^ 2 end, {mu = -1, b = -1}, 2)
  local hopf = system:equilibrium{}:continue{vary = "mu", range = {-1, 1}}:first("hopf")
  check.equal("supercritical", hopf.supercritical, true)
  check.near("coefficient", hopf:get("lyapunov"), -1)
  check.points(hopf:track{vary = "b", range = {-1, 1}}:find("bautin"), "b", {0})
  local brusselator = rps.models.brusselator{a = 1.5, b = 1}:equilibrium{}:continue{vary = "b", range = {1, 5}}:first("hopf")
  check.near("Brusselator", brusselator.params.b, 3.25, 1e-9)
  check.equal("its criticality", brusselator.supercritical, true)
end)

check.case("fifty variables", function()
  local n, vars = 50, {}
  for i = 1, n do vars[i] = "u" .. i end
  local chain = rps.ode{vars = vars, params = {p = 0}, rhs = function(u, p)
    local rates = {}
    for i = 1, n do rates[i] = (u[i - 1] or 0) - 2 * u[i] + (u[i + 1] or 0) + p.p * u[i] - u[i] ^ 3 end
    return rates
  end}
  local want = {}
  for j = 1, 3 do want[j] = 2 - 2 * math.cos(j * math.pi / (n + 1)) end
  check.points(chain:equilibrium{}:continue{vary = "p", range = {0, 0.04}}:find("branch"), "p", want, 1e-9)
end)

check.case("equilibria from poor guesses", function()
  check.near("atan", scalar(function(x) return -math.atan(x - 3) end, 0):equilibrium{guess = {x = 50}}.state.x, 3, 1e-9)
  check.near("flat start", math.abs(scalar(function(x) return 1 - x ^ 2 end, 0):equilibrium{}.state.x), 1, 1e-9)
  check.ratio("tiny", scalar(function(x) return 1e-30 - x ^ 2 end, 0):equilibrium{guess = {x = 1}}.state.x, 1e-15, 1e-8)
  check.equal("zero", scalar(function(x) return -x - x ^ 3 end, 0):equilibrium{guess = {x = 1}}.state.x, 0)
  check.refuses("no equilibrium", function() scalar(function(x) return 1 + x ^ 2 end, 0):equilibrium{} end)
end)

check.case("moving round folds, and beyond one", function()
  local cubic = scalar(function(x, p) return p + x - x ^ 3 end, -0.1):equilibrium{guess = {x = -1}}
  check.near("other sheet", cubic:move_to{p = 6}.state.x, 2, 1e-9)
  check.refuses("0 to", function() scalar(function(x, p) return p - x ^ 2 end, 1):equilibrium{guess = {x = 1}}:move_to{p = -1} end)
  local reactor = systems.reactor():equilibrium{}:move_to{D = 0.05, B = 6, beta = 1}
  check.near("balance", 6 * reactor.state.u, 2 * reactor.state.v, 1e-9)
  check.equal("parameter", reactor.params.beta, 1)
end)

check.case("two pairs of different frequencies cross together", function()
  local pair = rps.ode{vars = {"x", "y", "u", "v"}, params = {a = -1}, rhs = function(u, p)
    return {u.y, (p.a - u.x ^ 2) * u.y - u.x + 0.2 * (u.u - u.x), u.v, (p.a - u.u ^ 2) * u.v - u.u + 0.2 * (u.x - u.u)}
  end}
  check.points(pair:equilibrium{}:continue{vary = "a", range = {-1, 1}}:find("hopf"), "period", {2 * math.pi / math.sqrt(1.4), 2 * math.pi})
end)

check.case("a switch where the symmetry of a triangle breaks", function()
  local ring = rps.ode{vars = {"x", "y", "z"}, params = {a = 0}, rhs = function(u, p)
    local function rate(x) return p.a * x - x ^ 3 + 0.3 * (u.x + u.y + u.z - 3 * x) end
    return {rate(u.x), rate(u.y), rate(u.z)}
  end}
  local point = ring:equilibrium{}:continue{vary = "a", range = {0.5, 2}, params = {a = 0.6}}:first("branch")
  check.equal("ends", table.concat(check.warns("several modes", function() return point:switch{} end).ends, " "), "range range")
end)

check.case("a branch that runs to infinity ends without spurious points", function()
  local start = scalar(function(x, p) return 1 - p * x end, 1):equilibrium{}
  check.labels(check.warns("x grows without bound", function() return start:continue{vary = "p", range = {0, 2}} end), "")
end)

check.case("a zero–Hopf point is not called Bogdanov–Takens", function()
  local system = rps.ode{vars = {"x", "y", "z"}, params = {a = -1, b = -1}, near = {x = -1}, rhs = function(u, p)
    return {p.a + u.x ^ 2, p.b * u.y - u.z, u.y + p.b * u.z}
  end}
  local fold = system:equilibrium{}:continue{vary = "a", range = {-2, 1}}:first("fold")
  check.labels(fold:track{vary = "b", range = {-2, 2}}, "")
end)

check.case("double zero eigenvalues in rings of cells", function()
  for cells = 3, 6 do
    local vars, near = {}, {}
    for i = 1, 2 * cells do vars[i], near["u" .. i] = "u" .. i, 2 end
    local ring = rps.ode{vars = vars, params = {B = 4}, near = near, rhs = function(u, p)
      local function at(i) return u[vars[(i - 1) % #vars + 1]] end
      local rates = {}
      for i = 1, #vars, 2 do
        local x, y = at(i), at(i + 1)
        rates[i] = 2 - (p.B + 1) * x + x * x * y + 0.1 * (at(i - 2) - 2 * x + at(i + 2))
        rates[i + 1] = p.B * x - x * x * y + 0.3 * (at(i - 1) - 2 * y + at(i + 3))
      end
      return rates
    end}
    local want = {}
    for mode = math.floor(cells / 2), 1, -1 do
      local mu = 2 - 2 * math.cos(2 * math.pi * mode / cells)
      want[#want + 1] = (1 + 0.1 * mu) * (4 + 0.3 * mu) / (0.3 * mu)
    end
    check.points(ring:equilibrium{}:continue{vary = "B", range = {3, 16}}:find("branch"), "B", want, 1e-9)
  end
end)

check.done()
