--- Where the feed has none of a phase, a table has zeros or made-up values for it, and those may
--- jump. A cell can still hold that phase, so its values are continued from where it is present.
local natural_gas = require "dsl.setup.pvt.natural_gas"
local water = require "dsl.setup.pvt.water"

local absent_phases = {}

local MEMBERS = { "density", "by_pressure", "by_temperature", "viscosity", "heat_capacity",
  "enthalpy", "conductivity" }

-- A lean gas's trace of liquid changes its nature from node to node.
local LEAN = 0.01

local LATENT_HEAT = { water = 2.5e6, oil = 3e5 } -- at 0 degC

-- For the table of a gas alone.
local STAND_IN_OIL = { density = 800, by_pressure = 8e-7, by_temperature = -0.7, viscosity = 1e-3,
  heat_capacity = 2000, conductivity = 0.13 }

local function values_at(phase, node)
  local values = {}
  for _, name in ipairs(MEMBERS) do values[name] = phase[name][node] end
  return values
end

local function put(phase, node, values)
  for _, name in ipairs(MEMBERS) do phase[name][node] = values[name] end
end

--- The slope of a phase's enthalpy by the pressure.
---@param density number
---@param by_temperature number the density's slope
---@param temperature number
---@return number
function absent_phases.enthalpy_slope(density, by_temperature, temperature)
  return (1 + temperature * by_temperature / density) / density
end

-- Each takes a phase's values at one pressure and temperature to another.
local continued = {}

function continued.liquid(values, from, to)
  local rise, warming = to.pressure - from.pressure, to.temperature - from.temperature
  values.enthalpy = values.enthalpy + values.heat_capacity * warming + rise
    * absent_phases.enthalpy_slope(values.density, values.by_temperature, from.temperature)
  local squeezing = values.by_pressure * rise / values.density
  local stiffening = 1 + math.abs(squeezing) * 3
  values.density = values.density * (1 + squeezing / stiffening)
    * math.exp(math.max(-0.5, math.min(values.by_temperature * warming / values.density, 0.5)))
  values.by_pressure = values.by_pressure / stiffening ^ 2
  return values
end

-- Squeezed, it nears a liquid's density and no more.
function continued.gas(values, from, to)
  local gain = values.by_pressure * (to.pressure - from.pressure)
  local stiffening = 1 + gain / math.max(550 - values.density, 50)
  local density = gain > 0 and values.density + gain / stiffening
    or values.density * to.pressure / from.pressure
  values.by_pressure = gain > 0 and values.by_pressure / stiffening ^ 2 or density / to.pressure
  values.density = density * from.temperature / to.temperature
  values.by_temperature = -values.by_pressure * to.pressure / to.temperature
  values.enthalpy = values.enthalpy + values.heat_capacity * (to.temperature - from.temperature)
  return values
end

