-- Each layer as a duct of its own, on faces: its wall, its hydraulic diameter, its Reynolds number
-- and, with a friction law, its wall factor.

local graph = require "generator.compiler.graph"
local position_of = require "generator.model.flow_position"

local layers = {}
local named, abs, max, min = graph.named, graph.abs, graph.max, graph.min

-- Friction factors are infinite at rest, but a laminar stress is linear: below this Reynolds number
-- the drag keeps its value, which is exact for such a law.
local LEAST_REYNOLDS = 1e-9

-- A film thinner than this fraction hands its wall over to the other fluid, so that a dry or full
-- duct has the friction of one fluid. Without it, a vanishing upper film would seize the flow.
local FADING = { upper = 1e-3, lower = 1e-6 }

-- Gas that has just left an oil is bubbles, which leave the wall below this fraction. As a film it
-- would be held back by more than its buoyancy, and have several steady velocities.
local BUBBLES = 0.03

local function layer_flow(fluid, layer, speed, suffix)
  local per_viscosity = fluid.density / fluid.viscosity
  speed = max(speed, LEAST_REYNOLDS / per_viscosity * layer.per_diameter)
  return {
    velocity = fluid.velocity,
    density = fluid.density,
    area = fluid.face_area,
    hydraulic_diameter = named("hydraulic_diameter_" .. fluid.name, 1 / layer.per_diameter),
    reynolds = named("reynolds_" .. suffix, per_viscosity * speed / layer.per_diameter),
    speed = speed,
  }
end

local function add_wall_factor(equations, both, name, suffix)
  local law, own = equations.friction_law, both.flow[name]
  own.wall_factor = law and named("wall_factor_" .. suffix, law.wall[name](own.reynolds,
    equations.space.mean(law.roughness or 0) * both[name].per_diameter, both.flow))
end

-- A layer's `wall` carries its stress, and its `perimeter` gives its hydraulic diameter.
local function perimeters(state, holdup)
  local duct, section = state.duct, state.face_section
  local width = named("interface_width", section.width(holdup))
  local wetted = named("wetted_perimeter", section.wetted(holdup))
  local dry = section.perimeter - wetted
  local both = {
    upper = { wall = dry, perimeter = dry + width }, lower = { wall = wetted, perimeter = wetted },
    width = width, sheared_width = width,
  }
  for index, fluid in ipairs((duct.dissipative or duct.one_fluid) and state.fluids or {}) do
    local other = both[state.fluids[3 - index].name]
    local function share_above(fading)
      return min(1, (duct.compressible and max(fluid.fraction, 0) or fluid.divisor) / fading) ^ 2
    end
    local is_bubbles = fluid == state.upper and duct.medium and duct.medium.changes_phase
    local presence = named("presence_" .. fluid.name,
      share_above(is_bubbles and FADING.lower or FADING[fluid.name]))
    local touching = is_bubbles and share_above(BUBBLES) or presence
    local taken_over = (1 - touching) * (fluid == state.lower and wetted or dry)
    if is_bubbles then both.upper.wall = touching * dry end
    other.wall, both.sheared_width = other.wall + taken_over, both.sheared_width * presence
    if other == both.lower then other.perimeter = other.perimeter + taken_over end
  end
  for _, fluid in ipairs(state.fluids) do
    both[fluid.name].per_diameter = named("per_diameter_" .. fluid.name,
      section.over_area(both[fluid.name].perimeter * fluid.per_divisor) / 4)
  end
  return both
end

--- The result has `upper` and `lower`, each with its `wall` and its own `flow`. It also has the
--- `flow` that an interface closure reads, and the interface's `sheared_width`.
---@param equations Equations
---@return table
function layers.of(equations)
  if equations.layers then return equations.layers end
  local state = equations.state.biased or equations.state
  local upper, lower = state.upper, state.lower
  local holdup = state.duct.dissipative and min(lower.divisor, 1 - state.vanished) or lower.fraction
  local both, flow = perimeters(state, holdup), position_of(equations, "face")
  flow.holdup, flow.level, flow.interface_width = holdup, state.face_section.level(holdup),
    both.width
  for _, fluid in ipairs(state.fluids) do
    flow[fluid.name] = layer_flow(fluid, both[fluid.name], abs(fluid.velocity), fluid.name)
    both[fluid.name].flow = flow[fluid.name]
  end
  both.flow, equations.layers = flow, both
  for _, fluid in ipairs(state.fluids) do
    add_wall_factor(equations, both, fluid.name, fluid.name)
  end
  -- The interface takes the upper factor at the slip where that is the larger speed, so the factor
  -- is finite wherever there is a stress. Writing it as a choice lets a pass skip the law
  -- elsewhere, which saves a third of the friction's cost.
  flow.upper = layer_flow(upper, both.upper, max(abs(upper.velocity), abs(state.slip)), "interface")
  add_wall_factor(equations, both, "upper", "interface")
  flow.upper.wall_factor = equations.friction_law and graph.where(
    graph.less(abs(upper.velocity), abs(state.slip)), flow.upper.wall_factor,
    both.upper.flow.wall_factor)
  return both
end

return layers
