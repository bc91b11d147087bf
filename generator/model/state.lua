-- The state: what follows from the unknowns alone, such as fractions, velocities and energies. This
-- file lists its members and has the parts that both models share. Each model's own state.lua puts
-- them together.
--
-- Forces, energies and powers are per unit of the duct's volume at the place in question.

local graph = require "generator.compiler.graph"
local record = require "generator.record"
local section_of = require "generator.model.section"

local states = {}
local named = graph.named

---@class State
local new_state = record.define("the state", {
  "duct", "space", "section", "face_section",
  "upper", "lower", "fluids", -- both fluids, and the two as a list
  "vanished", -- below this fraction a layer's velocity has no meaning
  "density_difference", "cell_density_difference", -- lower less upper, on faces and on cells
  "slip", "mixture", -- on faces: u_upper - u_lower, and the summed superficial velocity
  "slip_density", "per_slip_density", "inertia", "compliance", "slip_average", -- see `add_slip`
  "level", "normal_gravity", -- on cells: the interface's height above the floor, and g cos(angle)
  "floor_potential", "potential", -- on cells: g z of the floor, and of the interface
  "face_gravity", "face_slope", -- on faces: g cos(angle), and a function that gives sin(angle)
  "mean_face_gravity", "bias_weight?", "biased?", -- see upwind_bias.lua
  "surface?", -- see free_surface.lua
  "kinetic_energy", "potential_energy",
  -- Of incompressible fluids.
  "total_flow", -- the summed flow at the left end, over the reference area
  "lower_share", -- the part of a change in the summed flow that falls to the lower fluid
  "free_share", -- the same if no free surface holds the fluids together
  "mixture_inertia", -- the pressure gradient that a unit rate of the summed flow takes
  "at_inlet?", -- holds on the inlet's face, where that has a hold-up of its own
  -- Of compressible fluids, on cells but for the last.
  "absolute_pressure?", "gauge", -- at the interface; and that of the densities, less the reference
  "to_interface", -- the first of those less the second and the reference
  "volume_ratio", -- how many times its own volume a cell holds; more than 1 beside a tank
  "bounded_holdup", "internal_energy", "bulk_modulus", "upper_compressibility_share",
  "sound_speed?",
  "temperature?", "tension?", -- of fluids that have a temperature, on cells and on faces
})

---@class Fluid
local new_fluid = record.define("a fluid", {
  "name", "reference_density", -- uniform; so is each of the terms' `fluid_keys`
  "viscosity", -- uniform too, unless it follows the temperature: then on faces
  -- On cells.
  "content", "area", "mass", "cell_density", -- its share of the area; in m2; in kg/m; in kg/m3
  "scaled_mass", -- its mass, over that of a cell full of it at the reference density
  "scaled_mass_in_duct", -- the same without what lies in a tank
  -- On faces.
  "fraction", "face_area", "face_mass", "density", -- as content, area, mass and cell_density
  "mean_fraction", "face_scaled_mass", -- plain means of the two cells, without an upwind bias
  "divisor", "per_divisor", -- the fraction kept from zero where layers may vanish, and 1 / that
  "velocity", "flux", -- the second is the superficial velocity
  "bias_acceleration?", "mean_over_biased?", -- see upwind_bias.lua
  -- Of a compressible fluid.
  "law", "expansion", "face_density_ratio", "per_face_scaled_mass", "centroid", "enthalpy",
  "compliance", "phase?", -- the last is a Phase, where the fluids have a temperature
})

--- A state that has no fluids yet.
---@param duct Duct
---@param space Space
---@param vanished number
---@return State
function states.begin(duct, space, vanished)
  return new_state {
    duct = duct, space = space, vanished = vanished, fluids = {}, tension = duct.tension,
    section = section_of(duct.structure.section, space, "cell"),
    face_section = section_of(duct.structure.section, space, "face"),
  }
end

