-- Endless recursion is an error that leaves the interpreter sound.
local function overflows(f)
  local ok, message = pcall(f)
  assert(not ok and message:find("stack overflow"), message)
end
local function plain() return 1 + plain() end
local function throughLibrary() return ("a"):gsub("a", throughLibrary) end
local function throughPcall() assert(pcall(throughPcall)) end
local function throughCoroutine() coroutine.wrap(throughCoroutine)() end
local endless = setmetatable({}, {__index = function(t, i) return t[i + 1] end})

local count = 0
local function increment() count = count + 1 end
for _, f in ipairs{plain, throughLibrary, throughPcall, throughCoroutine, coroutine.wrap(plain), function() return endless[1] end} do
  overflows(f)
  increment()
end
assert(count == 6)

local function countDown(n) if n == 0 then return "done" end return countDown(n - 1) end
assert(countDown(1e5) == "done")
