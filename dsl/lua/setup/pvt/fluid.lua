--- A case's `fluid`, as the generated code and the case language evaluate it.
local components = require "dsl.setup.pvt.components"
local lookup = require "generator.model.media.lookup"
local on_numbers = require "dsl.setup.pvt.on_numbers"
local two_components = require "generator.model.media.two_components"
local water = require "dsl.setup.pvt.water"

---@class RealFluid
---@field pvt Pvt
---@field columns table<string, number[]>
---@field table Lookup
---@field feed Feed
---@field has_water boolean
local Fluid = {}
Fluid.__index = Fluid

local STANDARD_PRESSURE, STANDARD_TEMPERATURE = 101325, 288.15

--- The phases of a kilogram of the feed. Their enthalpies have the table's own zero.
---@param pressure number
---@param temperature number
---@return Phases
function Fluid:flash(pressure, temperature)
  local feed = setmetatable({ enthalpy_offset = 0, water_offset = 0 }, { __index = self.feed })
  return two_components.flash(on_numbers, { table = self.table, feed = feed },
    { pressure = pressure, temperature = temperature }, {
      total = 1, light = feed.lightness * (1 - self.feed.water),
      water = self.has_water and self.feed.water or nil,
    })
end

local function within(axis, value) return math.max(axis[1], math.min(value, axis[#axis])) end

--- The densities at standard conditions by phase, and the `feed`'s mass for a standard volume of
--- its oil, its liquid and its gas. What the file does not say comes from the table's nearest
--- point.
---@return table
function Fluid:standard()
  local pvt, given = self.pvt, self.pvt.standard
  local pressure, temperature = within(pvt.pressures, STANDARD_PRESSURE),
    within(pvt.temperatures, STANDARD_TEMPERATURE)
  local phases = self:flash(pressure, temperature)
  local standard = {
    gas = given.gas or phases.gas.density * STANDARD_PRESSURE / pressure * temperature
      / STANDARD_TEMPERATURE,
    oil = given.oil or phases.oil.density,
    water = given.water or phases.water and phases.water.density or water.STANDARD_DENSITY,
  }
  local dry, gas = 1 - self.feed.water, phases.gas.mass
  if given.gas_oil_ratio and given.gas and given.oil then
    gas = dry * given.gas_oil_ratio * given.gas / (given.gas_oil_ratio * given.gas + given.oil)
  end
  local oil = (dry - gas) / standard.oil
  standard.feed = {
    gas = standard.gas / gas, oil = 1 / oil, liquid = 1 / (oil + self.feed.water / standard.water),
  }
  return standard
end

--- The columns in one array, as a Lookup has them.
---@param columns table<string, number[]>
---@param names string[]
---@return number[]
local function interleaved(columns, names)
  local values, stride = {}, #names
  for index = 1, stride * #columns[names[1]] do values[index] = 0 end
  for place, name in ipairs(names) do
    for node, value in ipairs(columns[name]) do values[(node - 1) * stride + place] = value end
  end
  return values
end

-- The lightness is counted anew, so that the light mass is the gas's own at the reference. The
-- enthalpies get the zero of heat capacity times temperature, so that a tolerance on the energy is
-- one on the temperature.
local function count_from(self, pressure, temperature)
  local values, names, feed = self.table.values, self.table.columns, self.feed
  local point = lookup.at(on_numbers, self.table, pressure, temperature)
  local zero, unit = point.value "oil_lightness", point.value "lightness_gap"
  for first = 1, #values, #names do
    values[first + names.oil_lightness] = (values[first + names.oil_lightness] - zero) / unit
    values[first + names.lightness_gap] = values[first + names.lightness_gap] / unit
  end
  feed.lightness, feed.lightness_unit = -zero / unit, unit
  local phases = self:flash(pressure, temperature)
  feed.liquid_water = self.has_water and phases.lower.water or 0
  local main = phases.oil.mass > 0.01 and phases.oil or phases.gas
  feed.enthalpy_offset = main.heat_capacity * temperature - main.enthalpy
  feed.water_offset = self.has_water and phases.water.heat_capacity * temperature
    - phases.water.enthalpy - feed.enthalpy_offset or 0
end

---@param pvt Pvt
---@param has_water boolean
---@param pressure number the reference
---@param temperature number
---@return RealFluid
return function(pvt, has_water, pressure, temperature)
  pvt.made = pvt.made or {}
  pvt.made[has_water] = pvt.made[has_water] or components.columns(pvt, has_water)
  local columns, names = pvt.made[has_water], two_components.columns(has_water)
  local self = setmetatable({
    pvt = pvt, columns = columns, has_water = has_water,
    feed = { lightness = 0, water = pvt.water_fraction, liquid_water = 0 },
    table = {
      pressures = pvt.pressures, temperatures = pvt.temperatures, count = #pvt.pressures,
      columns = names, values = interleaved(columns, names),
    },
  }, Fluid)
  count_from(self, pressure, temperature)
  return self
end
