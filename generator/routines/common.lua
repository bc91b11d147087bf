-- What the routines of both models share.

local along = require "generator.compiler.along"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local routine_of = require "generator.compiler.routine"
local terms = require "generator.model.terms"

local common = {
  RELIEF = "interface_pressure = 1.2", -- as a message recommends it
}

--- The sign of a field's mirror image beyond an end.
---@param side Side
---@param field Node
---@return 1|-1
function common.reflection(side, field)
  return side.role == "wall" and field.grid == "face" and -1 or 1
end

--- The statement that fills a field's ghost values.
---@param duct Duct
---@param field Node
---@return string
function common.ghosts(duct, field)
  if duct.periodic then return ("tfm_wrap(%s, cells, GHOSTS);"):format(field.array) end
  if field.grid == "cell" then
    return ("tfm_mirror_cells(%s, cells, GHOSTS);"):format(field.array)
  end
  return ("tfm_mirror_faces(%s, cells, GHOSTS, %d, %d);"):format(field.array,
    common.reflection(duct.sides[1], field), common.reflection(duct.sides[2], field))
end

--- Adds a routine to a list, which can also be read by name. Unless the routine has an opening of
--- its own, it first binds the state.
---@param routines Routine[]
---@param routine table
---@return Routine
function common.routine(routines, routine)
  routine.opening = routine.opening or { "bind(in);" }
  routines[#routines + 1], routines[routine.name] = routine_of(routine), routine
  return routine
end

--- Lets the terms, the ends and the signals add to a routine.
---@param routine Routine
---@param equations Equations
function common.add_terms(routine, equations)
  for term, given in equations.duct:terms() do
    local extension = term.routines and term.routines[routine.name]
    if extension then extension(routine, equations, given) end
  end
  for _, extension in ipairs(equations.duct.extensions) do
    if extension.routine == routine.name then extension.add(routine, equations) end
  end
end

--- The keys of all terms that act on short waves, as a message lists them.
---@return string
function common.remedies()
  local names = {}
  for _, term in ipairs(terms) do
    if term.regularises then table.insert(names, 1, term.regularises) end
  end
  return (table.concat(names, ", "):gsub(", ([^,]*)$", " and %1"))
end

--- The names of the model's own unknowns, on which its energy depends.
---@param duct Duct
---@return string[]
function common.flow_unknowns(duct)
  local names = {}
  for name in pairs(duct.unknowns) do names[#names + 1] = name ~= "time" and name or nil end
  table.sort(names)
  return names
end

--- A member of the context's `answer`.
---@param name string
---@return Node
function common.answer(name) return graph.number("in->answer." .. name) end

--- A field of the context's `primitives`.
---@param name string
---@param grid "cell"|"face"
---@return Node
function common.primitive(name, grid)
  return graph.field("first_" .. name, grid, "in->primitives." .. name)
end

--- The integral of a density over the duct's volume.
---@param equations Equations
---@param density Expression
---@param left_out Node|nil a condition for the faces that do not count
---@return Node
function common.integral(equations, density, left_out)
  return equations.duct:integral(equations.space, density, left_out)
end

--- The half cell that an end face owns, in m3.
---@param state State
---@param side Side
---@return Node
function common.end_volume(state, side)
  return side.in_cell(state.section.area * state.space.cell_length) / 2
end

--- What all lines of the budget take from the energy, on faces.
---@param equations Equations
---@return Node
function common.power_spent(equations)
  local spent = 0
  for _, line in ipairs(equations.lines) do spent = spent - line.sign * (line.density or 0) end
  return spent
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
---@param name "upper"|"lower"
---@return Quantity
function common.mass_passed(side, name)
  return {
    name = ("mass_%s_passed_%s"):format(name, side.name), unit = "kg",
    description = ("mass of the %s fluid that has passed the %s end"):format(name, side.name),
  }
end

--- Counts in an unknown what passes an end, unless that is a wall.
---@param routine Routine
---@param duct Duct
---@param side Side
---@param row Quantity
---@param flow Node on faces, over the reference area
---@param factor Expression
function common.count_passage(routine, duct, side, row, flow, factor)
  if side.role == "wall" then return end
  routine:set(duct:unknown(row).rate,
    duct.reference.area * factor * (duct.periodic and duct.sides[1] or side).at(flow))
end

--- The mass of a fluid that the terms have added so far.
---@param equations Equations
---@param name "upper"|"lower"
---@return Expression
function common.mass_added(equations, name)
  local sum = 0
  for _, counter in ipairs(equations.counters) do
    local own = (counter.fittings or equations.duct):unknown(counter.row).value
    if counter.fluid == name then
      sum = sum + (counter.fittings and counter.fittings:sum(own) or own)
    end
  end
  return sum
end

--- A record that belongs in a checkpoint.
---@param duct Duct
---@param name string
---@param unit string
---@param description string
---@param trait string|nil one more
---@return Node
function common.saved_record(duct, name, unit, description, trait)
  return duct.tables:record {
    name = name, unit = unit, description = description, traits = { "SAVED", trait },
  }
end

--- Keeps in a record the value that an expression has in the initial state, and gives that.
---@param routine Routine
---@param record Node
---@param value Node
---@return Node
function common.first_value(routine, record, value)
  value = graph.where(context.starting, value, record)
  routine:set(record, value)
  return value
end

--- Warns where an absolute pressure is below zero.
---@param routine Routine
---@param space Space
---@param counts Node a condition that must hold too
---@param pressure Node
---@param place Node
function common.warn_of_tension(routine, space, counts, pressure, place)
  routine:warn(graph.all(counts, graph.less(pressure, 0)), "pressure", "the pressure is %.4g Pa at "
    .. "t = %.6g s, s = %.4g m, which is below zero. A real liquid would boil there and its column "
    .. "would part, which the model leaves out", pressure, space.time(), place)
end

--- Follows the highest pressure at the inlet.
---@param routine Routine
---@param duct Duct
---@param counts Expression a condition that must hold
---@param pressure Node
function common.follow_inlet_pressure(routine, duct, counts, pressure)
  local peak = common.saved_record(duct, "peak_inlet_pressure", "Pa", "the highest so far",
    "SUMMARISED")
  routine:set_if(counts, peak, graph.where(context.starting, pressure, graph.max(peak, pressure)))
end

--- The routine that says whether a state can go on.
---@param routines Routine[]
---@param state State
---@return Routine
function common.check(routines, state)
  local routine = common.routine(routines, {
    name = "check", hot = true, may_wait = state.duct.structure.implicit_by_default,
    purpose = "Whether a state has the prescribed flows, and whether any state can.",
  })
  if state.space.order > 2 then
    local lack = -state.lower.fraction * state.upper.fraction
    routine:halt(graph.at_most(0, state.space.largest(lack)), "scheme.order", "a layer's area is "
      .. "negative on the face at s = %.4g m, as a wide mean overshoots beside a thin layer. Take "
      .. 'more cells, or remove scheme.order and set scheme.advection = "limited"',
      context.place_of_largest(lack, state.space.faces))
  end
  return routine
end

local function is_finite(value)
  return graph.less(graph.abs(value), math.huge)
end

--- Begins the routine of the rates. Its method `blame_if_not_finite` names a user's function whose
--- `result` is not finite, though the flow and the function's `argument` are.
---@param routines Routine[]
---@param state State
---@param layer Node on cells: positive where the state is in range
---@return Routine
function common.begin_rates(routines, state, layer)
  local routine = common.routine(routines, {
    name = "rates", purpose = "The rates of the unknowns, and the powers in the budget.",
    hot = true, forms_state = true,
  })
  local space, valid = state.space, graph.less(state.duct.dissipative and -1e-12 or 0, layer)
  local invalid_cells = graph.named("invalid_cells", along.total(graph.where(valid, 0, 1), "cells"))
  routine:set_if(graph.less(0, invalid_cells), context.invalid, 1)
  routine:set(state.duct.unknowns.time.rate, 1)
  function routine.blame_if_not_finite(_, key, result, argument)
    routine:blame(graph.all(graph.at_most(invalid_cells, 0),
      is_finite(along.total(state.kinetic_energy, space.faces) + argument),
      graph.less(graph.where(is_finite(result), 1, 0), 0.5)), key, key .. " gives a value that is "
      .. "not finite at t = %.6g s. Look in it for a division by zero, or for the root or the "
      .. "logarithm of a negative number", space.time())
  end
  return routine
end

--- Adds the terms' own rates, and integrates each line of the budget that can be other than zero.
---@param routine Routine
---@param equations Equations
function common.finish_rates(routine, equations)
  local duct = equations.duct
  common.add_terms(routine, equations)
  for _, own in ipairs(duct.own_states) do routine:set(own.unknown.rate, own.rate) end
  for _, counter in ipairs(equations.counters) do
    routine:set((counter.fittings or duct):unknown(counter.row).rate, counter.rate)
  end
  for _, line in ipairs(equations.lines) do
    local carried = duct.thermal and duct.thermal.heat and line.carried
    local own = carried or line.power
    own = type(own) == "function" and own(equations) or own
    local power = (own or 0) + common.integral(equations, not carried and line.density or 0)
    line.is_internal = duct.thermal and not carried
    if power ~= graph.node(0) then
      line.unknown = (line.fittings or duct):unknown {
        name = line.name, unit = "J", description = line.description, is_tally = not carried,
        traits = { line == equations.boundary_line and "IMPULSES" or nil },
      }
      routine:set(line.unknown.rate, power)
      if line.key and not own then routine:blame_if_not_finite(line.key, power, 0) end
    end
  end
end

return common
