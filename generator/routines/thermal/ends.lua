-- What passes the ends of a duct whose fluids have a temperature.

local balances = require "generator.model.thermal.balances"
local graph = require "generator.compiler.graph"
local outlet = require "generator.model.compressible.outlet"
local streams = require "generator.model.thermal.streams"

local ends = {}
local where, less = graph.where, graph.less

local function mass_flow(equations, side, fluid)
  return fluid.reference_density * side.at(equations[fluid.name].scaled_mass_flow)
end

---@class Passage over the reference area, and towards rising s
---@field upper Node in kg/s
---@field lower Node
---@field temperature Node
---@field densities table<string, Node>

-- What leaves is taken to the end's own pressure. That needs both fluids to leave.
local function settle(passage, equations, side, steps)
  local duct, state = equations.duct, equations.state
  local flows = { upper = passage.upper, lower = passage.lower }
  flows.total = duct.medium.changes_phase and passage.upper + passage.lower or nil
  for _, name in ipairs(streams.carried(duct)) do
    flows[name] = side.at(balances.of(equations, name).flux)
  end
  for _, name in ipairs(flows.enthalpy and { "upper", "lower" } or {}) do
    flows.enthalpy = flows.enthalpy - passage[name] * streams.mechanical_energy(state, side, name)
  end
  local phases, temperature = streams.settled(duct, flows, {
    gauge = outlet.end_pressure(state, side) - duct.reference_pressure,
    temperature = passage.temperature,
  }, steps)
  local total = passage.upper + passage.lower
  local leaves = graph.all(less(side.inward * total, -duct.negligible_speed * duct.densities.upper),
    graph.at_most(graph.max(side.inward * passage.upper, side.inward * passage.lower), 0))
  passage.temperature = where(leaves, temperature, passage.temperature)
  for _, name in ipairs { "upper", "lower" } do
    passage.densities[name] = where(leaves, phases[name].density, passage.densities[name])
  end
  if not duct.medium.changes_phase then return end
  -- The sum is what is conserved, so the share needs no derivative.
  passage.upper = where(leaves, graph.frozen(phases.upper.mass) * total, passage.upper)
  passage.lower = total - passage.upper
end

---@param equations Equations
---@param side Side
---@param steps integer of Newton's method for the temperature at an outlet
---@return Passage
function ends.passage(equations, side, steps)
  local duct, state = equations.duct, equations.state
  local gauge = outlet.end_pressure(state, side) - duct.reference_pressure
  local passage = {
    upper = mass_flow(equations, side, state.upper),
    lower = mass_flow(equations, side, state.lower),
    temperature = side.at(state.space.mean(state.temperature)), densities = {},
  }
  if not duct.thermal.heat and not duct.periodic then
    passage.temperature = streams.continued(state, side, state.temperature)
  elseif side.temperature then
    passage.temperature = where(less(0, side.inward * (passage.upper + passage.lower)),
      side.temperature, passage.temperature)
  end
  local fed = side == duct.inlet
    and duct.medium.flash({ gauge = gauge, temperature = passage.temperature }, duct.medium.feed)
  for _, fluid in ipairs(state.fluids) do
    passage.densities[fluid.name] = fed and fed[fluid.name].density
      or fluid.reference_density * fluid.law.near(side.in_cell).ratio(gauge)
  end
  if side.pressure and not side.junction then settle(passage, equations, side, steps) end
  return passage
end

--- The row of a component's mass that has passed an end, or without one that the terms have added.
---@param name string
---@param side Side|nil
---@return Quantity
function ends.counter(name, side)
  return {
    name = side and ("mass_%s_passed_%s"):format(name, side.name) or ("mass_%s_added"):format(name),
    unit = "kg", description = ("mass of %s that %s"):format(name,
      side and ("has passed the %s end"):format(side.name) or "sources have added"),
  }
end

return ends
