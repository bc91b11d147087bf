-- Drag and weight, taken at the mean of two cells, cannot see a hold-up that zigzags from cell to
-- cell. So with "limited" and "upwind" advection, the forces on a face take a hold-up x that is
-- biased towards the cell from which its changes come:
--   x = mean + |bias| (upstream - mean),   bias = coarseness c / (|c| + 0.05 m/s)
--   c = holdup u_upper + (1 - holdup) u_lower, which is the thinner fluid's speed where one is thin
-- The upstream value is reconstructed, so smooth flow keeps its order. At rest, x is the mean.

local graph = require "generator.compiler.graph"
local record = require "generator.record"
local states = require "generator.model.state"
local upwinding = require "generator.model.upwinding"

local upwind_bias = {}
local named, abs = graph.named, graph.abs

-- In m/s. A flow much slower than this has no upstream side.
local DIRECTIONLESS_SPEED = 0.05

-- The slope that friction gives the level of an ordinary flow.
local FRICTION_SLOPE = 0.005

--- On short cells the level's own gradient smooths a zigzag, and the mean is more exact. So this is
--- 0 where a cell falls by under half of the duct's depth, and 1 where it falls by the whole depth.
---@param state State
---@return Node
function upwind_bias.coarseness(state)
  local space = state.space
  local slope = state.duct.sloped and abs(space.slope()) or 0
  local fall = graph.node(space.cell_length * (slope + FRICTION_SLOPE)
    / (state.section.height * graph.sqrt(graph.max(1 - slope * slope, 1e-12))))
  if not fall.uniform then fall = graph.max(space.left(fall), space.right(fall)) end
  return space.coefficient("coarseness", "1", graph.max(0, graph.min(1, 2 * fall - 1)))
end

local function biased(bias, mean, from_left, from_right)
  return mean + abs(bias) * (graph.where(graph.less(bias, 0), from_right, from_left) - mean)
end

local function biased_holdup(state, bias)
  local mean = state.lower.mean_fraction
  local holdup = biased(bias, mean, upwinding.reconstruct(state, "holdup", state.space.holdup))
  return state.at_inlet and graph.where(state.at_inlet, mean, holdup) or holdup
end

--- The hold-up x on faces. In counter-flow, the two parts of c both count in the divisor.
---@param state State whose fluids have their `mean_fraction` and `velocity`
---@return Node
function upwind_bias.holdup(state)
  local by_upper = state.lower.mean_fraction * state.upper.velocity
  local by_lower = state.upper.mean_fraction * state.lower.velocity
  return biased_holdup(state, named("bias", upwind_bias.coarseness(state) * (by_upper + by_lower)
    / (abs(by_upper) + abs(by_lower) + DIRECTIONLESS_SPEED)))
end

--- Incompressible fluids as friction sees them. This copy of the state has the biased hold-up, the
--- same summed flux, and the same difference of density times velocity. Each of its fluids has
--- `mean_over_biased`, which scales a force from this view to the face's own mass.
---@param state State
---@return State view
function upwind_bias.view(state)
  local holdup, view = upwind_bias.holdup(state), record.copy(state, { fluids = {} })
  for index, own in ipairs(state.fluids) do
    local fluid = record.copy(own, {})
    local fraction = named("biased_fraction_" .. own.name,
      own == state.lower and holdup or 1 - holdup)
    states.set_fraction(view, fluid, fraction, fraction)
    view[own.name], view.fluids[index] = fluid, fluid
  end
  states.add_slip(view)
  local upper, lower = view.upper, view.lower
  view.slip = named("biased_slip", state.slip * state.slip_density * view.per_slip_density)
  upper.velocity = named("biased_u_upper", state.mixture + lower.fraction * view.slip)
  lower.velocity = named("biased_u_lower", state.mixture - upper.fraction * view.slip)
  for _, fluid in ipairs(view.fluids) do
    fluid.flux = fluid.fraction * fluid.velocity
    fluid.mean_over_biased = named("mean_over_biased_" .. fluid.name,
      state[fluid.name].divisor * fluid.per_divisor)
  end
  return view
end

local function biased_coefficient(state, bias, name, unit, mean, on_cells)
  local from_left, from_right = upwinding.reconstruct(state, name, on_cells)
  return named("biased_" .. name, biased(bias, mean,
    state.space.coefficient(name .. "_from_left", unit, from_left),
    state.space.coefficient(name .. "_from_right", unit, from_right)))
end

local function direction_of_feed(duct)
  if duct.lagged_flow then return upwinding.feed_direction(duct.lagged_flow) end
  local inlet = duct.inlet
  return inlet.answers and inlet.inward
    or upwinding.feed_direction(inlet.inward * (inlet.supplied.upper + inlet.supplied.lower))
end

--- In a line from an inlet to an outlet the slope is biased too, so that a cell before a bend keeps
--- the hold-up of its own slope. This bias follows the inlet's flow, since a weight that followed
--- the face's own flow would drive sound. In a network it follows the `lagged_flow`.
---
--- It changes `face_slope` and `face_gravity`, and gives each fluid a `bias_acceleration`. The
--- state's `bias_weight` makes the pressure still carry the weight of what the two half cells hold.
---@param state State
function upwind_bias.add_gravity(state)
  local duct, space = state.duct, state.space
  if not (duct.dissipative and duct.sloped and (duct.inlet or duct.lagged_flow)
    and duct.has_outlet) then
    return
  end
  local mean_slope = state.face_slope()
  local bias = named("feed_bias", upwind_bias.coarseness(state) * direction_of_feed(duct))
  local slope = biased_coefficient(state, bias, "slope", "1", mean_slope, space.slope())
  state.face_gravity = biased_coefficient(state, bias, "normal_gravity", "m/s2", state.face_gravity,
    state.normal_gravity)
  function state.face_slope() return slope end
  local holdup, on_cells = biased_holdup(state, bias), 0
  local upstream = state.upper.density + holdup * (state.lower.density - state.upper.density)
  for _, fluid in ipairs(state.fluids) do
    on_cells = on_cells + fluid.reference_density * fluid.scaled_mass_in_duct
  end
  state.bias_weight = named("bias_weight",
    duct.gravity * abs(bias) * (space.mean(on_cells * space.slope()) - upstream * mean_slope))
  for _, fluid in ipairs(state.fluids) do
    fluid.bias_acceleration = named("bias_acceleration_" .. fluid.name,
      -(duct.gravity * (slope - mean_slope) * (fluid.density - upstream) + state.bias_weight)
        / fluid.density)
  end
end

return upwind_bias
