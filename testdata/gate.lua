-- What is no solution never reaches a user, and no term hides between the solvers' points.
local check = require "lib.check"
local systems = require "lib.systems"
local dx = rps.dx

check.case("a biofilm that fills a thousandth of the interval takes up substrate", function()
  local length, film = 3e-4, 3e-7
  local model = rps.bvp{vars = {"c", "g"}, interval = {0, length},
    rhs = function(s, _, x) return {s.g, rps.ifelse(x - (length - film), 1.41e8, 0) * s.c / (s.c + 5.8e-4)} end,
    bc = function(left, right) return {left.c - 1, right.g} end}
  check.near("flux", model:solve{}:eval(0).g, -1.41e8 * film / (1 + 5.8e-4), 1e-4)
end)

check.case("a narrow source has its mass wherever it lies", function()
  local model = rps.bvp{vars = {"u"}, params = {at = 0.5, width = 0.005}, bc = function(left) return {left.u} end,
    rhs = function(_, p, x)
      local z = (x - p.at) / p.width
      return {(rps.ifelse(0.5 - math.abs(z), 1, 0) + math.exp(-math.pi * z ^ 2)) / p.width}
    end}
  for i = 5, 95 do
    local params = {at = i / 100, width = 0.005 / 10 ^ (i % 4)}
    check.near("mass", model:solve{params = params}:eval(1).u, 2, 1e-8)
  end
end)

check.case("a source that is narrow in a variable has its mass too", function()
  local function peak(z) return 1e4 * math.exp(-math.pi * (1e4 * z) ^ 2) end
  for _, share in ipairs{0, 0.5} do
    local carried = rps.bvp{vars = {"u", "w"}, bc = function(left) return {left.u, left.w} end,
      rhs = function(u, _, x) return {1, peak(share * x + (1 - share) * u.u - 0.777)} end}
    check.near("mass", carried:solve{}:eval(1).w, 1, 1e-8)
  end
  local model = rps.ode{vars = {"x", "y", "w"}, rhs = function(u)
    local rate = 1 - u.x ^ 2 - u.y ^ 2
    return {rate * u.x - u.y, rate * u.y + u.x, peak(u.x - 0.3) - u.w}
  end}
  check.near("mean", model:orbit{guess = systems.circle(1), period = 6.3}.mean.w, 1 / (math.pi * math.sqrt(0.91)), 1e-8)
end)

check.case("the place of a jump can be varied, and solved for", function()
  local function flux(width)
    local uptake = math.sqrt(10) * math.tanh(math.sqrt(10) * width)
    return -uptake / (1 + (1 - width) * uptake)
  end
  local function film(bc)
    return rps.bvp{vars = {"c", "g"}, params = {width = 0.3}, bc = bc,
      rhs = function(s, p, x) return {s.g, rps.ifelse(x - 1 + p.width, 10, 0) * s.c} end}
  end
  local start = film(function(left, right) return {left.c - 1, right.g} end):solve{}
  for _, point in ipairs(start:continue{vary = "width", range = {0.25, 0.4}}) do
    check.near("flux", point:eval(0).g, flux(point.params.width), 1e-8)
  end
  local inverse = film(function(left, right) return {left.c - 1, right.g, left.g - flux(0.8)} end)
  check.near("width", inverse:solve{free = "width", guess = {c = 1}}.params.width, 0.8, 1e-8)
end)

check.case("a narrow term counts where it multiplies a variable that is 0", function()
  local function peak(x, width) return math.exp(-math.pi * (x / width) ^ 2) / width end
  for _, width in ipairs{0.03, 1e-4} do
    local kicked = rps.ode{vars = {"x"}, rhs = function(u, _, t) return {(peak(math.sin((t - 1) / 2), width) / 2 - 0.1) * u.x} end}
    local mass = 1 + width ^ 2 / (4 * math.pi) + 9 * width ^ 4 / (32 * math.pi ^ 2) -- ∫ peak(s)/√(1 − s²) ds
    local orbit = kicked:orbit{guess = function() return 0 end, period = 2 * math.pi}
    check.near("exponent", orbit.exponents[1].re, mass - 0.2 * math.pi, 1e-8)
  end
  -- With a well of strength g at the centre, the lowest mode has k·cot(k/2) = g/2.
  local well = rps.bvp{vars = {"u", "v"}, params = {lambda = 0}, bc = function(left, right) return {left.u, right.u} end,
    rhs = function(u, p, x) return {u.v, u.u ^ 3 - (p.lambda + 4 / math.tan(1) * peak(x - 0.5, 1e-7)) * u.u} end}
  check.points(well:solve{}:continue{vary = "lambda", range = {0, 12}}:find("branch"), "lambda", {4}, 1e-6)
  local weighted = rps.bvp{vars = {"u"}, rhs = function() return {1} end, bc = function() return {} end,
    integrals = function(u, _, x) return {peak(x - 0.37, 1e-5) * u.u - 1} end}
  check.near("a narrow weight", weighted:solve{}:eval(0.37).u, 1, 1e-8)
end)

