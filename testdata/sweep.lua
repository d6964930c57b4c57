-- Sweeps: their rows, what their cases see, and their stores.
local check = require "lib.check"

local stores = 0
local function new_store()
  stores = stores + 1
  return (scratch or ".") .. "/store-" .. stores
end

local function column(rows, name)
  local cells = {}
  for i, row in ipairs(rows) do cells[i] = tostring(row[name]) end
  return table.concat(cells, " ")
end

local function one(run) return rps.sweep{over = {n = {1}}, run = run}[1] end

local function failing(options) return check.warns("cases failed", function() return rps.sweep(options) end) end

local function fails(words, run, store)
  local message = failing{over = {n = {1}}, run = run, store = store}[1].error
  check.equal(message, message:find(words, 1, true) ~= nil, true)
end

--- A function that notes a case in a file, and one that takes the notes.
local function new_log()
  local path = new_store() .. ".log"
  return function(n)
    local file = assert(io.open(path, "a"))
    file:write(n) -- and leaves it open
  end, function()
    local file = io.open(path)
    if not file then return "" end
    local text = file:read("*a")
    file:close()
    os.remove(path)
    return text
  end
end

local function parabola()
  return rps.ode{vars = {"x"}, params = {p = 4}, near = {x = 1}, rhs = function(u, p) return {p.p - u.x ^ 2} end}
end

