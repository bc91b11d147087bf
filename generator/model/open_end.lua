-- What both models know of an open end: how thin a layer may enter, and the level beyond it.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local waves = require "generator.model.waves"

local open_end = {}
local named, max, min, where, less = graph.named, graph.max, graph.min, graph.where, graph.less

-- An end that draws on a layer has run dry once the layer is this part of its critical depth, and
-- also thinner than this fraction.
local STARVED, THICKEST_STARVED = 1 / 30, 1e-3

-- A film's velocity means nothing, so it sweeps out no level this many times its own depth.
local STRONGEST_JUMP = 30

-- A flow below this Froude number is slow. It does not follow a held level if it misses that by
-- this part of the duct's height.
local SLOW_FROUDE, UNHELD_LEVEL = 0.5, 0.1

--- The fraction at which a fluid alone would flow at the speed of its waves, as in a channel.
---@param state State
---@param side Side
---@param fluid Fluid
---@param flux Expression its superficial velocity, where that is positive
---@return Node
function open_end.critical_fraction(state, side, fluid, flux)
  flux = max(flux, 0)
  local head = (state.lower.reference_density - state.upper.reference_density) * state.duct.gravity
    * side.at(state.face_section.height)
  return (fluid.reference_density * flux * flux / max(head, 1e-300)) ^ (1 / 3)
end

--- The least fraction with which a fluid enters a duct that holds none of it. That is a Froude
--- number of 8: fast enough to leave real supercritical flows alone, and still a finite speed.
---@param state State
---@param side Side
---@param fluid Fluid
---@param flux Expression into the duct
---@return Node
function open_end.least_fraction(state, side, fluid, flux)
  return min(open_end.critical_fraction(state, side, fluid, flux) / 4, 0.5)
end

--- The hold-up that an inlet prescribes, which is NaN without one, and the condition that it has
--- one.
---@param side Side
---@return Node
---@return Node
function open_end.given_holdup(side)
  local holdup = side.holdup or graph.node(0 / 0)
  return holdup, less(-math.huge, holdup)
end

--- Warns where an inlet has a hold-up that the flow cannot take.
---@param routine Routine
---@param state State
---@param side Side
---@param used Node 1 where it is taken, and else 0
function open_end.watch_holdup(routine, state, side, used)
  routine:warn(graph.all(select(2, open_end.given_holdup(side)), less(used, 0.5)), "unused_holdup",
    "the " .. side.kind .. "'s holdup is not used at t = %.6g s: a wave leaves through the inlet, "
    .. "so the duct sets the hold-up there", state.space.time())
end

--- Gravity times the elevation of the axis on an end's face.
---@param state State
---@param side Side
---@return Expression
function open_end.potential(state, side)
  local duct, space = state.duct, state.space
  return duct.sloped and duct.gravity
    * side.in_cell(space.elevation() - side.inward * space.slope() * space.cell_length / 2) or 0
end

--- Whether an outlet keeps a fluid from coming in.
---@param side Side
---@param name "upper"|"lower"
---@return boolean
function open_end.bars(side, name)
  return side.backflow ~= "same" and side.backflow ~= name
end

--- Whether an end's face can have another hold-up than its cell.
---@param side Side
---@return boolean
function open_end.is_detached(side)
  return side.role == "inlet" or side.level ~= nil or side.backflow ~= "same"
    or side.junction ~= nil
end

--- Warns that a fluid comes in through an outlet.
---@param routine Routine
---@param state State
---@param side Side
---@param name "upper"|"lower"
---@param condition Node
function open_end.warn_of_backflow(routine, state, side, name, condition)
  routine:warn(condition, "backflow_" .. name, "backflow at t = %.6g s: the " .. name .. " fluid "
    .. "comes in through the outlet at s = %g m, with the last cell's hold-up. The flows and the "
    .. "inventory count it, and the outflow's key backflow can bar it", state.space.time(),
    side.at(state.space.position "face"))
end

