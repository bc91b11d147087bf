-- The two momentum equations, with the pressure eliminated between them.
--
-- With F_k the force on fluid k other than the pressure's, and the mixture's flux prescribed,
--   slip_density * d(flux)/dt = fraction_upper F_lower - fraction_lower F_upper
--                               + density_upper fraction_lower d(mixture)/dt
-- and the sum of the two equations then gives the pressure gradient.

local advection = require "generator.model.advection"
local assembly = require "generator.model.assembly"
local graph = require "generator.compiler.graph"
local leaning = require "generator.model.leaning"

local named, max, min = graph.named, graph.max, graph.min

-- A slip that moves nothing, at a shore or in a vanished layer, loses this part in a step.
local STRANDED_DECAY = 0.5
local STRANDED_BELOW_OPENNESS = 1 / 8

-- What the paper's level gradient adds to mean(fraction) * gradient(level). It is zero at constant
-- width, and makes the sum of the forces a pure difference.
local function level_gradient_excess(state)
  local space, holdup = state.space, state.space.holdup
  local hydrostatic = named("hydrostatic_moment",
    state.level * holdup - state.section.moment(holdup))
  local excess = space.gradient(hydrostatic) - state.lower.fraction * space.gradient(state.level)
  -- Across a change of section the walls push too, so no difference of moments is the force there.
  if space.varying then
    excess = graph.where(graph.less(0, graph.abs(space.jump(state.section.area))
      + graph.abs(space.jump(state.section.height))), 0, excess)
  end
  return named("level_gradient_excess", state.openness * state.face_gravity * excess)
end

local function stranded_drag(state)
  local upper, lower = state.upper, state.lower
  local stranded = graph.where(graph.at_most(min(upper.divisor, lower.divisor), state.vanished), 1,
    max(0, 1 - state.openness / STRANDED_BELOW_OPENNESS))
  -- Where the mixture is free, the lighter fluid gives way by itself, so the slip has less inertia.
  local density = state.free and upper.density * lower.density
    / (upper.density + state.density_difference * lower.fraction) or state.slip_density
  return named("stranded_drag", -STRANDED_DECAY / state.step * stranded * density * state.drift)
end

local function add_pressure_gradient(state, exchange_gradient, mixture_rate)
  local upper, lower = state.upper, state.lower
  local acceleration = state.density_difference * state.flux_rate + upper.density * mixture_rate
  local weight = lower.fraction * exchange_gradient
    + upper.density * state.space.gradient(state.potential)
  local without_weight = upper.force + lower.force - acceleration
  state.pressure_gradient = named("pressure_gradient", without_weight - weight)
  -- At constant width and slope the weight is a difference too, though it is not written as one.
  local weight_cancels = state.periodic and state.space.regular
    and not (state.sloped or state.section.curved)
    and state.stored_potential == 0
  state.summed_gradient = weight_cancels and without_weight or state.pressure_gradient
end

local function add_energy_flux(state)
  local space = state.space
  state.energy_flux = state.stored_potential * space.mean(state.lower.discharge)
  for _, fluid in ipairs(state.fluids) do
    state.energy_flux = state.energy_flux + fluid.density * space.mean(fluid.discharge)
      * (state.potential + space.left(fluid.velocity) * space.right(fluid.velocity) / 2)
  end
end

--- Adds the terms, the rates, the pressure gradient and the losses to a state. Where the mixture is
--- free, they lack what its own acceleration adds.
---@param state table
---@param total_rate Expression of the total flow, where an end prescribes it
---@return table state
return function(state, total_rate)
  local space, upper, lower = state.space, state.upper, state.lower
  local mixture_rate = space.per_bore(total_rate + state:injected "rate")
  state.mixture_rate = mixture_rate
  advection.add(state)
  leaning.add_gravity(state)
  state.leaned = state.dissipative and leaning.view(state)
  assembly.prepare(state)
  assembly.add_energies(state)
  -- The energy that it takes to put lower fluid in place of upper.
  state.exchange_potential = state.density_difference * state.potential + state.stored_potential

  local exchange_gradient = space.gradient(state.exchange_potential)
  local free_buoyancy = -upper.fraction * lower.fraction * exchange_gradient
  local buoyancy = graph.named_unscaled("buoyancy", state.openness * free_buoyancy)
  local drag = state.dissipative and stranded_drag(state) or 0
  local excess = state.conserve == "momentum" and state.section.curved
    and level_gradient_excess(state) or 0
  state.numerical_loss = (lower.flux - lower.transport) * exchange_gradient
    + (buoyancy - free_buoyancy + drag) * state.slip
  local leaning_push = not state.leaning_weight and 0 or upper.fraction * lower.fraction
    * (lower.density * lower.leaning_acceleration - upper.density * upper.leaning_acceleration)
  for _, fluid in ipairs(state.fluids) do
    local numerical = fluid.upwinding + (fluid == upper and 1 or -1) * fluid.density * excess
    if fluid.leaning_acceleration then
      numerical = numerical + fluid.density * fluid.fraction * fluid.leaning_acceleration
    end
    fluid.force = fluid.advection + numerical
    state.numerical_loss = state.numerical_loss - numerical * fluid.velocity
  end
  assembly.add_forces(state, buoyancy + leaning_push)

  state.holdup_rate = state:injected_liquid() - space.divergence(lower.discharge)
  state.flux_rate = named("flux_rate", state.share * mixture_rate + state.per_slip_density
    * (upper.fraction * lower.force - lower.fraction * upper.force + buoyancy + drag))
  add_pressure_gradient(state, exchange_gradient, mixture_rate)
  if space.order == 2 then add_energy_flux(state) end
  return state
end
