-- Waves of other models, and their branches. Values are exact unless a source is named.
local check = require "lib.check"
local dx, models, pi = rps.dx, rps.models, math.pi

check.case("Ginzburg-Landau: the Eckhaus curve of plane waves", function()
  local b, c = 0.5, -1
  local function limit(cc) return math.sqrt((1 + b * cc) / (3 + b * cc + 2 * cc ^ 2)) end
  local wave = models.ginzburg_landau{b = b, c = c}:wave{wavelength = 30}
  local q = 2 * pi / 30
  check.near("speed", wave.speed, math.abs(c + (b - c) * q ^ 2) / q, 1e-9)
  local point = wave:continue{vary = "wavelength", range = {8, 40}}:first("eckhaus")
  check.near("Eckhaus point", point:get("wavenumber"), limit(c), 1e-8)
  local curve = point:track{vary = "c", range = {c = {-1.5, -0.3}, wavelength = {8, 60}}}
  check.points(curve:where{c = -1.4}, "wavenumber", {limit(-1.4)}, 1e-8)
end)

check.case("a wave that holds its speed, and one that moves to a speed", function()
  local wave = models.lambda_omega{}:wave{wavelength = 20}
  local function speed(s) local q = s:get("wavenumber") return (s.params.omega0 - 1 + q ^ 2) / q end
  local held = wave:continue{vary = "omega0", hold = "speed", range = {1.5, 2.5}}
  check.equal("held", held[1].speed, wave.speed)
  check.near("dispersion", speed(held[1]), wave.speed, 1e-8)
  check.near("moved", speed(wave:move_to{speed = 5}), 5, 1e-8)
  check.refuses("only one", function() wave:move_to{speed = 5, wavelength = 9} end)
end)

check.case("from onset to onset, and the neutral curve", function()
  local rolls = models.swift_hohenberg{}:wave{wavelength = 6}:continue{vary = "wavelength", range = {3, 12}}
  check.equal("ends", table.concat(rolls.ends, " "), "hopf hopf")
  check.points(rolls:find("hopf"), "wavenumber", {math.sqrt(1 - math.sqrt(0.2)), math.sqrt(1 + math.sqrt(0.2))}, 1e-9)
  local neutral = rolls[1]:track{vary = "r", range = {-1, 0.5}}
  check.points(neutral:find("fold"), "wavelength", {2 * pi}, 1e-7)
  check.near("waves from it", neutral:where{r = 0.2}[1]:switch{vary = "wavelength"}:where{wavelength = 2 * pi}[1].max.u, 0.516128942)
end)

check.case("Turing patterns stand still, and the uniform state's threshold", function()
  local model = models.brusselator{a = 2, b = 3.5, d = 8}
  local pattern = model:wave{wavelength = 7}
  check.equal("speed", pattern.speed, 0)
  check.equal("group velocity", pattern.group_velocity, 0)
  check.equal("stable", pattern.stable, true)
  local uniform = model:equilibrium{}
  check.equal("unstable to patterns only", uniform.stable, false)
  assert(uniform.eigenvalues[1].re < 0)
  local threshold = uniform:continue{vary = "b", range = {1, 4}, stability = true}:first("instability")
  check.near("threshold", threshold.params.b, (1 + 2 / math.sqrt(8)) ^ 2, 1e-8)
  check.points(threshold:track{vary = "d", range = {4, 16}}:where{d = 16}, "b", {2.25}, 1e-7)
end)

check.case("fronts that hardly interact: a long Allen-Cahn wave", function()
  local wave = rps.pde{vars = {"u"}, rhs = function(u) return {u.u - u.u ^ 3 + dx(u.u, 2)} end}:wave{wavelength = 40}
  check.ratio("distance from 1", 1 - wave.max.u, 4 * math.exp(-10 * math.sqrt(2)), 1e-2)
end)

