--- Assertions for the tests. Tolerances are relative to max(1, |want|).
local check = {passed = 0, failed = 0}

function check.near(what, got, want, tol)
  local ok = type(got) == "number" and math.abs(got - want) <= (tol or 1e-6) * math.max(1, math.abs(want))
  if not ok then error(("%s: got %s, want %.10g"):format(what, tostring(got), want), 2) end
end

--- Relative to |want| alone, for small numbers.
function check.ratio(what, got, want, tol)
  local ok = type(got) == "number" and math.abs(got / want - 1) <= tol
  if not ok then error(("%s: got %s, want %.10g"):format(what, tostring(got), want), 2) end
end

function check.equal(what, got, want)
  if got ~= want then error(("%s: got %s, want %s"):format(what, tostring(got), tostring(want)), 2) end
end

--- The points take exactly these values of a measure; `want` is in rising order.
function check.points(points, measure, want, tol)
  local got = {}
  for i, point in ipairs(points) do got[i] = point:get(measure) end
  table.sort(got)
  check.equal("number of points, with " .. measure .. " = " .. table.concat(got, ", "), #got, #want)
  for i = 1, #want do check.near(measure, got[i], want[i], tol) end
end

--- The call fails with a message that holds `words`.
function check.refuses(words, call)
  local ok, message = pcall(call)
  if ok then error("no error; wanted one that says " .. words, 2) end
  if not tostring(message):find(words, 1, true) then error("message lacks " .. words .. ": " .. tostring(message), 2) end
end

--- The call warns with `words`. Only `go test` can see that; run alone, the warning is shown.
function check.warns(words, call)
  local result = call()
  local text = warnings and warnings() or words
  if not text:find(words, 1, true) then error("the warnings lack " .. words .. ": " .. text, 2) end
  return result
end

--- The labels of a branch, in order.
function check.labels(branch, want)
  local found = {}
  for _, point in ipairs(branch) do found[#found + 1] = point.label end
  if table.concat(found, " ") ~= want then error(("labels: got %q, want %q"):format(table.concat(found, " "), want), 2) end
end

--- The script's argument, if it has one, picks cases by a part of their names.
function check.selected(name) return not arg[1] or name:find(arg[1], 1, true) ~= nil end

function check.case(name, body)
  if not check.selected(name) then return end
  local started = os.clock()
  local ok, message = pcall(body)
  if os.getenv("TIMES") then print(("%6.2f s  %s"):format(os.clock() - started, name)) end
  if ok then
    check.passed = check.passed + 1
  else
    check.failed = check.failed + 1
    print("FAIL " .. name .. ": " .. tostring(message))
  end
end

function check.done()
  print(check.passed .. " passed, " .. check.failed .. " failed")
  os.exit(check.failed == 0 and 0 or 1)
end

return check
