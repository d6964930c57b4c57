-- A change of origin, unit, sign, name or order, a mirror and a driven variable change no answer.
local check = require "lib.check"
local trials = require "lib.trials"
local disguise = require "lib.disguise"
local models = require "lib.plain_models"

--- Adds the plain values of the parameter at the special points, by label.
local function add_points(answers, d, branch, prefix)
  for _, label in ipairs{"fold", "branch", "hopf", "period_doubling", "torus", "eckhaus"} do
    local values = {}
    for i, point in ipairs(branch:find(label)) do values[i] = d.param(point, 1) end
    table.sort(values)
    answers[prefix .. label .. " count"] = #values
    for i, value in ipairs(values) do answers[prefix .. label .. " " .. i] = value end
  end
end

local function follow(d, plain, start, more)
  local range = d.range(1, plain.range[1], plain.range[2])
  for name, bounds in pairs(more or {}) do range[name] = bounds end
  return trials.whole(start:continue{vary = d.p[1].name, range = range})
end

local function first(branch, label)
  trials.equal("there is a " .. label .. " point", #branch:find(label) > 0, true)
  return branch:first(label)
end

local function at(d, branch, value)
  local points = branch:where{[d.p[1].name] = d.p[1].own(value)}
  trials.equal("there is a point at " .. value, #points > 0, true)
  return points[1]
end

--- The answers of a disguised model are those of the plain one, to the tolerance times the largest offset.
local function invariant(name, rounds, family, answers_of)
  local known = {}
  for _, plain in ipairs(check.selected(name) and family or {}) do known[plain] = answers_of(disguise(plain, true), plain) end
  trials.run(name, rounds, function()
    local plain = trials.pick(family)
    local d = disguise(plain)
    local answers, offset = answers_of(d, plain), 10
    for _, q in ipairs{d.p[1], unpack(d.u)} do offset = math.max(offset, math.abs(q.origin) / 10) end
    for what, want in pairs(known[plain]) do
      trials.near(plain.name .. ", " .. what, answers[what], want, 1e-7 * offset * math.max(1, math.abs(want)))
    end
  end)
end

invariant("equilibria", 100, models.equilibria, function(d, plain)
  local answers, start = {}, d.model:equilibrium{}
  answers.state = d.plain(start.state)[1]
  local branch = follow(d, plain, start)
  add_points(answers, d, branch, "")
  if plain.switch then add_points(answers, d, trials.whole(first(branch, "branch"):switch{}), "switched ") end
  return answers
end)

invariant("orbits", 40, models.orbits, function(d, plain)
  local hopf = first(follow(d, plain, d.model:equilibrium{}), "hopf")
  local cycles = trials.whole(hopf:switch{})
  local orbit = at(d, cycles, plain.at)
  local answers = {period = orbit.period / d.time, max = d.max(orbit, 1), stable = orbit.stable and 1 or 0,
    born = hopf.period / d.time, supercritical = hopf.supercritical and 1 or 0}
  add_points(answers, d, cycles, "")
  return answers
end)

invariant("boundary value problems", 40, models.boundary_values, function(d, plain)
  local start = d.model:solve{guess = d.state(plain.states[1]), free = plain.free and d.p[plain.free].name}
  local q, answers, bounds = d.u[1], {}, {}
  if plain.top then
    local ends = {q.own(-1), q.own(plain.top)}
    table.sort(ends)
    bounds[(q.unit > 0 and "max." or "min.") .. q.name] = ends
  end
  local branch = follow(d, plain, start, bounds)
  add_points(answers, d, branch, "")
  if plain.switch then branch = trials.whole(first(branch, "branch"):switch{}) end
  if not plain.top then
    local last = at(d, branch, plain.range[2])
    answers.middle = math.abs(d.plain(last:eval(d.start + d.length / 2))[1])
    answers.free = plain.free and d.param(last, plain.free)
  end
  return answers
end)

invariant("waves", 25, models.waves, function(d, plain)
  local wave = d.model:wave{wavelength = plain.wavelength * math.abs(d.length)}
  local answers = {speed = math.abs(wave.speed * d.time / d.length), max = d.max(wave, 1)}
  answers.diffusion = wave.phase_diffusion and wave.phase_diffusion * d.time / d.length ^ 2
  local branch = follow(d, plain, wave)
  add_points(answers, d, branch, "")
  answers.last = d.max(at(d, branch, plain.range[2]), 1)
  return answers
end)

invariant("fronts", 25, models.fronts, function(d, plain)
  local left, right = d.state(plain.states[1]), d.state(plain.states[2])
  if d.length < 0 then left, right = right, left end
  local front = d.model:front{left = left, right = right}
  local moved = front:move_to{[d.p[1].name] = d.p[1].own(plain.to)}
  return {speed = front.speed * d.time / d.length, moved = moved.speed * d.time / d.length, pushed = front.pushed and 1 or 0}
end)

check.done()
