-- What each scheme moves through a face of the compressible model, and the momentum that goes with
-- it. Flows are of scaled mass, over the reference area.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local upwinding = require "generator.model.upwinding"

local transport = {}
local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less
local minmod = upwinding.minmod

-- A peak of the potential's gradient counts for less if it is under this part of the gradient
-- itself. So smooth flow keeps its order.
local SHARP_PEAK = 1 / 8

-- Pressure diffusion is no faster than this part of the speed of sound. That is the flux with which
-- a gas at rest bursts into a vacuum.
local FASTEST_DIFFUSION = math.exp(-1)

-- A derivative by a smaller divisor could overflow.
local LEAST_JUMP = 1e-100

--- The factor, at least 1, by which a guard divides an acceleration. It changes no steady state, so
--- the search for one mostly converges better without its derivative.
---@param factor Expression
---@return Node
function transport.slowing(factor)
  factor = max(1, factor)
  return factor.uniform and factor or where(less(context.true_slopes, context.seeking_steady),
    graph.frozen(factor), factor)
end

local function at_surface(state, fluid, mass, direction)
  local holdup = state.surface.holdup(direction)
  local fraction = fluid == state.lower and holdup or 1 - holdup
  return mass + state.surface.weight * (fraction * fluid.face_density_ratio - mass)
end

--- The scaled mass that a flow to the right takes through each face, and that of one to the left.
---@param state State
---@param fluid Fluid
---@return Node
---@return Node
function transport.donors(state, fluid)
  local from_left, from_right = fluid.face_scaled_mass, fluid.face_scaled_mass
  if state.duct.dissipative then
    from_left, from_right = upwinding.reconstruct(state, "scaled_mass_" .. fluid.name,
      fluid.scaled_mass_in_duct)
    -- Round-off below zero must stay where it is, or a converging flow would gather it.
    from_left, from_right = max(from_left, 0), max(from_right, 0)
  end
  if state.surface then
    from_left, from_right = at_surface(state, fluid, from_left, 1),
      at_surface(state, fluid, from_right, -1)
  end
  for _, limit in ipairs(state.duct.donor_limits) do
    from_left, from_right = limit(state, fluid, from_left, from_right)
  end
  return named("from_left_" .. fluid.name, from_left),
    named("from_right_" .. fluid.name, from_right)
end

-- Waves see both of a face's cells alike, so they take the mean fractions.
local function per_mean_slip_density(state)
  local upper, lower = state.upper, state.lower
  return named("per_mean_slip_density",
    1 / (lower.density * upper.mean_fraction + upper.density * lower.mean_fraction))
end

-- The jump in pressure that neither weight nor the terms' forces take up.
local function unbalanced_pressure(equations)
  local span = equations.space.span
  local sum = graph.minor(equations.state.bias_weight or 0) * span
  for _, fluid in ipairs(equations.state.fluids) do
    local balance = equations[fluid.name]
    sum = sum + fluid.density * fluid.fraction * balance.potential_jump
      - graph.minor(balance.force) * span
  end
  return named("unbalanced_pressure", sum)
end

-- Upwinding by the flow hardly damps sound, so a pressure front would ring. To damp it, the fluid
-- that carries the sound also flows down the potential's gradient where that gradient has a peak.
-- Smooth flow has no peak. A bend has one, so only the part that is out of balance counts. This
-- gives the velocity of that flow. It is zero at a valve or a pump, and on the two faces
-- nearest to an inlet.
local function pressure_diffusion(equations, fluid)
  local duct, state, space = equations.duct, equations.state, equations.space
  local jump = equations[fluid.name].potential_jump
  local slope = named("potential_slope_" .. fluid.name, minmod(space.left(jump), space.right(jump)))
  local resolved = space.halfway(slope)
  for _, side in ipairs(duct.sides) do
    if side.pressure then resolved = where(side.is_face, side.inside(space, slope), resolved) end
  end
  local left_over = named("potential_remainder_" .. fluid.name, jump - graph.minor(resolved))
  local peak = left_over * min(1, abs(left_over) / SHARP_PEAK / max(abs(jump), LEAST_JUMP))
  peak = minmod(peak, unbalanced_pressure(equations) / fluid.density)
  local other = fluid == state.upper and state.lower or state.upper
  local share = other.density * max(fluid.mean_fraction, 0) * per_mean_slip_density(state)
  local fastest = FASTEST_DIFFUSION * graph.minor(state.sound_speed)
  local speed = named("pressure_diffusion_" .. fluid.name,
    max(-fastest, min(-peak * graph.minor(share / state.sound_speed), fastest)))
  if duct.inlet then
    speed = where(less(abs(graph.face_index() - duct.inlet.index), 1.5), 0, speed)
  end
  return (duct.valves or duct.pumps) and where(duct:is_fitted(), 0, speed) or speed
