-- Makes the valid calls with some of their values replaced, for luabind/bad_input_test.go.
local spoil = {}

local function copy(value)
  if type(value) ~= "table" then return value end
  local result = {}
  for key, entry in pairs(value) do result[key] = copy(entry) end
  return result
end

--- Lists the places in a call's arguments as paths of keys: all that it gives, and the other `options`.
function spoil.places(call, options)
  local places = {}
  local function visit(path, value, extra)
    places[#places + 1] = path
    if type(value) ~= "table" then return end
    local keys = {}
    for key in pairs(value) do
      if type(key) == "string" or key <= 2 then keys[#keys + 1] = key end
    end
    for _, key in ipairs(extra or {}) do
      if value[key] == nil then keys[#keys + 1] = key end
    end
    table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
    for _, key in ipairs(keys) do
      local longer = copy(path)
      longer[#longer + 1] = key
      visit(longer, value[key])
    end
  end
  for i = 2, #call do visit({i - 1}, call[i], i == #call and options or nil) end
  return places
end

--- Makes a call, after the changes that follow it: a place, its value, a place, its value, ….
function spoil.call(call, ...)
  local arguments, count = copy{unpack(call, 2)}, #call - 1
  for i = 1, select("#", ...), 2 do
    local path, value = select(i, ...)
    local parent = arguments
    for depth = 1, #path - 1 do parent = type(parent) == "table" and parent[path[depth]] end
    if type(parent) == "table" then parent[path[#path]] = value end
  end
  local name = call[1]:match("[%w_]+$")
  if call.self then return call.self[name](call.self, unpack(arguments, 1, count)) end
  if not call.traced then return (call.call or rps[name])(unpack(arguments, 1, count)) end
  return rps.pde{vars = {"u"}, rhs = function(u)
    local given = {}
    for i = 1, count do given[i] = arguments[i] == call.traced and u.u or arguments[i] end
    return {rps[name](unpack(given, 1, count))}
  end}
end

return spoil
