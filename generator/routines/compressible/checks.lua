-- The states of the compressible model from which no run can go on.

local common = require "generator.routines.common"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"
local outlet = require "generator.model.compressible.outlet"

local abs, max, min, where, less = graph.abs, graph.max, graph.min, graph.where, graph.less
local in_a_run = context.in_a_run

-- In a gas, this part of the reference pressure counts as none.
local VACUUM = 2e-4

local BURSTING = 2e9 -- Pa
local BUBBLE = 1e-3 -- of a cell

local function place_of_largest(value)
  return context.place_of_largest(value, value.grid == "cell" and "cells" or "faces")
end

-- Names the shut valve that holds the most pressure, if any is shut.
local function halt_if_packed(routine, state, packed, consequence)
  local space, pressure, valves = state.space, state.absolute_pressure, state.duct.valves
  local text = "the pressure has reached %.4g Pa at s = %.4g m, at which " .. consequence .. ". "
  if valves then
    local held = where(valves.shut, abs(valves:at(space.jump(state.gauge))), 0)
    routine:halt(graph.all(packed, valves.shut, graph.at_most(valves:largest(held), held)),
      valves.key,
      text .. "%s at s = %.4g m is shut while the line before it is fed. Stop the feed as the "
      .. "valve shuts", space.largest(pressure), place_of_largest(pressure), valves.key,
      valves.position)
  end
  routine:halt(packed, "packed", text .. "More enters the duct than can leave it",
    space.largest(pressure), place_of_largest(pressure))
end

-- No layers are left to model once a gas is as dense as the liquid. A mere bubble gets that dense
-- for a moment when two slugs meet, so it does not count.
local function check_packing(routine, state)
  local space, upper, lower = state.space, state.upper, state.lower
  if not upper.law.constant then
    halt_if_packed(routine, state, graph.all(in_a_run(),
      less(2 * upper.reference_density, lower.reference_density),
      less(0, space.largest(where(less(BUBBLE, upper.content),
        upper.cell_density - lower.cell_density, -1)))),
      "the upper fluid is as dense as the lower")
  end
  halt_if_packed(routine, state, graph.all(in_a_run(), less(BURSTING, space.largest(state.gauge))),
    "any pipe would have burst")
end

local function check_range(routine, state, range)
  local space, reference = state.space, state.duct.reference_pressure
  local values = { pressure = reference + state.gauge, temperature = state.temperature }
  for _, quantity in ipairs { "pressure", range.least.temperature and "temperature" } do
    for _, bound in ipairs { "least", "most" } do
      local sign, limit = bound == "most" and 1 or -1, range[bound][quantity]
      local beyond, unit = sign * (values[quantity] - limit), quantity == "pressure" and "Pa" or "K"
      local text = ("the %s at s = %%.4g m has gone %s %%.7g %s, the %s for which %s is known")
        :format(quantity, sign > 0 and "above" or "below", unit, bound, range.key)
      local numbers = { place_of_largest(beyond), limit }
      if state.temperature then
        text = text .. ". The state there is %.6g Pa and %.6g K"
        for _, name in ipairs { "pressure", "temperature" } do
          table.insert(numbers,
            space.largest(where(less(beyond, space.largest(beyond)), -math.huge, values[name])))
        end
      end
      routine:halt(less(1e-9 * (unit == "Pa" and reference or limit), space.largest(beyond)),
        range.key, text, table.unpack(numbers))
    end
  end
end

local function check_pressure(routine, state)
  local space, reference = state.space, state.duct.reference_pressure
  local suction = -state.absolute_pressure
  local in_gas = where(less(space.holdup, 0.5), suction, -math.huge)
  routine:halt(less(-VACUUM * reference, space.largest(in_gas)), "vacuum",
    "the pressure reaches zero at s = %.4g m, where more is drawn off than can follow",
    place_of_largest(in_gas))
  common.warn_of_tension(routine, space, in_a_run(), -space.largest(suction),
    place_of_largest(suction))
  for _, range in ipairs(state.duct.medium.ranges) do check_range(routine, state, range) end
end

-- The speed of a fluid that passes at this pressure, over that of its own sound.
local function mach_number(fluid, transport, fraction, gauge, pick)
  local thin = outlet.CHOKING_FRACTION
  return where(less(fraction, thin), 0, abs(transport) / max(fraction, thin)
    * graph.sqrt(fluid.reference_density * fluid.law.near(pick).compliance(gauge)))
end

-- An outlet chokes what leaves, but nothing would bound a flow that enters faster than sound.
-- Inside the duct such a flow ends in a shock, which only a dissipative scheme can carry.
local function check_choking(routine, equations, fluid)
  local duct, state, space = equations.duct, equations.state, equations.space
  local transport = space.per_face_area(equations[fluid.name].carrying_flow)
  for _, side in ipairs(duct.sides) do
    if side.pressure then
      -- A poor guess of a network's flow may do so for a moment, on its way to the steady one.
      local limit = side.junction
        and graph.where(less(0, context.seeking_steady), math.huge, 1) or 1
      routine:halt(less(limit, mach_number(fluid, max(side.inward * side.at(transport), 0),
        side.at(fluid.fraction), side.pressure - duct.reference_pressure, side.in_cell)), "choked",
        "the " .. fluid.name .. " fluid enters at the " .. side.name .. " end faster than its "
        .. "sound, where a real inlet would choke. Put a valve at that end")
    end
  end
  if duct.dissipative then return end
  local thinner = min(space.left(fluid.content), space.right(fluid.content))
  local mach = mach_number(fluid, transport * thinner / fluid.divisor, thinner,
    max(space.left(state.gauge), space.right(state.gauge)), space.mean)
  routine:halt(less(1, space.largest(mach)), "choked",
    "the flow is choked at s = %.4g m, where the "
    .. fluid.name .. ' fluid reaches its speed of sound. Set scheme.advection = "limited" to go on',
    context.place_of_largest(mach, space.faces))
end

---@param routines Routine[]
---@param equations Equations
return function(routines, equations)
  local duct, state = equations.duct, equations.state
  local routine = common.check(routines, state)
  for _, side in ipairs(duct.sides) do
    if side.junction then
      routine:halt(graph.at_most(side.pressure, 0), side.key .. ".pressure", "the pressure reaches "
        .. "zero in the junction at the " .. side.name .. " end: more is drawn than can arrive, "
        .. "or a sudden change has parted the liquid")
    elseif side.pressure then
      routine:halt(graph.at_most(side.pressure, 0), side.key .. ".pressure", "the pressure reaches "
        .. "zero at the " .. side.name .. " end, which is given %.6g Pa", side.pressure)
    end
    if side == duct.inlet and not side.answers then open_end.check_draw(routine, state, side) end
    open_end.check_level(routine, state, side)
  end
  if duct.inlet then
    common.follow_inlet_pressure(routine, duct, in_a_run(), outlet.end_pressure(state, duct.inlet))
  end
  check_pressure(routine, state)
  check_packing(routine, state)
  for _, fluid in ipairs(state.fluids) do
    if not fluid.law.constant then check_choking(routine, equations, fluid) end
  end
  common.add_terms(routine, equations)
end
