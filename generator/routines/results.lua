-- The fields and trends that every model gives.

local budget = require "generator.routines.budget"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local observe = require "generator.routines.observe"

---@class Accounts what a model says of its own state
---@field pressure fun(routine: Routine): Node, Node, Node adds the field; the drop and each end's
---@field masses table<string, Node> by fluid
---@field inventory Node
---@field momentum Node
---@field liquid_passed fun(side: Side): Expression
---@field flow fun(side: Side, fluid: Fluid): Node in m3/s
---@field mass_flow (fun(side: Side, fluid: Fluid): Node)|nil in kg/s, unless it is the face's own
---@field errors fun(routine: Routine): Node, Node, Node of the masses, the volume and the flow
---@field more fun(routine: Routine)|nil adds further results

local function add_fields(routine, state, accounts)
  local lower, section = state.lower, state.face_section
  routine:field({ name = "holdup", description = "hold-up of the lower fluid" },
    state.space.holdup, lower.fraction)
  routine:field(
    { name = "level", unit = "m", description = "height of the interface above the floor" },
    state.level, section.level(lower.fraction))
  local pressures = { accounts.pressure(routine) }
  for _, fluid in ipairs(state.fluids) do
    routine:field({
      name = "u_" .. fluid.name, unit = "m s-1", grid = "face",
      description = ("velocity of the %s fluid"):format(fluid.name),
    }, fluid.velocity)
  end
  return pressures
end

local function add_error(routine, duct, name, description, value)
  local largest = common.saved_record(duct, name, "1", "the largest so far", "SUMMARISED")
  routine:trend({
    name = name, description = "relative error of the " .. description,
    traits = { not value and "OPTIONAL" or nil },
  }, value or 0 / 0)
  routine:set(largest, value and graph.max(largest, value) or 0 / 0)
end

local function add_flows(routine, state, name, unit, value)
  for _, side in ipairs(state.duct.sides) do
    for _, fluid in ipairs(state.fluids) do
      routine:trend({
        name = ("%s_%s_%s"):format(name:gsub(" ", "_"), fluid.name, side.name), unit = unit,
        description = ("%s of the %s fluid at the %s end"):format(name, fluid.name, side.name),
      }, value(side, fluid))
    end
  end
end

-- The round-off of a fluid that is absent may add up to less than none.
local function amount(duct, total)
  return duct.dissipative and graph.max(0, total) or total
end

local function add_trends(routine, equations, accounts, pressures)
  local duct, state = equations.duct, equations.state
  routine:trend({ name = "time", unit = "s", description = "time" }, state.space.time())
  local energy = budget.add_energy(routine, equations)
  for _, fluid in ipairs(state.fluids) do
    routine:trend({
      name = "mass_" .. fluid.name, unit = "kg",
      description = ("mass of the %s fluid"):format(fluid.name),
    }, amount(duct, accounts.masses[fluid.name]))
  end
  routine:trend({ name = "momentum", unit = "kg m s-1", description = "momentum of both fluids" },
    accounts.momentum)
  local budget_error = budget.add_lines(routine, equations, energy)
  routine:trend(
    { name = "liquid_inventory", unit = "m3", description = "volume of the lower fluid" },
    amount(duct, accounts.inventory))
  for _, side in ipairs(state.duct.sides) do
    routine:trend(common.liquid_passed(side), accounts.liquid_passed(side))
  end
  add_flows(routine, state, "flow", "m3 s-1", accounts.flow)
  routine:trend({
    name = "pressure_drop", unit = "Pa",
    description = "pressure at the left end less pressure at the right end",
  }, pressures[1])
  routine:trend({
    name = "slip_margin", unit = "m s-1", description = "least critical slip less slip",
    traits = { "UNBOUNDED" },
  }, duct.tables:record { name = "slip_margin" })
  local mass_error, volume_error, flow_error = accounts.errors(routine)
  add_error(routine, duct, "energy_budget_error", "energy budget", budget_error)
  add_error(routine, duct, "mass_error", "masses", mass_error)
  add_error(routine, duct, "volume_error", "volume constraint", volume_error)
  add_error(routine, duct, "flow_error", "flow constraint", flow_error)
  for index, side in ipairs(state.duct.sides) do
    routine:trend({
      name = "pressure_" .. side.name, unit = "Pa",
      description = ("pressure at the %s end"):format(side.name),
    }, pressures[1 + index])
    if side == duct.inlet then
      common.follow_inlet_pressure(routine, duct, 1, pressures[1 + index])
    end
  end
  add_flows(routine, state, "mass flow", "kg s-1", accounts.mass_flow or function(side, fluid)
    return duct.reference.area * fluid.reference_density
      * side.at(equations[fluid.name].scaled_mass_flow)
  end)
end

---@param routines Routine[]
---@param equations Equations
---@param accounts Accounts
return function(routines, equations, accounts)
  local routine = observe(routines, equations.duct)
  add_trends(routine, equations, accounts, add_fields(routine, equations.state, accounts))
  if accounts.more then accounts.more(routine) end
  common.add_terms(routine, equations)
  for _, counter in ipairs(equations.counters) do
    if not counter.fittings then
      routine:trend(counter.row, equations.duct:unknown(counter.row).value)
    end
  end
  routine:finish()
end
