-- What the runtime asks of a duct in a network, besides a single duct's routines: see tfm_joint.

local common = require "generator.routines.common"
local context = require "generator.context"
local counters = require "generator.model.network.counters"
local exchange = require "generator.model.network.exchange"
local graph = require "generator.compiler.graph"
local junction = require "generator.model.network.junction"
local open_end = require "generator.model.open_end"

local network = {}

local function joint(member, ...)
  return graph.number(("in->joint->" .. member):format(...))
end

-- On cells: how much of an Amount a kilogram of a fluid has.
local function in_kilogram(equations, amount, fluid)
  if amount.fluid and amount.fluid ~= fluid.name then return 0 end
  for _, tracer in ipairs(amount.tracer and equations.tracers or {}) do
    if tracer.name == amount.name then return tracer.value end
  end
  if amount.fluid or amount.name == "total" then return 1 end
  return amount.name == "enthalpy" and equations[fluid.name].potential or fluid.phase[amount.name]
end

local function at_end(equations, side, amount)
  local duct, sum = equations.duct, 0
  for _, fluid in ipairs(equations.state.fluids) do
    local flow = side == duct.inlet and side.inward * side.superficial_velocity[fluid.name]
      or side.at(common.primitive(fluid.name .. "_flow", "face"))
    sum = sum + fluid.reference_density * side.in_cell(in_kilogram(equations, amount, fluid))
      * graph.where(context.steady_start, flow, side.in_cell(fluid.scaled_mass))
  end
  return duct.reference.area * sum
end

-- A kilogram of what an outlet would let in.
local function let_in(equations, side, amount)
  local duct, sum = equations.duct, 0
  local records = duct.thermal and require("generator.model.thermal.streams").records(duct, side)
  local liquid = duct.tables:parameter { name = side.key .. ".guessed_liquid_share" }
  for _, fluid in ipairs(equations.state.fluids) do
    local given = records and not amount.fluid and records[fluid.name][amount.name]
    local height = amount.name == "enthalpy" and open_end.potential(equations.state, side) or 0
    sum = sum + (fluid.name == "lower" and liquid or 1 - liquid)
      * (given and given + height or side.in_cell(in_kilogram(equations, amount, fluid)))
  end
  return sum
end

local function add_deliver(routines, equations)
  local routine = common.routine(routines,
    { name = "deliver", purpose = "What a first state has at the ends, and what comes in there." })
  for index, amount in ipairs(exchange.amounts(equations.duct)) do
    for number, side in ipairs(equations.duct.sides) do
      routine:set(joint("at_ends[%d][%d]", number - 1, index - 1), at_end(equations, side, amount))
      routine:set(joint("brought[%d][%d]", number - 1, index - 1), side.junction
        and (side.junction.supply and junction.supplied(equations.state, side, amount) or 0)
        or side.pressure and let_in(equations, side, amount) or 0)
    end
  end
end

-- Until the junctions have a state, each is taken to hold what the cell beside it does.
local function mirror_junctions(routine, duct)
  local first = routine.first_state
  local of_mixture = { holdup = first.space.holdup, temperature = first.temperature }
  for _, side in ipairs(counters.junction_sides(duct)) do
    for index, port in ipairs(exchange.ports(duct)) do
      local fluid = port.fluid and first[port.fluid]
      local value = port.carried and fluid.phase[port.carried] or fluid and fluid.scaled_mass
        or not port.tracer and of_mixture[port.name]
      if value then routine:set(side.junction.unknowns[index].value, side.in_cell(value)) end
    end
  end
end

--- Adds the routines, and gives the facts of tfm_model.
---@param routines Routine[]
---@param equations Equations
---@return any[][]
function network.add(routines, equations)
  local duct, first_ports, passed, supplied = equations.duct, {}, {}, {}
  add_deliver(routines, equations)
  mirror_junctions(routines.start, duct)
  for number, side in ipairs(duct.sides) do
    local function list(counter)
      local rows = {}
      for index, amount in ipairs(exchange.amounts(duct)) do
        rows[index] = counter(duct, side, amount).index
      end
      return ("(const int[]){%s}"):format(table.concat(rows, ", "))
    end
    first_ports[number] = { code = side.junction and side.junction.unknowns[1].index or "0" }
    passed[number] = { code = side.junction and list(counters.passed) or "NULL" }
    supplied[number] =
      { code = side.junction and side.junction.supply and list(counters.supplied) or "NULL" }
    routines.supply:set(joint("pressures[%d]", number - 1),
      side.kind == "outflow" and side.pressure or duct.reference_pressure)
  end
  return { { "first_ports", first_ports }, { "passed", passed }, { "supplied", supplied } }
end

--- Tells the runtime one of the duct's conserved masses, and what the network has gained of it
--- here.
---@param routine Routine
---@param duct Duct
---@param index integer among the Amounts
---@param mass { mass: Node, gained: Expression, least: Node }
function network.report_mass(routine, duct, index, mass)
  local gained, amount = mass.gained, exchange.amounts(duct)[index]
  for _, side in ipairs(counters.junction_sides(duct)) do
    gained = gained - side.inward * counters.passed(duct, side, amount).value
      + (side.junction.supply and counters.supplied(duct, side, amount).value or 0)
  end
  routine:set(joint("masses[%d]", index - 1), mass.mass)
  routine:set(joint("least_masses[%d]", index - 1), mass.least)
  routine:set(joint("gained[%d]", index - 1), gained)
end

return network
