--- The fluids `upper` and `lower` where they have a temperature: see
--- generator.model.media.separate.
local components = require "dsl.setup.pvt.components"
local densities = require "dsl.setup.fluids.densities"
local native = require "dsl.native"
local natural_gas = require "dsl.setup.pvt.natural_gas"
local schema = require "dsl.schema.case"
local separate = require "generator.model.media.separate"
local supply_table = require "dsl.setup.thermal.supplied_table"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local separate_fluids = {}

local STANDARD_TEMPERATURE = 288.15

local function swelling_of(fluid)
  local density = type(fluid.density) == "table" and fluid.density or {}
  return density.kind == "natural_gas" and "table" or density.molar_mass and "ideal" or nil
end

local GAS_PRESSURES, GAS_TEMPERATURES = { 1e2 }, {}
for index = 0, 52 do GAS_PRESSURES[index + 2] = 1e5 * 1.15 ^ index end
for index = 0, 45 do GAS_TEMPERATURES[index + 1] = 150.0 + 10 * index end

-- The swelling is the gas's volume over that of an ideal gas whose density is `slope` times p.
local function gas_table(gravity, slope)
  local values = {}
  for _, temperature in ipairs(GAS_TEMPERATURES) do
    local gas_at = natural_gas.isotherm(gravity, temperature)
    native.allow_rows(#GAS_PRESSURES)
    for _, pressure in ipairs(GAS_PRESSURES) do
      local gas = gas_at(pressure)
      gas.swelling = slope * pressure / gas.density
      gas.per_exponent = pressure * components.compressibility(gas, temperature)
      for _, column in ipairs(separate.GAS_COLUMNS) do values[#values + 1] = gas[column] end
    end
  end
  return { pressures = GAS_PRESSURES, temperatures = GAS_TEMPERATURES, values = values }
end

local laws = {}

function laws.table(inputs, name, reference)
  local fluid, key = inputs.case[name], name .. ".density"
  if fluid.heat_capacity then
    refuse(name .. ".heat_capacity", "%s.heat_capacity would be ignored, since a natural gas has "
      .. "its own; remove it", name)
  end
  local gravity, temperatures = fluid.density.gravity, inputs.temperatures
  local sure = natural_gas.check_range(inputs.session, key .. ".gravity", gravity, temperatures)
  local slope = natural_gas.isotherm(gravity, temperatures.reference)(reference).density / reference
  supply_table(inputs, key, gas_table(gravity, slope), { { reference, "the case's pressure" } },
    sure)
  return {
    slope = slope, at = function(pressure) return slope * pressure end,
    standard = natural_gas.standard_density(gravity),
  }
end

function laws.ideal(inputs, name, _, barotropic)
  local fluid = inputs.case[name]
  local given = fluid.density
  local constant = (given.z or 1) * densities.GAS_CONSTANT / given.molar_mass
  if fluid.heat_capacity and fluid.heat_capacity <= constant then
    refuse(name .. ".heat_capacity", "%s.heat_capacity is %s, but this gas's must be above its gas "
      .. "constant of %.5g J/kg/K; give the one at a constant pressure", name,
      number(fluid.heat_capacity, "J/kg/K"), constant)
  end
  local temperature = inputs.temperatures.reference
  local law = barotropic(setmetatable({ temperature = temperature }, { __index = given }))
  law.expansion = 1 / temperature
  return law
end

local function swollen(inputs, fluid)
  return 1 + (fluid.expansion or 0) * (inputs.temperatures.reference - STANDARD_TEMPERATURE)
end

-- A linear law has a speed of sound, so it holds without loss of heat. An isotherm is softer.
local function expanded(inputs, name, reference, law)
  local fluid, temperature = inputs.case[name], inputs.temperatures.reference
  local swelling, at = swollen(inputs, fluid), law.at
  if swelling < 0.1 then
    refuse(name .. ".expansion", "%s.expansion leaves the fluid no volume at %s", name,
      number(temperature, "K"))
  end
  local softening = law.slope and fluid.heat_capacity
    and temperature * (fluid.expansion / swelling) ^ 2 / fluid.heat_capacity or 0
  law.slope = law.slope and law.slope / swelling + softening
  law.expansion = fluid.expansion / swelling
  function law.at(pressure) return at(pressure) / swelling + softening * (pressure - reference) end
  return law
end

--- A fluid's density at the reference temperature.
---@param inputs table
---@param name "upper"|"lower"
---@param reference number the pressure
---@param barotropic fun(given: any): DensityLaw
---@return DensityLaw
function separate_fluids.law(inputs, name, reference, barotropic)
  local fluid, key, session = inputs.case[name], name .. ".density", inputs.session
  local swelling, own = swelling_of(fluid), type(fluid.density) == "table" and fluid.density or {}
  if swelling and fluid.expansion then
    refuse(name .. ".expansion", "%s.expansion is for a liquid, and this gas has its own; remove "
      .. "it", name)
  elseif swelling and own.temperature and own.temperature ~= inputs.temperatures.reference then
    words.warn(session, key .. ".temperature", "%s.temperature is not used, since the gas follows "
      .. "the case's temperature; remove it", key)
  elseif own.kind == "ideal_gas" and not swelling then
    words.warn(session, key, "%s does not follow the temperature; give its molar_mass instead", key)
  end
  if swelling then return laws[swelling](inputs, name, reference, barotropic) end
  local law = barotropic(fluid.density)
  return fluid.expansion and expanded(inputs, name, reference, law) or law
end

local function check_properties(inputs, name)
  local fluid, heat = inputs.case[name], inputs.case.heat
  if not heat or swelling_of(fluid) == "table" then return end
  if not fluid.heat_capacity then
    refuse(name .. ".heat_capacity", "%s.heat_capacity is missing, and heat needs it; give the one "
      .. "at a constant pressure, in J/kg/K", name)
  end
  for _, member in ipairs(heat.wall and not heat.inner_film and { "conductivity", "viscosity" }
    or {}) do
    if not fluid[member] then
      words.warn(inputs.session, name, "%s.%s is missing, so the film between this fluid and the "
        .. "wall is wrong; give it, or heat.inner_film", name, member)
    end
  end
end

--- The generator's tree of both fluids.
---@param inputs table
---@return table
function separate_fluids.tree(inputs)
  local tree = {}
  for index, name in ipairs { "upper", "lower" } do
    check_properties(inputs, name)
    local fluid, fields, own = inputs.case[name], schema.fields[name].fields, {}
    own[1] = swelling_of(fluid) and { "swelling", swelling_of(fluid) }
    for _, member in ipairs { "expansion", "heat_capacity", "conductivity", "viscosity" } do
      local value = fluid[member]
      value = member == "expansion" and value and inputs.fluids.density_laws[name].expansion
        or value
      own[#own + 1] = value
        and { member, inputs:tree(fields[member], value, name .. "." .. member) }
    end
    tree[index] = { name, own }
  end
  return tree
end

return separate_fluids