--- Adds a fluid, the upper one first.
---@param state State
---@param members table its name, content, densities, scaled masses and mean fraction
---@return Fluid
function states.add_fluid(state, members)
  local fluid, duct, area = new_fluid(members), state.duct, state.section.area
  fluid.reference_density = duct.densities[fluid.name]
  fluid.viscosity = fluid.phase and state.space.mean(fluid.phase.viscosity)
    or duct.viscosities and duct.viscosities[fluid.name] or duct.tables:parameter {
      name = fluid.name .. ".viscosity", unit = "Pa s", description = "Dynamic viscosity.",
    }
  fluid.area = area * fluid.content
  fluid.mass = area * (fluid.reference_density * fluid.scaled_mass_in_duct)
  for term, given in duct:terms() do
    for _, key in ipairs(term.fluid_keys) do
      rawset(fluid, key.name, given[fluid.name][key.name])
    end
  end
  state[fluid.name], state.fluids[#state.fluids + 1] = fluid, fluid
  return fluid
end

--- Gives a fluid its share of each face.
---@param state State
---@param fluid Fluid
---@param fraction Node
---@param scaled_mass Node that goes with it
function states.set_fraction(state, fluid, fraction, scaled_mass)
  local area = state.face_section.area
  fluid.fraction = named("fraction_" .. fluid.name, fraction)
  fluid.face_area, fluid.face_mass = area * fraction, area * (fluid.reference_density * scaled_mass)
  fluid.divisor = state.duct.dissipative
    and named("divisor_" .. fluid.name, graph.max(fraction, state.vanished)) or fraction
end

--- Adds the inertia with which the two layers resist a change of their slip.
---@param state State
---@return Node one over the product of the fluids' divisors
function states.add_slip(state)
  local upper, lower = state.upper, state.lower
  state.slip_density = named("slip_density",
    lower.density * upper.fraction + upper.density * lower.fraction)
  -- Two divisions give the three reciprocals that a face needs. One could, but its longer chain of
  -- products costs more than the second.
  local product = named("fraction_product", upper.divisor * lower.divisor)
  local per_product = named("per_fraction_product", 1 / product)
  upper.per_divisor, lower.per_divisor = per_product * lower.divisor, per_product * upper.divisor
  state.per_slip_density = named("per_slip_density", 1 / state.slip_density)
  -- A restoring pressure times the compliance is a wave's speed squared.
  state.compliance = named("compliance", product * state.per_slip_density)
  state.inertia = upper.density * lower.density * state.per_slip_density
  --- A mean over the fluids, weighted by each one's inertia against a change of slip. Of the two
  --- velocities, it is the speed at which waves are carried.
  function state.slip_average(of_upper, of_lower)
    return (lower.density * upper.fraction * of_lower
      + upper.density * lower.fraction * of_upper) * state.per_slip_density
  end
  return per_product
end

--- Adds gravity along the route, the level of the interface and its potential.
---@param state State
---@param holdup Node on cells
function states.add_gravity(state, holdup)
  local duct, space = state.duct, state.space
  state.normal_gravity, state.floor_potential = duct.gravity, 0
  if duct.sloped then
    local normal_gravity = duct.gravity * graph.sqrt(1 - space.slope() * space.slope())
    state.normal_gravity = space.coefficient("normal_gravity", "m/s2", normal_gravity)
    state.floor_potential = space.coefficient("floor_potential", "m2/s2",
      duct.gravity * (space.elevation() + duct.reference.height / 2)
        - normal_gravity * (state.section.height / 2))
  end
  -- The ducts of a network differ in height, and must agree on the potential of an axis.
  if duct.network then
    state.floor_potential = state.floor_potential - duct.gravity * duct.reference.height / 2
  end
  state.face_gravity = space.coefficient("face_gravity", "m/s2", space.mean(state.normal_gravity))
  state.mean_face_gravity = state.face_gravity
  function state.face_slope()
    return duct.sloped and space.coefficient("face_slope", "1", space.mean(space.slope())) or 0
  end
  state.level = state.section.level(holdup)
  state.potential = graph.named_unscaled("potential",
    state.floor_potential + state.normal_gravity * state.level)
end

return states
