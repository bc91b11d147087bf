--- Gives the runtime a table over pressure and temperature: see generator.model.media.medium.
local words = require "dsl.words"

local number = words.number

local function check_range(name, axis, unit, reached)
  for _, entry in ipairs(reached) do
    local value, key = table.unpack(entry)
    if value < axis[1] or value > axis[#axis] then
      words.refuse(key, "%s is %s, outside the range of %s, which is known from %s to %s", key,
        number(value, unit), name, number(axis[1], unit), number(axis[#axis], unit))
    end
  end
end

--- Refuses a case that is sure to leave the table.
---@param inputs table
---@param name string
---@param lookup { pressures: number[], temperatures: number[], values: number[] }
---@param pressures { [1]: number, [2]: string }[] that the case reaches, each with its key
---@param sure { least: number, most: number }|nil a run warns beyond these temperatures
return function(inputs, name, lookup, pressures, sure)
  check_range(name, lookup.pressures, "Pa", pressures)
  check_range(name, lookup.temperatures, "K", inputs.temperatures.given)
  table.insert(inputs.tables, { pressures = lookup.pressures, temperatures = lookup.temperatures })
  inputs:array(name .. ".values", lookup.values)
  inputs:parameter(name .. ".pressure_count", #lookup.pressures)
  inputs:parameter(name .. ".least_sure_temperature", sure and sure.least or 0)
  inputs:parameter(name .. ".most_sure_temperature", sure and sure.most or 1e9)
  for _, quantity in ipairs { "pressure", "temperature" } do
    local axis = lookup[quantity .. "s"]
    inputs:array(("%s.%ss"):format(name, quantity), axis)
    inputs:parameter(("%s.least_%s"):format(name, quantity), axis[1])
    inputs:parameter(("%s.most_%s"):format(name, quantity), axis[#axis])
  end
end
