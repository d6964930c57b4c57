-- Gives the name, the arguments and the value of mathematical functions, a line each.
local lines, seed = {}, 1

local function uniform(low, high)
  seed = seed * 16807 % 2147483647
  return low + (high - low) * seed / 2147483647
end

local function anySize() return math.ldexp(uniform(0.5, 1), math.floor(uniform(-1070, 1024))) end

local function try(name, x, y)
  lines[#lines + 1] = ("%s %.17g %.17g %.17g"):format(name, x, y or 0, math[name](x, y))
end

for _ = 1, 500 do
  for _, name in ipairs{"sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "exp", "deg", "rad"} do
    try(name, uniform(-1, 1))
    try(name, uniform(-750, 750))
  end
  for _, name in ipairs{"log", "log10", "sqrt"} do
    try(name, anySize())
    try(name, uniform(0.5, 2))
  end
  try("asin", uniform(-1, 1))
  try("acos", 1 - uniform(0, 1e-6))
  try("atan2", uniform(-1, 1), uniform(-1, 1))
  try("fmod", uniform(-1e9, 1e9), uniform(-1, 1))
  try("pow", uniform(0, 10), uniform(-10, 10))
  try("pow", uniform(-3, 3), math.floor(uniform(-700, 700)))
  try("pow", anySize(), uniform(-1, 1))
  try("pow", 1 + uniform(-1e-7, 1e-7), math.floor(uniform(0, 1e9)))
end

local edges = {0, 1, -1, 2, -2, 3, 0.5, -0.5, 5e-324, 1e308, 709.7, 710, -710, -745, 1 / 0, -1 / 0, 0 / 0}
for _, x in ipairs(edges) do
  for _, name in ipairs{"exp", "log", "log10", "sinh", "cosh", "tanh", "sqrt", "asin", "acos"} do try(name, x) end
  for _, y in ipairs(edges) do try("pow", x, y) end
end
return table.concat(lines, "\n")
