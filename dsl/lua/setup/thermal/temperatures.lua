--- The temperatures that a case gives, and the one at which its densities count.
local first_value = require "dsl.setup.first_value"
local profile_of = require "dsl.setup.grid.profile"
local rules = require "dsl.setup.thermal.rules"
local words = require "dsl.words"

local number = words.number

local temperatures = {}

local DOUBTFUL = 120 -- K. A colder temperature was more likely meant in degC.

local function fault(value)
  return not (value >= 1 and value <= 1e4) and "it must be between 1 and 10000 K" or nil
end

--- Warns of a temperature that was probably meant in another scale.
---@param session table
---@param key string
---@param least number
function temperatures.doubt(session, key, least)
  if least < DOUBTFUL then
    words.warn(session, key, '%s is as low as %.6g K. A bare number is in kelvin; write "%s degC" '
      .. "if that was meant", key, least, number(least))
  end
end

---@class Temperatures in K
---@field reference number the inflow's at t = 0, or else the middle of the initial ones
---@field least number of those that the fluid is sure to have
---@field greatest number
---@field given { [1]: number, [2]: string }[] those, each with its key
---@field initial table a profile
---@field ambient table|nil a profile

local function of_a_gas(case)
  for _, name in ipairs { "upper", "lower" } do
    local density = case[name].density
    if type(density) == "table" and density.temperature then return density.temperature end
  end
end

---@param inputs table
---@return Temperatures
function temperatures.of(inputs)
  local session, case, earlier = inputs.session, inputs.case, inputs.earlier
  local found = { given = {}, least = math.huge, greatest = 0 }
  local function reach(key, ...)
    for _, value in ipairs { ... } do
      table.insert(found.given, { value, key })
      found.least, found.greatest = math.min(found.least, value), math.max(found.greatest, value)
    end
    temperatures.doubt(session, key, math.min(...))
  end
  local function sampled(given, key)
    return given and profile_of(session, given,
      { key = key, unit = "K", lowest = 1, highest = 1e4, fault = fault }, inputs.grid)
  end
  for _, entry in ipairs(rules.entering(case)) do
    local first, values = first_value(session, case, entry.signal,
      { key = entry.key, name = "temperature", unit = "K", meaning = "temperature", fault = fault })
    if first and fault(first) then
      words.refuse(entry.key, "%s is %s at first; %s", entry.key, number(first, "K"), fault(first))
    elseif first then
      local least, greatest = first, first
      for _, value in ipairs(values) do
        least, greatest = math.min(least, value), math.max(greatest, value)
      end
      reach(entry.key, least, greatest)
    end
    found.reference = entry.is_inflow and first or found.reference
  end
  found.reference = found.reference or inputs.feed_temperature
  found.ambient = sampled(case.heat and case.heat.ambient, "heat.ambient")
  local key = case.temperature and "temperature" or "initial.temperature"
  local own = case.temperature or case.initial.temperature or earlier and earlier.temperature
  if not own and found.ambient and not (case.initial.kind == "steady" and found.reference) then
    key, own = "heat.ambient", found.ambient
  elseif found.ambient then
    temperatures.doubt(session, "heat.ambient", found.ambient.least)
  end
  if not own and not found.reference then
    own = of_a_gas(case) or words.refuse(key, "initial.temperature is missing, and neither "
      .. 'heat.ambient nor an inflow stands in for it; give one such as "20 degC"')
  end
  found.initial = sampled(own or found.reference, key)
  if own then reach(key, found.initial.least, found.initial.greatest) end
  found.reference = found.reference or (found.initial.least + found.initial.greatest) / 2
  return found
end

return temperatures
