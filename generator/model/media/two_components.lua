-- A table gives the gas's share of the mass for one feed, but slip takes a cell far from that feed.
-- So the table is read as a fluid of a light and a heavy component. A fluid's *lightness* is its
-- share of the light one, counted so that at the reference pressure and temperature it is 0 in
-- saturated oil and 1 in saturated gas. The *light mass* is the mass times the lightness, and is
-- conserved. Water is a third component: what the gas cannot hold of it moves with the oil.
--
-- This works on expressions and on numbers alike.

local lookup = require "generator.model.media.lookup"

local two_components = {}

local LEAST_MASS = 1e-30

-- In kg/m3. A mere trace of liquid takes the properties of the feed's.
local TRACE = 1e-6

local WATER_COMPRESSIBILITY = 4.5e-10

--- The columns of the table. An oil that could take up more gas has the properties of its bubble
--- point, and each NAME_rise is what pressure alone adds to NAME from there.
---@param has_water boolean
---@return table for a Lookup
function two_components.columns(has_water)
  local names = {
    "oil_lightness", "lightness_gap", "oil_density", "oil_density_rise", "oil_enthalpy",
    "oil_enthalpy_rise", "gas_density", "gas_enthalpy", "oil_log_viscosity",
    "oil_log_viscosity_rise", "oil_conductivity", "oil_heat_capacity", "oil_compressibility",
    "gas_viscosity", "gas_conductivity", "gas_heat_capacity", "gas_per_exponent", "tension",
  }
  return lookup.columns(table.move({
    "vapour", "water_density", "water_enthalpy", "water_log_viscosity", "water_conductivity",
    "water_heat_capacity",
  }, 1, has_water and 6 or 0, #names + 1, names))
end

local function gas_at(ops, point, pressure)
  return {
    -- No gas is lighter than hydrogen at 2400 K, which a straight line beyond the table might be.
    density = ops.max(point.value "gas_density", 1e-7 * pressure),
    enthalpy = point.value "gas_enthalpy", viscosity = ops.max(point.value "gas_viscosity", 1e-7),
    conductivity = point.value "gas_conductivity", heat_capacity = point.value "gas_heat_capacity",
    compressibility = ops.max(point.value "gas_per_exponent", 1e-3) / pressure,
  }
end

local function oil_at(ops, point, lightness)
  local bubble = point.where_falls_to("oil_lightness", lightness)
  local function compressed(name) return bubble.value(name) + point.value(name .. "_rise") end
  return {
    density = compressed "oil_density", enthalpy = compressed "oil_enthalpy",
    viscosity = ops.exp(compressed "oil_log_viscosity"),
    conductivity = point.value "oil_conductivity", heat_capacity = point.value "oil_heat_capacity",
    compressibility = ops.max(point.value "oil_compressibility", 1e-11),
  }
end

local function water_at(ops, point)
  return {
    density = point.value "water_density", enthalpy = point.value "water_enthalpy",
    viscosity = ops.exp(point.value "water_log_viscosity"),
    conductivity = point.value "water_conductivity",
    heat_capacity = point.value "water_heat_capacity", compressibility = WATER_COMPRESSIBILITY,
  }
end

-- Volumes add, and no emulsion forms.
local function mixed(oil, water, share)
  local liquid = { density = 1 / ((1 - share) / oil.density + share / water.density) }
  liquid.water_cut = share * liquid.density / water.density
  for name, weight in pairs { enthalpy = share, heat_capacity = share } do
    liquid[name] = oil[name] + weight * (water[name] - oil[name])
  end
  for _, name in ipairs { "viscosity", "conductivity", "compressibility" } do
    liquid[name] = oil[name] + liquid.water_cut * (water[name] - oil[name])
  end
  return liquid
end

-- A cell that is to hold both phases must be saturated, unless its liquid is water.
local function saturated(ops, lightness, least, most, holdup, is_wet)
  lightness = ops.where(ops.less(holdup, 1), ops.max(lightness, least), lightness)
  return ops.where(ops.less(0, holdup), ops.where(is_wet, lightness, ops.min(lightness, most)),
    lightness)
end

---@class Feed
---@field lightness Expression
---@field water Expression its share of the mass
---@field liquid_water Expression the same in the liquid, at the reference
---@field enthalpy_offset Expression added to the table's enthalpies, which have any zero
---@field water_offset Expression and further to that of water

--- The lightness of what is not water. In water alone that is round-off, and the feed's stands in.
---@param feed Feed
---@param light Expression
---@param total Expression
---@param dry Expression|nil the total less the water, if the fluid has any
---@return Expression
function two_components.lightness(feed, light, total, dry)
  if not dry then return light / total end
  return (light + 1e-12 * total * feed.lightness) / (dry + 1e-12 * total)
end

--- The phases into which masses part.
---@param ops Operations
---@param fluid { table: Lookup, feed: Feed }
---@param conditions { pressure: Expression, temperature: Expression, holdup: Expression? } with a
--- hold-up, the phases are such that they can share a cell in that proportion
---@param masses { total: Expression, light: Expression, water: Expression? }
---@return Phases
function two_components.flash(ops, fluid, conditions, masses)
  local point = lookup.at(ops, fluid.table, conditions.pressure, conditions.temperature)
  local feed, total = fluid.feed, ops.max(masses.total, LEAST_MASS)
  local water = masses.water and ops.max(0, ops.min(masses.water, total)) or 0
  local dry = total - water
  local least, gap = point.value "oil_lightness", ops.max(point.value "lightness_gap", 1e-6)
  local per_gas = masses.water and ops.max(point.value "vapour", 0) or 0
  local lightness = two_components.lightness(feed, masses.light, total, masses.water and dry)
  if conditions.holdup then
    lightness = saturated(ops, lightness, least, least + gap, conditions.holdup,
      ops.less(per_gas * dry, water))
  end
  local dry_gas = dry * ops.max(0, ops.min((lightness - least) / gap, 1))
  local gas, oil = gas_at(ops, point, conditions.pressure), oil_at(ops, point, lightness)
  gas.light, oil.light = ops.max(lightness, least + gap), ops.min(lightness, least)
  gas.enthalpy, oil.enthalpy = gas.enthalpy + feed.enthalpy_offset,
    oil.enthalpy + feed.enthalpy_offset
  local phases = { upper = gas, lower = oil, gas = gas, oil = oil, tension = point.value "tension" }
  gas.mass, oil.mass = dry_gas, dry - dry_gas
  if not masses.water then return phases end

  phases.water = water_at(ops, point)
  phases.water.enthalpy = phases.water.enthalpy + feed.enthalpy_offset + feed.water_offset
  local humidity = ops.min(per_gas, water / ops.max(dry_gas, LEAST_MASS))
  local free = ops.max(water - per_gas * dry_gas, 0)
  local liquid_mass, vapour_share = oil.mass + free, humidity / (1 + humidity)
  local share = (free + TRACE * feed.liquid_water) / (liquid_mass + TRACE)
  phases.upper = setmetatable({
    mass = dry_gas * (1 + humidity), water = vapour_share, light = gas.light * (1 - vapour_share),
    enthalpy = gas.enthalpy + vapour_share * feed.water_offset,
  }, { __index = gas })
  phases.lower = mixed(oil, phases.water, share)
  phases.lower.mass = liquid_mass
  phases.lower.water = conditions.holdup and share or free / ops.max(liquid_mass, LEAST_MASS)
  phases.lower.light = oil.light * (1 - phases.lower.water)
  return phases
end

return two_components
