-- The state of two compressible fluids. The unknowns are each fluid's scaled mass on cells and its
-- velocity on faces. A cell's pressure is the one at which the two masses fill it. A cell stores
--   W = sum over the fluids of M (h + g z + g_n centroid) - p A
-- where M is a mass, h the integral of dp / density, and g_n the gravity normal to the duct.

local free_surface = require "generator.model.free_surface"
local graph = require "generator.compiler.graph"
local inlet = require "generator.model.compressible.inlet"
local states = require "generator.model.state"
local upwind_bias = require "generator.model.upwind_bias"

local compressible_state = {}
local named, max, min, where = graph.named, graph.max, graph.min, graph.where

-- Geometry and friction take a hold-up no nearer than this to 0 or 1. The masses have no floor.
local VANISHED = 1e-6

-- The densities differ by at least this part of the lower one. A crushed bubble may get as dense as
-- the liquid, and closures take the root of the difference.
local LEAST_BUOYANCY = 1e-9

local function add_fluid(state, name, content, given)
  local duct, space, phase = state.duct, state.space, given.phases and given.phases[name]
  local law = phase and require("generator.model.media.medium").law(duct, name, phase,
    given.phases.gauge or state.gauge) or duct.medium[name]
  local ratio = law.ratio(state.gauge)
  local mass = given.scaled_masses and given.scaled_masses[name] or content * ratio
  local in_duct = state.volume_ratio == 1 and mass
    or where(graph.less(1, state.volume_ratio), content * ratio, mass)
  local face_ratio = named("face_density_ratio_" .. name, space.mean(ratio))
  local fluid = states.add_fluid(state, {
    name = name, law = law, phase = phase, content = content, scaled_mass = mass,
    scaled_mass_in_duct = in_duct,
    face_scaled_mass = named("face_scaled_mass_" .. name, space.mean_fraction(in_duct)),
    mean_fraction = named("mean_fraction_" .. name, space.mean_fraction(content)),
    expansion = law.expansion(state.gauge), face_density_ratio = face_ratio,
    cell_density = duct.densities[name] * ratio, density = duct.densities[name] * face_ratio,
    velocity = given.velocities[name],
  })
  fluid.per_face_scaled_mass = named("per_face_scaled_mass_" .. name, 1 / (duct.dissipative
    and max(fluid.face_scaled_mass, VANISHED * face_ratio) or fluid.face_scaled_mass))
end

local function add_fractions(state)
  local holdup = state.duct.dissipative and upwind_bias.holdup(state)
  for _, fluid in ipairs(state.fluids) do
    local fraction = holdup and (fluid == state.lower and holdup or 1 - holdup)
    states.set_fraction(state, fluid, fraction or fluid.mean_fraction,
      fraction and fraction * fluid.face_density_ratio or fluid.face_scaled_mass)
  end
  states.add_slip(state)
end

local function add_flows(state)
  local upper, lower, kinetic_energy = state.upper, state.lower, 0
  for _, fluid in ipairs(state.fluids) do
    fluid.flux = named("flux_" .. fluid.name, fluid.fraction * fluid.velocity)
    kinetic_energy = kinetic_energy
      + fluid.reference_density * fluid.face_scaled_mass * fluid.velocity * fluid.velocity / 2
  end
  state.kinetic_energy = named("kinetic_energy", kinetic_energy)
  state.slip = named("slip", upper.velocity - lower.velocity)
  state.mixture = named("mixture", upper.flux + lower.flux)
end

local function add_stored_energy(state)
  local section, holdup = state.section, state.bounded_holdup
  local moment = section.moment(holdup)
  state.upper.centroid = named("centroid_upper", (section.centroid - moment) / (1 - holdup))
  state.lower.centroid = named("centroid_lower", moment / holdup)
  local potential, internal = 0, -state.gauge * state.volume_ratio
  for _, fluid in ipairs(state.fluids) do
    fluid.enthalpy = named("enthalpy_" .. fluid.name, fluid.law.enthalpy(state.gauge))
    internal = internal + fluid.scaled_mass * fluid.enthalpy
    potential = potential + fluid.reference_density * fluid.scaled_mass
      * (state.floor_potential + state.normal_gravity * fluid.centroid)
  end
  state.internal_energy = named("internal_energy", internal)
  state.potential_energy = named("potential_energy", potential + state.internal_energy)
end

-- Where the fluids have a temperature, the total energy counts each at the height of the axis.
local function add_weight_of_phases(state)
  local duct, mass = state.duct, 0
  for _, fluid in ipairs(state.fluids) do
    mass = mass + fluid.reference_density * fluid.scaled_mass
  end
  state.potential_energy = duct.sloped and mass * duct.gravity * state.space.elevation() or 0
end

