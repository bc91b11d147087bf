-- What each scheme moves through a face of the compressible model, and the momentum that goes
-- with it.

local advection = require "generator.model.advection"
local graph = require "generator.compiler.graph"

local transport = {}
local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less
local minmod = advection.minmod

-- A peak that is under this part of its gradient counts for less, so smooth flow keeps its order.
local SHARP_PEAK = 1 / 8

-- Over the speed of sound: the flux with which a gas at rest bursts into a vacuum.
local FASTEST_SEEPAGE = math.exp(-1)

-- A derivative by a smaller divisor could overflow.
local LEAST_JUMP = 1e-100

--- The load that a flow to the right takes through each face, and that of one to the left. Each of
--- the state's `gates` may change them.
---@param state table
---@param fluid Fluid
---@return Node
---@return Node
function transport.donors(state, fluid)
  local from_left, from_right = fluid.face_load, fluid.face_load
  if state.dissipative then
    from_left, from_right = advection.reconstruct(state.space, state.advection,
      "load_" .. fluid.name, fluid.load_in_duct)
    -- Round-off below zero must stay where it is, or a converging flow would gather it.
    from_left, from_right = max(from_left, 0), max(from_right, 0)
  end
  for _, gate in ipairs(state.gates) do
    from_left, from_right = gate(state, fluid, from_left, from_right)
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
local function unbalanced_pressure(state)
  local sum = (state.leaning_weight or 0) * state.space.span
  for _, fluid in ipairs(state.fluids) do
    sum = sum + fluid.density * fluid.fraction * fluid.potential_jump
      - fluid.force * state.space.span
  end
  return named("unbalanced_pressure", sum)
end

-- Upwinding by the flow hardly damps sound. So where the potential's gradient peaks, as it does at
-- a front and in no smooth flow, the fluid that carries the sound also seeps down that gradient.
-- It peaks at a bend too, so only the part that is out of balance counts.
local function seepage(state, fluid)
  local space, upper, lower = state.space, state.upper, state.lower
  local jump = fluid.potential_jump
  local slope = named("potential_slope_" .. fluid.name, minmod(space.left(jump), space.right(jump)))
  local resolved = space.halfway(slope)
  for _, side in ipairs(state.sides) do
    if side.pressure then resolved = where(side.is_face, side.inside(space, slope), resolved) end
  end
  local left_over = named("potential_remainder_" .. fluid.name, jump - resolved)
  local peak = left_over * min(1, abs(left_over) / SHARP_PEAK / max(abs(jump), LEAST_JUMP))
  peak = minmod(peak, unbalanced_pressure(state) / fluid.density)
  local other = fluid == upper and lower or upper
  local share = other.density * max(fluid.mean_fraction, 0) * per_mean_slip_density(state)
  local fastest = FASTEST_SEEPAGE * state:sound_speed()
  local speed = named("seepage_" .. fluid.name,
    max(-fastest, min(-peak * share / state:sound_speed(), fastest)))
  for _, face in ipairs(state.sealed) do speed = where(face, 0, speed) end
  return speed
end

local function load_flow(state, fluid, speed)
  local inlet = state.inlet
  local flow = state.space.bore * (speed * (fluid.from_left
    and where(less(speed, 0), fluid.from_right, fluid.from_left) or fluid.face_load))
  return inlet and where(inlet.is_face, inlet.inward * inlet.given[fluid.name].value, flow) or flow
end

-- Where a layer is squeezed it is also upwinded by the speed of its waves, as a bore needs.
local function upwinding(state, fluid, through)
  local space = state.space
  local compliance = max(state.upper.mean_fraction, state.vanished)
    * max(state.lower.mean_fraction, state.vanished) * per_mean_slip_density(state)
  local celerity = named("channel_celerity", graph.sqrt(state.density_difference
    * state.face_section.height * state.face_gravity * compliance))
  local jump = advection.remainder(space, state.advection, "u_" .. fluid.name, fluid.velocity)
  if space.varying then
    jump = minmod(jump, advection.remainder(space, state.advection, "swept_" .. fluid.name,
      space.bore * fluid.velocity) * space.coefficient("per_size", "1", 1 / space.size))
  end
  local held = min(space.left(fluid.face_load), space.right(fluid.face_load))
  return space.divergence(named("upwind_flux_" .. fluid.name, (abs(through) * jump
    + space.mean(celerity) * space.size * max(held, 0) * min(jump, 0)) / 2))
end

-- The force that keeps the kinetic energy as a flow moves the mass, also in the half cell at an
-- outflow. With `open`, what comes in there has the velocity of the face within instead.
local function advection_by(state, fluid, flow, inner_force, open)
  local space = state.space
  local carried = space.mean(flow) * space.jump(fluid.velocity)
  local force = inner_force - space.convection(flow, fluid.velocity)
  for _, side in ipairs(state.sides) do
    if side.pressure then
      local inside = -space.per_volume(side.inside(space, carried), "face")
      force = where(side.is_face,
        open and where(less(0, side.inward * flow), -inside, inside) or inside, force)
    end
  end
  return force
end

--- Gives a fluid the `carrying_flow` of its velocity over the reference area, and the force of its
--- `advection` over the reference density. Seepage carries no momentum, which keeps the Jacobian
--- narrow.
---@param state table
---@param fluid Fluid
function transport.add_advection(state, fluid)
  local space = state.space
  fluid.carrying_flow = load_flow(state, fluid, fluid.velocity)
  if not space.left then
    fluid.advection = -fluid.carrying_flow * space.gradient(fluid.velocity)
    return
  end
  local through = named("through_" .. fluid.name, space.mean(fluid.carrying_flow))
  fluid.advection = named("advection_" .. fluid.name, advection_by(state, fluid,
    fluid.carrying_flow, state.dissipative and upwinding(state, fluid, through) or 0, true))
  if state.dissipative then
    -- A face that a front has just reached holds far less than flows into it in a step. A flow that
    -- is merely fast must keep its own inertia, so that step is at most half of its crossing.
    local intake = max(space.left(through), 0) - min(space.right(through), 0)
    local step = state.step / max(1, 2 * state.step * abs(fluid.velocity) / space.face_length)
    fluid.sluggishness = fluid.sluggishness
      + step * space.per_volume(intake, "face") * fluid.per_load
  end
end

--- Gives a fluid its whole `load_flow`, its `load_rate`, and the `lossless` advection that the
--- budget holds the scheme's against. It needs the terms' forces.
---@param state table
---@param fluid Fluid
function transport.add_flow(state, fluid)
  local space = state.space
  fluid.load_flow = named("load_flow_" .. fluid.name, state.dissipative
    and load_flow(state, fluid, fluid.velocity + seepage(state, fluid)) or fluid.carrying_flow)
  fluid.transport = space.per_bore(fluid.load_flow)
  fluid.load_rate = -space.divergence(fluid.load_flow)
  for _, injection in ipairs(state.injections) do
    fluid.load_rate = fluid.load_rate
      + space.per_volume(where(injection.inside, injection[fluid.name].flow, 0), "cell")
  end
  fluid.lossless = space.left and advection_by(state, fluid, fluid.load_flow, 0, false)
    or fluid.advection
end

return transport
