-- How a duct joins a network: what it counts at its junctions, their lines in the energy budget,
-- and the results that add up over all ducts.

local context = require "generator.context"
local counters = require "generator.model.network.counters"
local exchange = require "generator.model.network.exchange"
local graph = require "generator.compiler.graph"
local junction = require "generator.model.network.junction"
local outlet = require "generator.model.compressible.outlet"
local sensor = require "generator.model.signals.sensor"

local form = { routines = {} }
local less = graph.less

-- A junction with less scaled mass than this cannot feed a flow that draws on it.
local DRAINED = 1e-4

-- The lagged flow is late by this time, and by that in which this speed passes the duct. That is
-- slower than any sound rings in it.
local LEAST_LAG, LAGGING_SPEED, TYPICAL_FLOW = 30, 30, 100

local TOTALS = {
  "energy", "kinetic_energy", "potential_energy", "internal_energy", "mass_upper", "mass_lower",
  "mass_water", "liquid_inventory",
}
local LEAST = { "slip_margin", "least_temperature", "least_hydrate_margin" }

local SUPPLY_WORK = {
  name = "junction_supply_work", unit = "J", is_tally = true,
  description = "energy gained through the junctions' own flows",
}

local function add_lagged_flow(duct)
  local side = duct.sides[1].pressure and duct.sides[1] or duct.sides[2]
  duct.lagged_flow = duct:follow {
    key = "lagged_flow", unit = "m/s", initial = 0, scale = TYPICAL_FLOW,
    lag = LEAST_LAG + context.length / LAGGING_SPEED,
    target = duct:measure(function(equations)
      return side.at(equations.upper.carrying_flow + equations.lower.carrying_flow)
    end, 0, "lagged_flow"),
  }
end

---@param duct Duct
---@param given table
function form.declare(duct, given)
  if duct.sloped and duct.has_outlet and (not duct.inlet or duct.inlet.answers) then
    add_lagged_flow(duct)
  end
  for index, measure in ipairs(given.sensors) do
    sensor.add(duct, measure, ("sensors[%d]"):format(index))
  end
end

local function mass_flow(equations, side, fluid)
  return equations.duct.reference.area * fluid.reference_density
    * side.at(equations[fluid.name].scaled_mass_flow)
end

local function flux_of(equations, amount)
  return require("generator.model.thermal.balances").of(equations, amount).flux
end

-- As the junctions count it.
local function work_of_junctions(equations)
  local duct, state, power = equations.duct, equations.state, 0
  for _, side in ipairs(counters.junction_sides(duct)) do
    for _, fluid in ipairs(not duct.thermal and state.fluids or {}) do
      power = power + side.inward * mass_flow(equations, side, fluid)
        * junction.specific_energy(state, side, fluid)
    end
    if duct.thermal and duct.thermal.heat then
      power = power + side.inward * duct.reference.area * side.at(flux_of(equations, "enthalpy"))
    end
  end
  return power
end

local function lost_in_junctions(equations)
  local duct, power = equations.duct, work_of_junctions(equations)
  for _, side in ipairs(counters.junction_sides(duct)) do
    for _, fluid in ipairs(equations.state.fluids) do
      power = power
        - duct.reference.area * fluid.reference_density * outlet.power(equations, side, fluid)
    end
  end
  return power
end

---@param duct Duct
---@return Force[]
function form.forces(duct)
  return {
    { name = "junction", work = "energy gained from the junctions", power = work_of_junctions,
      carried = duct.thermal and work_of_junctions },
    not duct.thermal and { name = "junction", power = lost_in_junctions,
      dissipation = "energy lost at the junctions" } or nil,
  }
end

local function supplied_power(state, side)
  local power, flows = 0, junction.flows(side)
  for _, fluid in ipairs(state.fluids) do
    power = power + flows[fluid.name] * junction.specific_energy(state, side, fluid)
  end
  return power
end

-- The model counts the other amounts at every open end.
---@param routine Routine
---@param equations Equations
function form.routines.rates(routine, equations)
  local duct, state, power = equations.duct, equations.state, 0
  for _, side in ipairs(counters.junction_sides(duct)) do
    for _, port in ipairs(side.junction.unknowns) do routine:set(port.rate, 0) end
    for _, amount in ipairs(exchange.amounts(duct)) do
      if not amount.fluid and (amount.name == "total" or amount.name == "enthalpy") then
        routine:set(counters.passed(duct, side, amount).rate,
          duct.reference.area * side.at(flux_of(equations, amount.name)))
      end
      if side.junction.supply then
        routine:set(counters.supplied(duct, side, amount).rate,
          junction.supplied(state, side, amount))
      end
    end
    if side.junction.supply and not duct.thermal then
      power = power + supplied_power(state, side)
    end
  end
  if power ~= 0 then routine:set(duct:unknown(SUPPLY_WORK).rate, power) end
  for _, wire in ipairs(duct.wires) do routine:set(wire.rate, 0) end
end

---@param routine Routine
---@param equations Equations
function form.routines.check(routine, equations)
  local duct = equations.duct
  for _, side in ipairs(counters.junction_sides(duct)) do
    for _, name in ipairs(side.junction.supply and { "upper", "lower" } or {}) do
      local drawn = -junction.flows(side)[name]
      routine:halt(graph.all(context.in_a_run(),
        less(duct.negligible_speed * duct.densities[name] * duct.reference.area, drawn),
        less(side.junction["scaled_mass_" .. name], DRAINED)), side.key .. ".mass_flow",
        "the junction at the " .. side.name .. " end takes out %.3g kg/s of the " .. name
        .. " fluid, more than can reach it. Take out less", drawn)
    end
  end
end

local function supply_work(duct)
  local work
  for _, side in ipairs(counters.junction_sides(duct)) do
    if side.junction.supply and not duct.thermal then return duct:unknown(SUPPLY_WORK).value end
    if side.junction.supply and duct.thermal.heat then
      work = (work or 0) + counters.supplied(duct, side, { name = "enthalpy" }).value
    end
  end
  return work
end

---@param routine Routine
---@param equations Equations
function form.routines.observe(routine, equations)
  local duct, work = equations.duct, supply_work(equations.duct)
  local function mark(name, trait, sign)
    local row = duct.tables.trends[name]
    if row then row.traits[#row.traits + 1], row.value = trait, sign end
  end
  if work then routine:trend(SUPPLY_WORK, work) end
  mark(SUPPLY_WORK.name, "TOTAL", 1)
  for _, line in ipairs(duct.tables.budgets) do
    if line.name ~= "junction_work" then mark(line.name, "TOTAL", line.value) end
  end
  for _, name in ipairs(TOTALS) do mark(name, "TOTAL") end
  for _, tracer in ipairs(equations.tracers) do mark(tracer.name .. "_total", "TOTAL") end
  for _, name in ipairs(LEAST) do mark(name, "LEAST") end
end

return form