--- Stops the run where the inlet draws out more than can reach it.
---@param routine Routine
---@param state State
---@param side Side
function open_end.check_draw(routine, state, side)
  for _, fluid in ipairs(state.fluids) do
    local drawn = -side.superficial_velocity[fluid.name]
    local least = graph.min(THICKEST_STARVED,
      STARVED * open_end.critical_fraction(state, side, fluid, drawn))
    routine:halt(graph.all(less(state.duct.negligible_speed, drawn),
      less(side.in_cell(fluid.content), least)), "inflow", "the " .. side.name .. " end draws %.3g "
      .. "kg/s of the " .. fluid.name .. " fluid, more than can reach it, and has run dry. Draw "
      .. "less, or make that end an outflow",
      drawn * fluid.reference_density * state.duct.reference.area)
  end
end

local function holdup_at_level(state, side)
  if not state.section.curved then return side.level / side.in_cell(state.section.height) end
  return context.holdup_at(side.index + (side.inward - 1) // 2, side.level)
end

--- The hold-up beyond an outlet that has a `level`.
--- - A lower level draws the flow down, but no further than to the critical depth. From rest that
---   is 4/9 of the last cell's, as in a dam break.
--- - A higher level holds, unless the flow sweeps the hydraulic jump out of the duct.
--- - What a higher level drives in has no more head than a critical flow at that level.
---@param state State
---@param side Side
---@param last Node the last cell's hold-up
---@return Node
function open_end.tailwater(state, side, last)
  local froude_squared = named("froude_squared", side.at(waves.froude_squared(state)))
  local leaving = less(side.inward * side.at(state.lower.flux), 0)
  local critical = last * where(leaving, max(min(froude_squared, 1) ^ (1 / 3), 4 / 9), 4 / 9)
  if side.level == "free" then return critical end
  local held = named("held_holdup", holdup_at_level(state, side))
  local rise, trend = held - last, (last - side.in_cell(state.space.holdup, 1)) / 2
  local beyond = max(0, min(1, held + max(min(rise, trend), min(max(rise, trend), 0))))
  beyond = where(leaving, beyond,
    min(beyond, max(2 / 3 * held, 1.5 * held - last * froude_squared / 2)))
  local swept_out = graph.all(leaving, less(held, STRONGEST_JUMP * last),
    less((held + last) * held, 2 * last * last * froude_squared))
  return where(less(last, held), where(swept_out, last, beyond), max(beyond, critical))
end

--- Stops the run where a held level lies outside the duct.
---@param routine Routine
---@param state State
---@param side Side
function open_end.check_level(routine, state, side)
  if type(side.level) ~= "table" then return end
  local key, height = side.key .. ".level", side.in_cell(state.section.height)
  routine:halt(less(0.5 + 1e-12, graph.abs(side.level / height - 0.5)), key,
    key .. " is %.6g m; it must lie between 0 and the duct's height of %.6g m", side.level, height)
end

--- A level can rise only if the lower fluid comes in, and fall only if the upper one does. This
--- warns where the outlet bars the fluid that its level needs.
---@param routine Routine
---@param equations Equations
---@param side Side
function open_end.watch_level(routine, equations, side)
  if type(side.level) ~= "table" then return end
  local state = equations.state
  local last = side.in_cell(state.level)
  local slow = less(side.at(waves.froude_squared(state)), SLOW_FROUDE ^ 2)
  for _, fluid in ipairs(state.fluids) do
    local miss = (fluid == state.upper and 1 or -1) * (last - side.level)
    local leaving = -side.inward * side.at(equations[fluid.name].transport)
    if open_end.bars(side, fluid.name) then
      routine:warn(graph.all(slow, less(leaving, 1e3 * state.duct.negligible_speed),
        less(UNHELD_LEVEL * side.in_cell(state.section.height), miss)),
        ("level_%s_%s"):format(side.name, fluid.name), ("%s.level is not held at t = %%.6g s: it "
        .. "is %%.3g m and the last cell's is %%.3g m, since backflow = \"%s\" keeps out the %s "
        .. "fluid. Let that in, or expect the level to differ"):format(side.key, side.backflow,
          fluid.name), state.space.time(), side.level, last)
    end
  end
end

return open_end
