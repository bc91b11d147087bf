-- What each scheme moves through a face, and the momentum that goes with it.

local graph = require "generator.compiler.graph"

local advection = {}
local named, abs, max, min, where = graph.named, graph.abs, graph.max, graph.min, graph.where

-- The part of its content that a cell may lose in a step. Up to here the limited reconstruction
-- makes no new extreme of velocity.
local DRAINABLE = 2 / 3

-- A gas that flows through may pass many cells in a step without emptying any. Its outflow is
-- limited only where its layer is thinner than this; elsewhere the step looks after it.
advection.GUARDED_UPPER = 0.02
local UNLIMITED = 1e30

-- A shore turns over this part of the thinner layer's depth. A sudden turn would leave a pool's
-- edge with no steady state, and an implicit step with no solution.
local SHORE_BLEND = 0.05

-- In m/s. An inflow much slower than this gives the duct no direction.
local DIRECTIONLESS_FEED = 0.01

--- From -1 to 1, smoothly.
---@param feed Expression a superficial velocity that an inflow prescribes
---@return Node
function advection.feed_direction(feed)
  return feed / (abs(feed) + DIRECTIONLESS_FEED)
end

--- The smaller of two numbers of one sign, and otherwise zero.
---@param a Node
---@param b Node
---@return Node
function advection.minmod(a, b)
  return max(min(a, b), min(max(a, b), 0))
end

--- What the reconstruction leaves of a jump. It has the jump's sign, so it only dissipates.
---@param space Space
---@param scheme "limited"|"upwind"
---@param name string
---@param value Node
---@return Node
function advection.remainder(space, scheme, name, value)
  local jump = named(name .. "_jump", space.jump(value))
  if scheme == "upwind" then return jump end
  local slope = named(name .. "_slope", advection.minmod(space.left(jump), space.right(jump)))
  return named(name .. "_remainder", jump - space.halfway(slope))
end

local remainder = advection.remainder

--- A value on cells, as each face sees it from the cell to its left and from that to its right.
---@param space Space
---@param scheme "limited"|"upwind"
---@param name string
---@param value Node
---@return Node
---@return Node
function advection.reconstruct(space, scheme, name, value)
  local jump = named(name .. "_jump", space.jump(value))
  local half = scheme == "limited"
    and named(name .. "_slope", advection.minmod(space.left(jump), space.right(jump))) / 2 or 0
  return space.left(value + half), space.right(value - half)
end

-- On a slope, gravity can pull from a cell that has nothing to give. Such a face is a shore: it
-- carries neither that force nor a slip. In a level duct the fuller cell is always the higher.
local function openness(state)
  local space, upper, lower = state.space, state.upper, state.lower
  local left, right = space.left(space.holdup), space.right(space.holdup)
  local rise = named("potential_rise", space.jump(state.potential)
    * max(lower.per_divisor, upper.per_divisor)
    * (1 / (SHORE_BLEND * state.gravity * state.reference.height)))
  -- Liquid that a feed of gas drags up into a thin cell keeps its weight.
  local blown = state.inlet and state.inlet.inward
    * advection.feed_direction(state.inlet.given.upper.value) or 0
  local function between(higher, other, lifted)
    return 2 * min(higher * lower.per_divisor + max(lifted, 0), (1 - other) * upper.per_divisor)
  end
  local open = max(0, min(1, min(between(right, left, blown) - min(rise, 0),
    between(left, right, -blown) + max(rise, 0))))
  return named("openness", state.at_inlet and where(state.at_inlet, 1, open) or open)
end

-- The most that may leave a cell to the right and to the left, given what wants to leave.
local function allowances(state, fluid, wanted)
  local space, content = state.space, max(fluid.content, 0)
  if fluid == state.upper and not state.shut then
    -- The cell before a valve can stay this full, and would chatter at a sudden limit.
    local guarded = advection.GUARDED_UPPER
    content = where(graph.less(content, guarded), content,
      state.barriers[1] and content / max(2 - content / guarded, 1 / UNLIMITED) or UNLIMITED)
  end
  local available = named("available_" .. fluid.name,
    DRAINABLE * space.coefficient("capacity", "m", space.size * space.cell_length) / state.step
      * content)
  local half = available / 2
  return space.left(named("rightward_allowance_" .. fluid.name,
      max(available + min(space.left(wanted), 0), half))),
    space.right(named("leftward_allowance_" .. fluid.name,
      max(available - max(space.right(wanted), 0), half)))
