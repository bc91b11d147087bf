-- A free surface across a steep duct, with only the lower fluid below it and only the upper above.
-- The two-fluid equations would treat the few cells that hold it as a mixture. Its liquid would
-- rain back and its gas shoot ahead, which loses energy at every cell that the surface passes.
--
-- So with "limited" and "upwind" advection, the faces near such a surface have two other rules.
-- Both fluids move as one. And each cell's lower fluid lies at its bottom, so it leaves last
-- upwards and first downwards, which keeps the surface within about one cell.

local graph = require "generator.compiler.graph"
local upwind_bias = require "generator.model.upwind_bias"

local free_surface = {}
local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less

-- A face is near a surface if the hold-up falls by the first of these between the fourth cell below
-- it and the fourth above. The rules fade out down to the second.
local WHOLE_FALL, LEAST_FALL = 0.98, 0.9

-- A fluid that fills over 1/SHARPNESS of a cell is all that leaves through its own end of that
-- cell.
local SHARPNESS = 4

--- The sine of the least inclination at which the rules apply. They apply in full from twice that.
free_surface.LEAST_SLOPE = 0.25

local function ramp(value) return max(0, min(1, value)) end

--- Gives the state its `surface`, unless its duct cannot have one. That has:
---   weight   on faces, from 0 to 1: how far the rules apply
---   holdup   function(direction): of what flows through each face, towards rising s for 1
---   settling the lower fluid's superficial velocity, by which drops and bubbles join the surface
---   speed    the speed that the step must follow
---@param state State
function free_surface.add(state)
  local duct, space = state.duct, state.space
  if not (duct.dissipative and duct.structure.steep) then return end
  local slope, holdup = space.mean(space.slope()), space.holdup
  local rising = less(0, space.coefficient("face_slope", "1", slope))
  local up = where(rising, 1, -1)
  local steepness = space.coefficient("steepness", "1",
    upwind_bias.coarseness(state) * ramp(abs(slope) / free_surface.LEAST_SLOPE - 1))
  -- Its derivative would widen the Jacobian, and is zero but where the rules fade.
  local fall = up * graph.frozen(graph.shift(holdup, -4, "face") - graph.shift(holdup, 3, "face"))
  local surface = {
    weight = named("surface_weight",
      steepness * ramp((fall - LEAST_FALL) / (WHOLE_FALL - LEAST_FALL))),
  }
  local left, right = space.left(holdup), space.right(holdup)
  local drops, bubbles = where(rising, right, left), 1 - where(rising, left, right)
  function surface.holdup(direction)
    return where(less(0, direction * up), 1 - ramp(SHARPNESS * bubbles), ramp(SHARPNESS * drops))
  end
  local falling_speed = space.coefficient("falling_speed", "m/s",
    graph.sqrt(duct.gravity * space.span
      * (1 - min(duct.densities.upper / duct.densities.lower, 1))))
  surface.settling = -up * falling_speed * max(drops, 0) * max(bubbles, 0)
  surface.speed = surface.weight * (SHARPNESS * abs(state.mixture) + falling_speed)
  state.surface = surface
end

return free_surface
