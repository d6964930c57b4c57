-- A user's tables and arrays as guesses and as initial states.
local check = require "lib.check"
local path = (scratch or ".") .. "/data.csv"

local function read(text)
  local file = assert(io.open(path, "wb"))
  file:write(text)
  file:close()
  return rps.read(path)
end

local function again(value)
  rps.save(path, value)
  return rps.read(path)
end

local spring = rps.ode{vars = {"x", "v"}, rhs = function(u) return {u.v, -u.x} end}
local function start(data) return spring:simulate{initial = data, t_end = 0}.last.state end

check.case("a row is a state, by its names or else in order", function()
  for _, text in ipairs{
    "t,v,x\n5,2,1\n", ",t,x,v\n0,5.0,1.0,2.0\n", '"","t","x","v"\n"1",5,1,2\n', "v,x\n2,1\n", "v,energy,x\n2,9,1\n",
    "T,V,X\n5,2,1\n", "t (s),v (m/s),x (m)\n5,2,1\n", '"v" "x"\n"1" 2 1\n',
    "5 1 2\n", "1 2\n", "1\n2\n", "t,x,dxdt\n5,1,2\n", "a,b,t\n1,2,5\n", ",0,1,2\n0,5,1,2\n", "index,s,a,b\n0,5,1,2\n",
  } do
    local state = start(read(text))
    check.equal(text, state.x .. " " .. state.v, "1 2")
  end
end)

check.case("a header that contradicts the order is refused", function()
  check.refuses('nothing called "x"', function() start(read("t,v,position\n5,2,1\n")) end)
  check.refuses('nothing called "v"', function() start(read("x,a,b\n5,2,1\n")) end)
  check.refuses("needs 3", function() start(read("t,a\n5,1\n")) end)
  check.refuses("has 2 rows", function() start(read("t,x,v\n0,1,2\n1,3,4\n")) end)
  check.refuses("finite number", function() start(read("t,x,v\n0,,2\n")) end)
end)

check.case("our own equilibrium is a guess", function()
  local model = rps.ode{vars = {"y", "x"}, rhs = function(u) return {(1 - u.y) * (u.y - 5), (2 - u.x) * (u.x - 7)} end}
  local state = model:equilibrium{guess = again(model:equilibrium{guess = {y = 5, x = 2}})}.state
  check.near("y", state.y, 5)
  check.near("x", state.x, 2)
end)

check.case("the columns of a guess are found by name, past an index", function()
  -- Its cycles are about (0, 3), so a guess with x and y swapped is far from both.
  local model = rps.ode{vars = {"x", "y"}, rhs = function(u)
    local r2 = u.x ^ 2 + (u.y - 3) ^ 2
    local growth = (1 - r2) * (4 - r2) / 10
    return {growth * u.x - (u.y - 3), growth * (u.y - 3) + u.x}
  end}
  for header, row in pairs{[",t,y,x"] = "i,t,y,x", ["y,x,time"] = "y,x,t", [",a,b,c"] = "i,t,x,y", [",y,x"] = "t,y,x"} do
    local lines = {header}
    for i = 0, 20 do
      local t = math.pi * i / 10
      lines[i + 2] = row:gsub("%a", {i = i, t = t, x = 2 * math.cos(t), y = 3 + 2 * math.sin(t)})
    end
    check.near(header, model:orbit{guess = read(table.concat(lines, "\n"))}.max.x, 2)
  end
  check.refuses("no time or place", function() model:orbit{guess = {x = {1, 2, 3, 4}, y = {1, 2, 3, 4}}} end)
end)

local heat = rps.pde{vars = {"u"}, rhs = function(u) return {rps.laplacian(u.u)} end}
local pair = rps.pde{vars = {"u", "v"}, near = {v = 3},
  rhs = function(u) return {rps.laplacian(u.u), rps.laplacian(u.v)} end}

local function first(model, options)
  options.t_end = 0
  return model:simulate(options).last
end

local function wave(x, y) return math.sin(x * math.pi / 3) + 2 * math.cos((y or 0) * math.pi / 2) end

