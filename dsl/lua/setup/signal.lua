--- A value over time, as a tfm_signal.
local check_bare_flow = require "dsl.setup.bare_flow"
local check = require "dsl.check"
local fluids = require "dsl.setup.fluids.fluids"
local native = require "dsl.native"
local words = require "dsl.words"

local number = words.number

local function settled(value, unit)
  return type(value) == "table" and check.quantity({ unit = unit }, value.text, value.key) or value
end

local function from_schedule(schedule, key, unit)
  local series = { times = {}, values = {} }
  for index, point in ipairs(schedule) do
    series.times[index], series.values[index] = point.t, settled(point.value, unit)
  end
  function series.refuse(index, format, ...)
    local row = ("%s[%d]"):format(key, index)
    words.refuse(row, "%s: " .. format, row, ...)
  end
  return series
end

local function check_series(series, about)
  local times = series.times
  for index, time in ipairs(times) do
    if index > 1 and time < times[index - 1] then
      series.refuse(index, "the time %s comes after %s; put the times in order", number(time, "s"),
        number(times[index - 1], "s"))
    elseif time == times[index - 2] then
      series.refuse(index, "the time %s is given three times; twice makes a jump",
        number(time, "s"))
    end
    local value = series.values[index]
    local fault = about.fault and about.fault(value)
    if fault then series.refuse(index, "the %s is %s; %s", about.meaning, number(value), fault) end
  end
end

local function note_series(series, unit)
  local times, values = series.times, series.values
  return {
    ("%d points, from %s at %s to %s at %s"):format(#times, number(values[1], unit),
      number(times[1], "s"), number(values[#times], unit), number(times[#times], "s")),
    native.fingerprint(times, values),
  }
end

---@class SignalUse
---@field key string
---@field name string its role among the columns of a table
---@field unit string
---@field scale number|nil from that unit to the model's
---@field fault (fun(value: number): string?)|nil what is wrong with a value
---@field range { least: number?, most: number? }|nil within which a controller keeps it
---@field fluids Fluids|nil with them, a flow may be in standard volumes
---@field area number|nil of the duct, to judge a flow by
---@field meaning string|nil what a message calls such a value

--- `given` is a number, a function, a schedule, a csv{} or a series read from one.
---@param session table
---@param case table
---@param given any
---@param about SignalUse
---@return table
return function(session, case, given, about)
  local key, scale = about.key, about.scale or 1
  local _ <close> = about.fluids and fluids.counting(case, about.fluids, about.name, about.unit)
  local is_flow = about.area and (about.name == "upper" or about.name == "lower")
  if type(given) == "table" and given.kind == "standard" then
    given = settled(given, about.unit)
    session.notes[key] = { given, unit = about.unit }
  end
  if type(given) == "function" then
    return { function_scale = scale }
  elseif type(given) == "number" then
    local fault = about.fault and about.fault(given)
    if fault then words.refuse(key, "%s is %s; %s", key, number(given), fault) end
    if is_flow then check_bare_flow(session, given, about) end
    return { times = { 0 }, values = { given * scale } }
  end
  local series = given
  if given.kind == "schedule" then
    series = from_schedule(given, key, about.unit)
  elseif given.kind == "csv" then
    series = require("dsl.setup.csv.signals").series(session, case, given, about)
  end
  check_series(series, about)
  if is_flow then check_bare_flow(session, series, about) end
  require("dsl.setup.csv.timeline").check_span(session, series, key, case.time.stop)
  session.notes[key] = note_series(series, about.unit)
  local values = {}
  for index, value in ipairs(series.values) do values[index] = value * scale end
  return { times = series.times, values = values }
end
