-- Wall and interface friction from the case's closure. A drag is a force for each unit of velocity
-- and of the duct's volume.

local context = require "generator.context"
local declare = require "generator.model.declare"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"
local law = require "generator.model.closures.law"
local layers = require "generator.model.layers"
local regime = require "generator.model.regime"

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

-- Friction on a thin layer acts faster than any step. So there it is taken as an implicit step
-- would take it: at velocities part of the way to its balance, which the layer then reaches in one
-- step.
local function softened_velocities(equations, state, friction)
  local upper, lower, interface_drag = state.upper, state.lower, friction.interface_drag
  local drags = friction.wall_drags
  local kept = named("friction_kept",
    max(friction.resolved, 1 / max(1, friction.rate * equations.duct.stiff_step)))
  local weight = named("balance_weight", (1 - kept) / max(LEAST_DRAG, interface_drag
    + drags.lower * upper.divisor * upper.divisor + drags.upper * lower.divisor * lower.divisor))
  local function softened(fluid, other, force)
    return named("softened_velocity_" .. fluid.name, kept * fluid.velocity + weight
      * ((drags[other.name] * fluid.divisor + interface_drag) * state.mixture
        + other.divisor * force))
  end
  local force = equations.slip_force / (upper.mean_over_biased * lower.mean_over_biased)
  return { upper = softened(upper, lower, -force), lower = softened(lower, upper, force) }
end

-- Compressible fluids move each by itself, so there it is enough to slow the thin one's response.
local function add_inertia(equations, friction)
  local duct = equations.duct
  for _, name in ipairs { "upper", "lower" } do
    equations[name].added_inertia = equations[name].added_inertia
      + duct.stiff_weight * duct.stiff_step * (1 - friction.resolved) * friction.rates[name]
  end
end

-- How fast friction alone would remove a disturbance, if each stress went as speed squared.
local function add_rates(state, friction)
  local upper, lower, interface_drag = state.upper, state.lower, friction.interface_drag
  local drags, rates = friction.wall_drags, {}
  friction.slip_decay = named("slip_decay", 2 * state.per_slip_density
    * (drags.lower * upper.fraction * lower.per_divisor
      + drags.upper * lower.fraction * upper.per_divisor
      + interface_drag * lower.per_divisor * upper.per_divisor))
  for _, fluid in ipairs(state.fluids) do
    rates[fluid.name] = 2 * (drags[fluid.name] + interface_drag) * fluid.per_divisor / fluid.density
  end
  -- Unless the total flow is prescribed, a light fluid can be braked by itself, which is faster.
  friction.rates, friction.rate = rates, (state.duct.free_total_flow or state.duct.compressible)
    and named("friction_rate", rates.upper + rates.lower) or friction.slip_decay
end

local function friction_of(equations)
  if equations.friction then return equations.friction end
  local state, both = equations.state.biased or equations.state, layers.of(equations)
  local section, upper, lower = state.face_section, state.upper, state.lower
  local own_law = equations.friction_law
  local friction = {
    wall_drags = {}, velocities = { upper = upper.velocity, lower = lower.velocity }, resolved = 1,
  }
  for _, fluid in ipairs(state.fluids) do
    local layer = both[fluid.name]
    friction.wall_drags[fluid.name] = named("wall_drag_" .. fluid.name,
      section.over_area(layer.flow.wall_factor * fluid.density * layer.flow.speed * layer.wall) / 2)
  end
  local function drag_of(factor)
    return section.over_area(factor * upper.density * abs(state.slip) * both.sheared_width) / 2
  end
  local drag = drag_of(named("interface_factor", own_law.interface(both.flow)))
  friction.plain_drag = drag_of(max(both.flow.upper.wall_factor, law.WAVY_FACTOR))
  if own_law.slugs then
    local slug_drag = law.drift_flux.drag(state, friction.wall_drags, own_law.slugs, both.flow)
    friction.slug_share = named("slug_share",
      max(0, min(1, (slug_drag / max(drag, LEAST_DRAG) - 1) / SLUG_ONSET)))
    drag = max(drag, slug_drag)
  end
  friction.interface_drag = named("interface_drag", drag)
  add_rates(state, friction)
  if state.duct.dissipative then
    friction.resolved = named("friction_resolved",
      min(1, min(upper.divisor, lower.divisor) / FILM) ^ 3)
    if state.duct.compressible then
      add_inertia(equations, friction)
    else
      friction.velocities = softened_velocities(equations, state, friction)
    end
  end
  equations.friction = friction
  return friction