end

local function flow_at(equations, fluid, speed)
  local side, balance = equations.duct.inlet, equations[fluid.name]
  local flow = equations.space.face_area_ratio * (speed * (balance.from_left
    and where(less(speed, 0), balance.from_right, balance.from_left) or fluid.face_scaled_mass))
  local state = equations.state
  if state.surface then
    flow = flow + equations.space.face_area_ratio * state.surface.weight * state.surface.settling
      * (fluid == state.lower and 1 or -1) * fluid.face_density_ratio
  end
  return side and where(side.is_face, side.inward * side.superficial_velocity[fluid.name], flow)
    or flow
end

local function upwinding_force(state, fluid, through)
  local space = state.space
  local compliance = max(state.upper.mean_fraction, state.vanished)
    * max(state.lower.mean_fraction, state.vanished) * per_mean_slip_density(state)
  return upwinding.force(state, fluid, through,
    max(min(space.left(fluid.face_scaled_mass), space.right(fluid.face_scaled_mass)), 0),
    state.density_difference * state.face_section.height * state.face_gravity * compliance)
end

-- The force that keeps the kinetic energy as a flow moves the mass, also in the half cell at an
-- outlet. With `open`, what comes in there has the velocity of the face within instead.
local function advection_by(state, fluid, flow, inner_force, open)
  local space = state.space
  local carried = space.mean(flow) * space.jump(fluid.velocity)
  local force = inner_force - space.convection(flow, fluid.velocity)
  for _, side in ipairs(state.duct.sides) do
    if side.pressure then
      local inside = -space.per_volume(side.inside(space, carried), "face")
      force = where(side.is_face,
        open and where(less(0, side.inward * flow), -inside, inside) or inside, force)
    end
  end
  return force
end

--- Gives a fluid's balance the `carrying_flow` that its velocity makes, and the force of its
--- `advection` over the reference density. Pressure diffusion carries no momentum, which keeps the
--- Jacobian narrow.
---@param equations Equations
---@param fluid Fluid
function transport.add_advection(equations, fluid)
  local state, space, balance = equations.state, equations.space, equations[fluid.name]
  balance.carrying_flow = flow_at(equations, fluid, fluid.velocity)
  if not space.on_grid then
    balance.advection = -space.per_face_area(balance.carrying_flow) * space.gradient(fluid.velocity)
    return
  end
  local through = named("through_" .. fluid.name, space.mean(balance.carrying_flow))
  balance.advection = named("advection_" .. fluid.name, advection_by(state, fluid,
    state.duct.dissipative and graph.minor(balance.carrying_flow) or balance.carrying_flow,
    state.duct.dissipative and upwinding_force(state, fluid, through) or 0, true))
  if not state.duct.dissipative then return end
  -- A face that a front has just reached holds far less mass than flows into it in a step, so that
  -- inflow counts as its inertia. In a flow that is merely fast it must not, so the step taken here
  -- is at most half of the time in which the flow crosses the face.
  local intake = max(space.left(through), 0) - min(space.right(through), 0)
  local step = context.step / max(1, 2 * context.step * abs(fluid.velocity) / space.face_length)
  balance.added_inertia = balance.added_inertia
    + step * space.per_volume(intake, "face") * fluid.per_face_scaled_mass
end

--- Gives a fluid's balance its whole flow, its `scaled_mass_rate`, and the `lossless_advection`
--- against which the budget measures the scheme's. It needs the terms' forces.
---@param equations Equations
---@param fluid Fluid
function transport.add_mass_rate(equations, fluid)
  local space, balance = equations.space, equations[fluid.name]
  local flow = named("scaled_mass_flow_" .. fluid.name, equations.duct.dissipative
    and flow_at(equations, fluid, fluid.velocity + pressure_diffusion(equations, fluid))
    or balance.carrying_flow)
  balance.scaled_mass_flow, balance.transport = flow, space.per_face_area(flow)
  balance.scaled_mass_rate = space.per_volume(balance.source, "cell") - space.divergence(flow)
  balance.lossless_advection = space.on_grid
    and advection_by(equations.state, fluid, flow, 0, false) or balance.advection
end

return transport
