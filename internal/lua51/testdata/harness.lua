-- Runs generated programs alike on both interpreters. Gives run(source), which
-- returns all that a program emits.
local log, fuel

local function show(value, depth)
  local kind = type(value)
  if kind == "number" then
    return value ~= value and "nan" or value == 0 and "0" or ("%.17g"):format(value)
  elseif kind == "string" then
    return ("%q"):format(value):gsub("\n", "n")
  elseif kind == "boolean" then
    return tostring(value)
  elseif kind ~= "table" or depth == 2 then
    return kind
  end
  local entries = {}
  for key, item in pairs(value) do
    entries[#entries + 1] = show(key, 2) .. "=" .. show(item, depth + 1)
  end
  table.sort(entries)
  return "{" .. table.concat(entries, ",") .. "}"
end

local helpers = setmetatable({}, {__index = _G})

function helpers.emit(...)
  local texts = {}
  for i = 1, select("#", ...) do texts[i] = show((select(i, ...)), 0) end
  log[#log + 1] = table.concat(texts, " ")
  return ...
end

function helpers.tick()
  fuel = fuel - 1
  if fuel < 0 then error("out of fuel", 0) end
end

function helpers.none() end
function helpers.same(...) return ... end

-- Hides the signs of NaN and of zero, which are known to differ.
function helpers.real(x) return x ~= x and 7 or x == 0 and 0 or x end

local traced = {}
for _, event in ipairs{"add", "sub", "mul", "div", "mod", "pow", "concat", "lt", "le", "eq", "index", "newindex", "call"} do
  traced["__" .. event] = function(...)
    helpers.emit(event, ...)
    return #log % 3 > 0 and #log or nil, event
  end
end
function traced.__unm() return "unm" end
function helpers.object(name) return setmetatable({name = name}, traced) end

return function(source)
  log, fuel = {}, 300
  local chunk, message = loadstring(source, "=program")
  if not chunk then return "does not compile: " .. message end
  setfenv(chunk, setmetatable({}, {__index = helpers}))
  helpers.emit(pcall(chunk, 1, nil, "three"))
  local emitted = table.concat(log, "\n")
  -- Beyond 256 constants in a function, the errors of Lua 5.1 have '?' for the name of a method.
  if source:find("none{", 1, true) then emitted = emitted:gsub("method '%a+'", "method '?'") end
  return emitted
end
