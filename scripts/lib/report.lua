--- Prints computed numbers beside published ones.
local report = {}

local function pad(text, width)
  local _, characters = text:gsub("[^\128-\191]", "")
  return text .. (" "):rep(width - characters)
end

--- Each row is a name, a number and, as text, what the paper says.
---@param rows {[1]: string, [2]: number, [3]: string?}[]
function report.compare(rows)
  print(pad("", 44) .. pad("computed", 16) .. "paper")
  for _, row in ipairs(rows) do
    print(pad(row[1], 44) .. pad(("%.8g"):format(row[2]), 16) .. (row[3] or "-"))
  end
end

return report