local function tabulate(count, f)
  local list = {}
  for i = 1, count do list[i] = f(i - 1) end
  return list
end

check.case("our own frame starts a run exactly, and brings its box", function()
  local function state(x, y)
    return {math.cos(x * math.pi / 3) + math.cos((y or 0) * math.pi / 2), math.cos(2 * x * math.pi / 3)}
  end
  for _, box in ipairs{{6, 12}, {{6, 4}, {12, 8}}} do
    for _, boundary in ipairs{"periodic", "neumann"} do
      local frame = first(pair, {initial = state, size = box[1], grid = box[2], boundary = boundary})
      local function restart() return first(pair, {initial = again(frame), grid = box[2]}) end
      local copy = boundary == "neumann" and check.warns("centres of cells", restart) or restart()
      check.equal("summary", tostring(copy), tostring(frame))
      for i, value in ipairs(frame:array("u")) do check.equal("value", copy:array("u")[i], value) end
    end
  end
end)

check.case("data start a run between Dirichlet walls", function()
  local cells = 37
  local function mode(x) return math.sin(2 * x) end
  local x, on_sides, at_centres = rps.linspace(0, math.pi, cells + 1), {}, {}
  for i = 1, cells + 1 do on_sides[i] = mode(x[i]) end
  for i = 1, cells do at_centres[i] = mode((x[i] + x[i + 1]) / 2) end
  for _, data in ipairs{{x = x, u = on_sides}, {u = at_centres}} do
    local last = heat:simulate{initial = data, size = math.pi, boundary = "dirichlet", t_end = 0.25}.last
    check.near("u(1)", last:eval(1).u, mode(1) / math.exp(1), 1e-13)
  end
end)

check.case("a line of any length, with or without places", function()
  local xs = tabulate(13, function(i) return 6 * i / 13 end)
  local us = tabulate(13, function(i) return wave(xs[i + 1]) end)
  local closed = rps.linspace(0, 6, 14)
  local across = tabulate(13, function(i) return {xs[i + 1], us[i + 1]} end)
  for name, options in pairs{
    list = {initial = us, size = 6}, column = {initial = {us}, size = 6}, named = {initial = {u = us}, size = 6, grid = 32},
    row = {initial = tabulate(13, function(i) return {us[i + 1]} end), size = 6},
    columns = {initial = {xs, us}}, rows = {initial = across}, placed = {initial = {u = us, x = xs}},
    closed = {initial = {x = closed, u = tabulate(14, function(i) return wave(closed[i + 1]) end)}},
  } do
    options.t_end = 0.5
    check.near(name, heat:simulate(options).last:eval(1).u, 2 + math.sin(math.pi / 3) * math.exp(-math.pi ^ 2 / 18), 1e-9)
  end
end)

check.case("a matrix has x along its rows and y down its columns", function()
  local xs, ys = tabulate(7, function(i) return 6 * i / 7 end), tabulate(11, function(j) return 4 * j / 11 end)
  local function matrix(f)
    return tabulate(7, function(i) return tabulate(11, function(j) return f(xs[i + 1], ys[j + 1]) end) end)
  end
  local u = matrix(wave)
  local transposed = tabulate(11, function(j) return tabulate(7, function(i) return u[i + 1][j + 1] end) end)
  local lines = {}
  for k = 76, 0, -1 do
    local x, y = xs[math.floor(k / 11) + 1], ys[k % 11 + 1]
    table.insert(lines, ("%.17g %.17g %.17g"):format(x, y, wave(x, y)))
  end
  for name, options in pairs{
    bare = {initial = u, size = {6, 4}}, finer = {initial = {u = u}, size = {6, 4}, grid = {16, 20}},
    sides = {initial = {x = xs, y = ys, u = u}}, transposed = {initial = {x = xs, y = ys, u = transposed}},
    meshes = {initial = {X = matrix(function(x) return x end), Y = matrix(function(_, y) return y end), u = u}},
    rows = {initial = read(table.concat(lines, "\n")), size = {6, 4}},
    ["other names"] = {initial = read("x y heat\n" .. table.concat(lines, "\n"))},
  } do
    check.near(name, first(heat, options):eval(1, 0.7).u, wave(1, 0.7), 1e-12)
  end
  local both = first(pair, {initial = {matrix(function() return 5 end), u}, size = {6, 4}})
  check.near("the second of two", both:eval(1, 0.7).v, wave(1, 0.7), 1e-12)
  local listed = first(heat, {initial = {u = both:array("v")}, size = {6, 4}, grid = both.grid})
  check.near("as frame:array lists it", listed:eval(1, 0.7).u, wave(1, 0.7), 1e-12)
end)

