-- An outlet of the compressible model. Its face is held at the given pressure, which reflects
-- sound, unless the flow is choked there. Beyond it lies a mirror image, so the hold-up has no
-- gradient unless the end holds a level or opens into a junction.

local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"

local max, min, where = graph.max, graph.min, graph.where

local outlet = {
  CHOKING_FRACTION = 0.05, -- the speed of a thinner layer counts for less in choking the duct
}

local function given_gauge(state, side)
  return side.pressure - state.duct.reference_pressure
end

--- The pressure on the end face, less the reference. A fluid cannot leave faster than its sound, so
--- this is at least the pressure at which the last cell's flow would reach that speed.
---@param state State
---@param side Side
---@return Node on faces, of which only the end's has a meaning
function outlet.exit_gauge(state, side)
  local space, exit = state.space, given_gauge(state, side)
  for _, fluid in ipairs(state.fluids) do
    if not fluid.law.constant then
      local compliance = fluid.law.compliance(state.gauge)
      local per_sound_speed = graph.named("per_sound_speed_" .. fluid.name,
        graph.sqrt(fluid.reference_density * compliance) * fluid.law.ratio(state.gauge))
      local mach = -side.inward * fluid.velocity
        * side.inside(space, per_sound_speed * min(1, fluid.content / outlet.CHOKING_FRACTION))
      local modulus = max(fluid.expansion / compliance, state.duct.reference_pressure + state.gauge)
      exit = max(exit,
        side.inside(space, state.gauge) - max(1 - mach, 0) * side.inside(space, modulus))
    end
  end
  return graph.named("exit_gauge_" .. side.name, exit)
end

--- The absolute pressure on the face of any end. One that is no outlet continues the straight line
--- through its two nearest cells that no valve or pump parts.
---@param state State
---@param side Side
---@return Node
function outlet.end_pressure(state, side)
  local pressure, length = state.absolute_pressure, state.space.cell_length
  if side.pressure then
    local exit = side.at(outlet.exit_gauge(state, side))
    return where(graph.less(given_gauge(state, side), exit), state.duct.reference_pressure + exit,
      side.pressure)
  end
  if state.duct.periodic then return side.at(state.space.mean(pressure)) end
  local function fall(depth)
    return (side.in_cell(pressure, depth - 1) - side.in_cell(pressure, depth))
      * side.in_cell(length)
      / (side.in_cell(length, depth - 1) + side.in_cell(length, depth))
  end
  if not (state.duct.valves or state.duct.pumps) then return side.in_cell(pressure) + fall(1) end
  local fitted = state.duct:is_fitted()
  return side.in_cell(pressure)
    + where(side.at(fitted, 1), where(side.at(fitted, 2), 0, fall(2)), fall(1))
end

local function holdup_beyond(state, side)
  return side.level and open_end.tailwater(state, side, side.in_cell(state.bounded_holdup))
end

-- The scaled mass of a fluid that comes in. A junction's has no floor at zero: Newton's method must
-- see that what enters so small a volume leaves it again.
local function entering(state, side, fluid)
  if side.junction then return side.junction["scaled_mass_" .. fluid.name] end
  if open_end.bars(side, fluid.name) then return 0 end
  local holdup = holdup_beyond(state, side)
  local content = side.backflow == fluid.name and 1
    or fluid.name == "lower" and holdup or 1 - holdup
  return content * fluid.law.near(side.in_cell).ratio(given_gauge(state, side))
end

---@param duct Duct
---@param side Side
function outlet.declare(duct, side)
  if not open_end.is_detached(side) then return end
  table.insert(duct.donor_limits, function(state, fluid, from_left, from_right)
    local mass = entering(state, side, fluid)
    if side.name == "left" then return where(side.is_face, mass, from_left), from_right end
    return from_left, where(side.is_face, mass, from_right)
  end)
end

-- From the last cell to the end face.
local function rise_of_head(equations, side, fluid)
  local state, space = equations.state, equations.space
  local exit = outlet.exit_gauge(state, side)
  if state.temperature then return (exit - side.inside(space, state.gauge)) / fluid.density end
  -- A cell's head follows the enthalpy's tangent to the interface, and so lies above it by this.
  local excess = fluid.law.compliance(state.gauge) * state.to_interface * state.to_interface / 2
  return fluid.law.enthalpy(exit) / fluid.reference_density
    - side.inside(space, equations[fluid.name].head - excess / fluid.reference_density)
end

--- What the outlet adds to the jump of a fluid's potential on its face. That face owns only half a
--- cell, so the difference from the last cell counts twice.
---@param equations Equations
---@param side Side
---@param fluid Fluid
---@return Node
function outlet.potential_jump(equations, side, fluid)
  local state, space = equations.state, equations.space
  local function rise_to(holdup)
    return side.inside(space, state.normal_gravity * (state.section.level(holdup) - state.level))
  end
  local rise, holdup = 2 * rise_of_head(equations, side, fluid), holdup_beyond(state, side)
  if holdup then rise = rise + rise_to(holdup) end
  -- A junction's level stands on the face itself, and a held one a whole cell away.
  if side.junction then
    rise = rise + 2 * rise_to(max(state.vanished, min(side.junction.holdup, 1 - state.vanished)))
  end
  return where(side.is_face, -side.inward * rise, 0)
end

--- The power that enters with a fluid, over its reference density and the reference area.
---@param equations Equations
---@param side Side
---@param fluid Fluid
---@return Node
function outlet.power(equations, side, fluid)
  local balance = equations[fluid.name]
  return side.inward * side.at(balance.scaled_mass_flow) * (side.in_cell(balance.potential)
    - side.inward * side.at(balance.potential_jump) / 2 + side.at(fluid.velocity) ^ 2 / 2)
end

---@param routine Routine
---@param equations Equations
---@param side Side
function outlet.watch(routine, equations, side)
  local duct, state = equations.duct, equations.state
  local exit = side.at(outlet.exit_gauge(state, side))
  routine:warn(graph.less(given_gauge(state, side), exit), "choked_" .. side.name, "the flow is "
    .. "choked at the " .. side.name
    .. " end at t = %.6g s: it leaves at its speed of sound, so the "
    .. "pressure there is %.4g Pa and not the " .. side.kind .. "'s %.4g Pa", state.space.time(),
    duct.reference_pressure + exit, side.pressure)
  -- Gas flows in and out through the end as the line packs, so only the lower fluid counts.
  if open_end.is_detached(side) or not duct.inlet then return end
  open_end.warn_of_backflow(routine, state, side, "lower",
    graph.less(1e5 * duct.negligible_speed, side.inward * side.at(equations.lower.transport)))
end

return outlet
