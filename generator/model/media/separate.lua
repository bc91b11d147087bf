-- Two fluids that exchange no mass, each with its own heat capacity c. A kilogram takes the volume
-- v(p) e, where v is that of barotropic.lua at the reference temperature, and the *swelling* e
-- follows the temperature. The enthalpy that goes with this is c T + (e - T de/dT) times the
-- integral of v dp. A natural gas has its swelling and its enthalpy in a table.

local barotropic = require "generator.model.media.barotropic"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local lookup = require "generator.model.media.lookup"
local media = require "generator.model.media.medium"

local max, min = graph.max, graph.min

local NAMES = { "upper", "lower" }

local separate = {
  GAS_COLUMNS = lookup.columns {
    "swelling", "enthalpy", "viscosity", "conductivity", "heat_capacity", "per_exponent",
  },
}

-- The heat capacity at a constant volume is no less than this part of that at a constant pressure.
local LEAST_STIFFENING = 0.05

local function from_table(medium, duct, name)
  local table_of_gas, range = media.table(duct.tables, name .. ".density", separate.GAS_COLUMNS)
  table.insert(medium.ranges, range)
  return function(gauge, temperature)
    local pressure = max(duct.reference_pressure + gauge, range.least.pressure / 2)
    local point, phase = lookup.at(graph, table_of_gas, pressure, temperature), {}
    for _, column in ipairs(separate.GAS_COLUMNS) do phase[column] = point.value(column) end
    phase.compressibility = phase.per_exponent / pressure
    return phase
  end
end

local function from_constants(duct, name, law, given)
  local reference = duct.tables:parameter { name = "reference_temperature", unit = "K" }
  local expansion = given.swelling == "ideal" and 1 / reference or given.expansion or 0
  local heat_capacity = given.heat_capacity or 0
  return function(gauge, temperature)
    local swelling = max(1 + expansion * (temperature - reference), 1e-3)
    local isothermal = law.compliance(gauge) * law.ratio(gauge)
    local by_heating = given.heat_capacity and temperature * expansion * expansion
      * law.expansion(gauge) / (swelling * duct.densities[name] * heat_capacity) or 0
    return {
      swelling = swelling, heat_capacity = heat_capacity, conductivity = 0,
      enthalpy = heat_capacity * temperature + (given.swelling == "ideal" and 0
        or (1 - expansion * reference) * law.enthalpy(gauge) / duct.densities[name]),
      compressibility = max(isothermal - by_heating, LEAST_STIFFENING * isothermal),
    }
  end
end

--- Takes `upper` and `lower`, each with its `swelling`: "ideal", "table" or none.
---@param duct Duct
---@param given table
---@return Medium
function separate.of(duct, given)
  local laws, properties = barotropic(duct), {}
  local medium = { components = {}, constant = {}, ranges = laws.ranges, feed = {} }
  for index, name in ipairs(NAMES) do
    medium.components[index] = {
      name = name, density = duct.densities[name],
      row = { name = "scaled_mass_" .. name, traits = { "MASS" },
        description = ("the %s layer"):format(name) },
      share_of = function(_, fluid) return fluid == name and 1 or 0 end,
    }
    properties[name] = given[name].swelling == "table" and from_table(medium, duct, name)
      or from_constants(duct, name, laws[name], given[name])
    medium.constant[name], medium.feed[name] = laws[name].constant and not given[name].expansion, 1
  end

  function medium.flash(conditions, masses)
    local gauge, temperature, phases = graph.node(conditions.gauge), conditions.temperature, {}
    for _, name in ipairs(NAMES) do
      local own, phase = given[name], properties[name](gauge, temperature)
      phase.mass = masses[name]
      phase.density = duct.densities[name] * laws[name].ratio(gauge) / phase.swelling
      phase.conductivity = own.conductivity or phase.conductivity
      phase.viscosity = type(own.viscosity) == "function"
        and own.viscosity(duct.reference_pressure + gauge, temperature) or own.viscosity
        or phase.viscosity or 0
      phases[name] = phase
    end
    return phases
  end

  -- At a given swelling the pressure is known outright, however far away it lies.
  function medium.advance(from, by, masses, volume)
    local swollen = {}
    for index, name in ipairs(NAMES) do
      local swelling = properties[name](from.gauge, from.temperature).swelling
      local change = derivative.along(swelling,
        { [from.gauge] = by.gauge, [from.temperature] = by.temperature })
      swollen[index] = masses[name] / duct.densities[name]
        * (swelling + max(-swelling / 2, min(change, swelling)))
    end
    return laws.filling_pressure(swollen[1], swollen[2], volume)
  end
  return medium
end

return separate