check.case("a train of short kicks sets the period, and is felt", function()
  local width = 1e-4
  local model = rps.ode{vars = {"x"}, rhs = function(u, _, t)
    return {rps.ifelse(math.cos(t - 1) - math.cos(width / 2), 1 / width, 0) - u.x}
  end}
  local orbit = model:orbit{guess = function() return 0 end, period = 6}
  check.near("period", orbit.period, 2 * math.pi, 1e-9)
  check.near("mean", orbit.mean.x, 1 / (2 * math.pi), 1e-7)
end)

check.case("a wave of a positive density is not negative", function()
  local model = rps.pde{vars = {"P", "W", "O"}, params = {R = 1.5}, positive = true, near = {P = 5, W = 5, O = 10},
    rhs = function(u, p)
      local uptake, soak = 0.05 * u.W / (u.W + 5) * u.P, 0.2 * u.O * (u.P + 1) / (u.P + 5)
      return {10 * uptake - 0.25 * u.P + 0.1 * dx(u.P, 2), soak - uptake - 0.2 * u.W + 0.1 * dx(u.W, 2),
        p.R - soak + 100 * dx(u.O, 2)}
    end}
  check.refuses("positive", function() model:wave{wavelength = 60} end)
end)

check.case("a branch ends where a positive variable reaches zero", function()
  local model = rps.ode{vars = {"x"}, params = {a = 1}, positive = true, rhs = function(u, p) return {p.a - u.x} end}
  local start = model:equilibrium{}
  local branch = start:continue{vary = "a", range = {-1, 2}}
  check.equal("ends", table.concat(branch.ends, " "), "positive range")
  check.near("its place", branch[1].params.a, 0, 1e-9)
  check.refuses("turns negative", function() start:move_to{a = -1} end)
end)

check.case("no front of a density is slower than the selected one", function()
  local cubic = rps.pde{vars = {"u"}, positive = true, rhs = function(u) return {u.u * (1 - u.u) * (1 + 8 * u.u) + dx(u.u, 2)} end}
  for model, least in pairs{[rps.models.fisher_kpp{}] = 2, [cubic] = 2.5} do
    local fast = model:front{left = {u = 1}, right = {u = 0}, speed = 5}
    check.refuses("turns negative", function() fast:move_to{speed = least - 0.2} end)
    local branch = fast:continue{vary = "speed", range = {1, 5}}
    check.equal("end", branch.ends[1], "positive")
    check.near("least speed", branch[1].speed, least, 1e-5)
  end
end)

check.case("two fronts that move apart are not one", function()
  for d, reason in pairs{[2] = "terrace", [1.5] = "no front was found"} do
    local model = rps.pde{vars = {"u", "v"}, rhs = function(u)
      return {u.u * (1 - u.u - u.v / 2) + dx(u.u, 2), u.v * (1 - u.v - u.u / 2) + d * dx(u.v, 2)}
    end}
    check.refuses(reason, function() model:front{left = {u = 2 / 3, v = 2 / 3}, right = {u = 0, v = 0}} end)
  end
end)

check.case("a variable that the front produces is not left out", function()
  local model = rps.pde{vars = {"u", "w"}, positive = true, rhs = function(u)
    return {u.u * (1 - u.u) * (u.u - 0.25) + dx(u.u, 2), u.u * (1 - u.u) - u.w + dx(u.w, 2)}
  end}
  local front = model:front{left = {u = 1, w = 0}, right = {u = 0, w = 0}}
  check.near("speed", front.speed, math.sqrt(2) / 4, 1e-8)
  check.equal("it is made", front.max.w > 0.1, true)
end)

check.case("an orbit has its least period, of however many turns the guess is", function()
  local model = systems.radial(function(square) return 1 - square end)
  for _, turns in ipairs{13, 17} do
    check.near("period", model:orbit{guess = systems.circle(1), period = turns * 2 * math.pi}.period, 2 * math.pi, 1e-8)
  end
end)

check.done()