end

-- Flows here are over the reference area, as cells count them.
local function within_contents(state, wanted)
  local space, mixture = state.space, state.total + state:injected "flow"
  local upper_right, upper_left = allowances(state, state.upper, mixture - wanted)
  local lower_right, lower_left = allowances(state, state.lower, wanted)
  local flux = min(max(wanted, mixture - upper_right), mixture + upper_left)
  flux = max(min(flux, lower_right), -lower_left)
  return state.at_inlet and where(state.at_inlet, space.flux, flux) or flux
end

-- Upwinding by the flow alone leaves a slow bore ringing. Where a layer is squeezed, it is also
-- upwinded by the waves' speed, taken as if the duct were a channel.
local function upwinding(state, scheme, fluid)
  local space = state.space
  local celerity = named("channel_celerity", graph.sqrt(state.density_difference
    * state.face_section.height * state.face_gravity * state.compliance))
  local jump = remainder(space, scheme, "u_" .. fluid.name, fluid.velocity)
  if space.varying then
    -- A fluid that only speeds up through a narrowing loses nothing.
    jump = advection.minmod(jump, space.coefficient("per_size", "1", 1 / space.size)
      * remainder(space, scheme, "swept_" .. fluid.name, space.bore * fluid.velocity))
  end
  local flux = graph.named_unscaled("upwind_flux_" .. fluid.name,
    (abs(space.mean(fluid.discharge)) * jump
      + space.mean(celerity) * space.size * fluid.content * min(jump, 0)) / 2)
  return named("upwinding_" .. fluid.name, fluid.density * space.divergence(flux))
end

--- Adds `openness` and `drift` to the state, and to each fluid its `transport`, which is the flux
--- that the scheme moves, and the same over the reference area as `discharge` and `load_flow`. Its
--- `advection` is a force that conserves energy, and its `upwinding` one that removes some.
---@param state table
function advection.add(state)
  local space, upper, lower = state.space, state.upper, state.lower
  local discharge = space.flux
  state.openness = 1
  if state.dissipative then
    state.drift = named("drift", lower.flux - lower.fraction * state.mixture)
    if state.sloped then state.openness = openness(state) end
    local blocked = 1 - state.openness
    local speed = named("upwind_speed", blocked * abs(state.mixture)
      + state.openness * state.slip_average(abs(upper.velocity), abs(lower.velocity)))
    local wanted = lower.flux - blocked * state.drift
      - speed * remainder(space, state.advection, "holdup", space.holdup) / 2
    if not space.regular then
      -- The remainder is that of the plain mean, and the flux has the mean by volume.
      wanted = wanted + state.slip_average(upper.velocity, lower.velocity)
        * (space.halfway(space.holdup) - space.mean_fraction(space.holdup))
    end
    for _, limit in ipairs(state.transport_limits) do wanted = limit(state, wanted) end
    discharge = within_contents(state, named("wanted_discharge", space.bore * wanted))
  end
  lower.discharge = named("discharge_lower", discharge)
  upper.discharge = named("discharge_upper", state.total + state:injected "flow" - discharge)
  for _, fluid in ipairs(state.fluids) do
    fluid.transport = named("transport_" .. fluid.name, space.per_bore(fluid.discharge))
    fluid.load_flow = fluid.discharge
  end

  for _, fluid in ipairs(state.fluids) do
    fluid.advection = named("advection_" .. fluid.name, -fluid.density
      * space.advection(fluid.discharge, fluid.velocity, "momentum_flux_" .. fluid.name))
    fluid.upwinding = state.dissipative and upwinding(state, state.advection, fluid) or 0
  end
end

return advection