end

local function on_walls(equations)
  local friction = friction_of(equations)
  local drags, velocities = friction.wall_drags, friction.velocities
  return -named("wall_force_upper", drags.upper * velocities.upper),
    -named("wall_force_lower", drags.lower * velocities.lower), velocities
end

local function on_interface(equations)
  local friction = friction_of(equations)
  local force = named("interface_force", friction.interface_drag
    * (friction.velocities.upper - friction.velocities.lower))
  return -force, force, friction.velocities
end

local function by_interface_pressure(equations)
  local state, space = equations.state.biased or equations.state, equations.space
  equations.interface_pressure = named("interface_pressure", friction_of(equations).slug_share
    * law.drift_flux.interface_pressure(state, equations.friction_law.slugs,
      layers.of(equations).flow))
  local force = named("interface_pressure_force",
    graph.minor(equations.interface_pressure) * space.gradient(space.holdup))
  return force, -force
end

-- The case's own interface pressure, force or source keeps the usual name.
local function interface_pressure_name(duct)
  if duct.given.interface_pressure then return "slug_interface_pressure" end
  for _, term in ipairs { "forces", "sources" } do
    for _, entry in ipairs(duct.given[term] and duct.given[term][term] or {}) do
      if entry.name == "interface_pressure" then return "slug_interface_pressure" end
    end
  end
  return "interface_pressure"
end

local function forces(duct, given)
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
  -- The published central scheme stays as it is. A uniform flow follows the run's scheme here.
  if given and given.friction.slugs and duct.structure.advection ~= "central" then
    list[3] = {
      name = interface_pressure_name(duct), work = "work of the interface pressure in slug flow",
      on = by_interface_pressure, last = true, per_volume = true,
    }
  end
  return list
end

local function check(case, duct)
  local friction = case.friction
  if case.gravity == 0 and (friction.slugs or friction.kind == "manning"
    or type(friction.interface) == "table" and friction.interface.kind == "andreussi_persen") then
    duct.refuse("gravity", "gravity is 0, and manning{}, andreussi_persen{} and drift_flux{} are "
      .. "laws of flow under gravity; use another friction, or give gravity")
  end
  if case.fluid or case.upper.density ~= case.lower.density then return end
  local interface = case.friction.interface
  if type(interface) == "table" and interface.kind == "andreussi_persen" then
    duct.refuse("friction.interface", "friction.interface is andreussi_persen{}, which needs "
      .. "buoyancy, and the two densities are equal; remove it, or correct a density")
  end
end

local function say_if_averaged(routine, equations)
  if equations.interface_pressure and (equations.duct.inlet or equations.duct.network) then
    routine:set(context.averages_waves, 1)
  end
end

local function add_regime(routine, equations)
  local space, on_faces = equations.space, regime.of(equations, friction_of(equations))
  routine:field({ name = "regime", traits = { "REGIME" }, description = "flow regime" },
    max(space.left(on_faces), space.right(on_faces)))
end

-- The criteria and the cure are for a gas over a liquid.
local function watch_regime(routine, equations)
  if equations.friction_law.slugs or equations.duct.manufactured then return end
  local space, densities = equations.space, equations.duct.densities
  local instability = regime.instability(equations, friction_of(equations))
  routine:warn(graph.all(graph.less(0, space.largest(instability)),
    graph.less(2 * densities.upper, densities.lower)), "not_stratified",
    "the flow is not stratified at t = %.6g s, s = %.4g m, by Taitel and Dukler's criterion, so "
    .. "stratified friction holds too much liquid there. Add slugs = drift_flux{} to the friction",
    space.time(), context.place_of_largest(instability, space.faces))
end

return declare.term {
  name = "friction",
  always_listed = true,
  internal = true,
  stiff = true,
  resists = "friction = churchill {} and a viscosity for each fluid",
  constructors = CONSTRUCTORS,
  keys = {
    keys.key("friction", keys.either { table.unpack(LAWS) },
      "At the walls and the interface. Without it, none."),
  },
  prepare = function(equations, _, given)
    equations.friction_law = law.bind(LAWS, equations.state, given.friction)
  end,
  check = check,
  routines = { prepare = say_if_averaged, observe = add_regime, watch = watch_regime },
  forces = forces,
  -- The second is the rate that a laminar stress would have.
  damping = function(equations)
    local friction = friction_of(equations)
    return friction.rate * friction.resolved, friction.slip_decay / 2 * friction.resolved
  end,
}
