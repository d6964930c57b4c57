--- Keeps a frame with some notes, so that long work can go on in another process. The notes are in
--- NAME.txt, which names the frame's file and is replaced last: a stop at any moment leaves a pair.
local checkpoint = {}

local function written(value)
  if type(value) == "number" then return ("%.17g"):format(value) end
  if type(value) == "string" then return ("%q"):format(value) end
  local entries = {}
  for key, entry in pairs(value) do table.insert(entries, ("[%s]=%s"):format(written(key), written(entry))) end
  return "{" .. table.concat(entries, ",") .. "}"
end

local function read(name)
  local file = io.open(name .. ".txt")
  if not file then return nil end
  local chunk = loadstring("return " .. file:read("*a"))
  file:close()
  local ok, record = pcall(chunk and setfenv(chunk, {}))
  if not (ok and type(record) == "table" and record.slot) then error(name .. ".txt is no checkpoint; delete it, or use another name", 0) end
  return record
end

local function frame_file(name, slot) return ("%s-%d.npz"):format(name, slot) end

--- The frame and the notes that were saved last, or nothing.
---@param name string
---@param work string describes the work, and must be as it was
---@return Frame?, table?
function checkpoint.load(name, work)
  local record = read(name)
  if not record then return nil end
  if record.work ~= work then error(("%s.txt is the checkpoint of other work (%s); delete it, or use another name"):format(name, record.work), 0) end
  return rps.load(frame_file(name, record.slot)), record.notes
end

---@param name string
---@param work string
---@param frame Frame
---@param notes table of numbers, strings and such tables
function checkpoint.save(name, work, frame, notes)
  local old = read(name)
  local slot = old and 3 - old.slot or 1
  rps.save(frame_file(name, slot), frame)
  local file = assert(io.open(name .. ".new", "w"))
  assert(file:write(written{work = work, slot = slot, notes = notes}))
  assert(file:close())
  assert(os.rename(name .. ".new", name .. ".txt"))
  os.remove(frame_file(name, 3 - slot))
end

return checkpoint
