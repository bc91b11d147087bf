-- Wall and interface friction from the case's closure. A drag is a force for each unit of velocity.

local graph = require "generator.graph"

local named, abs, max, min, where = graph.named, graph.abs, graph.max, graph.min, graph.where

-- Friction factors are infinite at rest, but a laminar stress is linear: below this Reynolds number
-- the drag keeps its value, which is exact for such a law.
local LEAST_REYNOLDS = 1e-9

-- A film thinner than this fraction hands its wall over to the other fluid, so that a dry or full
-- duct has the friction of one fluid. Without it, a vanishing upper film would seize the flow.
local FADING = { upper = 1e-3, lower = 1e-6 }

local function wall_flow(fluid, speed, closure, suffix)
  local per_viscosity = fluid.density / fluid.viscosity
  local reynolds = named("reynolds_" .. suffix,
    max(per_viscosity * speed * fluid.diameter, LEAST_REYNOLDS))
  return {
    velocity = fluid.velocity,
    density = fluid.density,
    hydraulic_diameter = fluid.diameter,
    reynolds = reynolds,
    speed = max(speed, LEAST_REYNOLDS / per_viscosity * fluid.per_diameter),
    wall_factor = named("wall_factor_" .. suffix,
      closure.wall(reynolds, graph.number "in->roughness" * fluid.per_diameter)),
  }
end

-- Returns the interface's width, and the part of it that carries stress.
local function add_perimeters(state, holdup)
  local section, upper, lower = state.section, state.upper, state.lower
  local width = named("interface_width", section.width(holdup))
  local wetted = named("wetted_perimeter", section.wetted(holdup))
  upper.wall, lower.wall = section.perimeter - wetted, wetted
  upper.bound, lower.bound = upper.wall + width, wetted
  local sheared = width
  if state.dissipative then
    for index, fluid in ipairs(state.fluids) do
      local other = state.fluids[3 - index]
      local presence = named("presence_" .. fluid.name,
        min(1, fluid.divisor / FADING[fluid.name]) ^ 2)
      local taken_over = (1 - presence) * (fluid == lower and wetted or section.perimeter - wetted)
      other.wall, sheared = other.wall + taken_over, sheared * presence
      if other == lower then lower.bound = lower.bound + taken_over end
    end
  end
  for _, fluid in ipairs(state.fluids) do
    fluid.per_diameter = named("per_diameter_" .. fluid.name,
      fluid.bound * fluid.per_divisor / (4 * section.area))
    fluid.diameter = named("hydraulic_diameter_" .. fluid.name, 1 / fluid.per_diameter)
  end
  return width, sheared
end

-- Friction on a thin layer acts faster than any step. There the thinner fluid's force is softened
-- so that it reaches the same balance over one step instead.
local function soften(state, buoyancy)
  local upper, lower = state.upper, state.lower
  local kept = named("friction_kept", 1 / max(1, state.friction_rate * graph.number "in->step"))
  local lower_is_thin = graph.less(lower.fraction, 0.5)
  local balancing_lower = (lower.fraction * upper.friction - buoyancy) * upper.per_divisor
  local balancing_upper = (upper.fraction * lower.friction + buoyancy) * lower.per_divisor
  upper.friction, lower.friction =
    where(lower_is_thin, upper.friction, kept * upper.friction + (1 - kept) * balancing_upper),
    where(lower_is_thin, kept * lower.friction + (1 - kept) * balancing_lower, lower.friction)
end

--- Adds each fluid's `friction`, and `friction_rate`, `wall_loss` and `interface_loss`.
---@param state table
---@param closure { wall: function, interface: function }
---@param buoyancy Node what else drives the fluids past each other
return function(state, closure, buoyancy)
  local section, upper, lower = state.section, state.upper, state.lower
  local holdup = lower.fraction
  if state.dissipative then holdup = min(lower.divisor, 1 - state.vanished) end
  local width, sheared = add_perimeters(state, holdup)

  for _, fluid in ipairs(state.fluids) do
    fluid.flow = wall_flow(fluid, abs(fluid.velocity), closure, fluid.name)
    fluid.drag = named("wall_drag_" .. fluid.name,
      fluid.flow.wall_factor * fluid.density * fluid.flow.speed * fluid.wall / (2 * section.area))
  end
  -- Taken at the slip where that is larger, the upper factor is finite wherever there is a stress.
  local shearing_speed = max(abs(upper.velocity), abs(state.slip))
  local factor = named("interface_factor", closure.interface {
    holdup = holdup, level = section.level(holdup), interface_width = width,
    upper = wall_flow(upper, shearing_speed, closure, "interface"), lower = lower.flow,
  })
  local interface_drag = named("interface_drag",
    factor * upper.density * abs(state.slip) * sheared / (2 * section.area))
  local interface_force = named("interface_force", interface_drag * state.slip)
  upper.friction = -upper.drag * upper.velocity - interface_force
  lower.friction = interface_force - lower.drag * lower.velocity

  -- How fast friction alone would remove a disturbance, if each stress went as speed squared.
  state.friction_rate = named("friction_rate", 2 * state.per_slip_density
    * (lower.drag * upper.fraction * lower.per_divisor
      + upper.drag * lower.fraction * upper.per_divisor
      + interface_drag * lower.per_divisor * upper.per_divisor))
  if state.dissipative then soften(state, buoyancy) end

  local power = 0
  for _, fluid in ipairs(state.fluids) do
    fluid.friction = named("friction_" .. fluid.name, fluid.friction)
    power = power + fluid.friction * fluid.velocity
  end
  state.interface_loss = interface_force * state.slip
  state.wall_loss = -power - state.interface_loss
end
