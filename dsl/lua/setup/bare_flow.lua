--- Refuses a flow without a unit that is far too fast, since it was meant in another unit.
local words = require "dsl.words"

local HEAVIEST_GAS = 400

--- In m/s. A gas that can be compressed is judged at the outlet's pressure, where a choked line
--- makes it seem faster than it is. The case's own numbers are SI by rule, so they get more room.
local FASTEST_LIQUID, FASTEST_GAS, FASTEST_COMPRESSIBLE_GAS = 100, 1000, 5000

local function written_at(session, key)
  local value = session.written
  for name in key:gmatch("[^.]+") do value = type(value) == "table" and value[name] or nil end
  return value
end

local function has_unit(written)
  if type(written) == "table" then written = written.value or written[2] end
  return type(written) == "string" and not tonumber(written)
end

--- `series` is a number, or what a schedule or a file gave.
---@param session table
---@param series number|table
---@param about SignalUse of a flow
return function(session, series, about)
  local density = about.fluids[about.name]
  local per_speed = ({ ["kg/s"] = density * about.area, ["m3/s"] = about.area, ["m/s"] = 1 })
    [about.unit]
  local is_lone = type(series) == "number"
  local file, written = not is_lone and series.file, written_at(session, about.key)
  if not per_speed or file and series.values.has_unit then return end
  local is_compressible = about.fluids.variable[about.name]
  local fastest = density > HEAVIEST_GAS and FASTEST_LIQUID
    or is_compressible and not file and FASTEST_COMPRESSIBLE_GAS or FASTEST_GAS
  for index, value in ipairs(is_lone and { series } or series.values) do
    local speed = math.abs(value) / per_speed
    if speed > fastest and (file or not has_unit(is_lone and written or written[index])) then
      local cause = ("%s has no unit, so it is in %s, which makes the %s fluid flow at %s; give "
        .. "its unit, as in %s"):format(words.number(value), about.unit, about.name,
          words.number(tonumber(("%.3g"):format(speed)), "m/s"),
          file and ('csv{"%s", unit = "%s"}'):format(file.file, (about.unit:gsub("/s", "/h")))
            or ('"%s"'):format(words.number(value, (about.unit:gsub("/s", "/h")))))
      if is_lone then words.refuse(about.key, "%s: %s", about.key, cause) end
      series.refuse(index, "%s", cause)
    end
  end
end
