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

--- The load that a flow to the right takes through each face, and that of one to the left. Each of
--- the state's `gates` may change them.
---@param state table
---@param fluid Fluid
---@return Node
---@return Node
function transport.donors(state, fluid)
  local space, load = state.space, fluid.load_in_duct
  local from_left, from_right = fluid.face_load, fluid.face_load
  if state.dissipative then
    local jump = named("load_jump_" .. fluid.name, space.jump(load))
    local half = state.advection == "limited"
      and named("load_slope_" .. fluid.name, minmod(space.left(jump), space.right(jump))) / 2 or 0
    from_left, from_right = space.left(load + half), space.right(load - half)
  end
  for _, gate in ipairs(state.gates) do
    from_left, from_right = gate(state, fluid, from_left, from_right)
  end
  return named("from_left_" .. fluid.name, from_left),
    named("from_right_" .. fluid.name, from_right)
end

-- The potential's jump, less what carries the mixture's weight. That part changes at every bend.
local function driving_jump(state, fluid)
  if not state.sloped then return fluid.potential_jump end
  local space, upper, lower = state.space, state.upper, state.lower
  local mixture = upper.reference_density * upper.face_load
    + lower.reference_density * lower.face_load
  local lift = space.coefficient("lift", "m2/s2", state.gravity * space.jump(space.elevation()))
  return named("driving_jump_" .. fluid.name,
    fluid.potential_jump + (mixture / fluid.density - 1) * lift)
end

-- Upwinding by the flow hardly damps sound. So where the potential's gradient peaks, as it does at
-- a front and in no smooth flow, the fluid that carries the sound also seeps down that gradient.
local function seepage(state, fluid)
  local space, upper, lower = state.space, state.upper, state.lower
  local jump = driving_jump(state, fluid)
  local slope = named("potential_slope_" .. fluid.name, minmod(space.left(jump), space.right(jump)))
  local resolved = space.halfway(slope)
  for _, side in ipairs(state.sides) do
    if side.pressure then resolved = where(side.is_face, side.inside(space, slope), resolved) end
  end
  local left_over = named("potential_remainder_" .. fluid.name, jump - resolved)
  local peak = left_over * min(1, abs(left_over) / SHARP_PEAK / max(abs(jump), 1e-300))
  if state.sloped then peak = minmod(peak, fluid.potential_jump) end
  local other = fluid == upper and lower or upper
  local share = other.density * max(fluid.fraction, 0) * state.per_slip_density
  local speed = named("seepage_" .. fluid.name, -peak * share / state:sound_speed())
  for _, face in ipairs(state.sealed) do speed = where(face, 0, speed) end
  return speed
end

local function load_flow(state, fluid, speed)
  local inlet = state.inlet
  local flow = state.space.bore * (speed * (fluid.from_left
    and where(less(speed, 0), fluid.from_right, fluid.from_left) or fluid.face_load))
  return inlet and where(inlet.is_face, inlet.inward * inlet.given[fluid.name].value, flow) or flow
end

local function add_flow(state, fluid)
  local space = state.space
  fluid.carrying_flow = load_flow(state, fluid, fluid.velocity)
  fluid.load_flow = named("load_flow_" .. fluid.name, state.dissipative
    and load_flow(state, fluid, fluid.velocity + seepage(state, fluid)) or fluid.carrying_flow)
  fluid.transport = space.per_bore(fluid.load_flow)
  fluid.load_rate = -space.divergence(fluid.load_flow)
  for _, injection in ipairs(state.injections) do
    fluid.load_rate = fluid.load_rate
      + space.per_volume(where(injection.inside, injection[fluid.name].flow, 0), "cell")
  end
end

-- Where a layer is squeezed it is also upwinded by the speed of its waves, as a bore needs.
local function upwinding(state, fluid, through)
  local space = state.space
  local celerity = named("channel_celerity", graph.sqrt(state.density_difference
    * state.face_section.height * state.face_gravity * state.compliance))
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

-- These are forces over the reference density: the scheme's `advection`, and the `lossless` one
-- that the budget holds it against. Seepage carries no momentum, which keeps the Jacobian narrow.
local function add_advection(state, fluid)
  local space = state.space
  if not space.left then
    fluid.advection = -fluid.load_flow * space.gradient(fluid.velocity)
    fluid.lossless = fluid.advection
    return
  end
  local through = named("through_" .. fluid.name, space.mean(fluid.carrying_flow))
  fluid.advection = named("advection_" .. fluid.name, advection_by(state, fluid,
    fluid.carrying_flow, state.dissipative and upwinding(state, fluid, through) or 0, true))
  fluid.lossless = advection_by(state, fluid, fluid.load_flow, 0, false)
  if state.dissipative then
    -- A face that a front has just reached holds far less than flows into it in a step.
    local intake = max(space.left(through), 0) - min(space.right(through), 0)
    fluid.sluggishness = fluid.sluggishness
      + state.step * space.per_volume(intake, "face") * fluid.per_load
  end
end

--- Gives each fluid its `load_flow` over the reference area, its `load_rate`, and the forces of its
--- advection.
---@param state table
function transport.add(state)
  for _, fluid in ipairs(state.fluids) do
    add_flow(state, fluid)
    add_advection(state, fluid)
  end
end

return transport
