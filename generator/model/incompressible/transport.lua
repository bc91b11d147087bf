-- What each scheme moves through a face of the incompressible model, and the momentum that goes
-- with it.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local total_flow = require "generator.model.incompressible.total_flow"
local upwinding = require "generator.model.upwinding"

local named, abs, max, min, where = graph.named, graph.abs, graph.max, graph.min, graph.where

local UNLIMITED = 1e30

-- A shore closes gradually, over this part of the thinner layer's depth. If it closed at once, a
-- pool's edge would have no steady state and an implicit step no solution.
local SHORE_BLEND = 0.05

-- On a slope, gravity can pull a fluid out of a cell that holds none of it. Such a face is a
-- *shore*, and carries neither that force nor a slip. This is 0 at a shore and 1 elsewhere. A level
-- duct has no shores, since its fuller cell always has the higher interface.
local function openness(state)
  local duct, space, upper, lower = state.duct, state.space, state.upper, state.lower
  local left, right = space.left(space.holdup), space.right(space.holdup)
  local rise = named("potential_rise", space.jump(state.potential)
    * max(lower.per_divisor, upper.per_divisor)
    * (1 / (SHORE_BLEND * duct.typical_gravity * duct.reference.height)))
  -- Liquid that a feed of gas drags up into a thin cell keeps its weight.
  local blown = duct.inlet
    and duct.inlet.inward * upwinding.feed_direction(duct.inlet.superficial_velocity.upper) or 0
  local function between(higher, other, lifted)
    return 2 * min(higher * lower.per_divisor + max(lifted, 0), (1 - other) * upper.per_divisor)
  end
  local open = max(0, min(1, min(between(right, left, blown) - min(rise, 0),
    between(left, right, -blown) + max(rise, 0))))
  return named("openness", state.at_inlet and where(state.at_inlet, 1, open) or open)
end

-- The most that may leave a cell to the right and to the left, given what wants to leave.
local function allowances(state, fluid, wanted)
  local space, content = state.space, max(fluid.content, 0)
  if fluid == state.upper and not state.duct.has_wall then
    -- The cell before a valve can stay this full, and would chatter if the limit set in at once.
    local guarded = upwinding.GUARDED_UPPER
    content = where(graph.less(content, guarded), content,
      state.duct.valves and content / max(2 - content / guarded, 1 / UNLIMITED) or UNLIMITED)
  end
  local available = named("available_" .. fluid.name, upwinding.DRAINABLE
    * space.coefficient("capacity", "m", space.volume "cell") / context.step * content)
  local half = available / 2
  return space.left(named("rightward_allowance_" .. fluid.name,
      max(available + min(space.left(graph.minor(wanted)), 0), half))),
    space.right(named("leftward_allowance_" .. fluid.name,
      max(available - max(space.right(graph.minor(wanted)), 0), half)))
end

-- The lower fluid's flow, limited so that neither fluid drains a cell within a step.
local function within_contents(state, total, wanted)
  local upper_right, upper_left = allowances(state, state.upper, total - wanted)
  local lower_right, lower_left = allowances(state, state.lower, wanted)
  local flux = min(max(wanted, total - upper_right), total + upper_left)
  flux = max(min(flux, lower_right), -lower_left)
  return state.at_inlet and where(state.at_inlet, state.space.flux, flux) or flux
end

-- The lower fluid's superficial velocity, with the hold-up upwinded and no slip at a shore.
local function upwinded_flux(equations)
  local state, space = equations.state, equations.space
  local upper, lower, blocked = state.upper, state.lower, 1 - equations.openness
  local speed = named("upwind_speed", blocked * abs(state.mixture)
    + equations.openness * state.slip_average(abs(upper.velocity), abs(lower.velocity)))
  local flux = lower.flux - blocked * equations.drift
    - speed * upwinding.remainder(state, "holdup", space.holdup) / 2
  if not space.regular then
    -- The remainder is that of the plain mean, and the flux has the mean by volume.
    flux = flux + state.slip_average(upper.velocity, lower.velocity)
      * (space.halfway(space.holdup) - space.mean_fraction(space.holdup))
  end
  local surface = state.surface
  if surface then
    flux = flux
      + surface.weight * (state.mixture * surface.holdup(state.mixture) + surface.settling - flux)
    table.insert(equations.speeds, surface.speed)
  end
  for _, limit in ipairs(state.duct.flux_limits) do flux = limit(state, flux) end
  return flux
end

--- Gives the equations their `openness` and `drift`, and each fluid's balance its flows and two
--- forces: the `advection`, which conserves energy, and the `upwinding`, which removes some.
---@param equations Equations
return function(equations)
  local duct, state, space = equations.duct, equations.state, equations.space
  local total, flow = state.total_flow + total_flow.added(duct, "flow"), space.flux
  equations.openness = duct.dissipative and duct.sloped and openness(state) or 1
  if duct.dissipative then
    equations.drift = named("drift", state.lower.flux - state.lower.fraction * state.mixture)
    flow = within_contents(state, total,
      named("wanted_flow", space.face_area_ratio * upwinded_flux(equations)))
  end
  for _, fluid in ipairs(state.fluids) do
    local name, balance = fluid.name, equations[fluid.name]
    local own = named("flow_" .. name, fluid == state.lower and flow or total - flow)
    balance.scaled_mass_flow, balance.transport = own,
      named("transport_" .. name, space.per_face_area(own))
    balance.advection = named("advection_" .. name,
      -fluid.density * space.advection(duct.dissipative and graph.minor(own) or own,
        fluid.velocity, "momentum_flux_" .. name))
    balance.upwinding = not duct.dissipative and 0 or named("upwinding_" .. name, fluid.density
      * upwinding.force(state, fluid, space.mean(own), fluid.content, state.density_difference
        * state.face_section.height * state.mean_face_gravity * state.compliance))
  end
end
