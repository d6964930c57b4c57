-- Operators and constructors need nothing from a function's environment.
local function bare(f, x) return x .. 0.1 + 0.2, 7 % x, x ^ 3, #{[0] = 1, f()} end
setfenv(bare, {})
local text, remainder, cube, length = bare(function() return 1, 2 end, 4)
assert(text == "40.3" and remainder == 3 and cube == 64 and length == 2)

local sandbox = {setfenv = setfenv, getfenv = getfenv}
local function assign()
  setfenv(1, sandbox)
  value = 1
  return getfenv(1), function() return value end
end
local seen, inner = assign()
assert(seen == sandbox and sandbox.value == 1 and value == nil and inner() == 1)
assert(getfenv(0) == _G and getfenv(print) == _G and not pcall(setfenv, print, {}))

package.preload["old.style"] = function(name)
  module(name, package.seeall)
  function describe() return tostring(_NAME) .. " in " .. _PACKAGE end
end
assert(require("old.style") == old.style and old.style.describe() == "old.style in old." and describe == nil)
assert(select(2, pcall(require, "absent")):find("module 'absent' not found"))
