-- Every branch of a diagram, found by switching recursively
local modes = rps.ode{vars = {"x", "y"}, params = {mu = -1}, rhs = function(u, p)
  return {u.x * (p.mu - u.x ^ 2 - 1.5 * u.y ^ 2), u.y * (p.mu - 1 - u.y ^ 2 - 0.4 * u.x ^ 2)}
end}

local branches = {}

local function same(a, b)
  return math.abs(a.params.mu - b.params.mu) + math.abs(a.state.x - b.state.x) + math.abs(a.state.y - b.state.y) < 1e-6
end

--- Two branches cross at a branch point, so it is done with when two known branches hold it.
local function is_done(point)
  local count = 0
  for _, branch in ipairs(branches) do
    for _, other in ipairs(branch:find("branch")) do
      if same(point, other) then count = count + 1 end
    end
  end
  return count >= 2
end

local function explore(branch)
  table.insert(branches, branch)
  for _, point in ipairs(branch:find("branch")) do
    if not is_done(point) then explore(point:switch{}) end
  end
end

explore(modes:equilibrium{}:continue{vary = "mu", range = {-1, 4}, monitors = {mix = function(s) return s.state.x + 0.6 * s.state.y end}})

local diagram = {y = "mix", xlabel = "μ", ylabel = "x + 0.6 y", file = "explore.png"}
for i, branch in ipairs(branches) do
  diagram[i] = branch
  print(branch)
end
rps.plot(diagram)
