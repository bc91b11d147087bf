-- What the model's routines share.

local along = require "generator.compiler.along"
local graph = require "generator.compiler.graph"
local routine_of = require "generator.compiler.routine"

local common = {}

--- The sign of a field's mirror image beyond an end.
---@param side Side
---@param field Node
---@return 1|-1
function common.reflection(side, field)
  return side.reflects and field.grid == "face" and -1 or 1
end

--- The statement that fills a field's ghost values.
---@param model table
---@param field Node
---@return string
function common.ghosts(model, field)
  if model.periodic then return ("tfm_wrap(%s, cells, GHOSTS);"):format(field.array) end
  if field.grid == "cell" then
    return ("tfm_mirror_cells(%s, cells, GHOSTS);"):format(field.array)
  end
  return ("tfm_mirror_faces(%s, cells, GHOSTS, %d, %d);"):format(field.array,
    common.reflection(model.sides[1], field), common.reflection(model.sides[2], field))
end

--- Adds a routine to a list. Unless it has an opening of its own, it first binds the state.
---@param routines Routine[]
---@param routine table
---@return Routine
function common.routine(routines, routine)
  routine.opening = routine.opening or { "bind(in);" }
  routines[#routines + 1] = routine_of(routine)
  return routine
end

--- The integral of a density over the duct's volume.
---@param model table
---@param density Expression
---@param left_out Node|nil a condition for the faces that do not count
---@return Node
function common.integral(model, density, left_out)
  return model.reference.area * model.space.integral(density, left_out)
end

--- The half cell that an end face owns, in m3.
---@param model table
---@param side Side
---@return Node
function common.end_volume(model, side)
  return side.in_cell(model.section.area * model.space.cell_length) / 2
end

--- The distance along the duct of a face, whose number may have a fraction.
---@param index Expression
---@return Node
function common.place_of(index)
  return along.call("in->place_of", index)
end

--- The volume of the lower fluid that has passed an end.
---@param side Side
---@return Quantity
function common.liquid_passed(side)
  return {
    name = "liquid_passed_" .. side.name, unit = "m3",
    description = ("volume of the lower fluid that has passed the %s end"):format(side.name),
  }
end

---@param side Side
---@param fluid Fluid
---@return Quantity
function common.mass_passed(side, fluid)
  return {
    name = ("mass_%s_passed_%s"):format(fluid.name, side.name), unit = "kg",
    description = ("mass of the %s fluid that has passed the %s end"):format(fluid.name, side.name),
  }
end

--- Of the duct, in m3.
---@param model table
---@return Node
function common.volume(model)
  return model.space.varying and model.space.line_integral(model.section.area)
    or model.reference.area * graph.number "in->length"
end

--- A record that belongs in a checkpoint.
---@param model table
---@param name string
---@param unit string
---@param description string
---@param trait string|nil one more
---@return Node
function common.saved_record(model, name, unit, description, trait)
  return model.tables:record {
    name = name, unit = unit, description = description, traits = { "SAVED", trait },
  }
end

--- Keeps in a record the value that an expression has in the initial state, and gives that.
---@param routine Routine
---@param model table
---@param record Node
---@param value Node
---@return Node
function common.first_value(routine, model, record, value)
  value = graph.where(model.starting, value, record)
  routine:set(record.detail, value)
  return value
end

--- Warns where an absolute pressure is below zero.
---@param routine Routine
---@param model table
---@param counts Node a condition that must hold too
---@param pressure Node
---@param place Node
function common.warn_of_tension(routine, model, counts, pressure, place)
  routine:report("warn", graph.all(counts, graph.less(pressure, 0)), "pressure", "the pressure is "
    .. "%.4g Pa at t = %.6g s, s = %.4g m, which is below zero. A real liquid would boil there and "
    .. "its column would part, which the model leaves out", pressure, model.space.time(), place)
end

--- Follows the highest pressure at the inlet.
---@param routine Routine
---@param model table
---@param counts Node|nil a condition that must hold
---@param pressure Node
function common.follow_inlet_pressure(routine, model, counts, pressure)
  local peak = common.saved_record(model, "peak_inlet_pressure", "Pa", "the highest so far",
    "SUMMARISED")
  routine:add(("if ($) %s = $;"):format(peak.detail), counts or graph.node(1),
    graph.where(model.starting, pressure, graph.max(peak, pressure)))
end

--- The routine that fills the values beyond the ends, which all others call first.
---@param routines Routine[]
---@param model table
---@return Routine
function common.bind(routines, model)
  local bind = common.routine(routines, {
    name = "bind", purpose = "The values beyond the ends.", opening = {}, hot = true, inner = true,
    sides = model.sides,
  })
  for index, unknown in ipairs(model.field_unknowns) do
    bind.opening[index] = common.ghosts(model, unknown.value)
  end
  return bind
end

--- The routine that says whether a state can go on, with its method `halt`.
---@param routines Routine[]
---@param model table
---@return Routine
function common.compare(routines, model)
  local routine = common.routine(routines, {
    name = "compare", hot = true,
    purpose = "Whether a state has the prescribed flows, and whether any state can.",
  })
  function routine.halt(_, condition, ...)
    routine:report("halt", condition, ...)
  end
  if model.space.order > 2 then
    local lack = -model.lower.fraction * model.upper.fraction
    routine:halt(graph.at_most(0, model.space.largest(lack)), "scheme.order", "a layer's area is "
      .. "negative on the face at s = %.4g m, as a wide mean overshoots beside a thin layer. Take "
      .. 'more cells, or remove scheme.order and set scheme.advection = "limited"',
      common.place_of(along.index_of_largest(lack, model.space.faces)))
  end
  return routine
end

local function is_finite(value)
  return graph.less(graph.abs(value), math.huge)
end

--- The routine of the rates, with its method `blame`. That names a user's function if its `result`
--- is not finite, though the flow and `argument` are.
---@param routines Routine[]
---@param model table
---@param valid Node a condition on cells
---@param junctions Node[]
---@return Routine
function common.rates(routines, model, valid, junctions)
  local routine = common.routine(routines, {
    name = "rates", purpose = "The rates of the unknowns, and the powers in the budget.",
    hot = true, forms_state = true, junctions = junctions,
  })
  local space = model.space
  local invalid_cells = graph.named("invalid_cells", along.total(graph.where(valid, 0, 1), "cells"))
  routine:add("if ($) in->answer.invalid = true;", graph.less(0, invalid_cells))
  function routine.blame(_, key, result, argument)
    routine:report("blame", graph.all(graph.at_most(invalid_cells, 0),
      is_finite(along.total(model.kinetic_energy, space.faces) + argument),
      graph.less(graph.where(is_finite(result), 1, 0), 0.5)), key, key .. " gives a value that is "
      .. "not finite at t = %.6g s. Look in it for a division by zero, or for the root or the "
      .. "logarithm of a negative number", space.time())
  end
  return routine
end

--- Integrates each line of the budget that can be other than zero.
---@param routine Routine
---@param model table
function common.integrate_budget(routine, model)
  for _, line in ipairs(model.lines) do
    local power = (line.power or 0) + common.integral(model, line.density or 0)
    if graph.node(power) ~= graph.node(0) or line.power then
      line.unknown = model:unknown {
        name = line.name, unit = "J", description = line.description,
        traits = { line.name == "boundary_work" and "IMPULSES" or nil },
      }
      routine:set(line.unknown.rate.detail, power)
      if line.key and not line.power then routine:blame(line.key, power, 0) end
    end
  end
end

return common
