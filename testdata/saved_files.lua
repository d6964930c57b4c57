-- Files of every version of the format still open, and work goes on from them.
local check = require "lib.check"
local folder = debug.getinfo(check.near, "S").source:match("^@?(.*)lib.check%.lua$") .. "saved/"

for _, version in ipairs{"v1", "v2"} do
  local function open(name) return rps.load(folder .. version .. "/" .. name .. ".npz") end

  check.case(version .. ": waves", function()
    check.near("moved", open("wave"):move_to{wavelength = 40}.speed, 1.906326623)
    check.ratio("spectrum", open("spectrum").max_growth, 0.01659834887, 1e-5)
    local waves = open("waves")
    check.equal("monitor", waves:column("height")[1], waves[1].max.a)
    check.points(waves:first("eckhaus"):track{vary = "zeta", range = {0.75, 1}}:where{zeta = 0.75}, "wavelength", {28.0273831})
    check.near("front", open("front"):move_to{a = -1}.speed, 2)
  end)

  check.case(version .. ": conserved quantities", function()
    local film = open("film") -- version 1 did not see that it keeps its mean
    check.near("mean", film:move_to{wavelength = 7.5}.mean.u, film.mean.u, 1e-9)
    check.near("other mean", film:move_to{["mean.u"] = 1}.speed, 2.8300165682, 1e-5)
    check.near("total", open("exchange"):where{k = 1.5}[1].state.v, 1.8)
  end)

  check.case(version .. ": ODEs", function()
    check.points(open("hopf"):switch{}:where{mu = 0.25}, "max.x", {0.5})
    check.points(open("hopfs"):where{b = 0.07}, "mu", {0.07})
    check.points(open("orbits"):where{mu = 0.0064}, "max.x", {0.08})
    check.near("fold", open("bvp"):continue{vary = "lambda", range = {norm = {0, 9}}}:first("fold").params.lambda, 3.513830719)
    check.near("run", open("ode_run"):eval(0.7).x, math.cos(0.7))
    local frame = open("ode_frame")
    check.near("frame", frame.model:simulate{initial = frame, t_end = 3}.last.state.y, math.sin(3), 1e-5)
  end)

  check.case(version .. ": PDE runs", function()
    check.near("kept frame", open("pde_run").frames[2]:eval(1, 0).u, math.sin(1) * math.exp(-0.5))
    local frame = open("pde_frame")
    check.near("frame", frame.model:simulate{initial = frame, t_end = 2}.last:eval(1, 0).u, math.sin(1) * math.exp(-2))
  end)
end

-- Version 1 has doubts, which are warned of or settled by an option.
for version = 1, 2 do
  local function open(name, doubt, options)
    local function read()
      return rps.read(("%scsv-%d/%s.csv"):format(folder, version, name), version == 1 and options or nil)
    end
    return version == 1 and doubt and check.warns(doubt, read) or read()
  end

  check.case("csv-" .. version, function()
    check.equal("a variable called inf", open("run").inf[1], 0.1)
    local failed = open("failed")
    check.equal("failed case", failed.error[1] .. failed.scheme[1], "blew upetd2")
    check.equal("number", failed.speed[2], 0.1 + 0.2)
    check.equal("boolean", failed.stable[2], false)
    check.equal("texts", table.concat(open("colors").color) .. table.concat(open("colors").note),
      '#ff0000#00ff00=1+1 a, "b"\r\nc')
    check.equal("mark", open("marks", "starts like a comment").a[2], "!no")
    check.equal("after an empty row", open("gaps", "row 2 is empty").y[3], -1 / 0)
    check.equal("leading zeros", open("ids", "leading zeros").id[1], "007")
    local mixed = open("mixed", nil, {mixed = true}).dt
    check.equal("mixed", mixed[1] == "auto" and mixed[2], 0.5)
    local heat = rps.pde{vars = {"u"}, rhs = function(u) return {rps.laplacian(u.u)} end}
    check.near("frame", heat:simulate{initial = open("frame"), boundary = "neumann", t_end = 0}.last:eval(6, 0).u, 1, 1e-13)
  end)
end

check.done()
