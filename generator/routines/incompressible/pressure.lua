-- The pressure as a result. The model eliminates it face by face, so it is the sum of its gradient
-- from one end: the direct solution of its Poisson equation.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local context = require "generator.context"
local graph = require "generator.compiler.graph"

local named, max, where, less = graph.named, graph.max, graph.where, graph.less

-- An upper fluid is a gas if its density is under this part of the lower one's. A cell holds some
-- if it has more than this fraction of it.
local GAS_DENSITY_RATIO, SOME_GAS = 0.4, 1e-3
local DOUBTFUL_EXPANSION = 0.1

-- An outlet's pressure of zero is only a datum. A positive one is absolute.
local function add_warnings(routine, state, pressure, at_end)
  local space, upper, least_outlet = state.space, state.upper, math.huge
  local has_gas = less(SOME_GAS, upper.content)
  local highest = space.largest(where(has_gas, pressure, -math.huge))
  local lowest = -space.largest(where(has_gas, -pressure, -math.huge))
  for _, side in ipairs(state.duct.sides) do
    if side.pressure then least_outlet = graph.min(least_outlet, side.pressure) end
    highest = where(side.in_cell(has_gas), max(highest, at_end(side)), highest)
    lowest = where(side.in_cell(has_gas), graph.min(lowest, at_end(side)), lowest)
  end
  local absolute, least = less(0, least_outlet), -space.largest(-pressure)
  common.warn_of_tension(routine, space, absolute, least,
    context.place_of_largest(-pressure, "cells"))
  routine:warn(graph.all(absolute, less(0, least),
      less(upper.density, GAS_DENSITY_RATIO * state.lower.density),
      less((1 + DOUBTFUL_EXPANSION) * lowest, highest)), "expansion", "at t = %.6g s the gas's "
    .. "pressure runs from %.4g to %.4g Pa along the duct. A real gas would expand over that "
    .. "range, and the model's is incompressible. Give upper.density as ideal_gas{...}",
    space.time(), lowest, highest)
end

-- Without the valves' jumps.
local function smooth_gradient(equations)
  local duct, space = equations.duct, equations.space
  local gradient = duct:keep(space.owned_mean(equations.pressure_gradient))
  if duct.free_total_flow or duct.valves then
    gradient = along.stored(duct.tables:scratch("gradient", "face", 0), gradient, "faces")
  end
  if not duct.free_total_flow then return gradient end
  return gradient
    - space.owned_mean(space.per_face_area(equations.state.mixture_inertia))
    * equations.projection.rate
end

--- Adds the field. It has zero mean unless an end fixes it.
---@param routine Routine
---@param equations Equations
---@return Node drop between the end faces
---@return Node left
---@return Node right
return function(routine, equations)
  local duct, space, sides = equations.duct, equations.space, equations.duct.sides
  local smooth = smooth_gradient(equations)
  local jumps = duct.valves and duct.valves:scatter("jump", equations.projection.valve_drop) or 0
  local sum = along.running_sum(duct.tables:scratch("pressure_sum", "cell", 1),
    space.span * smooth - jumps)
  local on_end, offset = {}, nil
  for _, side in ipairs(sides) do
    -- A wall carries the last half cell's weight, so its own gradient says nothing.
    on_end[side] = (side.name == "left" and 0 or side.in_cell(sum))
      - side.inward * side.in_cell(space.cell_length) / 2
        * side.at(smooth, side.role == "wall" and 1 or 0)
    -- An end that holds the flow back is not at its own pressure.
    local own = side.pressure and side.pressure - on_end[side]
    offset = offset and side.holding_back and where(side.holding_back, offset, own) or own or offset
  end
  offset = named("pressure_offset", offset or -space.line_integral(sum) / context.length)
  local function at_end(side)
    return not side.holding_back and side.pressure or on_end[side] + offset
  end
  local pressure = named("pressure", sum + offset)
  routine:field({ name = "pressure", unit = "Pa", description = "pressure at the interface" },
    pressure, at_end)
  if duct.has_outlet then add_warnings(routine, equations.state, pressure, at_end) end
  return on_end[sides[1]] - on_end[sides[2]], at_end(sides[1]), at_end(sides[2])
end
