local name = os.tmpname()
local function contents()
  local file = assert(io.open(name, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

local file = assert(io.open(name, "wb"))
assert(file:write("first\n", 0.1 + 0.2, " ", 1e100, " 0x10\n\n-.5e1 rest\nlast"))
assert(io.type(file) == "file" and file:close() and io.type(file) == "closed file" and io.type(1) == nil)
assert(contents() == "first\n0.3 1e+100 0x10\n\n-.5e1 rest\nlast")
assert(select(2, pcall(file.read, file)):find("closed file"))

file = assert(io.open(name, "rb"))
local line, a, b, c, d, notNumber = file:read("*l", "*n", "*n", "*n", "*n", "*n")
assert(line == "first" and a == 0.3 and b == 1e100 and c == 16 and d == -5 and notNumber == nil)
assert(file:read(2) == "re" and file:read() == "st" and file:read(0) == "" and file:read() == "last")
assert(file:read() == nil and file:read(0) == nil and file:read("*a") == "")
assert(file:seek("set", 1) == 1 and file:read(2) == "ir" and file:seek() == 3 and file:seek("end") == #contents())
assert(file:write("x") == nil)
file:close()

file = assert(io.open(name, "r+b"))
assert(file:read(2) == "fi" and file:seek() and file:write("RS") and file:seek("set") and file:read() == "fiRSt")
file:close()

file = assert(io.open(name, "ab"))
file:setvbuf("no")
file:write("!")
assert(contents():sub(-5) == "last!")
file:close()

local count = 0
for _ in io.lines(name) do count = count + 1 end
assert(count == 5)
io.input(name)
assert(io.read() == "fiRSt")
io.input():close()
io.input(io.stdin)

assert(os.rename(name, name .. ".moved") and os.remove(name .. ".moved"))
local none, message, code = io.open(name)
assert(none == nil and message:find(name .. ": ", 1, true) == 1 and code == 2)
assert(not pcall(io.lines, name) and not os.remove(name))

file = io.tmpfile()
assert(file:write("kept") and file:seek("set") and file:read("*a") == "kept" and file:close())
