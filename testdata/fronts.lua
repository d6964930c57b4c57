-- Fronts and pulses with exact speeds and profiles.
local check = require "lib.check"
local dx, models = rps.dx, rps.models

local function scalar(f, params)
  return rps.pde{vars = {"u"}, params = params, rhs = function(u, p) return {dx(u.u, 2) + f(u.u, p)} end}
end

check.case("the Nagumo profile, on the whole line", function()
  local front = models.nagumo{}:front{left = {u = 1}, right = {u = 0}}
  for _, z in ipairs{-1e3, -20, -3, 0, 1, 9, 25, 1e3} do
    check.near("profile", front:eval(z).u, 1 / (1 + math.exp(z / math.sqrt(2))), 1e-8)
  end
  check.equal("stable", front.stable, nil)
  check.equal("pushed", front.pushed, nil)
  check.near("mirrored", models.nagumo{}:front{left = {u = 0}, right = {u = 1}}.speed, -front.speed, 1e-9)
end)

check.case("from bistable through pushed to pulled", function()
  local branch = models.nagumo{}:front{left = {u = 1}, right = {u = 0}}:continue{vary = "a", range = {-2, 0.9}}
  check.equal("ends", table.concat(branch.ends, " "), "range range")
  check.points(branch:where{speed = 0}, "a", {0.5}, 1e-8)
  check.points(branch:where{a = -0.3}, "speed", {1.6 / math.sqrt(2)}, 1e-8)
  check.equal("pushed", branch:where{a = -0.3}[1].pushed, true)
  check.points(branch:find("pushed_pulled"), "a", {-0.5}, 1e-7)
  check.near("pulled", branch[1].speed, 2 * math.sqrt(2), 1e-9)
end)

