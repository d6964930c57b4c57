--- Seeded trials of a property. Each ends right, refused (an error or a warning) or wrong (a false
--- result in silence). ROUNDS sets their number, FIRST the first seed, and REPORT prints the counts.
local check = require "lib.check"
local trials = {}

local rounds, first = tonumber(os.getenv("ROUNDS")), tonumber(os.getenv("FIRST")) or 1
local wrong_mark = "WRONG "

function trials.uniform(low, high) return low + (high - low) * math.random() end

function trials.chance(probability) return math.random() < probability end

function trials.sign() return trials.chance(0.5) and 1 or -1 end

function trials.pick(list) return list[math.random(#list)] end

--- Marks the result as wrong unless it is within an absolute tolerance.
function trials.near(what, got, want, tol)
  if type(got) ~= "number" or math.abs(got - want) > tol or got ~= got then
    error(("%s%s: got %s, want %.10g"):format(wrong_mark, what, tostring(got), want), 0)
  end
end

function trials.equal(what, got, want)
  if got ~= want then error(("%s%s: got %s, want %s"):format(wrong_mark, what, tostring(got), tostring(want)), 0) end
end

--- A branch that gave up is a refusal, even where the warning cannot be seen.
function trials.whole(branch)
  for _, reason in ipairs(branch.ends) do
    if reason == "failed" or reason == "steps" then error("the branch ends as " .. reason, 0) end
  end
  return branch
end

local function outcome(body, seed)
  math.randomseed(seed)
  local ok, message = pcall(body)
  local warned = warnings and warnings() or ""
  if ok then return warned == "" and "right" or "refused", warned end
  message = tostring(message)
  local wrong = message:find(wrong_mark, 1, true) or message:find("internal error", 1, true)
  return wrong and warned == "" and "wrong" or "refused", message .. " " .. warned
end

--- No trial may be wrong, and fewer than one in a hundred refused.
function trials.run(name, usual_rounds, body)
  check.case(name, function()
    local counts, faults = {right = 0, refused = 0, wrong = 0}, {}
    for seed = first, first + (rounds or usual_rounds) - 1 do
      local verdict, message = outcome(body, seed)
      counts[verdict] = counts[verdict] + 1
      if verdict ~= "right" then faults[#faults + 1] = ("seed %d %s: %s"):format(seed, verdict, message) end
    end
    local summary = ("%d right, %d refused, %d wrong"):format(counts.right, counts.refused, counts.wrong)
    if os.getenv("REPORT") then print(name .. ": " .. summary .. "\n" .. table.concat(faults, "\n")) end
    assert(counts.wrong == 0 and 99 * counts.refused < counts.right, summary .. "; " .. tostring(faults[1]))
  end)
end

return trials
