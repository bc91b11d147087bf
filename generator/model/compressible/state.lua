-- What follows from a compressible flow's hold-up, pressure and velocities. The stored energy is
--   W = sum over the fluids of M (h + g z + g_n centroid) - p A,
-- with h the integral of dp / density, and each fluid is driven by its `potential`, dW/dM.

local add_gravity = require "generator.model.gravity"
local add_slip = require "generator.model.slip"
local graph = require "generator.compiler.graph"
local leaning = require "generator.model.leaning"
local section_of = require "generator.model.section"

local states = {}
local named, max, min, where = graph.named, graph.max, graph.min, graph.where

-- Geometry and friction are taken no nearer than this to a wall. The masses have no floor.
local VANISHED = 1e-6

-- Of the lower density. A crushed bubble may get as dense, and closures take the difference's root.
local LEAST_BUOYANCY = 1e-9

local function fluid_of(state, name, content, given)
  local space, law = state.space, state.laws[name]
  local ratio = law.ratio(state.gauge)
  local load = given.loads and given.loads[name] or content * ratio
  local in_duct = state.room == 1 and load
    or where(graph.less(1, state.room), content * ratio, load)
  local fluid = {
    name = name, law = law, reference_density = law.density, content = content, load = load,
    viscosity = state.tables:parameter {
      name = name .. ".viscosity", unit = "Pa s", description = "Dynamic viscosity.",
    },
    expansion = law.expansion(state.gauge),
    load_in_duct = in_duct,
    face_load = named("face_load_" .. name, space.mean_fraction(in_duct)),
    face_ratio = named("face_ratio_" .. name, space.mean(ratio)),
    cell_density = law.density * ratio,
    mean_fraction = named("mean_fraction_" .. name, space.mean_fraction(content)),
    area = state.section.area * content,
    mass = state.section.area * (law.density * in_duct),
    velocity = given[name],
    sluggishness = 0,
  }
  fluid.density = law.density * fluid.face_ratio
  fluid.per_load = named("per_face_load_" .. name, 1 / (state.dissipative
    and max(fluid.face_load, VANISHED * fluid.face_ratio) or fluid.face_load))
  return fluid
end

-- A fluid's `per_acted_load` is one over the load on which the terms' forces act.
local function add_face_contents(state)
  local holdup = state.dissipative and leaning.holdup(state)
  for _, fluid in ipairs(state.fluids) do
    local fraction = named("fraction_" .. fluid.name,
      holdup and (fluid == state.lower and holdup or 1 - holdup) or fluid.mean_fraction)
    fluid.fraction, fluid.face_area = fraction, state.face_section.area * fraction
    fluid.divisor = holdup and named("divisor_" .. fluid.name, max(fraction, VANISHED)) or fraction
    fluid.face_mass = state.face_section.area
      * (fluid.reference_density * (holdup and fraction * fluid.face_ratio or fluid.face_load))
    fluid.per_acted_load = holdup
      and named("per_acted_load_" .. fluid.name, 1 / (fluid.divisor * fluid.face_ratio))
      or fluid.per_load
  end
end

local function add_velocities(state)
  local upper, lower = state.upper, state.lower
  state.kinetic_energy = 0
  for _, fluid in ipairs(state.fluids) do
    fluid.flux = named("flux_" .. fluid.name, fluid.fraction * fluid.velocity)
    state.kinetic_energy = state.kinetic_energy
      + fluid.reference_density * fluid.face_load * fluid.velocity * fluid.velocity / 2
  end
  state.kinetic_energy = named("kinetic_energy", state.kinetic_energy)
  state.slip = named("slip", upper.velocity - lower.velocity)
  state.mixture = named("mixture", upper.flux + lower.flux)
end

-- The interface rises by `yielding` of what is added below it, and the rest compresses that fluid.
local function add_energies(state)
  local upper, lower, section, holdup = state.upper, state.lower, state.section, state.shaped_holdup
  local moment = section.moment(holdup)
  upper.centroid = named("centroid_upper", (section.centroid - moment) / (1 - holdup))
  lower.centroid = named("centroid_lower", moment / holdup)
  state.potential_energy, state.internal_energy = 0, -state.gauge * state.room
  for _, fluid in ipairs(state.fluids) do
    fluid.work = named("enthalpy_" .. fluid.name, fluid.law.work(state.gauge))
    fluid.compliance = max(fluid.load, 0) * fluid.law.shrinkage(state.gauge)
    state.internal_energy = state.internal_energy + fluid.load * fluid.work
    state.potential_energy = state.potential_energy + fluid.reference_density * fluid.load
      * (state.floor_potential + state.normal_gravity * fluid.centroid)
  end
  state.internal_energy = named("internal_energy", state.internal_energy)
  state.potential_energy = named("potential_energy", state.potential_energy + state.internal_energy)
  state.bulk_modulus = named("bulk_modulus", 1 / (upper.compliance + lower.compliance))
  state.yielding = named("yielding", upper.compliance * state.bulk_modulus)
  local above = state.normal_gravity * upper.cell_density * (upper.centroid - state.level)
  local below = state.normal_gravity * lower.cell_density * (state.level - lower.centroid)
  state.to_interface = named("to_interface", above - (1 - state.yielding) * (above + below))
  state.absolute_pressure = state.reference_pressure + state.gauge + state.to_interface
