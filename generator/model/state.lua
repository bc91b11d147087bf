-- What follows from the unknowns alone: fractions, velocities, potentials and energies.

local add_gravity = require "generator.model.gravity"
local add_slip = require "generator.model.slip"
local graph = require "generator.compiler.graph"
local section_of = require "generator.model.section"

local named, max = graph.named, graph.max

-- Below this fraction a layer's velocity is no longer its flux over its fraction. The fraction
-- itself has no floor.
local VANISHED = 1e-12

---@class Fluid
---@field name "upper"|"lower"
---@field density Node on faces
---@field cell_density Node
---@field reference_density Node uniform
---@field viscosity Node
---@field velocity Node on faces
---@field area Node on cells, in m2
---@field mass Node on cells, in kg/m
---@field face_area Node
---@field face_mass Node
---@field content Node its fraction of the area on cells
---@field fraction Node the same on faces
---@field load Node its mass on cells, over that of a duct full of it at the reference density
---@field divisor Node the fraction, kept from zero where layers may vanish
---@field flux Node its superficial velocity

local function fluid_of(state, name, content, fraction, flux)
  local tables, area, face_area = state.tables, state.section.area, state.face_section.area
  local density = state.densities and state.densities[name] or tables:parameter {
    name = name .. ".density", unit = "kg/m3", description = "Density.",
  }
  content, fraction = named("content_" .. name, content), named("fraction_" .. name, fraction)
  return {
    name = name,
    density = density,
    cell_density = density,
    reference_density = density,
    viscosity = tables:parameter {
      name = name .. ".viscosity", unit = "Pa s", description = "Dynamic viscosity.",
    },
    content = content,
    load = content,
    fraction = fraction,
    mean_fraction = fraction,
    area = area * content,
    mass = area * (density * content),
    face_area = face_area * fraction,
    face_mass = face_area * (density * fraction),
    divisor = state.dissipative and named("divisor_" .. name, max(fraction, VANISHED)) or fraction,
    flux = named("flux_" .. name, flux),
  }
end

local function add_velocities(state)
  local upper, lower = state.upper, state.lower
  local per_product = add_slip(state)
  for _, fluid in ipairs(state.fluids) do
    local other = fluid == upper and lower or upper
    fluid.velocity = named("u_" .. fluid.name, fluid.flux * other.divisor * per_product)
  end
  -- The part of a change in the mixture's flux that falls to the lower fluid.
  state.share = named("share", upper.density * lower.fraction * state.per_slip_density)
  state.slip = named("slip", upper.velocity - lower.velocity)
  state.kinetic_energy = named("kinetic_energy",
    (upper.density * upper.flux * upper.flux * lower.divisor
      + lower.density * lower.flux * lower.flux * upper.divisor) * per_product / 2)
end

local function add_potential_energy(state)
  local section, holdup = state.section, state.space.holdup
  state.potential_energy = named("potential_energy",
    (state.upper.density + state.density_difference * holdup) * state.floor_potential
      + state.normal_gravity * (state.upper.density * section.centroid
        + state.density_difference * section.moment(holdup)))
end

--- Forces, energies and powers in a model are per unit of the duct's volume, and fluxes are over
--- its area, at the place in question.
---@param duct table what every reading of the model shares
---@param space Space
---@param changes table members that differ from the duct's
---@return table state
return function(duct, space, changes)
  local state = setmetatable(changes, { __index = duct })
  state.space, state.vanished = space, VANISHED
  state.section = section_of(state.section_kind, space, "cell")
  state.face_section = section_of(state.section_kind, space, "face")
  state.mixture = named("mixture_here", space.per_bore(state.total + state:injected "flow"))
  local holdup = space.mean_fraction(space.holdup)
  if state.inlet_holdup then
    state.at_inlet = state.inlet.is_face
    holdup = graph.where(state.at_inlet, state.inlet_holdup, holdup)
  end
  state.lower = fluid_of(state, "lower", space.holdup, holdup, space.per_bore(space.flux))
  state.upper = fluid_of(state, "upper", 1 - space.holdup, 1 - state.lower.fraction,
    state.mixture - state.lower.flux)
  state.fluids = { state.upper, state.lower }
  state.density_difference = named("density_difference", state.lower.density - state.upper.density)
  state.cell_density_difference = state.density_difference
  add_velocities(state)
  add_gravity(state)
  add_potential_energy(state)
  return state
end
