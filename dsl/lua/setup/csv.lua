--- Which columns of a CSV file a profile or an inflow takes.
local files = require "dsl.files"
local headings = require "dsl.schema.headings"
local native = require "dsl.native"
local words = require "dsl.words"

local refuse = words.refuse

local csv = {}

local function column(unit, ...)
  local names = { unit = unit }
  for _, list in ipairs { ... } do table.move(list, 1, #list, #names + 1, names) end
  return names
end

local function contains(list, wanted)
  for _, item in ipairs(list) do
    if item == wanted then return true end
  end
  return false
end

local function open(session, source, key)
  local path = files.path(session, source.file)
  local text, cause = native.read_text(path)
  if not text then refuse(key, "%s: %s", key, cause) end
  return text, path
end

--- A function that refuses a row by its line in the file.
local function row_refuser(key, path, lines)
  return function(index, format, ...)
    refuse(key, "%s: %s:%d: " .. format, key, path, lines[index], ...)
  end
end

local function refuse_column(source, key)
  if source.column then
    refuse(key .. ".column", "%s.column would be ignored: it picks the column for one value of "
      .. "an inflow; remove it", key)
  end
end

--- The points of a route.
---@param session table
---@param source table a csv{}
---@return {distances: number[], elevations: number[], horizontal: boolean, refuse: function}
function csv.profile(session, source)
  refuse_column(source, "profile")
  local text, path = open(session, source, "profile")
  local found, cause = native.read_columns(text, path,
    column("m", headings.distance, headings.horizontal), column("m", headings.elevation))
  if not found then refuse("profile", "profile: %s", cause) end
  if #found.lines < 2 then refuse("profile", "profile: %s needs at least two points", path) end
  return {
    distances = found[1],
    elevations = found[2],
    horizontal = contains(headings.horizontal, found[1].heading),
    refuse = row_refuser("profile", path, found.lines),
  }
end

local function value_column(name, unit)
  local names = column(unit, headings[name])
  for _, suffix in ipairs(name ~= "holdup" and headings.suffixes or {}) do
    for _, stem in ipairs(headings[name]) do names[#names + 1] = stem .. " " .. suffix end
  end
  return names
end

local function is_known_value(heading)
  for _, name in ipairs { "upper", "lower", "holdup" } do
    if contains(value_column(name), heading) then return true end
  end
  return false
end

--- Beside the time, a file of two columns holds only one thing that the case can mean, unless a
--- heading says that it is something else.
local function only_other_column(text, path, wanted)
  local names = native.read_headings(text, path)
  if not names or #names ~= 2 then return nil end
  local first, second = names[1]:lower():gsub("_", " "), names[2]:lower():gsub("_", " ")
  if contains(headings.time, second) then first, second = second, first end
  if is_known_value(first) or (is_known_value(second) and not contains(wanted, second)) then
    return nil
  end
  return column("s", { first }), column(wanted.unit, { second })
end

local function series(key, path, found, index)
  return { times = found[1], values = found[index], refuse = row_refuser(key, path, found.lines) }
end

--- One value of an inflow over time.
---@param session table
---@param source table a csv{}
---@param key string
---@param name "upper"|"lower"|"holdup"
---@param unit string
---@return {times: number[], values: number[], refuse: function}
function csv.series(session, source, key, name, unit)
  local text, path = open(session, source, key)
  local wanted = source.column and column(unit, { source.column:lower() })
    or value_column(name, unit)
  local found, cause = native.read_columns(text, path, column("s", headings.time), wanted)
  if not found and not source.column then
    local times, values = only_other_column(text, path, wanted)
    if times then
      found, cause = native.read_columns(text, path, times, values)
    elseif cause:find(wanted[1], #path, true) then
      cause = ('%s; or name the column, as in csv{"%s", column = "oil"}'):format(cause, source.file)
    end
  end
  if not found then refuse(key, "%s: %s", key, cause) end
  return series(key, path, found, 2)
end

--- Both flows of an inflow over time.
---@param session table
---@param source table a csv{}
---@param key string
---@param unit string
---@return {upper: table, lower: table}
function csv.flows(session, source, key, unit)
  refuse_column(source, key)
  local text, path = open(session, source, key)
  local found, cause = native.read_columns(text, path, column("s", headings.time),
    value_column("upper", unit), value_column("lower", unit))
  if not found then refuse(key, "%s: %s", key, cause) end
  return { upper = series(key, path, found, 2), lower = series(key, path, found, 3) }
end

return csv