end

-- An upper bound on faces, which lie between cells that may differ widely in stiffness.
local function sound_speed(state)
  local space, mobility = state.space, 0
  for _, fluid in ipairs(state.fluids) do
    mobility = mobility + max(fluid.mean_fraction, 0) / fluid.density
  end
  return named("sound_speed", graph.sqrt(mobility
    * max(space.left(state.bulk_modulus), space.right(state.bulk_modulus))))
end

-- The factor by which a guard slows a response. It changes no steady state, so the search for one
-- converges better without its derivative.
local function slowing(state, factor)
  factor = max(1, factor)
  return factor.uniform and factor or where(state.holding, graph.frozen(factor), factor)
end

--- Forces and energies are per unit of the duct's volume. The `gauge` is the pressure, less the
--- reference, at which the densities are taken.
---@param duct table
---@param space Space
---@param changes table members that differ from the duct's
---@param given table the `holdup`, the `pressure`, both velocities, and any `loads` and `room`
---@return table state
function states.of(duct, space, changes, given)
  local state = setmetatable(changes, { __index = duct })
  state.space, state.vanished, state.sound_speed = space, VANISHED, sound_speed
  state.slowing = slowing
  state.gauge, state.room, space.holdup = given.pressure, given.room or 1, given.holdup
  state.section = section_of(state.section_kind, space, "cell")
  state.face_section = section_of(state.section_kind, space, "face")
  state.shaped_holdup = state.dissipative
    and named("shaped_holdup", min(max(space.holdup, VANISHED), 1 - VANISHED))
    or space.holdup
  state.upper = fluid_of(state, "upper", named("content_upper", 1 - space.holdup), given)
  state.lower = fluid_of(state, "lower", space.holdup, given)
  state.fluids = { state.upper, state.lower }
  state.density_difference = max(state.lower.density - state.upper.density,
    LEAST_BUOYANCY * state.lower.reference_density)
  state.cell_density_difference = max(state.lower.cell_density - state.upper.cell_density, 0)
  for _, fluid in ipairs(state.inlet and state.fluids or {}) do
    fluid.velocity = state.inlet.velocity(state, state.inlet, fluid)
  end
  add_face_contents(state)
  add_slip(state)
  add_velocities(state)
  add_gravity(state)
  leaning.add_gravity(state)
  add_energies(state)
  return state
end

--- How many times its own volume each cell holds. A tank counts as part of the inlet's cell, and of
--- that one's mirror image.
---@param duct table
---@param space Space
---@return Expression
function states.room(duct, space)
  local inlet = duct.inlet
  if not (inlet and inlet.given.volume) then return 1 end
  local face = inlet.name == "left" and 0 or graph.number("(double)cells", "cell_count")
  local beside = graph.less(graph.abs(graph.shift(graph.face_index(), 0, "cell") + 0.5 - face), 1)
  return space.coefficient("room", "1", 1 + where(beside, inlet.given.volume
    / (duct.reference.area * space.size * space.cell_length), 0))
end

--- The state that the unknowns stand for.
---@param duct table
---@param space Space
---@param changes table|nil see `of`
---@return table state
function states.of_unknowns(duct, space, changes)
  local unknowns, room = duct.unknowns, states.room(duct, space)
  local upper, lower = unknowns.load_upper.value, unknowns.load_lower.value
  local pressure = duct.laws.filling_pressure(upper, lower, room)
  local holdup = lower * duct.laws.lower.expansion(pressure)
  return states.of(duct, space, changes or {}, {
    -- What the first cell cannot hold of the lower fluid backs up into a tank.
    holdup = named("holdup", room ~= 1 and min(holdup, 1) or holdup), pressure = pressure,
    loads = { upper = upper, lower = lower }, room = room,
    upper = unknowns.u_upper.value, lower = unknowns.u_lower.value,
  })
end

return states
