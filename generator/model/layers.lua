-- Each layer as a duct of its own, on faces: its walls, its hydraulic diameter, its Reynolds number
-- and, with a friction law, its wall factor.

local graph = require "generator.compiler.graph"
local place_of = require "generator.model.place"

local layers = {}
local named, abs, max, min = graph.named, graph.abs, graph.max, graph.min

-- Friction factors are infinite at rest, but a laminar stress is linear: below this Reynolds number
-- the drag keeps its value, which is exact for such a law.
local LEAST_REYNOLDS = 1e-9

-- A film thinner than this fraction hands its wall over to the other fluid, so that a dry or full
-- duct has the friction of one fluid. Without it, a vanishing upper film would seize the flow.
local FADING = { upper = 1e-3, lower = 1e-6 }

local function layer_flow(fluid, speed, suffix)
  local per_viscosity = fluid.density / fluid.viscosity
  speed = max(speed, LEAST_REYNOLDS / per_viscosity * fluid.per_diameter)
  return {
    velocity = fluid.velocity,
    density = fluid.density,
    area = fluid.face_area,
    hydraulic_diameter = fluid.diameter,
    reynolds = named("reynolds_" .. suffix, per_viscosity * speed / fluid.per_diameter),
    speed = speed,
  }
end

local function add_wall_factor(model, flow, fluid, suffix)
  local law, own = model.friction_law, flow[fluid.name]
  own.wall_factor = law and named("wall_factor_" .. suffix, law.wall[fluid.name](own.reynolds,
    model.space.mean(law.roughness or 0) * fluid.per_diameter, flow))
end

-- Returns the interface's width, and the part of it that carries stress.
local function add_perimeters(model, holdup)
  local section, upper, lower = model.face_section, model.upper, model.lower
  local width = named("interface_width", section.width(holdup))
  local wetted = named("wetted_perimeter", section.wetted(holdup))
  upper.wall, lower.wall = section.perimeter - wetted, wetted
  upper.bound, lower.bound = upper.wall + width, wetted
  local sheared = width
  if model.dissipative or model.one_fluid then
    for index, fluid in ipairs(model.fluids) do
      local other = model.fluids[3 - index]
      local presence = named("presence_" .. fluid.name,
        min(1, (model.compressible and max(fluid.fraction, 0) or fluid.divisor)
          / FADING[fluid.name]) ^ 2)
      local taken_over = (1 - presence) * (fluid == lower and wetted or section.perimeter - wetted)
      other.wall, sheared = other.wall + taken_over, sheared * presence
      if other == lower then lower.bound = lower.bound + taken_over end
    end
  end
  for _, fluid in ipairs(model.fluids) do
    fluid.per_diameter = named("per_diameter_" .. fluid.name,
      section.over_area(fluid.bound * fluid.per_divisor) / 4)
    fluid.diameter = named("hydraulic_diameter_" .. fluid.name, 1 / fluid.per_diameter)
  end
  return width, sheared
end

--- Gives each fluid its `wall` and its own `flow`. The result has the `flow` that an interface
--- closure reads, and the `sheared` width.
---@param model table
---@return table
function layers.of(model)
  if model.layers then return model.layers end
  model = model.leaned or model
  local upper, lower = model.upper, model.lower
  local holdup = model.dissipative and min(lower.divisor, 1 - model.vanished) or lower.fraction
  local width, sheared = add_perimeters(model, holdup)
  local flow = place_of(model, "face")
  flow.holdup, flow.level, flow.interface_width = holdup, model.face_section.level(holdup), width
  for _, fluid in ipairs(model.fluids) do
    fluid.flow = layer_flow(fluid, abs(fluid.velocity), fluid.name)
    flow[fluid.name] = fluid.flow
  end
  for _, fluid in ipairs(model.fluids) do add_wall_factor(model, flow, fluid, fluid.name) end
  -- Taken at the slip where that is larger, the upper factor is finite wherever there is a stress.
  -- The choice lets a pass skip the law where it is not, which is a third of the friction's cost.
  flow.upper = layer_flow(upper, max(abs(upper.velocity), abs(model.slip)), "interface")
  add_wall_factor(model, flow, upper, "interface")
  local slipping = graph.less(abs(upper.velocity), abs(model.slip))
  flow.upper.wall_factor = model.friction_law
    and graph.where(slipping, flow.upper.wall_factor, upper.flow.wall_factor)
  model.layers = { sheared = sheared, flow = flow }
  return model.layers
end

return layers
