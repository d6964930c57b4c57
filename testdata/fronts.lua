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

check.case("a variable that is only driven does not set the speed", function()
  local function driven(a)
    return rps.pde{vars = {"u", "v"}, params = {D = 1}, rhs = function(u, p)
      return {rps.dx(u.u, 2) + u.u * (1 - u.u) * (1 + a * u.u), p.D * rps.dx(u.v, 2) + u.u - u.v}
    end}
  end
  local function speed(a, D) return driven(a):front{left = {u = 1, v = 1}, right = {u = 0, v = 0}, params = {D = D}}.speed end
  for _, D in ipairs{4, 10, 100} do check.near("pulled", speed(0, D), 2, 1e-9) end
  for _, D in ipairs{1, 8} do check.near("pushed", speed(2.5, D), math.sqrt(0.8) + math.sqrt(1.25), 1e-8) end
  check.near("cut off", check.warns("cut off", function() return speed(2.5, 100) end), math.sqrt(0.8) + math.sqrt(1.25), 1e-8)
end)

check.case("a variable with a longer tail that drives the invader does", function()
  local model = rps.pde{vars = {"u", "v"}, rhs = function(u)
    return {rps.dx(u.u, 2) + (u.u + u.v) * (1 - u.u), 10 * rps.dx(u.v, 2) + u.u ^ 2 - u.v}
  end}
  local rate = math.sqrt(2 / 9) -- where the two dispersion relations cross
  check.equal("faster", model:front{left = {u = 1, v = 1}, right = {u = 0, v = 0}}.speed > rate + 1 / rate - 1e-8, true)
end)

check.case("competitors: the same speed by every route", function()
  local model = rps.pde{vars = {"u", "v"}, params = {r = 1, d = 1}, positive = true, rhs = function(u, p)
    return {u.u * (1 - u.u - u.v / 2) + rps.dx(u.u, 2), p.r * u.v * (1 - u.v - 2 * u.u) + p.d * rps.dx(u.v, 2)}
  end}
  local function front(params) return model:front{left = {u = 1, v = 0}, right = {u = 0, v = 1}, params = params} end
  check.near("pulled", front{d = 5}.speed, math.sqrt(2), 1e-9)
  check.near("pushed", front{d = 10}.speed, front{d = 1}:move_to{d = 10}.speed, 1e-8)
end)

check.case("a coefficient of diffusion that is zero", function()
  local function competitors(diffusion)
    return rps.pde{vars = {"u", "v"}, params = {d = 0}, rhs = function(u, p)
      return {rps.dx(u.u, 2) + u.u * (1 - u.u - 2 * u.v), u.v * (1 - u.v - 3 * u.u) + diffusion(u, p)}
    end}
  end
  local model, ends = competitors(function(u, p) return p.d * rps.dx(u.v, 2) end), {left = {u = 1, v = 0}, right = {u = 0, v = 1}}
  local front = model:front(ends)
  check.near("speed", front.speed, competitors(function() return 0 end):front(ends).speed, 1e-10)
  check.refuses("removes a highest derivative", function() return front:continue{vary = "d"} end)
  ends.guess, ends.params = front, {d = 1e-5}
  check.near("beside it", model:front(ends).speed, front.speed, 1e-4)
  rps.save(scratch .. "/zero.npz", front)
  check.near("loaded", rps.load(scratch .. "/zero.npz"):eval(1).u, front:eval(1).u, 0)
end)

check.case("a shallow minimum of the speed, and equations beyond reach", function()
  local g = 0.083
  local extended = rps.pde{vars = {"u"}, rhs = function(u) return {rps.dx(u.u, 2) - g * rps.dx(u.u, 4) + u.u - u.u ^ 3} end}
  local rate = math.sqrt((1 - math.sqrt(1 - 12 * g)) / (6 * g))
  check.near("speed", extended:front{left = {u = 1}, right = {u = 0}}.speed, 1 / rate + rate - g * rate ^ 3, 1e-8)
  local telegraph = rps.pde{vars = {"u", "v"}, rhs = function(u) return {u.v, rps.dx(u.u, 2) - u.v + u.u * (1 - u.u) * (u.u - 0.25)} end}
  check.refuses("second order in time", function() return telegraph:front{left = {u = 1, v = 0}, right = {u = 0, v = 0}} end)
end)

check.case("localised states of Swift and Hohenberg's equation", function()
  local model = rps.pde{vars = {"u"}, params = {r = -0.3}, rhs = function(u, p)
    return {(p.r - 1) * u.u - 2 * rps.dx(u.u, 2) - rps.dx(u.u, 4) + 1.8 * u.u ^ 2 - u.u ^ 3}
  end}
  local frame = model:simulate{size = 200, t_end = 300, initial = function(x)
    return 1.5 * math.cos(x - 100) * math.exp(-((x - 100) / 8) ^ 2)
  end}.last
  check.near("as a pulse and as a wave", model:front{left = {u = 0}, right = {u = 0}, guess = frame}.max.u, model:wave{guess = frame}.max.u, 1e-8)
end)

check.done()