check.case("Kuramoto-Sivashinsky cells keep their mean", function()
  local model = models.kuramoto_sivashinsky{}
  local cells = model:wave{wavelength = 2 * pi / 0.8}
  check.equal("speed", cells.speed, 0)
  check.equal("no single phase diffusion", cells.phase_diffusion, nil)
  -- Cells are stable for wavenumbers from 0.77 to 0.84: Frisch, She and Thual, J. Fluid Mech. 168 (1986) 221.
  check.equal("stable", cells.stable, true)
  check.equal("shorter", cells:move_to{wavelength = 2 * pi / 0.9}.stable, false)
  local carried = model:wave{wavelength = cells.wavelength, guess = function(z) return {cells:eval(z).u + 0.7} end}
  check.near("Galilean speed", carried.speed, 0.7, 1e-8)
  local branch = cells:continue{vary = "wavelength", range = {7, 14}, direction = "up"}
  check.equal("it meets cells of half the length", branch.ends[2], "branch")
  check.near("there", 4 * (2 * pi / branch[#branch].wavelength) ^ -2, 16.1399, 1e-4) -- Kevrekidis, Nicolaenko and Scovel, 1990
end)

check.case("cross-diffusion and a conserved population", function()
  local chemotaxis = rps.pde{vars = {"n", "c"}, params = {chi = 3}, positive = true, rhs = function(u, p)
    return {dx(dx(u.n) - p.chi * u.n * dx(u.c)), dx(u.c, 2) + u.n - u.c}
  end}
  local wave = chemotaxis:wave{wavelength = 6}
  check.near("mass", wave.mean.n, 1, 1e-9)
  check.near("no flux", math.log(wave.max.n / wave.min.n), 3 * (wave.max.c - wave.min.c), 1e-8)
  check.near("onset", wave:continue{vary = "wavelength", range = {3, 6}}:first("hopf"):get("wavenumber"), math.sqrt(2), 1e-8)
end)

check.case("a variable that does not diffuse, in a standing pattern", function()
  local model = rps.pde{vars = {"u", "w"}, rhs = function(u)
    return {-0.8 * u.u - 2 * dx(u.u, 2) - dx(u.u, 4) - u.w, 5 * (u.u ^ 3 - u.w)}
  end}
  local rolls = model:wave{wavelength = 2 * pi}
  check.near("height", rolls.max.u, 0.516128942)
  check.equal("stable", rolls.stable, true)
end)

check.case("waves from rough guesses", function()
  local model = models.rps{}
  local function bump(z, lag) return 0.05 + 0.25 * (1 + math.cos(2 * pi * (z / 20 - lag))) end
  for _, way in ipairs{1, -1} do
    local wave = model:wave{wavelength = 20, guess = function(z) return {bump(z, 0), bump(z, way / 3), bump(z, -way / 3)} end}
    check.near("speed", wave.speed, 1.695050882, 1e-8)
  end
  local wave = model:wave{wavelength = 20}
  check.near("from a wave", model:wave{wavelength = 100, guess = wave}.speed, 1.988412629, 1e-8)
  check.refuses("uniform", function() model:wave{wavelength = 20, guess = function() return {1, 1, 1} end} end)
end)

check.case("a train of nerve pulses", function()
  local model = models.fitzhugh_nagumo{}
  check.refuses("no waves branch off", function() model:wave{wavelength = 200} end)
  local train = model:wave{wavelength = 300, speed_guess = 0.4, guess = function(z)
    return {u = (z > 100 and z < 150) and 1 or 0, w = z < 100 and 0.12 * math.exp((z - 100) / 30) or 0}
  end}
  local pulse = model:front{left = {}, right = {}, speed_guess = train.speed, guess = function(z)
    return math.abs(z) < 140 and train:eval(z + 130) or {}
  end}
  check.near("the pulse is the limit of long trains", train:move_to{wavelength = 1500}.speed, pulse.speed, 1e-7)
  check.near("its peak is at 0", pulse:eval(0).u, pulse.max.u, 1e-9)
end)

check.case("waves in other units", function()
  for _, X in ipairs{1e9, 1e-7} do
    for _, U in ipairs{1e9, 1e-7} do
      local model = rps.pde{vars = {"u", "v"}, rhs = function(u)
        local r2 = (u.u ^ 2 + u.v ^ 2) / U ^ 2
        return {X ^ 2 * dx(u.u, 2) + (1 - r2) * u.u - (2 - r2) * u.v, X ^ 2 * dx(u.v, 2) + (2 - r2) * u.u + (1 - r2) * u.v}
      end}
      local wave = model:wave{wavelength = X * 2 * pi / 0.3}
      check.ratio("speed", wave.speed, X * 1.09 / 0.3, 1e-8)
      check.ratio("height", wave.max.u, U * math.sqrt(0.91), 1e-8)
      check.ratio("Eckhaus", wave:continue{vary = "wavelength", range = {8 * X, 25 * X}}:first("eckhaus").wavelength, X * 2 * pi * math.sqrt(5), 1e-7)
    end
  end
end)

local function invaded(rate)
  return rps.pde{vars = {"u", "v", "s", "w"}, params = {g = 0.6, spin = 3}, rhs = function(u, p)
    local r2 = u.u ^ 2 + u.v ^ 2
    local growth = rate(r2, p) - u.s ^ 2 - u.w ^ 2
    return {dx(u.u, 2) + (1 - r2) * u.u - (2 - r2) * u.v, dx(u.v, 2) + (2 - r2) * u.u + (1 - r2) * u.v,
      dx(u.s, 2) + growth * u.s - p.spin * u.w, dx(u.w, 2) + growth * u.w + p.spin * u.s}
  end}
end

check.case("an instability away from the origin, and its curve", function()
  local wave = invaded(function(r2, p) return p.g * r2 - 0.5 end):wave{wavelength = 30}
  local branch = wave:continue{vary = "wavelength", range = {12, 30}, stability = true}
  check.points(branch:find("instability"), "wavenumber", {math.sqrt(1 / 6)}, 1e-7)
  check.points(branch:find("eckhaus"), "wavenumber", {math.sqrt(1 / 5)}, 1e-7)
  local curve = branch:first("instability"):track{vary = "g", range = {0.55, 0.62}}
  check.points(curve:where{g = 0.55}, "wavenumber", {math.sqrt(1 / 11)}, 1e-7)
end)

check.case("a contour of the growth rate turns a corner", function()
  local wave = invaded(function(r2, p) return p.g * r2 - 0.5 end):wave{wavelength = 20, params = {g = 0.4}}
  local point = wave:continue{vary = "wavelength", range = {10, 30}}:where{max_growth = 0.01}[1]
  local contour = point:track{vary = "g", range = {0.3, 0.9}}
  check.equal("ends", table.concat(contour.ends, " "), "range range")
  check.near("the sideband's part", contour[1].wavelength, point.wavelength, 1e-6)
  check.near("the other part", contour[#contour].params.g, 0.51 / (1 - (2 * pi / 30) ^ 2), 1e-7)
end)

check.case("a branch point of waves", function()
  local model = rps.pde{vars = {"u", "v", "s"}, params = {g = 0.2}, rhs = function(u, p)
    local r2 = u.u ^ 2 + u.v ^ 2
    return {dx(u.u, 2) + (1 - r2) * u.u - (2 - r2) * u.v, dx(u.v, 2) + (2 - r2) * u.u + (1 - r2) * u.v,
      dx(u.s, 2) + (p.g * r2 - 0.5 - u.s ^ 2) * u.s}
  end}
  local point = model:wave{wavelength = 2 * pi / 0.3}:continue{vary = "g", range = {0, 1}}:first("branch")
  check.near("place", point.params.g, 0.5 / 0.91, 1e-8)
  check.points(point:switch{}:where{g = 1}, "mean.s", {-math.sqrt(0.41), math.sqrt(0.41)}, 1e-8)
end)

check.case("the paper's curves run on to wavelength 160", function()
  local point = models.rps{}:wave{wavelength = 20}:continue{vary = "wavelength", range = {20, 40}}:first("eckhaus")
  local curve = point:track{vary = "zeta", range = {zeta = {0.1, 3}, wavelength = {12, 160}}}
  check.equal("ends", table.concat(curve.ends, " "), "range range")
  check.near("c1", curve[1].params.zeta, 0.444684, 1e-6)
end)

check.case("a parameter that breaks the symmetry", function()
  local model = rps.pde{vars = {"a", "b", "c"}, params = {d = 1}, positive = true, rhs = function(u, p)
    local function rate(x, y, z) return x * (1 - x - 5.2 * y + 0 * z) end
    return {rate(u.a, u.b, u.c) + p.d * dx(u.a, 2), rate(u.b, u.c, u.a) + dx(u.b, 2), rate(u.c, u.a, u.b) + dx(u.c, 2)}
  end}
  local moved = model:wave{wavelength = 20}:move_to{d = 1.3}
  check.near("as if solved afresh", moved.speed, model:wave{wavelength = 20, params = {d = 1.3}}.speed, 1e-8)
  assert(math.abs(moved.max.a - moved.max.b) > 1e-3)
end)

check.case("BD and Res are where the saddle's eigenvalues meet or balance", function()
  local frame = models.rps{sigma = 3.2}:comoving()
  local function exponents(zeta, speed)
    return frame:equilibrium{guess = {a = 1, b = 0, c = 0}, params = {zeta = zeta, speed = speed}}.eigenvalues
  end
  local meeting = 0
  for _, z in ipairs(exponents(0.81, 1.8)) do
    if math.abs(z.re + 0.9) + math.abs(z.im) < 1e-6 then meeting = meeting + 1 end
  end
  check.equal("a double eigenvalue on BD", meeting, 2)
  local zeta = 2.5
  local values = exponents(zeta, math.sqrt(1.6) + zeta / math.sqrt(1.6))
  local balanced = false
  for _, z in ipairs(values) do balanced = balanced or math.abs(z.re + values[1].re) < 1e-9 end
  assert(balanced, "no eigenvalue mirrors the contracting one on Res")
end)

check.case("both limits of stable Kuramoto-Sivashinsky cells", function()
  for _, start in ipairs{7, 7.8} do
    local branch = models.kuramoto_sivashinsky{}:wave{wavelength = start}:continue{vary = "wavelength", range = {6.5, 9}, stability = true}
    check.points(branch:find("instability"), "wavenumber", {0.77, 0.84}, 0.005) -- Frisch, She and Thual, as above
    check.near("the upper one", branch:find("instability")[2].wavelength, 8.1993, 1e-4) -- where Re λ(0.002) changes sign
  end
end)

check.case("a pole of the phase diffusion at a drift bifurcation is no Eckhaus point", function()
  local model = rps.pde{vars = {"u", "v"}, near = {u = 1, v = 1}, rhs = function(u)
    return {0.1 - u.u + u.u ^ 2 * u.v + dx(u.u, 2), 0.9 - u.u ^ 2 * u.v + 20 * dx(u.v, 2)}
  end}
  check.labels(model:wave{wavelength = 11}:continue{vary = "wavelength", range = {4, 40}}, "hopf eckhaus eckhaus branch fold branch")
end)

check.case("an Eckhaus point beside a fold is found, and none among distant pulses", function()
  local barkley = rps.pde{vars = {"u", "v"}, rhs = function(u)
    return {dx(u.u, 2) + 50 * u.u * (1 - u.u) * (u.u - (u.v + 0.02) / 0.75), u.u - u.v}
  end}
  local run = barkley:simulate{size = 30, grid = 512, dt = 0.002, t_end = 30, initial = function(x)
    return {u = x > 3 and x < 6 and 1 or 0, v = x <= 3 and 0.7 or 0}
  end}
  for _, tol in ipairs{3e-5, 1e-5, 1e-8, 1e-11} do
    local branch = barkley:wave{wavelength = 30, guess = run, tol = tol}:continue{vary = "wavelength", range = {2.5, 600}}
    check.labels(branch, "eckhaus fold eckhaus eckhaus")
  end
end)

check.case("an instability just before an Eckhaus point", function()
  local wave = models.klausmeier{}:wave{wavelength = 20}:move_to{A = 2.189}:move_to{wavelength = 75}
  local point = wave:continue{vary = "wavelength", range = {74, 77.5}, stability = true}:first("instability")
  check.equal("stable before it", point:move_to{wavelength = point.wavelength - 0.01}.stable, true)
  local beyond = point:move_to{wavelength = point.wavelength + 0.01}
  check.equal("unstable beyond it, but not to long waves", not beyond.stable and beyond.phase_diffusion > 0, true)
end)

check.case("a snake has a fold beside each rung", function()
  local model = models.swift_hohenberg{r = -0.3, b = 1.8}
  local run = model:simulate{size = 100, t_end = 200,
    initial = function(x) return {(1.6 * math.cos(x - 50) + 0.3) / math.cosh(0.15 * (x - 50))} end}
  local snake = model:wave{wavelength = 100, guess = run}:continue{vary = "r", range = {-0.5, -0.255}, max_steps = 100}
  local folds, rungs = snake:find("fold"), snake:find("branch")
  check.equal("turns", #folds >= 6, true)
  local pairs_passed = math.min(#folds, #rungs) -- `max_steps` may fall between the two of the last pair
  check.equal("points without a partner", #folds + #rungs - 2 * pairs_passed <= 1, true)
  for i = 1, pairs_passed do check.near("a pair", folds[i].params.r, rungs[i].params.r, 1e-4) end
end)

check.done()
