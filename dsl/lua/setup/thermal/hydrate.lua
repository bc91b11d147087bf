--- The hydrate curve, from rows or from a file.
local native = require "dsl.native"
local temperatures = require "dsl.setup.thermal.temperatures"
local words = require "dsl.words"

local number = words.number

local KEY = "heat.hydrate"

local function from_rows(rows)
  local pressures, values = {}, {}
  for index, row in ipairs(rows) do
    pressures[index], values[index] = row.pressure, row.temperature
  end
  return pressures, values, function(index, format, ...)
    local row = ("%s[%d]"):format(KEY, index)
    words.refuse(row, "%s: " .. format, row, ...)
  end
end

--- Gives the runtime the curve.
---@param inputs table
return function(inputs)
  local session, given = inputs.session, inputs.case.heat.hydrate
  local pressures, values, refuse_row
  if given.kind == "csv" then
    pressures, values, refuse_row = require "dsl.setup.csv.over_pressure" (session, given,
      { key = KEY, name = "temperature", unit = "K" })
  else
    pressures, values, refuse_row = from_rows(given)
  end
  if #pressures < 2 then
    words.refuse(KEY, "%s needs at least two rows of pressure and temperature", KEY)
  end
  local logarithms, coldest = {}, math.huge
  for row, pressure in ipairs(pressures) do
    if pressure <= 0 or values[row] <= 0 then
      refuse_row(row, "the pressure and the temperature must be absolute, and so positive; give "
        .. "their units")
    elseif row > 1 and pressure <= pressures[row - 1] then
      refuse_row(row, "the pressure of %s does not follow on %s; put the rows in rising order",
        number(pressure, "Pa"), number(pressures[row - 1], "Pa"))
    end
    logarithms[row], coldest = math.log(pressure), math.min(coldest, values[row])
  end
  temperatures.doubt(session, KEY, coldest)
  session.notes[KEY] = {
    ("%d points, from %s to %s"):format(#pressures, number(pressures[1], "Pa"),
      number(pressures[#pressures], "Pa")),
    native.fingerprint(pressures, values),
  }
  inputs:array(KEY .. ".pressures", pressures)
  inputs:array(KEY .. ".log_pressures", logarithms)
  inputs:array(KEY .. ".temperatures", values)
end
