--- Reads the times of a signal from a CSV file, and checks them against the span of the run.
local headings = require "dsl.schema.headings"
local lists = require "dsl.lists"
local sheet = require "dsl.setup.csv.sheet"
local words = require "dsl.words"

local number = words.number

local timeline = {}

local ROLES = {
  time = sheet.choice("s", headings.time),
  short_time = sheet.choice("s", headings.short_time),
  date = sheet.choice("s", headings.date),
}
local ANY_TIME = sheet.choice("s", headings.time, headings.short_time, headings.date)
local TIME = { noun = "the time", role = "time" }

local DAY = 86400
--- A spreadsheet's serial day numbers for the years 1982 to 2064.
local FIRST_SERIAL, LAST_SERIAL = 30000, 60000

--- A choice that finds the row of headings.
---@param file table a sheet
---@return table
function timeline.anchor(file)
  return file.named.time and { file.named.time:lower(), unit = "s" } or ANY_TIME
end

--- The column of times, and that of dates if they stand apart.
---@param file table a sheet
---@param beside table the choice of a column of values
---@return table time
---@return table? date
function timeline.choices(file, beside)
  local found = file:find({ timeline.anchor(file), beside }, ROLES)
  if file.named.time then
    local time = file:column_headed(file.named.time, ROLES.time, beside)
    local date = found.date[1]
    return time, date and date.position ~= time.position and date or nil
  end
  if not found then return ANY_TIME end
  if found.time[1] then return file:pick(found.time, beside, TIME), found.date[1] end
  -- Next to full dates, "T" may be a temperature, and "hour" or "day" only repeats a part of them.
  local dates = found.date[1] and file:try { found.date[1], beside }
  local short = found.short_time[1]
  if not short or (dates and dates[1].notation == "dates" and not (short.name == "t"
    and dates[1][#dates[1]] % DAY == 0)) then
    return file:pick(found.date, beside, TIME)
  end
  return file:pick(found.short_time, beside, TIME), found.date[1]
end

local function add_dates(file, times, date, beside)
  local days = file:read({ date, beside })[1]
  for index, day in ipairs(days) do
    if days.notation ~= "dates" or day % DAY ~= 0 then
      file:refuse(file.line, "'%s' stands beside clock times, but does not hold plain dates; write "
        .. "them as in 2024-01-31, or rename the column", date.text)
    end
    times[index] = times[index] + day
  end
end

local function check_bare_numbers(file, times, time)
  local first, last = times[1], times[#times]
  local is_serial = first >= FIRST_SERIAL and last <= LAST_SERIAL
  local advice = "write dates as in 2024-01-31 08:00, or put the unit in the heading"
  if time.role == "date" and (is_serial or (time.name == "date" and first ~= 0)) then
    file:refuse(file.line, "'%s' holds bare numbers, which may be a spreadsheet's count of days; "
      .. "%s", time.text, advice)
  elseif is_serial and last - first < 1000 then
    words.warn(file.session, file.key, "%s: the times in %s are taken as seconds, but look like "
      .. "a spreadsheet's count of days; %s", file.key, file.path, advice)
  end
end

--- Completes and checks the times that were read as the first of `columns`.
---@param file table a sheet
---@param choices table[]
---@param columns table what file:read gave for them
---@param date table?
---@return number[]
function timeline.times(file, choices, columns, date)
  local time, times = choices[1], columns[1]
  if times.notation == "numbers" then
    if not (times.has_unit or time.bare_unit) then check_bare_numbers(file, times, time) end
    return times
  end
  local is_undated = times.notation == "clock times" and not date
  if times.notation == "clock times" and date then add_dates(file, times, date, choices[2]) end
  for index = 2, #times do
    if times[index] < times[index - 1] then
      file:refuse(columns.lines[index], "the time is %s before that of the row above; put the "
        .. "times in order, or %s", number(times[index - 1] - times[index], "s"),
        is_undated and "add the dates if they pass midnight"
        or "add the time zone if the clocks were put back")
    end
  end
  return times
end

--- Warns of a series that lies wholly before or after the run. A schedule gets no warning if it is
--- constant, or if the command line has set time.stop.
---@param session table
---@param series {times: number[], values: number[], file: table?}
---@param key string
---@param stop number
function timeline.check_span(session, series, key, stop)
  local file, first, last = series.file, series.times[1], series.times[#series.times]
  if file then
    if file.span_is_checked then return end
    key, file.span_is_checked = file.key, true
  elseif not lists.find(series.values, function(value) return value ~= series.values[1] end)
    or lists.find(session.overrides, function(one) return one.name == "time.stop" end) then
    return
  end
  local what = file and "the table " .. file.path or "the schedule"
  if first >= stop then
    words.warn(session, key, "%s: the run ends at time.stop = %s, before %s begins at %s, so its "
      .. "first value holds throughout; count its times from the start of the run%s", key,
      number(stop, "s"), what, number(first, "s"), file and ", or write them as dates" or "")
  elseif first < 0 and last <= 0 then
    words.warn(session, key, "%s: %s ends at %s, before the run begins, so its last value holds "
      .. "throughout; count its times from the start of the run", key, what, number(last, "s"))
  end
end

return timeline
