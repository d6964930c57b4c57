--- Rewrites a model at random in ways that change no answer: other origins, units, signs, names and
--- order of its variables and parameters, other units of time and length, a mirror, and a driven variable.
---
--- A plain model is {kind, n, p, rhs(u, p, dx, x), …}, with lists for u and p, in which all is of size 1.
local trials = require "lib.trials"
local uniform, chance, sign = trials.uniform, trials.chance, trials.sign

local names = {"u", "v", "w", "q", "period", "speed", "norm", "lyapunov", "wavenumber", "max_growth", "alpha"}

local function shuffled(list)
  local copy = {unpack(list)}
  for i = #copy, 2, -1 do
    local j = math.random(i)
    copy[i], copy[j] = copy[j], copy[i]
  end
  return copy
end

local function unit(decades) return chance(0.3) and 1 or 10 ^ uniform(-decades, decades) end

--- The new origin is often at one of the values that matter, or a hair beside it, or far away.
local function origin(landmarks)
  local choice, landmark = math.random(), trials.pick(landmarks)
  if choice < 0.25 then return 0 end
  if choice < 0.55 then return landmark end
  if choice < 0.7 then return landmark + sign() * 10 ^ uniform(-15, -2) end
  if choice < 0.9 then return uniform(-3, 3) end
  return sign() * 10 ^ uniform(1, 3)
end

--- A quantity whose plain value is origin + value / unit.
local function quantity(name, landmarks)
  local q = {name = name, origin = origin(landmarks), unit = sign() * unit(6)}
  function q.plain(value) return q.origin + value / q.unit end
  function q.own(value) return (value - q.origin) * q.unit end
  return q
end

local function identity(name)
  local function same(value) return value end
  return {name = name, origin = 0, unit = 1, plain = same, own = same}
end

local function choose_quantities(d, plain, bare)
  local pool = shuffled(names)
  for i = 1, plain.n do
    local landmarks = {}
    for j, state in ipairs(plain.states) do landmarks[j] = state[i] end
    d.u[i] = bare and identity("u" .. i) or quantity(table.remove(pool), landmarks)
  end
  for i, landmarks in ipairs(plain.p) do
    d.p[i] = bare and identity("p" .. i) or quantity(table.remove(pool), landmarks)
  end
  if not bare and chance(0.3) then
    d.driven = {quantity = quantity(table.remove(pool), {0, 1}), by = math.random(plain.n), rate = uniform(0.5, 4)}
  end
end

local function plain_values(quantities, values)
  local list = {}
  for i, q in ipairs(quantities) do list[i] = q.plain(values[q.name]) end
  return list
end

local function equations(d, plain)
  local function dx(f, order) return rps.dx(f, order) * d.length ^ (order or 1) end
  local clock = plain.kind == "bvp" and d.length or d.time
  return function(state, params, place)
    local u, rates = plain_values(d.u, state), {}
    local x = plain.kind ~= "pde" and (place - d.start) / clock or nil
    for i, rate in ipairs(plain.rhs(u, plain_values(d.p, params), dx, x)) do rates[d.u[i].name] = rate * d.u[i].unit / clock end
    if d.driven then
      local q = d.driven.quantity
      local w = q.plain(state[q.name])
      local spread = plain.kind == "pde" and dx(w, 2) or 0
      rates[q.name] = (d.driven.rate * (u[d.driven.by] - w) + spread) * q.unit / clock
    end
    return rates
  end
end

local function conditions(d, plain)
  local weight = unit(6)
  return function(left, right, params)
    if d.length < 0 then left, right = right, left end
    local residuals = plain.bc(plain_values(d.u, left), plain_values(d.u, right), plain_values(d.p, params))
    residuals[1] = weight * residuals[1]
    if d.driven then residuals[#residuals + 1] = d.driven.quantity.plain(left[d.driven.quantity.name]) end
    return residuals
  end
end

--- Gives the disguise, with the model and the means to go between the two. A bare one changes nothing.
return function(plain, bare)
  local d = {u = {}, p = {}, time = 1, length = 1, start = 0}
  choose_quantities(d, plain, bare)
  if not bare then d.time, d.length = unit(5), sign() * unit(5) end
  if not bare and plain.kind == "bvp" then d.start = d.length * origin{0.5, 1} end

  --- A plain state in the model's own terms.
  function d.state(values)
    local state = {}
    for i, q in ipairs(d.u) do state[q.name] = q.own(values[i]) end
    if d.driven then state[d.driven.quantity.name] = d.driven.quantity.own(values[d.driven.by]) end
    return state
  end
  function d.plain(state) return plain_values(d.u, state) end
  function d.param(solution, i) return d.p[i].plain(solution.params[d.p[i].name]) end
  function d.range(i, low, high)
    local a, b = d.p[i].own(low), d.p[i].own(high)
    return {math.min(a, b), math.max(a, b)}
  end
  --- The plain greatest value of a variable.
  function d.max(solution, i)
    local q = d.u[i]
    return q.plain((q.unit > 0 and solution.max or solution.min)[q.name])
  end

  local vars, params = {}, {}
  for i, q in ipairs(d.u) do vars[i] = q.name end
  vars[#vars + 1] = d.driven and d.driven.quantity.name
  for i, q in ipairs(d.p) do params[q.name] = q.own(plain.p[i][1]) end
  local definition = {vars = bare and vars or shuffled(vars), params = params, rhs = equations(d, plain)}
  if plain.kind == "bvp" then
    definition.interval = {math.min(d.start, d.start + d.length), math.max(d.start, d.start + d.length)}
    definition.bc = conditions(d, plain)
  else
    definition.near = d.state(plain.states[1])
  end
  d.model = rps[plain.kind](definition)
  if os.getenv("SHOW") and not bare then
    for _, q in ipairs{unpack(d.u)} do print("variable", q.name, q.origin, q.unit) end
    for _, q in ipairs(d.p) do print("parameter", q.name, q.origin, q.unit) end
    print(plain.name, table.concat(definition.vars, " "), d.time, d.length, d.driven and d.driven.quantity.origin)
    io.stdout:flush()
  end
  return d
end