check.case("rows are in order, with the case and the results", function()
  local rows = rps.sweep{over = {b = {"x", "y"}, a = {3, 1, 2}, c = {false}}, run = function(case) return {text = case.a .. case.b} end}
  check.equal("order", column(rows, "text"), "3x 3y 1x 1y 2x 2y")
  check.equal("case", rows[4].a .. rows[4].b .. tostring(rows[4].c), "1yfalse")
  check.equal("no values, no rows", #rps.sweep{over = {a = {}}, run = print}, 0)
  check.equal("no result", one(function() end).n, 1)
  check.equal("the case itself", one(function(case) case.square = 1 return case end).square, 1)
end)

check.case("a failure stops no other case", function()
  local rows = failing{over = {n = {1, 2, 3, 4}}, run = function(case)
    if case.n == 1 then error("too small", 0) elseif case.n == 3 then return nil, "odd" end
    return {ok = true}
  end}
  check.equal("errors", column(rows, "error"), "too small nil odd nil")
  check.equal("results", column(rows, "ok"), "nil true nil true")
  fails("os.exit", function() os.exit(0) end)
  fails("must return a table", function() return 1 end)
  fails("field `error`", function() return {error = 1e-9} end)
  fails("where the case has 1", function() return {n = 2} end)
  fails("stack overflow", function() local function f() return 1 + f() end f() end)
end)

check.case("wrong options", function()
  for words, options in pairs{
    ["`over` is needed"] = {run = print}, ["`over` is empty"] = {over = {}, run = print}, ["needs a name"] = {over = {1, 2}, run = print},
    ["`over.a` must be a list"] = {over = {a = 1}, run = print}, ["holes"] = {over = {a = {1, nil, 3}}, run = print},
    ["the name `error`"] = {over = {error = {1}}, run = print}, ["`run` is needed"] = {over = {a = {1}}},
    ["`workers` must be"] = {over = {a = {1}}, run = print, workers = 0}, ["`store` must be"] = {over = {a = {1}}, run = print, store = ""},
    ["the limit is"] = {over = {a = rps.linspace(0, 1, 2000), b = rps.linspace(0, 1, 2000)}, run = print},
    ["needs a `store`"] = {over = {a = {1}}, run = print, slurm = {}}, ["partition"] = {over = {a = {1}}, run = print, slurm = {partiton = "a"}},
    ["whole number of minutes"] = {over = {a = {1}}, run = print, slurm = {time = 0.5}},
    ["--array cannot"] = {over = {a = {1}}, run = print, slurm = {options = {"--array=1"}}},
  } do
    check.refuses(words, function() rps.sweep(options) end)
  end
end)

check.case("each case starts from the variables as they were", function()
  local count, seen = 0, {list = {1, 2}}
  local function step() count = count + 1 end
  seen.self = seen
  _G.offset = 10
  rawset(string, "twice", function(text) return text .. text end)
  local function run(case)
    step()
    local before = table.concat({count, #seen.self.list, tostring(seen.mark), tostring(rawget(math, "mark")), _G.offset, ("a"):twice()}, ",")
    seen.mark, seen.list[3], _G.offset = case.n, 3, case.n
    rawset(math, "mark", true)
    setmetatable(seen, {__index = error})
    return {before = before}
  end
  for workers = 1, 3 do
    check.equal("seen", column(rps.sweep{over = {n = {1, 2, 3}}, workers = workers, run = run}, "before"), ("1,2,nil,nil,10,aa "):rep(3):sub(1, -2))
  end
  check.equal("the script's own", count + #seen.list + _G.offset, 12)
  _G.offset = nil
  rawset(string, "twice", nil)
end)

check.case("metatables, environments, modules and the order of keys are kept", function()
  local object, sandboxed = setmetatable({z = 1, [0] = 2, a = 3}, {__call = function(self) return self.a end}), loadstring("return hidden")
  setfenv(sandboxed, {hidden = 7})
  require("lib.systems").mark = 5
  local function keys()
    local list = {}
    for key in pairs(object) do list[#list + 1] = key end
    return table.concat(list)
  end
  local row = one(function() return {sum = object() + sandboxed() + require("lib.systems").mark, keys = keys()} end)
  check.equal("sum", row.sum, 15)
  check.equal("keys", row.keys, keys())
end)

check.case("a module that a case loads sees the script's globals and path", function()
  local path, folder = package.path, new_store()
  local file = assert(io.open(folder .. "late.lua", "w"))
  file:write("return {value = late_input, uses = 0}")
  file:close()
  package.path, _G.late_input = folder .. "?.lua", 4
  local rows = rps.sweep{over = {name = {"late", "late"}}, workers = 1, run = function(case)
    local module = require(case.name)
    module.uses = module.uses + 1
    return {sum = module.value + module.uses}
  end}
  package.path, _G.late_input = path, nil
  check.equal("loaded afresh", column(rows, "sum"), "5 5")
end)

check.case("random numbers belong to the case and the script's seed", function()
  local function draw(values, workers)
    return rps.sweep{over = {n = values}, workers = workers, run = function() return {x = math.random()} end}
  end
  math.randomseed(7)
  local rows = draw({1, 2, 3, 3}, 1)
  check.equal("workers", column(draw({1, 2, 3, 3}, 3), "x"), column(rows, "x"))
  check.equal("other cases", draw({2}, 1)[1].x, rows[2].x)
  check.equal("cases differ, repeats too", rows[1].x ~= rows[2].x and rows[3].x ~= rows[4].x, true)
  math.randomseed(8)
  check.equal("another seed", draw({1}, 1)[1].x ~= rows[1].x, true)
end)

check.case("what cannot be shared is named", function()
  local settings, thread, generator, words = {files = {io.tmpfile()}}, coroutine.create(function() end), coroutine.wrap(function() end), ("a"):gmatch(".")
  local function helper() return settings end
  check.refuses("`run` → the local helper → the local settings.files[1] is an open file", function() one(function() helper() end) end)
  check.refuses("the local thread is a coroutine", function() one(function() return {thread} end) end)
  check.refuses("the local generator is an iterator, a wrapped coroutine", function() one(function() generator() end) end)
  check.refuses("the local words is an iterator", function() one(function() words() end) end)
  check.refuses("over.a[1] is a coroutine", function() rps.sweep{over = {a = {thread}}, run = print} end)
  _G.log = settings.files[1]
  check.refuses("the global log is an open file", function() one(loadstring("log:write('x')")) end)
  check.equal("unless it is not used", one(function() return {x = _G.math.pi} end).x, math.pi)
  fails("log is an open file", function() _G["l" .. "og"]:write("x") end)
  _G.log = nil
end)

check.case("models, solutions and branches are shared, with their functions", function()
  local scale, model = 3, parabola()
  local branch = model:equilibrium{}:continue{vary = "p", range = {1, 9}, monitors = {scaled = function(s) return scale * s.state.x end}}
  local start, where = branch[1], branch.where
  local rows = rps.sweep{over = {p = rps.linspace(2, 8, 12)}, workers = 4, run = function(case)
    scale = case.p
    return {x = model:equilibrium{params = {p = case.p}}.state.x, scaled = where(branch, {p = case.p + 0.01})[1]:get("scaled"),
      further = start:continue{vary = "p", range = {1, 4}}:where{p = 4}[1].state.x, same = start.model == model}
  end}
  for _, row in ipairs(rows) do
    check.near("x", row.x, math.sqrt(row.p))
    check.near("the monitor runs in the case's state", row.scaled, row.p * math.sqrt(row.p + 0.01))
    check.near("continued", row.further, 2)
    check.equal("one model", row.same, true)
  end
  rows = rps.sweep{over = {point = branch}, run = function(case) return {x = case.point.state.x} end}
  check.equal("a branch as a list", rows[#rows].x, branch[#branch].state.x)
  check.equal("the row has the script's own value", rows[2].point, branch[2])
end)

check.case("a case that changes a model's upvalue changes only its own model", function()
  local shift = 0
  local model = rps.ode{vars = {"x"}, rhs = function(u) return {shift - u.x} end}
  local rows = rps.sweep{over = {n = {1, 2, 3}}, workers = 1, run = function(case)
    if case.n == 2 then shift = 5 end
    return {x = model:equilibrium{}.state.x}
  end}
  check.equal("equilibria", column(rows, "x"), "0 5 0")
end)

check.case("spectra, runs, frames and figures are shared", function()
  local pde = rps.models.fisher_kpp{}
  local spectrum, ode = pde:equilibrium{guess = {u = 1}}:spectrum{floor = -9}, pde:comoving()
  local flight = parabola():simulate{initial = {x = 1}, t_end = 1}
  local run = pde:simulate{size = 10, grid = 16, initial = function(x) return 0.5 + 0.1 * math.cos(math.pi * x / 5) end, t_end = 0.5, dt = 0.1}
  local frame, state, figure = run.last, flight.last, rps.plot{flight}
  local function results(case)
    return {text = table.concat({spectrum:at(case.k)[1].re, #ode:equilibrium{}.eigenvalues, flight:eval(case.k).x, state.state.x, run.last.mean.u,
      pde:simulate{initial = frame, t_end = 1 + case.k, dt = 0.1}.last.max.u, tostring(figure)}, " ")}
  end
  for _, row in ipairs(rps.sweep{over = {k = {0.1, 0.2, 0.3, 0.4}}, workers = 4, store = new_store(), run = results}) do
    check.equal("as in the script", row.text, results(row).text)
  end
end)

check.case("without a store, a result may hold solutions and functions", function()
  local row = one(function() return {point = parabola():equilibrium{}, twice = function(x) return 2 * x end} end)
  check.near("it can be continued", row.point:move_to{p = 9}.state.x, 3)
  check.equal("function", row.twice(2), 4)
  fails("result.file is an open file", function() return {file = io.tmpfile()} end)
  fails("result.list[1] is an equilibrium", function() return {list = {parabola():equilibrium{}}} end, new_store())
end)

check.case("a warning names its case", function()
  local shift = 0
  local start = rps.ode{vars = {"x"}, params = {p = 0}, rhs = function(u, p) return {shift + p.p - u.x} end}:equilibrium{}
  check.warns("in the case n = 1: a value", function()
    one(function() shift = 1 start:move_to{p = 1} end)
  end)
end)

check.case("a case may sweep", function()
  check.equal("inner", one(function(outer)
    return rps.sweep{over = {m = {5}}, run = function(inner) return {sum = outer.n + inner.m} end}[1]
  end).sum, 6)
end)

check.case("a store runs only what is missing or failed", function()
  local store, note, notes = new_store(), new_log()
  local function run(case)
    note(case.n)
    assert(case.n ~= 2)
    return {third = case.n / 3, nested = {1 / 0, "a\t\n\255", [0.5] = false}}
  end
  failing{over = {n = {1, 2, 3}}, store = store, workers = 1, run = run}
  check.equal("first", notes(), "123")
  local rows = failing{over = {n = {4, 3, 2, 1}}, store = store, workers = 1, run = run}
  check.equal("second", notes(), "42")
  check.equal("to the last bit", rows[4].third, 1 / 3)
  check.equal("nested", table.concat(rows[2].nested) .. tostring(rows[2].nested[0.5]), "infa\t\n\255false")
end)

check.case("a store knows tables and models as values", function()
  local store, note, notes = new_store(), new_log()
  local function sweep(p)
    return rps.sweep{over = {model = {parabola():with{p = p}}, size = {{1, "},"}}}, store = store, run = function(case)
      note(case.model.params.p)
    end}
  end
  for _, p in ipairs{1, 2, 1} do sweep(p) end
  check.equal("cases run", notes(), "12")
end)

check.case("a store of other code is reported", function()
  local store, power, model = new_store(), 2, parabola()
  local start = model:equilibrium{}
  local function sweep(source, trust)
    local run = loadstring("local power, model, start = ... return function(case) " .. source .. " end")(power, model, start)
    return rps.sweep{over = {n = {3}}, store = store, run = run, trust_store = trust}[1].x
  end
  local source = "return {x = case.n ^ power, model.kind, start.kind, math.random()}"
  check.warns("failed", function() sweep("error('failures bind no store')") end)
  math.randomseed(1)
  check.equal("first", sweep(source), 9)
  check.equal("comments and layout do not count", sweep("-- note\n\n" .. source), 9)
  check.refuses("differs in `run`.", function() sweep((source:gsub("%^", "%%"))) end)
  power = 3
  check.refuses("differs in power.", function() sweep(source) end)
  check.equal("trusted", sweep(source, true), 9)
  power, start = 2, model:equilibrium{guess = {x = -1}}
  check.refuses("differs in start.", function() sweep(source) end)
  start = model:equilibrium{}
  math.randomseed(2)
  check.refuses("differs in the random seed.", function() sweep(source) end)
  model = rps.ode{vars = {"x"}, params = {p = 4}, near = {x = 1}, rhs = function(u, p) return {p.p - u.x ^ 3} end}
  check.refuses("differs in model", function() sweep(source) end)
end)

check.case("a store notices a change in a file that a case loads", function()
  local store, path = new_store(), new_store() .. ".lua"
  local function sweep(text)
    local file = assert(io.open(path, "w"))
    file:write(text)
    file:close()
    return rps.sweep{over = {n = {1}}, store = store, run = loadstring(("return dofile(%q)"):format(path))}[1].x
  end
  check.equal("first", sweep("return {x = 1}"), 1)
  check.refuses(path, function() sweep("return {x = 2}") end)
end)

check.done()
