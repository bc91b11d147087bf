-- An end whose face is held at a pressure, which reflects sound, unless the flow is choked there.
-- Beyond it lies a mirror image, so the hold-up has no gradient unless the end holds a level.

local graph = require "generator.compiler.graph"
local incompressible = require "generator.model.ends.outflow"

local max, min, where = graph.max, graph.min, graph.where

-- The speed of a thinner layer counts for less in choking the duct.
local CHOKING_FRACTION = 0.05

local outflow = { bind = false, compare = incompressible.check_level }

local function gauge(state, side)
  return side:pressure() - state.reference_pressure
end

--- The pressure on the end face, less the reference. A fluid cannot leave faster than its sound, so
--- this is at least the pressure at which the last cell's flow would reach that speed.
---@param state table
---@param side Side
---@return Node on faces, of which only the end's has a meaning
function outflow.exit_gauge(state, side)
  local space, exit = state.space, gauge(state, side)
  for _, fluid in ipairs(state.fluids) do
    if not fluid.law.constant then
      local shrinkage = fluid.law.shrinkage(state.gauge)
      local slowness = graph.named("slowness_" .. fluid.name,
        graph.sqrt(fluid.reference_density * shrinkage) * fluid.law.ratio(state.gauge))
      local mach = -side.inward * fluid.velocity
        * side.inside(space, slowness * min(1, fluid.content / CHOKING_FRACTION))
      local stiffness = max(fluid.expansion / shrinkage, state.reference_pressure + state.gauge)
      exit = max(exit,
        side.inside(space, state.gauge) - max(1 - mach, 0) * side.inside(space, stiffness))
    end
  end
  return graph.named("exit_gauge_" .. side.name, exit)
end

local function holdup_beyond(state, side)
  return side.given.level and side.tailwater(state, side, side.in_cell(state.shaped_holdup))
end

-- The load of a fluid that comes in, or nil where that is the last cell's.
local function entering(state, side, fluid)
  local backflow, holdup = side.given.backflow, holdup_beyond(state, side)
  if backflow ~= "same" and backflow ~= fluid.name then return 0 end
  local content = backflow == fluid.name and 1
    or holdup and (fluid.name == "lower" and holdup or 1 - holdup)
  return content and content * fluid.law.ratio(gauge(state, side))
end

---@param duct table
---@param side Side
function outflow.declare(duct, side)
  side.expects_backflow = side.given.level ~= nil or side.given.backflow ~= "same"
  if not side.expects_backflow then return end
  table.insert(duct.gates, function(state, fluid, from_left, from_right)
    local load = entering(state, side, fluid)
    if side.name == "left" then return where(side.is_face, load, from_left), from_right end
    return from_left, where(side.is_face, load, from_right)
  end)
end

--- The end face owns half a cell, so its difference counts twice.
---@param state table
---@param side Side
---@param fluid Fluid
---@param jump Node
---@return Node
function outflow.potential_jump(state, side, fluid, jump)
  local space, holdup = state.space, holdup_beyond(state, side)
  local rise = 2 * (fluid.law.work(outflow.exit_gauge(state, side)) / fluid.reference_density
    - side.inside(space, fluid.head))
  if holdup then
    rise = rise
      + side.inside(space, state.normal_gravity * (state.section.level(holdup) - state.level))
  end
  return jump + where(side.is_face, -side.inward * rise, 0)
end

---@param _ table
---@param side Side
---@param fluid Fluid
---@return Node
function outflow.power(_, side, fluid)
  return side.inward * side.at(fluid.load_flow) * (side.in_cell(fluid.potential)
    - side.inward * side.at(fluid.potential_jump) / 2 + side.at(fluid.velocity) ^ 2 / 2)
end

---@param routine Routine
---@param model table
---@param side Side
function outflow.watch(routine, model, side)
  incompressible.watch_level(routine, model, side)
  local exit = side.at(outflow.exit_gauge(model, side))
  routine:report("warn", graph.less(gauge(model, side), exit), "choked_" .. side.name, "the flow "
    .. "is choked at the " .. side.name .. " end at t = %.6g s: it leaves at its speed of sound, "
    .. "so the pressure there is %.4g Pa and not the outflow's %.4g Pa", model.space.time(),
    model.reference_pressure + exit, side:pressure())
  -- A gas that is packed or unpacked breathes through the end, so only the lower fluid counts.
  if side.expects_backflow or not model.inlet then return end
  routine:report("warn", graph.less(1e5 * model.negligible_speed,
    side.inward * side.at(model.lower.transport)), "backflow_lower", "backflow at t = %.6g s: the "
    .. "lower fluid comes in through the outlet at s = %g m, with the last cell's hold-up. The "
    .. "flows and the inventory count it, and the outflow's key backflow can bar it",
    model.space.time(), side.at(model.space.position "face"))
end

return outflow
