-- A junction, as the end of a duct sees it. The junction is one more cell, with any number of
-- faces. Its ports are unknowns of the duct that have no rate: the runtime fills them before each
-- routine. The duct counts what passes its end, and the runtime adds those counts up in the
-- junction.
--
-- All ducts share the junction's static pressure, so the kinetic energy of what arrives is lost.
-- With `heat` it stays there as heat.

local entering = require "generator.model.entering"
local exchange = require "generator.model.network.exchange"
local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"

local junction = {}
local max, min, where, less = graph.max, graph.min, graph.where, graph.less

local NAMES = { "upper", "lower" }

-- A junction has no wall. Its fluid takes the temperature of the cells beside it within this time,
-- in s, so that it cools with them in a shut-in.
local CONDUCTION_TIME = 60

---@class Junction each Port's value under its name, and these
---@field unknowns Unknown[] of the ports
---@field supply table|nil the keys `mass_flow`, `temperature` and `tracers` of a flow from outside

---@param duct Duct
---@param given table
---@param key string
---@return Junction
function junction.of(duct, given, key)
  local own = { unknowns = {}, supply = given.mass_flow and given, tracers = {} }
  for index, port in ipairs(exchange.ports(duct)) do
    own.unknowns[index] = duct:unknown {
      name = ("%s.junction%s.%s"):format(key, port.tracer and ".tracers" or "", port.name),
      unit = port.unit,
    }
    local holder = port.tracer and own.tracers or own
    holder[port.name] = own.unknowns[index].value
  end
  return own
end

--- The energy that a kilogram of a barotropic fluid has in the junction.
---@param state State
---@param side Side
---@param fluid Fluid
---@return Node
function junction.specific_energy(state, side, fluid)
  return fluid.law.enthalpy(side.pressure - state.duct.reference_pressure) / fluid.reference_density
    + open_end.potential(state, side)
end

--- The heat that the junction conducts into the duct, over the reference area.
---@param state State
---@param side Side
---@return Node
function junction.conducted(state, side)
  local capacity = 0
  for _, fluid in ipairs(state.fluids) do
    capacity = capacity + fluid.reference_density
      * max(side.junction["scaled_mass_" .. fluid.name], 0)
      * side.in_cell(fluid.phase.heat_capacity)
  end
  return capacity * state.duct.reference.height / CONDUCTION_TIME
    * (side.junction.temperature - side.in_cell(state.temperature))
end

--- The mass flows into the junction from outside, by their names in the case.
---@param side Side
---@return table<string, Expression>
function junction.flows(side)
  local flows = {}
  for name, signal in pairs(side.junction.supply.mass_flow) do flows[name] = signal.value end
  return flows
end

--- Those flows as the two fluids', at the reference pressure and temperature.
---@param duct Duct
---@param side Side
---@return table<string, Expression>
function junction.nominal_flows(duct, side)
  return require("generator.model.source_law").nominal(duct, junction.flows(side))
end

local function carried_by_supply(state, side)
  local duct, own, phases = state.duct, side.junction, {}
  local height = open_end.potential(state, side)
  for _, fluid in ipairs(NAMES) do
    phases[fluid] = { mass = duct.densities[fluid] * max(own["scaled_mass_" .. fluid], 0) }
    for _, name in ipairs(exchange.carried(duct)) do
      phases[fluid][name] = own[name .. "_" .. fluid] - (name == "enthalpy" and height or 0)
    end
  end
  local given = own.supply.temperature and own.supply.temperature.value or 0
  return require("generator.model.thermal.streams").through_source(duct, junction.flows(side),
    duct.medium.flash({
      gauge = own.pressure - duct.reference_pressure,
      temperature = where(less(0, given), given, own.temperature),
    }, duct.medium.feed), phases), height
end

--- How much of an Amount the flow from outside brings in a second. What it takes out is as the
--- junction has it.
---@param state State
---@param side Side
---@param amount Amount
---@return Expression
function junction.supplied(state, side, amount)
  local own, flows = side.junction, junction.nominal_flows(state.duct, side)
  if amount.tracer then
    local flow, mixed = flows[amount.fluid], own.tracers[amount.name]
    return max(flow, 0) * (entering.amount(own.supply.tracers, amount.name) or mixed)
      + min(flow, 0) * mixed
  end
  if amount.fluid then return flows[amount.fluid] end
  local total = flows.upper + flows.lower
  if amount.name == "total" then return total end
  local added, height = carried_by_supply(state, side)
  return added[amount.name] + (amount.name == "enthalpy" and total * height or 0)
end

return junction
