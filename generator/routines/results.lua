-- The fields and trends that every model gives.

local assembly = require "generator.model.assembly"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"

---@class Accounts what a model says of its own state
---@field pressure fun(routine: Routine): Node, Node, Node adds the field; the drop and each end's
---@field masses table<string, Node> by fluid
---@field inventory Node
---@field momentum Node
---@field liquid_passed fun(side: Side): Expression
---@field flow fun(side: Side, fluid: Fluid): Node in m3/s
---@field errors fun(routine: Routine): Node, Node, Node of the masses, the volume and the flow
---@field more fun(routine: Routine)|nil adds further results

local function add_fields(routine, model, accounts)
  local lower, section = model.lower, model.face_section
  routine:field({ name = "holdup", description = "hold-up of the lower fluid" },
    model.space.holdup, lower.fraction)
  routine:field(
    { name = "level", unit = "m", description = "height of the interface above the floor" },
    model.level, section.level(lower.fraction))
  local pressures = { accounts.pressure(routine) }
  for _, fluid in ipairs(model.fluids) do
    routine:field({
      name = "u_" .. fluid.name, unit = "m s-1", grid = "face",
      description = ("velocity of the %s fluid"):format(fluid.name),
    }, fluid.velocity)
  end
  return pressures
end

local function add_error(routine, model, name, description, value)
  local largest = common.saved_record(model, name, "1", "the largest so far", "SUMMARISED")
  routine:trend({ name = name, description = "relative error of the " .. description }, value)
  routine:set(largest.detail, graph.max(largest, value))
end

local function add_flows(routine, model, name, unit, value)
  for _, side in ipairs(model.sides) do
    for _, fluid in ipairs(model.fluids) do
      routine:trend({
        name = ("%s_%s_%s"):format(name:gsub(" ", "_"), fluid.name, side.name), unit = unit,
        description = ("%s of the %s fluid at the %s end"):format(name, fluid.name, side.name),
      }, value(side, fluid))
    end
  end
end

-- The round-off of a fluid that is absent may add up to less than none.
local function amount(model, total)
  return model.dissipative and graph.max(0, total) or total
end

local function add_trends(routine, model, accounts, pressures)
  routine:trend({ name = "time", unit = "s", description = "time" }, model.space.time())
  model.observe_energy(routine)
  for _, fluid in ipairs(model.fluids) do
    routine:trend({
      name = "mass_" .. fluid.name, unit = "kg",
      description = ("mass of the %s fluid"):format(fluid.name),
    }, amount(model, accounts.masses[fluid.name]))
  end
  routine:trend({ name = "momentum", unit = "kg m s-1", description = "momentum of both fluids" },
    accounts.momentum)
  local budget_error = model.observe_budget(routine)
  routine:trend(
    { name = "liquid_inventory", unit = "m3", description = "volume of the lower fluid" },
    amount(model, accounts.inventory))
  for _, side in ipairs(model.sides) do
    routine:trend(common.liquid_passed(side), accounts.liquid_passed(side))
  end
  add_flows(routine, model, "flow", "m3 s-1", accounts.flow)
  routine:trend({
    name = "pressure_drop", unit = "Pa",
    description = "pressure at the left end less pressure at the right end",
  }, pressures[1])
  routine:trend({
    name = "slip_margin", unit = "m s-1", description = "least critical slip less slip",
    traits = { "UNBOUNDED" },
  }, model.slip_margin)
  local mass_error, volume_error, flow_error = accounts.errors(routine)
  add_error(routine, model, "energy_budget_error", "energy budget", budget_error)
  add_error(routine, model, "mass_error", "masses", mass_error)
  add_error(routine, model, "volume_error", "volume constraint", volume_error)
  add_error(routine, model, "flow_error", "flow constraint", flow_error)
  for index, side in ipairs(model.sides) do
    routine:trend({
      name = "pressure_" .. side.name, unit = "Pa",
      description = ("pressure at the %s end"):format(side.name),
    }, pressures[1 + index])
    if side == model.inlet then
      common.follow_inlet_pressure(routine, model, nil, pressures[1 + index])
    end
  end
  add_flows(routine, model, "mass flow", "kg s-1", function(side, fluid)
    return model.reference.area * fluid.reference_density * side.at(fluid.load_flow)
  end)
end

---@param routines Routine[]
---@param model table
---@param accounts Accounts
return function(routines, model, accounts)
  local routine = common.routine(routines, { name = "observe", purpose = "The results." })

  function routine.trend(_, row, value)
    routine:set(model.tables:trend(row), value)
  end

  --- A trend that gives way to a result of the case's own with the same name.
  local yielding = {}
  function routine.trend_if_free(_, row, value)
    table.insert(yielding, { row = row, value = value })
  end

  --- A field on cells also takes its values on faces, or a function of an end, for the end faces.
  function routine.field(_, row, value, at_ends)
    row.grid = row.grid or "cell"
    local array = model.tables:field(row)
    routine:fill(array, value, row.grid .. "s")
    for _, side in ipairs(at_ends and model.sides or {}) do
      routine:set_at(array, side.name == "left" and "-1" or "cells",
        type(at_ends) == "function" and at_ends(side) or side.at(at_ends))
    end
  end

  add_trends(routine, model, accounts, add_fields(routine, model, accounts))
  if accounts.more then accounts.more(routine) end
  assembly.extend(model, routine)
  for _, trend in ipairs(yielding) do
    if not model.tables:has_result(trend.row.name) then routine:trend(trend.row, trend.value) end
  end
end
