-- Wall and interface friction from the case's closure. A drag is a force for each unit of velocity
-- and of the duct's volume.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"
local law = require "generator.model.closures.law"
local layers = require "generator.model.layers"
local regime = require "generator.model.regime"
local term = require "generator.model.term"

local named, abs, max, min = graph.named, graph.abs, graph.max, graph.min

local LAWS = {
  require "generator.model.closures.churchill",
  require "generator.model.closures.taitel_dukler",
  require "generator.model.closures.manning",
  require "generator.model.closures.closure",
}

local CONSTRUCTORS = { table.unpack(LAWS) }
table.move(law.interfaces, 1, #law.interfaces, #LAWS + 1, CONSTRUCTORS)
table.insert(CONSTRUCTORS, law.drift_flux)

local LEAST_DRAG = 1e-100 -- a closure may give none

-- The flow is wholly slug flow once that drag exceeds the stratified one by this part.
local SLUG_ONSET = 1 / 4

-- The step is chosen to resolve the friction on layers thicker than this, and less of it below.
local FILM = 0.05

-- Friction on a thin layer acts faster than any step. There, as in an implicit step, it is taken at
-- velocities part of the way to its balance, which the layer then reaches over one step.
local function softened_velocities(model, friction)
  local upper, lower, interface_drag = model.upper, model.lower, friction.interface_drag
  local kept = named("friction_kept",
    max(friction.in_step, 1 / max(1, friction.rate * model.stiff_step)))
  local weight = named("balance_weight", (1 - kept) / max(LEAST_DRAG, interface_drag
    + lower.drag * upper.divisor * upper.divisor + upper.drag * lower.divisor * lower.divisor))
  local function softened(fluid, other, push)
    return named("softened_velocity_" .. fluid.name, kept * fluid.velocity + weight
      * ((other.drag * fluid.divisor + interface_drag) * model.mixture + other.divisor * push))
  end
  local push = model.push / (upper.mean_over_leaned * lower.mean_over_leaned)
  return softened(upper, lower, -push), softened(lower, upper, push)
end

-- Compressible fluids move each by itself, so there it is enough to slow the thin one's response.
local function add_sluggishness(model, friction)
  for _, fluid in ipairs(model.fluids) do
    fluid.sluggishness = fluid.sluggishness
      + model.stiff_weight * model.stiff_step * (1 - friction.in_step) * fluid.friction_rate
  end
end

-- How fast friction alone would remove a disturbance, if each stress went as speed squared.
local function add_rates(model, friction)
  local upper, lower, interface_drag = model.upper, model.lower, friction.interface_drag
  friction.slip_decay = named("slip_decay", 2 * model.per_slip_density
    * (lower.drag * upper.fraction * lower.per_divisor
      + upper.drag * lower.fraction * upper.per_divisor
      + interface_drag * lower.per_divisor * upper.per_divisor))
  -- Where the mixture is free, a light fluid can be braked by itself, which is faster.
  for _, fluid in ipairs(model.fluids) do
    fluid.friction_rate = 2 * (fluid.drag + interface_drag) * fluid.per_divisor / fluid.density
  end
  friction.rate = (model.free or model.compressible)
    and named("friction_rate", upper.friction_rate + lower.friction_rate) or friction.slip_decay
end

local function friction_of(model)
  if model.friction then return model.friction end
  model = model.leaned or model
  local section, upper, lower, both = model.face_section, model.upper, model.lower, layers.of(model)
  for _, fluid in ipairs(model.fluids) do
    fluid.drag = named("wall_drag_" .. fluid.name,
      section.over_area(fluid.flow.wall_factor * fluid.density * fluid.flow.speed * fluid.wall) / 2)
  end
  local factor = named("interface_factor", model.friction_law.interface(both.flow))
  local friction = { upper = upper.velocity, lower = lower.velocity, in_step = 1 }
  local function drag_of(own_factor)
    return section.over_area(own_factor * upper.density * abs(model.slip) * both.sheared) / 2
  end
  local drag = drag_of(factor)
  friction.plain_drag = drag_of(max(both.flow.upper.wall_factor, law.WAVY_FACTOR))
  if model.friction_law.slugs then
    local slug_drag = law.drift_flux.drag(model, model.friction_law.slugs, both.flow)
    friction.slug_share = named("slug_share",
      max(0, min(1, (slug_drag / max(drag, LEAST_DRAG) - 1) / SLUG_ONSET)))
    drag = max(drag, slug_drag)
  end
  friction.interface_drag = named("interface_drag", drag)
  add_rates(model, friction)
  if model.dissipative then
    friction.in_step = named("friction_in_step",
      min(1, min(upper.divisor, lower.divisor) / FILM) ^ 3)
    if model.compressible then
      add_sluggishness(model, friction)
    else
      friction.upper, friction.lower = softened_velocities(model, friction)
    end
  end
  model.friction = friction
  return friction
end

local function on_walls(model)
  local friction, view = friction_of(model), model.leaned or model
  return -named("wall_force_upper", view.upper.drag * friction.upper),
    -named("wall_force_lower", view.lower.drag * friction.lower), friction
end

local function on_interface(model)
  local friction = friction_of(model)
  local force = named("interface_force", friction.interface_drag
    * (friction.upper - friction.lower))
  return -force, force, friction
end

local function by_interface_pressure(model)
  local space = model.space
  model.interface_pressure = named("interface_pressure", friction_of(model).slug_share
    * law.drift_flux.interface_pressure(model.leaned or model, model.friction_law.slugs,
      layers.of(model).flow))
  local force = named("interface_pressure_force",
    model.interface_pressure * space.gradient(space.holdup))
  return force, -force
end

-- A case may have a force or a source of its own under the usual name, which it keeps.
local function interface_pressure_name(model)
  for _, term in ipairs { "forces", "sources" } do
    for _, entry in ipairs(model.given[term] and model.given[term][term] or {}) do
      if entry.name == "interface_pressure" then return "slug_interface_pressure" end
    end
  end
  return "interface_pressure"
end

local function forces(model, given)
  local list = {
    {
      name = "wall", dissipation = "energy lost to wall friction", on = on_walls, last = true,
      per_volume = true,
    },
    {
      name = "interface", dissipation = "energy lost to interface friction", on = on_interface,
      last = true, per_volume = true,
    },
  }
  -- The published scheme stays as it is.
  if given and given.friction.slugs and model.run_is_dissipative then
    list[3] = {
      name = interface_pressure_name(model), work = "work of the interface pressure in slug flow",
      on = by_interface_pressure, last = true, per_volume = true,
    }
  end
  return list
end

local function check(case, duct)
  if case.upper.density ~= case.lower.density then return end
  local interface = case.friction.interface
  if type(interface) == "table" and interface.kind == "andreussi_persen" then
    duct.refuse("friction.interface", "friction.interface is andreussi_persen{}, which needs "
      .. "buoyancy, and the two densities are equal; remove it, or correct a density")
  end
end

local function say_if_averaged(routine, model)
  if model.interface_pressure and model.inlet then routine:add "in->averages_waves = true;" end
end

local function add_regime(routine, model)
  local space, on_faces = model.space, regime.of(model.leaned or model, friction_of(model))
  routine:field({
    name = "regime", traits = { "REGIME" },
    description = "flow regime: 0 stratified, 1 slug, 2 annular, 3 bubbly",
  }, max(space.left(on_faces), space.right(on_faces)))
end

-- The criteria and the cure are for a gas over a liquid.
local function watch_regime(routine, model)
  if model.friction_law.slugs then return end
  local unrest = regime.unrest(model.leaned or model, friction_of(model))
  routine:report("warn", graph.all(graph.less(0, model.space.largest(unrest)),
    graph.less(2 * model.upper.reference_density, model.lower.reference_density)), "not_stratified",
    "the flow is not stratified at t = %.6g s, s = %.4g m, by Taitel and Dukler's criterion, so "
    .. "stratified friction holds too much liquid there. Add slugs = drift_flux{} to the friction",
    model.space.time(), common.place_of(along.index_of_largest(unrest, model.space.faces)))
end

return term {
  name = "friction",
  always_listed = true,
  stiff = true,
  constructors = CONSTRUCTORS,
  keys = {
    keys.key("friction", keys.either { table.unpack(LAWS) },
      "At the walls and the interface. Without it, none."),
  },
  prepare = function(model, _, given)
    model.friction_law = law.bind(LAWS, model, given.friction)
  end,
  check = check,
  routines = { prepare = say_if_averaged, observe = add_regime, watch = watch_regime },
  forces = forces,
  -- The second is the rate that a laminar stress would have.
  damping = function(model)
    local friction = friction_of(model)
    return friction.rate * friction.in_step, friction.slip_decay / 2 * friction.in_step
  end,
}
