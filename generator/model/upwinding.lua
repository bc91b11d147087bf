-- What the "limited" and "upwind" schemes of both models share: the reconstruction of a value on
-- faces, and the dissipation that goes with it.

local context = require "generator.context"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"

local upwinding = {}
local named, abs, max, min = graph.named, graph.abs, graph.max, graph.min

--- The part of its content that a cell may lose in a step, and so the largest Courant number. Up to
--- here the limited reconstruction makes no new extreme of velocity.
upwinding.DRAINABLE = 2 / 3

--- A gas that flows through may pass many cells in a step without emptying any. So an
--- incompressible one's outflow is limited only where its layer is thinner than this.
upwinding.GUARDED_UPPER = 0.02

--- At a shore, or in a layer that has vanished, a velocity moves nothing, so nothing would ever
--- slow it. Such a velocity is *stranded*, and loses this part of itself in each step.
upwinding.STRANDED_DECAY = 0.5

-- In m/s. An inflow much slower than this gives the duct no direction.
local DIRECTIONLESS_FEED = 0.01

--- From 0 to 1 as a face closes, beginning where it is an eighth open.
---@param openness Expression from 0 at a shore to 1
---@return Node
function upwinding.strandedness(openness)
  return max(0, 1 - openness / (1 / 8))
end

--- From -1 to 1, smoothly.
---@param feed Expression a superficial velocity that an inlet prescribes
---@return Node
function upwinding.feed_direction(feed)
  return feed / (abs(feed) + DIRECTIONLESS_FEED)
end

--- The smaller of two numbers of one sign, and otherwise zero.
---@param a Node
---@param b Node
---@return Node
function upwinding.minmod(a, b)
  return max(min(a, b), min(max(a, b), 0))
end

-- In a smooth flow, any disturbance that matters makes the limiter switch to and fro. Its exact
-- derivative sees one side only, and may show short waves growing that never reach such a size. So
-- within the context's `limiter_band` the derivative is the mean of the two sides.
local function limited_slope(left, right, value)
  local slope, where, is = upwinding.minmod(left, right), graph.where, graph.at_most
  local switches = graph.less(abs(left - right), context.limiter_band * abs(value))
  local of_left = where(is(abs(slope - left), 0), 1, 0)
  local of_right = where(is(abs(slope - right), 0), 1 - of_left, 0)
  return derivative.with_slopes(slope, where(switches, 0.5, of_left), left,
    where(switches, 0.5, of_right), right)
end

local function jump_and_slope(state, name, value)
  local space = state.space
  local jump = named(name .. "_jump", space.jump(value))
  return jump, state.duct.advection == "limited"
    and graph.minor(named(name .. "_slope",
      limited_slope(space.left(jump), space.right(jump), value))) or 0
end

--- The part of a jump that the reconstruction leaves. It has the jump's sign, so a flux that is
--- made from it only dissipates.
---@param state State
---@param name string
---@param value Node
---@return Node
function upwinding.remainder(state, name, value)
  local jump, slope = jump_and_slope(state, name, value)
  return named(name .. "_remainder", jump - state.space.halfway(slope))
end

--- A value on cells, as each face sees it from the cell to its left and from that to its right.
---@param state State
---@param name string
---@param value Node
---@return Node
---@return Node
function upwinding.reconstruct(state, name, value)
  local half = select(2, jump_and_slope(state, name, value)) / 2
  return state.space.left(value + half), state.space.right(value - half)
end

--- The force that upwinding adds to a fluid, over its reference density. Upwinding by the flow
--- alone leaves a slow bore ringing. So where a layer is squeezed it is also upwinded by the speed
--- of its waves, taken as if the duct were a channel.
---@param state State
---@param fluid Fluid
---@param through Node on cells: the flow that carries its momentum
---@param held Node on cells: its scaled mass
---@param celerity_squared Node on faces
---@return Node
function upwinding.force(state, fluid, through, held, celerity_squared)
  local space = state.space
  local celerity = named("channel_celerity", graph.sqrt(celerity_squared))
  local jump = upwinding.remainder(state, "u_" .. fluid.name, fluid.velocity)
  if space.varying then
    -- A fluid that only speeds up through a narrowing loses nothing.
    local of_flow = upwinding.remainder(state, "area_times_u_" .. fluid.name,
      space.face_area_ratio * fluid.velocity)
    jump = upwinding.minmod(jump,
      space.coefficient("per_cell_area", "1", 1 / space.cell_area_ratio) * of_flow)
  end
  return space.divergence(graph.named_unscaled("upwind_flux_" .. fluid.name,
    (graph.minor(abs(through)) * jump
      + graph.minor(space.mean(celerity) * held) * space.cell_area_ratio * min(jump, 0)) / 2))
end

return upwinding
