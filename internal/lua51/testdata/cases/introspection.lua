local kept = 1
local function named()
  return debug.getinfo(1), debug.getinfo(2), kept
end
local here, caller = named()
assert(here.name == "named" and here.func == named and here.what == "Lua" and here.nups == 1)
assert(here.linedefined == 2 and here.currentline == 3 and here.lastlinedefined == 4)
assert(caller.what == "main" and caller.currentline == 5 and caller.source:match("^@.*introspection%.lua$"))
assert(debug.getinfo(print).what == "C" and debug.getinfo(100) == nil)

assert(debug.getupvalue(named, 1) == "kept" and debug.setupvalue(named, 1, 2) == "kept" and kept == 2)
local guarded = setmetatable({}, {__metatable = "hidden"})
assert(getmetatable(guarded) == "hidden" and debug.getmetatable(guarded).__metatable == "hidden")
assert(not pcall(setmetatable, guarded, {}) and debug.setmetatable(guarded, nil) and getmetatable(guarded) == nil)

local _, trace = xpcall(function() error("failed") end, debug.traceback)
assert(trace:find(":16: failed\nstack traceback:\n", 1, true) and trace:find("in main chunk"))
