-- Slots emptied at the end of a list are not part of it.
local list = {3, 1, 2, 9}
list[4] = nil
table.sort(list)
assert(table.concat(list, ",") == "1,2,3" and select("#", unpack(list)) == 3)
list[0] = 0
assert(table.concat(list, ",", 0, 2) == "0,1,2")
table.insert(list, 2, 1.5)
assert(table.concat(list, " ") == "1 1.5 2 3" and table.maxn{1, [7.5] = 1} == 7.5)

local visited = 0
for key in pairs(list) do list[key], visited = nil, visited + 1 end
assert(visited == 5 and next(list) == nil)

local total = 0
table.foreachi({1, 2}, function(i, x) total = total + i * x end)
assert(total == 5 and table.foreach({a = 1}, function(key) return key end) == "a")
assert(string.gfind == string.gmatch)

local mixed = {1, 2, 3, x = 4, y = 5}
total = 0
table.foreach(mixed, function(key, x) mixed[key], total = nil, total + x end)
assert(total == 15 and next(mixed) == nil)
