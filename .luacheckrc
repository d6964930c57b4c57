std = "lua51"
read_globals = {"rps"}
max_line_length = 160
-- The first holds programs that try the corners of the language; the others are not the project's Lua.
exclude_files = {"internal/lua51/testdata/**", "docs/rps.d.lua"}
files["testdata"] = {read_globals = {"scratch", "warnings"}}
