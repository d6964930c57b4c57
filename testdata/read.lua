-- Tables and AUTO's files. read/auto/ring.auto has made the latter.
local check = require "lib.check"

local samples = debug.getinfo(check.done, "S").source:gsub("^@", ""):gsub("lib.check%.lua$", "read/auto/")
local path = (scratch or ".") .. "/table.txt"

local function read(text, options, reader)
  local file = assert(io.open(path, "wb"))
  file:write(text)
  file:close()
  local ok, result = pcall(reader or rps.read, path, options)
  os.remove(path)
  return ok and result or error(result, 0)
end

local function contents(name)
  local file = assert(io.open(samples .. name, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

local ring = rps.ode{vars = {"x", "y"}, params = {mu = 0.25}, rhs = function(u, p)
  local growth = p.mu - u.x ^ 2 - u.y ^ 2
  return {growth * u.x - 2 * u.y, growth * u.y + 2 * u.x}
end}

check.case("what is saved reads back", function()
  local name = path .. ".csv"
  rps.save(name, {{x = 0.1 + 0.2, note = "=1+1", y = 1 / 0}, {x = -1e-300, note = 'a, "b"\nc'}})
  local data = rps.read(name)
  os.remove(name)
  check.equal("columns", #data, 3)
  check.equal("by name and position", data.x, data[2])
  check.equal("to the last bit", data.x[1], 0.1 + 0.2)
  check.equal("formula", data.note[1], "=1+1")
  check.equal("quotes", data.note[2], 'a, "b"\nc')
  check.equal("infinity", data.y[1], 1 / 0)
  check.equal("an empty cell is NaN", data.y[2] ~= data.y[2], true)
end)

check.case("any rows read back exactly, with text, gaps and failed cases", function()
  local values = {0.1 + 0.2, -1e-300, 7, 1 / 0, true, false, "007", "7", "inf", "NaN", "NA", "true", "", " ",
    "#ff0000", "!no", "'", "=1",
    "1,5", "1/4", 'a "b"\r\n', "\255\0", "blew up at 3"}
  local name = path .. ".csv"
  math.randomseed(1)
  for _ = 1, 100 do
    local rows, kinds = {}, {}
    for i = 1, math.random(4) do
      rows[i] = {}
      for _ = 1, math.random(i == 1 and 1 or 0, 3) do
        rows[i][({"inf", "error", "#n", "7", "a b"})[math.random(5)]] = values[math.random(#values)]
      end
      for key, value in pairs(rows[i]) do
        kinds[key] = (kinds[key] or type(value)) == type(value) and type(value) or "mixed"
      end
    end
    rps.save(name, rows)
    local data = rps.read(name)
    for key, kind in pairs(kinds) do
      check.equal("rows", #data[key], #rows)
      for i, row in ipairs(rows) do
        local got = data[key][i]
        if row[key] ~= nil then check.equal(key, got, row[key])
        elseif kind == "string" then check.equal("a gap among texts", got, "")
        else check.equal("a gap is NaN", got ~= got, true) end
      end
    end
  end
  local rows = check.warns("1 of 2 cases failed", function()
    return rps.sweep{over = {scheme = {"etd2", "etd4rk"}}, run = function(case)
      if case.scheme == "etd2" then return nil, "blew up" end
      return {speed = 1.5}
    end}
  end)
  rps.save(name, rows)
  local data = rps.read(name)
  check.equal("a failed first case", table.concat({data.scheme[1], data.error[1], data.speed[2]}, "; "),
    "etd2; blew up; 1.5")
  os.remove(name)
end)

check.case("the program's own columns give way to the user's names", function()
  local name = path .. ".csv"
  local clock = rps.ode{vars = {"t"}, params = {label = 1}, rhs = function(u, p) return {p.label - u.t} end}
  rps.save(name, clock:simulate{initial = {t = 1}, t_end = 2, every = 1})
  check.equal("times", table.concat(rps.read(name)["t'"], " "), "0 1 2")
  check.near("variable", rps.read(name).t[3], 1)
  rps.save(name, clock:equilibrium{}:continue{vary = "label", range = {1, 2}})
  check.equal("parameter", rps.read(name).label[1], 1)
  check.equal("labels", rps.read(name)["label'"][2], "")
  os.remove(name)
end)

check.case("tables of R, pandas, NumPy and Mathematica", function()
  check.equal("write.table", read('"t" "u"\n"1" 0 1.5\n"2" 0.5 2.25\n').u[2], 2.25)
  check.equal("a Series", table.concat(read(",0\n0,1.5\n1,2.5\n")[2], " "), "1.5 2.5")
  check.equal("savetxt", read("# t, u, v\n0.0 1.5 2.0\n0.5 2.5 3.0\n").u[2], 2.5)
  check.equal("a fraction", read("0,1.5\n1/4,2.25\n1/2,3.5\n")[1][2], 0.25)
  check.equal("an exponent", read("0.\t2.*^-7\n0.5\t3.1*^-8\n")[2][1], 2e-7)
  check.equal("integers", read("255,128,100\n200,150,101\n")[2][2], 150)
  check.equal("Inf", read("Time,Sus,Inf,Rec\n0,99,1,0\n1,97,2,1\n").Inf[2], 2)
  check.equal("inf", read("# t sus inf rec\n0 99 1 0\n1 97 2 1\n").inf[2], 2)
end)

check.case("arrays", function()
  local header = "{'descr': '>i2', 'fortran_order': False, 'shape': (1, 2), }\n"
  local file = "\147NUMPY\2\0" .. string.char(#header, 0, 0, 0) .. header .. "\0\1\255\254"
  check.equal("version 2.0", read(file)[2][1], -2)
  check.warns("`skip` does not apply", function() read(file, {skip = 1}) end)
  check.refuses("size that it declares", function() read(file:sub(1, -2)) end)
  check.refuses("it is a pickle", function() read("\128\4\149") end)
  local own = rps.read(samples .. "../../saved/v1/pde_frame.npz")
  check.near("our own, by x and y", own.u[3][1], math.sin(own.x[3]) * math.exp(-1))
end)

check.case("encodings", function()
  local latin = "t;\181\r\n0;1,5\r\n"
  check.equal("UTF-8 with a mark", read("\239\187\191µ,t\n1.5,0\n")["µ"][1], 1.5)
  check.equal("UTF-16 LE", read("\255\254" .. latin:gsub(".", "%0\0"))["µ"][1], 1.5)
  check.equal("UTF-16 BE without a mark", read((latin:gsub(".", "\0%0")))["µ"][1], 1.5)
  check.equal("Windows-1252", check.warns("`encoding`", function() return read(latin) end)["µ"][1], 1.5)
  check.equal("no warning for a comment", read("# \181\n1.5\n")[1][1], 1.5)
  check.equal("Cyrillic", read("t;\255\n0;1,5\n", {encoding = "windows-1251"})["я"][1], 1.5)
  check.refuses('no encoding "martian"', function() read(latin, {encoding = "martian"}) end)
end)

check.case("options settle what is ambiguous", function()
  check.refuses("table.txt: line 1", function() read("1,5\n2,5\n") end)
  check.equal("decimal", read("1,5\n2,5\n", {decimal = ","})[1][2], 2.5)
  check.equal("delimiter", read("1,5\n2,5\n", {delimiter = ","})[2][2], 5)
  check.equal("header and skip", read("title\n10 20\n1 2\n", {skip = 1, header = true})["20"][1], 2)
  check.refuses('"t" in column 1', function() read("t x\n1 2\n", {header = false}) end)
  check.equal("comments", read("#a,1\nb,2\n", {comments = false})[1][1], "#a")
  check.refuses("delimiter", function() read("1 2", {delimeter = ","}) end)
  check.refuses("`decimal` cannot be", function() read("1 2", {decimal = ";"}) end)
end)

check.case("a name that two columns share is given to neither", function()
  local data = check.warns("columns 1 and 2", function() return read("x,x\n1,2\n") end)
  check.equal("name", data.x, nil)
  check.equal("position", data[2][1], 2)
end)

check.case("what is no table", function()
  check.refuses("cannot read no such file", function() rps.read("no such file") end)
  check.refuses("cannot read", function() rps.read(samples) end)
  check.refuses("save a sheet as CSV", function() read("PK\3\4") end)
  check.refuses("line 2 has a zero byte", function() read("1 2\n\0\0\0") end)
  check.refuses("rps.read_auto", function() rps.read(samples .. "s.ring") end)
  check.refuses("rps.read", function() rps.read_auto(samples .. "b.ring") end)
end)

check.case("a table is a guess, wherever its time starts", function()
  local lines = {}
  for i = 0, 20 do
    local phase = 2 * math.pi * i / 20
    lines[i + 1] = ("%.3E %.3E %.3E"):format(7 + phase / 2, 0.5 * math.cos(phase), 0.5 * math.sin(phase)):gsub("E", "D")
  end
  check.near("period", ring:orbit{guess = read(table.concat(lines, "\n"))}.period, math.pi)
end)

check.case("the blocks of a b. file are joined by name", function()
  local data = rps.read(samples .. "b.ring")
  check.equal("rows", #data.mu, 9)
  check.equal("position", data[5], data.mu)
  check.equal("the sign of PT is stability", data.PT[3], -3)
  check.equal("Hopf point", data.TY[3], 3)
  check.equal("mu", data.mu[9], 0.25000000077)
  check.equal("a name that stands twice", data["MAX x"][9], 0.4956777352)
  check.equal("period", data.PERIOD[6], 3.1415926536)
  check.equal("equilibria have no period", data.PERIOD[5] ~= data.PERIOD[5], true)
  check.equal("orbits have no x", data.x[6] ~= data.x[6], true)
end)

check.case("the solutions of an s. file are guesses", function()
  local saved = rps.read_auto(samples .. "s.ring")
  local hopf, orbit = saved[2], saved[4]
  check.equal("identity", table.concat({hopf.type, hopf.branch, hopf.point, hopf.label}, " "), "HB 1 3 2")
  check.equal("an equilibrium has no period", hopf.period, nil)
  check.equal("a variable on the second line", hopf[9][1], 8)
  check.near("equilibrium", ring:equilibrium{guess = hopf}.state.x, 0)
  check.equal("columns", #orbit, 9)
  check.equal("mu", orbit.par[1], 0.25000000077)
  check.equal("time ends at the period", orbit[1][21], orbit.period)
  for i = 1, 21 do check.near("follower", orbit[9][i], 8.25, 1e-4) end
  check.near("orbit", ring:orbit{guess = orbit}.max.x, 0.5)
end)

check.case("a boundary value problem, saved without its direction", function()
  local guess = rps.read_auto(samples .. "s.bratu")[4]
  local bratu = rps.bvp{vars = {"u", "v"}, params = {lambda = guess.par[1]}, bc = function(left, right) return {left.u, right.u} end,
    rhs = function(u, p) return {u.v, -p.lambda * math.exp(u.u)} end}
  check.equal("place", guess[1][21], 1)
  check.near("as AUTO has it", bratu:solve{guess = guess}:eval(guess[1][9]).u, guess[2][9])
end)

check.case("a label that stands twice loses no solution", function()
  local saved = check.warns("label 4 more than once", function() return read(contents("s.ring") .. contents("s.bratu"), nil, rps.read_auto) end)
  check.equal("first", #saved[4], 9)
  check.equal("second", #saved[4].next, 3)
end)

check.done()
