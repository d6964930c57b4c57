-- Bratu's problem u'' + λ·exp(u) = 0, round its fold
local bratu = rps.bvp{
  vars = {"u", "v"}, params = {lambda = 0}, interval = {0, 1},
  rhs = function(u, p) return {u.v, -p.lambda * math.exp(u.u)} end,
  bc = function(left, right) return {left.u, right.u} end,
}
local branch = bratu:solve{}:continue{vary = "lambda", range = {lambda = {0, 4}, ["max.u"] = {0, 8}}}
local pair = branch:where{lambda = 2}
print(branch)
rps.panels{
  rps.plot{branch, {pair, marker = "circle"}, xlabel = "λ", ylabel = "max u"},
  rps.plot{{pair[1], label = "lower"}, {pair[2], label = "upper"}, y = "u", title = "λ = 2"},
  file = "bratu.png",
}
