--- Chooses between a reduced scale, which is quick, and the paper's.
local scale = {}

--- The settings that the script's argument asks for, with the key `full`. At full scale, the
--- environment variable RPSLUA_PARTITION sends the sweeps to that partition of a Slurm cluster.
---@param reduced table
---@param full table
---@return table
function scale.choose(reduced, full)
  if arg[1] and arg[1] ~= "full" then error(("the only argument is full, for the paper's scale, and not %s"):format(arg[1]), 0) end
  local chosen = arg[1] and full or reduced
  chosen.full = chosen == full
  local partition = chosen.full and os.getenv("RPSLUA_PARTITION")
  chosen.slurm = partition and {partition = partition} or nil
  chosen.name = chosen.full and "Full scale" or "Reduced scale"
  return chosen
end

--- The rows of a sweep, which must all have succeeded.
---@param rows table[]
---@return table[]
function scale.complete(rows)
  for _, row in ipairs(rows) do
    if row.error then error("the figure needs every case, and one failed: " .. row.error, 0) end
  end
  return rows
end

return scale
