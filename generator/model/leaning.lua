-- Drag and weight at the mean of two cells cannot see a hold-up that zigzags. So the forces on a
-- face take the hold-up nearer to the cell that its changes come from:
--   x = mean + |lean| (upstream - mean),   lean = coarseness c / (|c| + 0.05 m/s)
--   c = holdup u_upper + (1 - holdup) u_lower, which is the thinner fluid's speed where one is thin
-- The upstream value is reconstructed, so smooth flow keeps its order. At rest, x is the mean.

local add_slip = require "generator.model.slip"
local advection = require "generator.model.advection"
local graph = require "generator.compiler.graph"

local leaning = {}
local named, abs = graph.named, graph.abs

-- In m/s. A flow much slower than this has no upstream side.
local DIRECTIONLESS_SPEED = 0.05

-- The slope that friction gives the level of an ordinary flow.
local FRICTION_SLOPE = 0.005

-- The level's own gradient smooths a zigzag where a cell falls by under half of the duct's depth.
-- There the mean is more exact. From 0 there, to 1 where it falls by the whole depth.
local function coarseness(state)
  local space = state.space
  local slope = state.sloped and abs(space.slope()) or 0
  local fall = graph.node(space.cell_length * (slope + FRICTION_SLOPE)
    / (state.section.height * graph.sqrt(graph.max(1 - slope * slope, 1e-12))))
  if not fall.uniform then fall = graph.max(space.left(fall), space.right(fall)) end
  return space.coefficient("coarseness", "1", graph.max(0, graph.min(1, 2 * fall - 1)))
end

local function leaned(lean, mean, from_left, from_right)
  return mean + abs(lean) * (graph.where(graph.less(lean, 0), from_right, from_left) - mean)
end

local function leaned_holdup(state, lean)
  local mean = state.lower.mean_fraction
  local holdup = leaned(lean, mean,
    advection.reconstruct(state.space, state.advection, "holdup", state.space.holdup))
  return state.at_inlet and graph.where(state.at_inlet, mean, holdup) or holdup
end

--- The hold-up on faces. In counter-flow, the two parts of c both count in the divisor.
---@param state table whose fluids have their `mean_fraction` and `velocity`
---@return Node
function leaning.holdup(state)
  local by_upper = state.lower.mean_fraction * state.upper.velocity
  local by_lower = state.upper.mean_fraction * state.lower.velocity
  return leaned_holdup(state, named("lean", coarseness(state) * (by_upper + by_lower)
    / (abs(by_upper) + abs(by_lower) + DIRECTIONLESS_SPEED)))
end

--- Incompressible fluids as friction sees them: at the leaned hold-up, with the same summed flux
--- and the same difference of density times velocity. Each fluid's `mean_over_leaned` takes a force
--- from this view to the face's own mass. What is stored in the view goes to the state.
---@param state table
---@return table view
function leaning.view(state)
  local holdup = leaning.holdup(state)
  local view = { fluids = {} }
  for index, fluid in ipairs(state.fluids) do
    local fraction = named("leaned_fraction_" .. fluid.name,
      fluid == state.lower and holdup or 1 - holdup)
    local divisor = named("leaned_divisor_" .. fluid.name, graph.max(fraction, state.vanished))
    view[fluid.name] = setmetatable({ fraction = fraction, divisor = divisor,
      face_area = state.face_section.area * fraction }, { __index = fluid })
    view.fluids[index] = view[fluid.name]
  end
  add_slip(view)
  local upper, lower = view.upper, view.lower
  view.slip = named("leaned_slip", state.slip * state.slip_density * view.per_slip_density)
  upper.velocity = named("leaned_u_upper", state.mixture + lower.fraction * view.slip)
  lower.velocity = named("leaned_u_lower", state.mixture - upper.fraction * view.slip)
  for _, fluid in ipairs(view.fluids) do
    fluid.flux = fluid.fraction * fluid.velocity
    fluid.mean_over_leaned = named("mean_over_leaned_" .. fluid.name,
      state[fluid.name].divisor * fluid.per_divisor)
  end
  return setmetatable(view, { __index = state, __newindex = state })
end

local function leaned_coefficient(state, lean, name, unit, mean, on_cells)
  local space = state.space
  local from_left, from_right = advection.reconstruct(space, state.advection, name, on_cells)
  return named("leaned_" .. name, leaned(lean, mean,
    space.coefficient(name .. "_from_left", unit, from_left),
    space.coefficient(name .. "_from_right", unit, from_right)))
end

--- In a line that is fed, the slope leans too, so a cell before a bend keeps the hold-up of its own
--- slope. The pressure still carries the weight of what the two half cells hold. This lean follows
--- the inflow, since a weight that followed the face's own flow would drive sound.
---
--- Sets `leaning_weight`, which adds to the mixture's, and each fluid's `leaning_acceleration`.
---@param state table
function leaning.add_gravity(state)
  if not (state.dissipative and state.sloped and state.inlet and state.open) then return end
  local space, inlet, mean_slope = state.space, state.inlet, state.face_slope()
  local feed = inlet.inward * (inlet.given.upper.value + inlet.given.lower.value)
  local lean = named("feed_lean", coarseness(state) * advection.feed_direction(feed))
  local slope = leaned_coefficient(state, lean, "slope", "1", mean_slope, space.slope())
  state.face_gravity = leaned_coefficient(state, lean, "normal_gravity", "m/s2", state.face_gravity,
    state.normal_gravity)
  function state.face_slope() return slope end
  local holdup, on_cells = leaned_holdup(state, lean), 0
  local upstream = state.upper.density + holdup * (state.lower.density - state.upper.density)
  for _, fluid in ipairs(state.fluids) do
    on_cells = on_cells + fluid.reference_density * (fluid.load_in_duct or fluid.load)
  end
  state.leaning_weight = named("leaning_weight",
    state.gravity * abs(lean) * (space.mean(on_cells * space.slope()) - upstream * mean_slope))
  for _, fluid in ipairs(state.fluids) do
    fluid.leaning_acceleration = named("leaning_acceleration_" .. fluid.name,
      -(state.gravity * (slope - mean_slope) * (fluid.density - upstream) + state.leaning_weight)
        / fluid.density)
  end
end

return leaning
