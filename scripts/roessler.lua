-- The Rössler system's cascade of period doublings, and Feigenbaum's ratio
local roessler = rps.ode{vars = {"x", "y", "z"}, params = {c = 2.5}, rhs = function(u, p)
  return {-u.y - u.z, u.x + 0.2 * u.y, 0.2 + u.z * (u.x - p.c)}
end}

local orbit = roessler:orbit{guess = roessler:simulate{initial = {x = 1, y = -4}, t_end = 300}}
local branch = orbit:continue{vary = "c", range = {2.5, 4.3}}
local diagram, c = {y = "max.x", ylabel = "max x"}, {}
for n = 1, 5 do
  local point = branch:first("period_doubling")
  c[n], orbit = point.params.c, point
  local ratio = n > 2 and ("  ratio %.4f"):format((c[n - 1] - c[n - 2]) / (c[n] - c[n - 1])) or ""
  print(("%2d turns double at c = %.8f%s"):format(2 ^ (n - 1), c[n], ratio))
  diagram[n] = {branch, label = n == 1 and "1 turn" or 2 ^ (n - 1) .. " turns", marker = n <= 3}
  branch = n < 5 and point:switch{}
end

rps.panels{rps.plot(diagram), rps.plot{orbit, x = "x", y = "y", title = "16 turns"}, file = "roessler.png"}
