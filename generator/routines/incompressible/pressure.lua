-- The pressure as a result. The model eliminates it face by face, so it is the sum of its gradient
-- from one end: the direct solution of its Poisson equation.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"

local named, max, where, less = graph.named, graph.max, graph.where, graph.less

-- An upper fluid this much lighter is a gas, and a cell with this much of it holds some.
local GAS_DENSITY_RATIO, SOME_GAS = 0.4, 1e-3
local DOUBTFUL_EXPANSION = 0.1

-- An outflow's pressure of zero is a datum; a positive one is absolute.
local function add_warnings(routine, model, pressure, at_end)
  local space, upper, least_outlet = model.space, model.upper, math.huge
  local has_gas = less(SOME_GAS, upper.content)
  local highest = space.largest(where(has_gas, pressure, -math.huge))
  local lowest = -space.largest(where(has_gas, -pressure, -math.huge))
  for _, side in ipairs(model.sides) do
    if side.pressure then least_outlet = graph.min(least_outlet, side:pressure()) end
    highest = where(side.in_cell(has_gas), max(highest, at_end(side)), highest)
    lowest = where(side.in_cell(has_gas), graph.min(lowest, at_end(side)), lowest)
  end
  local absolute, least = less(0, least_outlet), -space.largest(-pressure)
  common.warn_of_tension(routine, model, absolute, least,
    common.place_of(along.index_of_largest(-pressure, "cells") + 0.5))
  routine:report("warn", graph.all(absolute, less(0, least),
      less(upper.density, GAS_DENSITY_RATIO * model.lower.density),
      less((1 + DOUBTFUL_EXPANSION) * lowest, highest)), "expansion", "at t = %.6g s the gas's "
    .. "pressure runs from %.4g to %.4g Pa along the duct. A real gas would expand over that "
    .. "range, and the model's is incompressible. Give upper.density as ideal_gas{...}",
    space.time(), lowest, highest)
end

--- Adds the field. It has zero mean unless an end fixes it.
---@param routine Routine
---@param model table
---@return Node drop between the end faces
---@return Node left
---@return Node right
return function(routine, model)
  local space, sides = model.space, model.sides
  local gradient = space.owned_mean(model.pressure_gradient)
  model.swept[gradient] = true
  if model.free or model.pressure.jumps[1] then
    gradient = along.stored(model.tables:scratch("gradient", "face", 0), gradient, "faces")
  end
  if model.free then
    gradient = gradient - space.owned_mean(space.per_bore(model.inertia)) * model.pressure.rate
  end
  local smooth = gradient
  for _, jump in ipairs(model.pressure.jumps) do
    gradient = gradient - where(jump.fitting.is_face, jump.drop / space.span, 0)
  end
  local sum = along.running_sum(model.tables:scratch("pressure_sum", "cell", 1),
    space.span * gradient)
  local on_end, offset = {}, nil
  for _, side in ipairs(sides) do
    -- A wall carries the last half cell's weight, so its own gradient says nothing.
    on_end[side] = (side.name == "left" and 0 or side.in_cell(sum))
      - side.inward * side.in_cell(space.cell_length) / 2
        * side.at(smooth, side.reflects and 1 or 0)
    -- An end that holds the flow back is not at its own pressure.
    local own = side.pressure and side:pressure() - on_end[side]
    offset = offset and side.holding_back and where(side.holding_back, offset, own) or own or offset
  end
  offset = named("pressure_offset",
    offset or -space.line_integral(sum) / graph.number "in->length")
  local function at_end(side)
    return side.pressure and not side.holding_back and side:pressure() or on_end[side] + offset
  end
  local pressure = named("pressure", sum + offset)
  routine:field({ name = "pressure", unit = "Pa", description = "pressure at the interface" },
    pressure, at_end)
  if model.open then add_warnings(routine, model, pressure, at_end) end
  return on_end[sides[1]] - on_end[sides[2]], at_end(sides[1]), at_end(sides[2])
end