check.case("from pulled to pushed, and the curve between them", function()
  local model = scalar(function(u, p) return p.r * u * (1 - u) + p.b * u ^ 2 * (1 - u) end, {r = 1, b = 0})
  for _, side in ipairs{1, -1} do
    local front = model:front{left = {u = (1 + side) / 2}, right = {u = (1 - side) / 2}}
    check.equal("pushed", front.pushed, false)
    local branch = front:continue{vary = "b", range = {0, 8}}
    check.points(branch:find("pushed_pulled"), "b", {2}, 1e-6)
    check.near("speed", branch[#branch].speed, 2.5 * side, 1e-8)
    check.points(branch:first("pushed_pulled"):track{vary = "r", range = {0.5, 2}}:where{r = 1.5}, "b", {3}, 1e-6)
  end
end)

check.case("selection near the transition, and far from it", function()
  for _, b in ipairs{-0.5, 1.9, 1.999, 2.001, 2.1, 3, 50, 1000} do
    local front = scalar(function(u) return u * (1 - u) * (1 + b * u) end):front{left = {u = 1}, right = {u = 0}}
    check.equal("pushed at " .. b, front.pushed, b > 2)
    check.near("speed", front.speed, b > 2 and math.sqrt(b / 2) + math.sqrt(2 / b) or 2, 1e-8)
  end
end)

check.case("an invaded state that is not zero", function()
  for _, b in ipairs{1, 8} do
    local front = scalar(function(u) return (u - 3) * (4 - u) * (1 + b * (u - 3)) end):front{left = {u = 4}, right = {u = 3}}
    check.near("speed", front.speed, b > 2 and 2.5 or 2, 1e-7)
  end
end)

check.case("a faster front", function()
  local speed, model = 5 / math.sqrt(6), models.fisher_kpp{}
  local front = model:front{left = {u = 1}, right = {u = 0}, speed = speed}
  for _, z in ipairs{-7, 0, 4} do -- Ablowitz and Zeppetella, Bull. Math. Biol. 41 (1979) 835
    check.near("profile", front:eval(z).u, (1 + (math.sqrt(2) - 1) * math.exp(z / math.sqrt(6))) ^ -2, 1e-8)
  end
  check.near("much faster", model:front{left = {u = 1}, right = {u = 0}, speed = 20}:eval(20).u, 1 / (1 + math.exp(1)), 1e-2)
  check.refuses("only faster", function() model:front{left = {u = 1}, right = {u = 0}, speed = 1} end)
end)

check.case("fronts in other units, and with advection", function()
  for _, d in ipairs{1e-7, 1e9} do
    check.ratio("speed", models.fisher_kpp{d = d, r = 1e-4}:front{left = {u = 1}, right = {u = 0}}.speed, 2e-2 * math.sqrt(d), 1e-8)
  end
  local burgers = scalar(function(u, p) return u * (1 - u) - p.k * u * dx(u) end, {k = 1})
  check.near("pulled", burgers:front{left = {u = 1}, right = {u = 0}}.speed, 2, 1e-8)
  check.near("pushed", burgers:front{left = {u = 1}, right = {u = 0}, params = {k = 4}}.speed, 2.5, 1e-8)
end)

check.case("a standing pulse", function()
  local model = scalar(function(u, p) return u ^ 3 - p.m * u end, {m = 1})
  local pulse = model:front{left = {u = 0}, right = {u = 0}, guess = function(z) return {1.5 * math.exp(-z ^ 2 / 3)} end}
  check.equal("speed", pulse.speed, 0)
  check.near("profile", pulse:eval(1.5).u, math.sqrt(2) / math.cosh(1.5), 1e-8)
  local branch = pulse:continue{vary = "m", range = {0.01, 25}}
  check.points({branch[1], branch[#branch]}, "max.u", {math.sqrt(0.02), math.sqrt(50)}, 1e-8)
end)

check.case("a fourth-order front with oscillating tails", function()
  local model = rps.pde{vars = {"u"}, params = {tilt = 0}, rhs = function(u, p)
    return {dx(u.u, 2) - dx(u.u, 4) + (1 - u.u ^ 2) * (u.u + p.tilt)}
  end}
  local kink = model:front{left = {u = 1}, right = {u = -1}}
  check.equal("speed", kink.speed, 0)
  assert(kink.max.u > 1.001)
  check.near("odd in the tilt", kink:move_to{tilt = 0.2}.speed, -kink:move_to{tilt = -0.2}.speed, 1e-8)
end)

check.case("predators invade prey", function()
  local model = rps.pde{vars = {"n", "p"}, params = {m = 0.6}, positive = true, rhs = function(u, p)
    return {u.n * (1 - u.n - u.p) + 3 * dx(u.n, 2), u.p * (u.n - p.m) + dx(u.p, 2)}
  end}
  local front = model:front{left = {n = 0.6, p = 0.4}, right = {n = 1, p = 0}}
  check.near("speed", front.speed, 2 * math.sqrt(0.4), 1e-8)
  local moved = front:move_to{m = 0.2}
  check.near("moved", moved.speed, 2 * math.sqrt(0.8), 1e-8)
  check.near("its wake", moved.left.p, 0.8, 1e-9)
end)

check.case("ends that are wrong are named", function()
  local model = models.nagumo{}
  check.refuses("`left`, u = 0.7, is not a uniform state", function() model:front{left = {u = 0.7}, right = {u = 0}} end)
  check.refuses("needs a `guess`", function() model:front{left = {u = 0}, right = {u = 0}} end)
  check.refuses("cannot be set", function() model:front{left = {u = 1}, right = {u = 0}, speed = 3} end)
  local terraced = scalar(function(u) return -u * (u - 0.8) * (u - 1) * (u - 1.1) * (u - 2) end)
  check.near("lower step", terraced:front{left = {u = 2}, right = {u = 1}}.right.u, 1)
  local split = scalar(function(u) return -u * (u - 0.1) * (u - 1) * (u - 1.9) * (u - 2) end)
  check.refuses("no front was found that joins", function() split:front{left = {u = 2}, right = {u = 0}} end)
end)

check.done()