local function conditions(pvt, node)
  local count = #pvt.pressures
  return {
    pressure = pvt.pressures[(node - 1) % count + 1],
    temperature = pvt.temperatures[(node - 1) // count + 1],
  }
end

local function nearest_known(is_known, node, stride, first, last)
  for distance = stride, last - first, stride do
    if node - distance >= first and is_known[node - distance] then return node - distance end
    if node + distance <= last and is_known[node + distance] then return node + distance end
  end
  return nil
end

--- Calls `fill` for each node that is not present, with the nearest one that is: first along each
--- isotherm, and then across to the isotherms that have none.
---@param pvt Pvt
---@param is_present boolean[]
---@param fill fun(node: integer, from: integer)
function absent_phases.spread(pvt, is_present, fill)
  local count, nodes, is_known = #pvt.pressures, #pvt.gas_share, {}
  for node = 1, nodes do
    local first = node - (node - 1) % count
    local from = not is_present[node]
      and nearest_known(is_present, node, 1, first, first + count - 1)
    if from then fill(node, from) end
    is_known[node] = is_present[node] or from
  end
  for node = 1, nodes do
    local from = not is_known[node] and nearest_known(is_known, node, count, 1, nodes)
    if from then fill(node, from) end
  end
end

local function copy(phase)
  local own = {}
  for _, name in ipairs(MEMBERS) do own[name] = table.move(phase[name], 1, #phase[name], 1, {}) end
  return own
end

local function present_nodes(pvt, name)
  local nodes = {}
  for node, is_present in ipairs(pvt.present[name]) do
    if is_present then nodes[#nodes + 1] = node end
  end
  return nodes
end

local function spread(pvt, name)
  if #present_nodes(pvt, name) == #pvt.gas_share then return pvt[name] end
  local phase, continue = copy(pvt[name]), continued[name] or continued.liquid
  absent_phases.spread(pvt, pvt.present[name], function(node, from)
    put(phase, node, continue(values_at(phase, from), conditions(pvt, from), conditions(pvt, node)))
  end)
  return phase
end

local function filled(pvt, values_of)
  local phase = copy(pvt.oil)
  for node = 1, #pvt.gas_share do put(phase, node, values_of(conditions(pvt, node))) end
  return phase
end

local function one_liquid(pvt, values, from)
  return filled(pvt, function(to)
    return continued.liquid(setmetatable({}, { __index = values }), from, to)
  end)
end

local function median_oil(pvt, nodes)
  local values, seed = {}, nil
  for _, name in ipairs(MEMBERS) do
    local column = pvt.oil[name]
    table.sort(nodes, function(one, other)
      return column[one] < column[other] or column[one] == column[other] and one < other
    end)
    seed = seed or nodes[(#nodes + 1) // 2]
    values[name] = column[name == "enthalpy" and seed or nodes[(#nodes + 1) // 2]]
  end
  return one_liquid(pvt, values, conditions(pvt, seed))
end

local function gas_enthalpy_at_freezing(pvt, gas)
  return gas.enthalpy[1] + gas.heat_capacity[1] * (273.15 - pvt.temperatures[1])
end

local function oil_of(pvt, gas)
  local nodes = present_nodes(pvt, "oil")
  if not nodes[1] then
    return one_liquid(pvt, setmetatable(
      { enthalpy = gas_enthalpy_at_freezing(pvt, gas) - LATENT_HEAT.oil },
      { __index = STAND_IN_OIL }),
      { pressure = 1e5, temperature = 273.15 })
  end
  for _, node in ipairs(nodes) do
    if pvt.gas_share[node] < 1 - LEAN then return spread(pvt, "oil") end
  end
  return median_oil(pvt, nodes)
end

local function gas_of(pvt)
  if present_nodes(pvt, "gas")[1] then return spread(pvt, "gas") end
  return filled(pvt, function(to) return natural_gas.isotherm(0.6, to.temperature)(to.pressure) end)
end

-- Some writers give a brine an enthalpy that does not follow its temperature.
local function mend_enthalpy(pvt, phase)
  local count, nodes = #pvt.pressures, #pvt.gas_share
  local span = pvt.temperatures[#pvt.temperatures] - pvt.temperatures[1]
  if phase.enthalpy[nodes] - phase.enthalpy[count] > 0.3 * span * phase.heat_capacity[count] then
    return phase
  end
  phase = copy(phase)
  for node = count + 1, nodes do
    phase.enthalpy[node] = phase.enthalpy[node - count]
      + (phase.heat_capacity[node] + phase.heat_capacity[node - count]) / 2
        * (conditions(pvt, node).temperature - conditions(pvt, node - count).temperature)
  end
  return phase
end

--- The phases, with sound values at every node.
---@param pvt Pvt
---@param has_water boolean
---@return { gas: PvtPhase, oil: PvtPhase, water: PvtPhase? }
function absent_phases.complete(pvt, has_water)
  local phases = { gas = gas_of(pvt) }
  phases.oil = oil_of(pvt, phases.gas)
  if not has_water then return phases end
  phases.water = present_nodes(pvt, "water")[1] and mend_enthalpy(pvt, spread(pvt, "water"))
    or water.phase(pvt, pvt.standard.water or water.STANDARD_DENSITY,
      gas_enthalpy_at_freezing(pvt, phases.gas) - LATENT_HEAT.water)
  return phases
end

return absent_phases