-- If lower fluid is added to a cell, the upper fluid gives way by its share of the compressibility,
-- and the interface rises by that much. The rest compresses the lower fluid. The same share says
-- where between the two centroids the `gauge` counts, and so gives the interface's pressure.
local function add_interface_pressure(state)
  local upper, lower = state.upper, state.lower
  for _, fluid in ipairs(state.fluids) do
    fluid.compliance = max(fluid.scaled_mass, 0) * fluid.law.compliance(state.gauge)
  end
  state.bulk_modulus = named("bulk_modulus", 1 / (upper.compliance + lower.compliance))
  state.upper_compressibility_share = named("upper_compressibility_share",
    upper.compliance * state.bulk_modulus)
  state.to_interface = 0
  if not state.temperature then
    local above = state.normal_gravity * upper.cell_density * (upper.centroid - state.level)
    local below = state.normal_gravity * lower.cell_density * (state.level - lower.centroid)
    state.to_interface = named("to_interface",
      above - (1 - state.upper_compressibility_share) * (above + below))
    if state.duct.dissipative then state.to_interface = graph.minor(state.to_interface) end
  end
  state.absolute_pressure = state.duct.reference_pressure + state.gauge + state.to_interface
end

-- A face lies between cells that may differ widely in stiffness, so this is an upper bound.
local function sound_speed(state)
  local space, mobility = state.space, 0
  for _, fluid in ipairs(state.fluids) do
    mobility = mobility + max(fluid.mean_fraction, 0) / fluid.density
  end
  return named("sound_speed", graph.sqrt(mobility
    * max(space.left(state.bulk_modulus), space.right(state.bulk_modulus))))
end

---@class Primitives
---@field holdup Node
---@field gauge Node
---@field velocities table<string, Node> by fluid
---@field scaled_masses table<string, Node>|nil by fluid, if they are known
---@field volume_ratio Expression|nil
---@field temperature Node|nil with it, the gauge is that of the interface
---@field phases Phases|nil with a temperature. They may have a `gauge` of their own

---@param duct Duct
---@param space Space
---@param given Primitives
---@return State
function compressible_state.of(duct, space, given)
  local state = states.begin(duct, space, VANISHED)
  state.gauge, state.volume_ratio, space.holdup = given.gauge, given.volume_ratio or 1, given.holdup
  state.temperature = given.temperature
  state.tension = given.phases and given.phases.tension and space.mean(given.phases.tension)
  state.bounded_holdup = duct.dissipative
    and named("bounded_holdup", min(max(space.holdup, VANISHED), 1 - VANISHED)) or space.holdup
  add_fluid(state, "upper", named("content_upper", 1 - space.holdup), given)
  add_fluid(state, "lower", space.holdup, given)
  state.density_difference = max(state.lower.density - state.upper.density,
    LEAST_BUOYANCY * state.lower.reference_density)
  state.cell_density_difference = max(state.lower.cell_density - state.upper.cell_density, 0)
  for _, fluid in ipairs(duct.inlet and state.fluids or {}) do
    fluid.velocity = inlet.velocity(state, duct.inlet, fluid)
  end
  add_fractions(state)
  add_flows(state)
  states.add_gravity(state, state.bounded_holdup)
  upwind_bias.add_gravity(state)
  free_surface.add(state)
  if state.temperature then add_weight_of_phases(state) else add_stored_energy(state) end
  add_interface_pressure(state)
  state.sound_speed = space.on_grid and sound_speed(state)
  return state
end

--- How many times its own volume each cell holds. A tank counts as part of the inlet's cell, and of
--- that one's mirror image.
---@param duct Duct
---@param space Space
---@return Expression
function compressible_state.volume_ratio(duct, space)
  local side = duct.inlet
  if not (side and side.tank_volume) then return 1 end
  local beside = graph.less(graph.abs(space.right(graph.face_index()) - 0.5 - side.index), 1)
  return space.coefficient("volume_ratio", "1",
    1 + where(beside, side.tank_volume / (duct.reference.area * space.volume "cell"), 0))
end

--- What the unknowns stand for.
---@param duct Duct
---@param space Space
---@return Primitives
function compressible_state.primitives(duct, space)
  local unknowns, volume = duct.unknowns, compressible_state.volume_ratio(duct, space)
  if duct.thermal then
    duct.thermal.volume = volume
    return require("generator.model.thermal.cells").primitives(duct, space)
  end
  local upper, lower = unknowns.scaled_mass_upper.value, unknowns.scaled_mass_lower.value
  local gauge = duct.medium.filling_pressure(upper, lower, volume)
  local holdup = lower * duct.medium.lower.expansion(gauge)
  return {
    -- What the first cell cannot hold of the lower fluid backs up into a tank.
    holdup = named("holdup", volume ~= 1 and min(holdup, 1) or holdup), gauge = gauge,
    scaled_masses = { upper = upper, lower = lower }, volume_ratio = volume,
    velocities = { upper = unknowns.u_upper.value, lower = unknowns.u_lower.value },
  }
end

return compressible_state
