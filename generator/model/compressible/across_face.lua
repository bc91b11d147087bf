-- The two sides of a face, as a valve or a pump on it sees them.

local graph = require "generator.compiler.graph"
local outlet = require "generator.model.compressible.outlet"

local across_face = {
  LEAST_RATIO = 1e-4, -- across a smaller part of the pressure, a quotient of jumps is round-off
}
local named, abs, where, less = graph.named, graph.abs, graph.where, graph.less

-- Beyond an outlet a value is what `beyond` gives of the pressure there.
local function on_both_sides(state, of_left, of_right, beyond)
  local values = { left = state.space.left(of_left), right = state.space.right(of_right) }
  for _, side in ipairs(state.duct.sides) do
    if side.pressure then
      local exit = outlet.exit_gauge(state, side)
      values[side.name] = where(side.is_face, beyond and beyond(exit) or exit, values[side.name])
    end
  end
  return values.left, values.right
end

--- The cells' gauge pressures, carried to the face by the weight of each half cell.
---@param state State
---@return Node left
---@return Node right
function across_face.pressures(state)
  local space, weight = state.space, 0
  for _, fluid in ipairs(state.duct.sloped and state.fluids or {}) do
    weight = weight + fluid.reference_density * fluid.scaled_mass_in_duct
      * space.coefficient("half_lift", "m2/s2",
        state.duct.gravity * space.slope() * space.cell_length / 2)
  end
  return on_both_sides(state, state.gauge - weight, state.gauge + weight)
end

--- The jump of the enthalpy over that of the pressure, so that a loss or a rise acts on both fluids
--- as a pressure would.
---@param state State
---@param fluid Fluid
---@param pressure Node absolute, about the face
---@return Node
function across_face.specific_volume(state, fluid, pressure)
  if fluid.law.constant or state.temperature then return 1 / fluid.density end
  local left, right = on_both_sides(state, state.gauge, state.gauge)
  local left_enthalpy, right_enthalpy = on_both_sides(state, fluid.enthalpy, fluid.enthalpy,
    fluid.law.enthalpy)
  local differs = less(across_face.LEAST_RATIO * pressure, abs(right - left))
  return named("specific_volume_" .. fluid.name, where(differs,
    (right_enthalpy - left_enthalpy) / (fluid.reference_density * where(differs, right - left, 1)),
    1 / fluid.density))
end

return across_face