check.case("variables are found by name, and may be constants", function()
  local frame = first(pair, {initial = read(",v,x,u\n0,5,0,1\n1,5,1,2\n2,5,2,1\n3,5,3,0\n")})
  check.equal("size", frame.size, 4)
  check.equal("values", frame:eval(1).u .. " " .. frame:eval(1).v, "2 5")
  check.equal("constant", first(pair, {initial = {u = {1, 2, 1, 0}, v = 7}, size = 4}).mean.v, 7)
  local partial = check.warns("v = 3", function() return first(pair, {initial = {u = {1, 2, 1, 0}}, size = 4}) end)
  check.equal("default", partial.mean.v, 3)
  check.equal("one row is uniform", first(pair, {initial = read("v,u\n2,1\n"), size = 4}).min.v, 2)
end)

check.case("a wave's table starts a train, from uneven places", function()
  local model = rps.models.rps{}
  local train = model:wave{wavelength = 20}
  local later = model:simulate{initial = again(train), t_end = 1}.last
  check.near("size", later.size, 20, 1e-14)
  check.near("a", later:eval(3 + train.speed).a, train:eval(3).a, 1e-6)
end)

check.case("data about the origin are moved into the box", function()
  local data = {x = {-2, -1, 0, 1}, u = {1, 2, 3, 2}}
  check.equal("u", check.warns("x = -2 becomes 0", function() return first(heat, {initial = data}) end):eval(2).u, 3)
end)

check.case("a front is not made periodic in silence", function()
  local front = {1, 1, 1, 0.9, 0.5, 0.1, 0, 0}
  check.warns("differs at opposite sides", function() return first(heat, {initial = front, size = 8}) end)
  check.equal("between walls", first(heat, {initial = front, size = 8, grid = 8, boundary = "neumann"}):eval(4.5).u, 0.5)
end)

check.case("data that do not fit are refused", function()
  local us, square = {1, 2, 3, 2}, {{1, 2, 3, 4}, {1, 2, 3, 4}, {1, 2, 3, 4}, {1, 2, 3, 4}}
  for words, options in pairs{
    ["`size` is needed"] = {initial = us},
    ["has 1 dimensions and `size` has 2"] = {initial = us, size = {4, 4}},
    ["of shape (4, 4), does not fit"] = {initial = square, size = 4},
    ["but `size` is 9"] = {initial = {x = {0, 1, 2, 3}, u = us}, size = 9},
    ["has 1 columns of coordinates"] = {initial = {x = {0, 1, 2, 3}, u = us}, size = {4, 4}},
    ["do not fit its variables"] = {initial = {x = {0, 1, 2}, u = us}},
    ["do not fill the grid"] = {initial = {rps.linspace(0, 1, 20), rps.linspace(0, 1, 20), rps.linspace(0, 1, 20)},
      size = {1, 1}},
    ["rows 1 and 3 are at the same place"] = {initial = {x = {0, 1, 0, 1}, u = us}},
    ['nothing called "u"'] = {initial = {w = us}, size = 4},
    ["entry 2 of `initial.u` must be a finite number"] = {initial = {u = {1, 0 / 0, 3}}, size = 4},
    ["differ in length"] = {initial = {{1, 2, 3}, {1, 2}}, size = {4, 4}},
  } do
    check.refuses(words, function() first(heat, options) end)
  end
  check.refuses("differ in shape", function() first(pair, {initial = {u = us, v = {1, 2}}, size = 4}) end)
  check.refuses('nothing called "v"', function() first(pair, {initial = {u = us, w = us}, size = 4}) end)
  os.remove(path)
end)

check.done()
