-- The two momentum equations of the incompressible model, with the pressure eliminated between
-- them.
--
-- Let F be the force on a fluid other than the pressure's, and let the mixture's flux be given.
-- Then
--   slip_density d(flux)/dt = fraction_upper F_lower - fraction_lower F_upper
--                             + density_upper fraction_lower d(mixture)/dt
-- and the sum of the two equations gives the pressure gradient.

local add_transport = require "generator.model.incompressible.transport"
local assembly = require "generator.model.equations"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local total_flow = require "generator.model.incompressible.total_flow"
local upwind_bias = require "generator.model.upwind_bias"
local upwinding = require "generator.model.upwinding"

local named = graph.named

-- What the paper's level gradient adds to mean(fraction) * gradient(level). It is zero at constant
-- width, and makes the sum of the forces a pure difference, so that momentum is conserved.
local function level_gradient_excess(equations)
  local state, space = equations.state, equations.space
  local hydrostatic = named("hydrostatic_moment",
    state.level * space.holdup - state.section.moment(space.holdup))
  local excess = space.gradient(hydrostatic) - state.lower.fraction * space.gradient(state.level)
  -- Across a change of section the walls push too, so no difference of moments is the force there.
  if space.varying then
    excess = graph.where(graph.less(0, graph.abs(space.jump(state.section.area))
      + graph.abs(space.jump(state.section.height))), 0, excess)
  end
  return named("level_gradient_excess", equations.openness * state.face_gravity * excess)
end

-- The drag that removes a stranded slip: see upwinding.STRANDED_DECAY.
local function stranded_drag(equations)
  local state = equations.state
  local upper, lower = state.upper, state.lower
  local stranded = graph.where(graph.at_most(graph.min(upper.divisor, lower.divisor),
    state.vanished), 1, upwinding.strandedness(equations.openness))
  -- Where the total flow is free, the lighter fluid gives way by itself: the slip has less inertia.
  local density = state.duct.free_total_flow and upper.density * lower.density
    / (upper.density + state.density_difference * lower.fraction) or state.slip_density
  return named("stranded_drag",
    -upwinding.STRANDED_DECAY / context.step * stranded * density * equations.drift)
end

-- Starts each fluid's force with the scheme's own parts, and counts the power that those remove.
local function add_scheme_forces(equations)
  local state = equations.state
  local excess = state.duct.conserve == "momentum" and state.section.curved
    and level_gradient_excess(equations) or 0
  for _, fluid in ipairs(state.fluids) do
    local balance = equations[fluid.name]
    local numerical = balance.upwinding
      + (fluid == state.upper and 1 or -1) * fluid.density * excess
      + fluid.density * fluid.fraction * (fluid.bias_acceleration or 0)
    balance.force = balance.advection + numerical
    equations.numerical_loss = equations.numerical_loss - numerical * fluid.velocity
  end
end

-- Near a free surface the flux stays the hold-up times the mixture's, and any drift from that
-- decays. The force that keeps it so works on what slip there is, which counts as numerical.
local function move_as_one(equations)
  local state, space, line = equations.state, equations.space, equations.numerical_line
  local as_one = state.lower.fraction * equations.mixture_rate
    + state.mixture * space.mean_fraction(equations.holdup_rate)
    - upwinding.STRANDED_DECAY / context.step * equations.drift
  local change = state.surface.weight * (as_one - equations.flux_rate)
  local loss_by_rate = state.slip_density * state.slip
  equations.flux_rate = named("flux_rate_at_surface", equations.flux_rate + change)
  line.density = line.density + loss_by_rate * change
  if not state.duct.free_total_flow then return end
  function line.power()
    return equations.rates.total * state.duct:integral(space,
      loss_by_rate * space.per_face_area(state.lower_share - state.free_share))
  end
end

local function add_pressure_gradient(equations, exchange_gradient)
  local duct, state, space = equations.duct, equations.state, equations.space
  local acceleration = state.density_difference * equations.flux_rate
    + state.upper.density * equations.mixture_rate
  local weight = state.lower.fraction * exchange_gradient
    + state.upper.density * space.gradient(state.potential)
  local without_weight = equations.upper.force + equations.lower.force - acceleration
  equations.pressure_gradient = named("pressure_gradient", without_weight - weight)
  -- At constant width and slope the weight is a difference too, so its sum round the duct is zero.
  local weight_cancels = duct.periodic and space.regular
    and not (duct.sloped or state.section.curved) and equations.stored_potential == 0
  equations.summed_gradient = weight_cancels and without_weight or equations.pressure_gradient
end

-- Through each cell's centre, without the pressure's work.
local function energy_flux(equations)
  local state, space = equations.state, equations.space
  local flux = equations.stored_potential * space.mean(equations.lower.scaled_mass_flow)
  for _, fluid in ipairs(state.fluids) do
    flux = flux + fluid.density * space.mean(equations[fluid.name].scaled_mass_flow)
      * (state.potential + space.left(fluid.velocity) * space.right(fluid.velocity) / 2)
  end
  return flux
end

--- Where the total flow is free, the rates and the pressure gradient lack what its own acceleration
--- adds. The projection supplies that.
---@param state State
---@param total_rate Expression of the total flow, where an end prescribes it
---@return Equations
return function(state, total_rate)
  local duct, space, upper, lower = state.duct, state.space, state.upper, state.lower
  upwind_bias.add_gravity(state)
  state.biased = duct.dissipative and upwind_bias.view(state)
  local equations = assembly.begin(state)
  equations.mixture_rate = space.per_face_area(total_rate + total_flow.added(duct, "rate"))
  add_transport(equations)
  assembly.prepare(equations)
  assembly.add_energies(equations)
  -- The energy that it takes to put lower fluid in place of upper. Its gradient is the buoyancy.
  equations.exchange_potential = state.density_difference * state.potential
    + equations.stored_potential
  local exchange_gradient = space.gradient(equations.exchange_potential)
  local free_buoyancy = -upper.fraction * lower.fraction * exchange_gradient
  local buoyancy = graph.named_unscaled("buoyancy", equations.openness * free_buoyancy)
  local drag = duct.dissipative and stranded_drag(equations) or 0
  equations.numerical_loss = (lower.flux - equations.lower.transport) * exchange_gradient
    + (buoyancy - free_buoyancy + drag) * state.slip
  add_scheme_forces(equations)
  local bias_force = not state.bias_weight and 0 or upper.fraction * lower.fraction
    * (lower.density * lower.bias_acceleration - upper.density * upper.bias_acceleration)
  assembly.add_forces(equations, buoyancy + bias_force)

  equations.holdup_rate = space.per_volume(equations.lower.source, "cell")
    - space.divergence(equations.lower.scaled_mass_flow)
  equations.flux_rate = named("flux_rate", state.free_share * equations.mixture_rate
    + state.per_slip_density * (upper.fraction * equations.lower.force
      - lower.fraction * equations.upper.force + buoyancy + drag))
  if state.surface then move_as_one(equations) end
  add_pressure_gradient(equations, exchange_gradient)
  if space.order == 2 then equations.energy_flux = energy_flux(equations) end
  return equations
end
