--- One frame of an earlier run's results, of any format.
local files = require "dsl.files"
local native = require "dsl.native"
local words = require "dsl.words"

local refuse, number, entry = words.refuse, words.number, native.entry

local NEWEST_FORMAT, MOST_CELLS, MOST_FRAMES = 2, 20000000, 10000000
local KEY = "initial.results"

---@class StoredFrame
---@field folder string as the case names it
---@field real_path string of solution.nc
---@field prefix string of the names of a duct in a network
---@field cells integer
---@field time number
---@field length number
---@field face fun(index: integer): number its distance; cell i lies between faces i and i + 1
local Frame = {}
Frame.__index = Frame

local function reader(values)
  return values and function(index) return entry(values, index) end
end

--- An attribute of the file, or of one of its variables.
---@param name string
---@param variable string|nil
---@return number|string|nil
function Frame:attribute(name, variable)
  local is_own = not variable and name:find "^duct_"
  return (native.solution_attribute(self.path, (is_own and self.prefix or "") .. name,
    variable and self.prefix .. variable))
end

--- Gives `value`, or refuses the file as damaged if there is none.
---@generic T
---@param value T|nil
---@param name string
---@return T
function Frame:need(value, name)
  return value or refuse(KEY, "%s is damaged: it has no valid %s; run that case again", self.path,
    name)
end

--- A variable that never changes, by its index, or nil.
---@param name string
---@param count integer
---@return (fun(index: integer): number)|nil
function Frame:fixed(name, count)
  return reader(native.solution_values(self.path, self.prefix .. name, count))
end

--- A field of this frame by its index, or nil.
---@param name string
---@param on_faces boolean|nil
---@return (fun(index: integer): number)|nil
function Frame:field(name, on_faces)
  return reader(native.solution_values(self.path, self.prefix .. name,
    self.cells + (on_faces and 1 or 0), self.number))
end

local function series(frame, name)
  return reader(native.solution_values(frame.path, name, frame.frames))
end

local function trend_name(frame, name) return frame.prefix:gsub("%.$", "_") .. name end

---@param name string
---@return boolean
function Frame:has_trend(name) return series(self, trend_name(self, name)) ~= nil end

--- The value in this frame of a trend that is not the duct's own.
---@param name string
---@param is_optional boolean|nil
---@return number|nil
function Frame:of_file(name, is_optional)
  local values = series(self, name)
  if not (values or is_optional) then
    refuse(KEY, "%s has no trend %s, so it is of another network", self.folder, name)
  end
  return values and values(self.number)
end

--- A trend's value in this frame, or in the last.
---@param name string
---@param last boolean|nil
---@return number
function Frame:trend(name, last)
  return self:need(series(self, trend_name(self, name)), name)(last and self.frames or self.number)
end

--- The gradient that drove a periodic duct, which is 0 where nothing did; nil if that is not known.
---@return number|nil
function Frame:drive()
  local summary = native.read_text(self.path:gsub("solution%.nc$", "summary.json") .. "") or ""
  return tonumber(summary:match('[{,]%s*"pressure_gradient"%s*:%s*([-+.%deE]+)'))
    or self:trend("drive_work", true) == 0 and 0 or nil
end

-- The number and time of the frame at `wanted`, or of the last. NetCDF reads zeros past the end of
-- a truncated file, and the time comes last in each record, so such a file's last time does not
-- rise.
local function choose(frame, wanted)
  local time_of, best = frame:need(series(frame, "time"), "time"), frame.frames
  if best > 1 and time_of(best) <= time_of(best - 1) then frame:need(nil, "last frame") end
  if not wanted then return best, time_of(best) end
  local before = 1
  while best - before > 1 do
    local middle = (before + best) // 2
    if time_of(middle) <= wanted then before = middle else best = middle end
  end
  local nearest = wanted - time_of(before) < time_of(best) - wanted and before or best
  if math.abs(time_of(nearest) - wanted) > 1e-9 * math.max(wanted, time_of(best)) then
    refuse("initial.time", "initial.time is %s, and %s has no frame then; %s", number(wanted, "s"),
      frame.folder, wanted > time_of(best) and "the last is at " .. number(time_of(best), "s")
      or ("the nearest are at %s and %s"):format(number(time_of(before), "s"),
        number(time_of(best), "s")))
  end
  return nearest, time_of(nearest)
end

---@param session table
---@param from table the keys of from{}
---@param duct string|nil its name in a network
---@return StoredFrame
return function(session, from, duct)
  local folder = from.results:gsub("[/\\]solution%.nc$", ""):gsub("(.)[/\\]+$", "%1")
  local frame = setmetatable({
    folder = folder, path = files.path(session, folder .. "/solution.nc"),
    prefix = duct and duct .. "." or "",
  }, Frame)
  frame.cells, frame.frames, frame.real_path =
    native.solution_sizes(frame.path, frame.prefix .. "s_cell")
  if not frame.cells then refuse(KEY, "%s: %s", KEY, frame.frames) end
  local format = frame:need(tonumber(frame:attribute "format_version"), "format_version")
  if format > NEWEST_FORMAT then
    refuse(KEY, "%s has format version %s, which needs a later twofluid", frame.path,
      number(format))
  elseif frame.frames == 0 then
    refuse(KEY, "%s has no frames; run that case first", frame.path)
  elseif frame.cells == 0 and (duct or frame:attribute "network") then
    refuse(KEY, duct and "%s has no duct of this name"
      or "%s holds a network, and this case is none", folder)
  end
  frame:need(frame.cells > 0 and frame.cells <= MOST_CELLS and frame.frames <= MOST_FRAMES, "size")
  frame.number, frame.time = choose(frame, from.time)
  frame.length = frame:need(tonumber(frame:attribute "duct_length"), "duct_length")
  frame.face = frame:need(frame:fixed("s_face", frame.cells + 1), "s_face")
  return frame
end
