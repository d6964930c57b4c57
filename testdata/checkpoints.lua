-- The checkpoints of rps.judge_spiral.
local check = require "lib.check"
local work = require "lib.judged"
local saved = debug.getinfo(check.near, "S").source:match("^@?(.*)lib.check%.lua$") .. "saved/"
local name = (scratch or ".") .. "/spiral"

local function contents(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

local function write(path, text)
  local file = assert(io.open(path, "wb"))
  file:write(text)
  file:close()
end

local function clear()
  for _, ending in ipairs{".txt", "-1.npz", "-2.npz"} do os.remove(name .. ending) end
end

local function restore(version)
  clear()
  for _, ending in ipairs{".txt", "-1.npz"} do write(name .. ending, contents(saved .. version .. "/spiral" .. ending)) end
end

local function judge(changes)
  changes.t_end, changes.checkpoint = changes.t_end or 9, name
  return rps.judge_spiral(work(changes))
end

local fresh = rps.judge_spiral(work{t_end = 9})

for _, version in ipairs{"checkpoint-1", "checkpoint-2"} do
  check.case(version .. ": work goes on", function()
    restore(version)
    local resumed = judge{}
    for z, size in ipairs(fresh.sizes) do check.near("size", resumed.sizes[z], size, 1e-9) end
    check.equal("the other frame is written", rps.load(name .. "-2.npz").t, 9)
    check.equal("and the first is gone", io.open(name .. "-1.npz"), nil)
    check.equal("again, from the new record", judge{}.sizes[1], resumed.sizes[1])
  end)

  check.case(version .. ": other work is refused", function()
    restore(version)
    check.refuses("checkpoint of other work (it has omega = 6.28", function() judge{omega = 5} end)
    check.refuses("the equations differ", function() judge{diffusion = 2} end)
    check.refuses("periodic", function() judge{boundary = "neumann"} end)
    for _, changes in ipairs{{dt = 0.1}, {period = 1.5}, {wavelength = 11}, {centre = {2, 3}}, {radius = 100},
      {bump = 0.1}} do
      check.refuses("checkpoint of other work", function() judge(changes) end)
    end
    check.equal("and nothing is lost", contents(name .. ".txt"), contents(saved .. version .. "/spiral.txt"))
  end)

  check.case(version .. ": an earlier end gets its own result", function()
    restore(version)
    local early = check.warns("beyond `t_end`", function() return judge{t_end = 5} end)
    check.equal("size", early.sizes[1], rps.judge_spiral(work{t_end = 5}).sizes[1])
    check.equal("the later work stays", contents(name .. ".txt"), contents(saved .. version .. "/spiral.txt"))
  end)
end

check.case("the first frame is known to within rounding", function()
  restore("checkpoint-2")
  check.refuses("began from another frame", function() judge{bump = 1e-8} end)
  check.near("size", judge{bump = 1e-14}.sizes[1], fresh.sizes[1], 1e-9)
end)

check.case("a record is never run", function()
  clear()
  for _, code in ipairs{'(function() return {slot = 1, work = "computed " .. 6 * 7} end)()',
    '{["slot"]=1,["work"]=("a"):rep(3),["notes"]={}}'} do
    write(name .. ".txt", code)
    check.refuses("it is no checkpoint", function() judge{} end)
  end
end)

check.case("damage is named", function()
  local function spoil(version, old, new)
    restore(version)
    write(name .. ".txt", (contents(name .. ".txt"):gsub(old, new, 1)))
  end
  spoil("checkpoint-2", 'radius\\":24', 'radius\\":25')
  check.refuses("is damaged", function() judge{} end)
  spoil("checkpoint-1", "energy", "enemy")
  check.refuses("is damaged", function() judge{} end)
  spoil("checkpoint-2", '"version":2', '"version":3')
  check.refuses("upgrade rpslua", function() judge{} end)
  restore("checkpoint-2")
  rps.save(name .. "-1.npz", fresh.last)
  check.refuses("is not the frame of", function() judge{} end)
  os.remove(name .. "-1.npz")
  check.refuses("which is missing", function() judge{} end)
  clear()
end)

check.done()
