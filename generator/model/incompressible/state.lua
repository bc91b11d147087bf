-- The state of two incompressible fluids. The unknowns are the hold-up on cells, the lower fluid's
-- volume flow ("flux") on faces, and the two fluids' summed flow, which is the same on every face
-- up to a source. Flows are over the area of one reference section.

local free_surface = require "generator.model.free_surface"
local graph = require "generator.compiler.graph"
local states = require "generator.model.state"
local total_flow = require "generator.model.incompressible.total_flow"

local named = graph.named

-- Below this fraction a layer's velocity is no longer its flux over its fraction. The fraction
-- itself has no floor.
local VANISHED = 1e-12

local function add_fluid(state, name, content, fraction, density)
  content = named("content_" .. name, content)
  local fluid = states.add_fluid(state, {
    name = name, content = content, scaled_mass = content, scaled_mass_in_duct = content,
    density = density, cell_density = density, mean_fraction = fraction,
    face_scaled_mass = fraction,
  })
  states.set_fraction(state, fluid, fraction, fraction)
end

local function add_velocities(state)
  local upper, lower = state.upper, state.lower
  lower.flux = named("flux_lower", state.space.per_face_area(state.space.flux))
  upper.flux = named("flux_upper", state.mixture - lower.flux)
  local per_product = states.add_slip(state)
  for _, fluid in ipairs(state.fluids) do
    local other = fluid == upper and lower or upper
    fluid.velocity = named("u_" .. fluid.name, fluid.flux * other.divisor * per_product)
  end
  state.slip = named("slip", upper.velocity - lower.velocity)
end

local function add_shares(state)
  local upper, lower, surface = state.upper, state.lower, state.surface
  local share = named("lower_share", upper.density * lower.fraction * state.per_slip_density)
  state.free_share, state.lower_share, state.mixture_inertia = share, share, state.inertia
  if not surface then return end
  state.lower_share = named("share_at_surface", share + surface.weight * (lower.fraction - share))
  state.mixture_inertia = upper.density + state.density_difference * state.lower_share
end

local function add_energies(state)
  local upper, lower, section, holdup = state.upper, state.lower, state.section, state.space.holdup
  state.kinetic_energy = named("kinetic_energy",
    (upper.density * upper.flux * upper.flux * lower.divisor
      + lower.density * lower.flux * lower.flux * upper.divisor)
      * (1 / (upper.divisor * lower.divisor)) / 2)
  state.potential_energy = named("potential_energy",
    (upper.density + state.density_difference * holdup) * state.floor_potential
      + state.normal_gravity * (upper.density * section.centroid
        + state.density_difference * section.moment(holdup)))
end

---@param duct Duct
---@param space Space with its `holdup` and `flux`
---@param total Expression the total flow at the left end
---@param inlet_holdup Node|nil on the inlet's face. Without it, the first cell's
---@return State
return function(duct, space, total, inlet_holdup)
  local state, densities = states.begin(duct, space, VANISHED), duct.densities
  state.total_flow = total
  state.mixture = named("mixture_here", space.per_face_area(total + total_flow.added(duct, "flow")))
  local holdup = space.mean_fraction(space.holdup)
  if inlet_holdup then
    state.at_inlet = duct.inlet.is_face
    holdup = graph.where(state.at_inlet, inlet_holdup, holdup)
  end
  add_fluid(state, "upper", 1 - space.holdup, 1 - holdup, densities.upper)
  add_fluid(state, "lower", space.holdup, holdup, densities.lower)
  state.density_difference = named("density_difference", densities.lower - densities.upper)
  state.cell_density_difference = state.density_difference
  add_velocities(state)
  states.add_gravity(state, space.holdup)
  free_surface.add(state)
  add_shares(state)
  add_energies(state)
  return state
end
