--- An inflow over time from a CSV file.
local fluids = require "dsl.setup.fluids.fluids"
local inflow_columns = require "dsl.setup.csv.inflow_columns"
local sheet = require "dsl.setup.csv.sheet"
local timeline = require "dsl.setup.csv.timeline"
local words = require "dsl.words"

local csv = {}

local function read(file, choices)
  local columns, cause = file:try(choices)
  if columns then return columns end
  if cause:find("no column is headed", 1, true) and not cause:find("headed 'time'", 1, true) then
    cause = ('%s; or name the column, as in csv{"%s", %s}'):format(cause, file.file,
      file.has_both and 'columns = {upper = "FT-101", lower = "oil"}' or 'column = "oil"')
  end
  words.refuse(file.key, "%s: %s", file.key, cause)
end

local function refuse_reuse(file, choices)
  local seen = {}
  for _, choice in ipairs(choices) do
    if seen[choice.position] then
      file:refuse(file.line, "'%s' is taken twice; name each column once", choice.text)
    elseif choice.position then
      seen[choice.position] = true
    end
  end
end

--- A series for each of the names.
local function series_of(file, names, unit, case)
  local choices, owners, series = { false }, {}, {}
  for _, name in ipairs(names) do
    for _, choice in ipairs(inflow_columns.of(file, name, unit, case)) do
      choices[#choices + 1], owners[#choices + 1] = file.units:applied(choice, name), name
    end
  end
  local time, date = timeline.choices(file, choices[2])
  choices[1] = file.units:applied(time, "time")
  refuse_reuse(file, choices)
  local columns = read(file, choices)
  local times = timeline.times(file, choices, columns, date)
  for column = 2, #choices do
    local name, values = owners[column], columns[column]
    for index, value in ipairs(series[name] and series[name].values or {}) do
      values[index] = value + values[index]
    end
    values.has_unit = values.has_unit and (not series[name] or series[name].values.has_unit)
    series[name] = { times = times, values = values, file = file,
      refuse = file:row_refuser(columns.lines) }
  end
  return series
end

--- One value of an inflow over time.
---@param session table
---@param case table
---@param source table a csv{}
---@param about {key: string, name: "upper"|"lower"|"holdup", unit: string}
---@return {times: number[], values: number[], refuse: function, file: table}
function csv.series(session, case, source, about)
  local key, name = about.key, about.name
  local file = sheet.open(session, source, key, { "time", name })
  if source.column and file.named[name] then
    words.refuse(key, "%s gives both column and columns.%s; keep one", key, name)
  end
  file.counts_standard = about.fluids and about.fluids.standard[name]
  file.named[name] = source.column or file.named[name]
  local series = series_of(file, { name }, about.unit, case)[name]
  file.units:check_used()
  return series
end

--- Both flows of an inflow over time.
---@param session table
---@param case table
---@param source table a csv{}
---@param about {key: string, unit: string, fluids: Fluids}
---@return {upper: table, lower: table}
function csv.flows(session, case, source, about)
  local key = about.key
  if source.column then
    words.refuse(key .. ".column", "%s.column would be ignored: it picks the column for one value "
      .. 'of an inflow; write columns = {upper = "...", lower = "..."}', key)
  end
  local file = sheet.open(session, source, key, { "time", "upper", "lower" })
  file.has_both = true
  local both = {}
  if next(about.fluids.standard) then
    -- A standard volume converts differently for each fluid, so each fluid is read by itself.
    for _, name in ipairs { "upper", "lower" } do
      local counting <close> = fluids.counting(case, about.fluids, name, about.unit)
      file.counts_standard = counting ~= nil
      both[name] = series_of(file, { name }, about.unit, case)[name]
    end
  else
    both = series_of(file, { "upper", "lower" }, about.unit, case)
  end
  file.units:check_used()
  return both
end

return csv
