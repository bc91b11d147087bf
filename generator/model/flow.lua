-- The table `flow` that a case's forces, tracers and fields read. An entry that costs anything is a
-- function, which is called only if it is used.

local layers = require "generator.model.layers"
local position_of = require "generator.model.flow_position"

---@param equations Equations
---@param grid "cell"|"face"
---@return table
return function(equations, grid)
  local state, space = equations.state, equations.space
  local section = grid == "face" and state.face_section or state.section
  local function from_faces(value)
    return grid == "face" and value or space.mean(value)
  end
  local function fluid_flow(fluid)
    local flow = {
      density = grid == "face" and fluid.density or fluid.cell_density,
      velocity = from_faces(fluid.velocity),
      area = grid == "face" and fluid.face_area or fluid.area,
    }
    for _, name in ipairs { "hydraulic_diameter", "reynolds", "wall_factor" } do
      flow[name] = function() return from_faces(layers.of(equations).flow[fluid.name][name]) end
    end
    return flow
  end
  local holdup = grid == "face" and state.lower.fraction or space.holdup
  local flow = position_of(equations, grid)
  flow.holdup, flow.level, flow.interface_width = holdup, section.level(holdup),
    section.width(holdup)
  flow.upper, flow.lower = fluid_flow(state.upper), fluid_flow(state.lower)
  local function gradient_of(value, own_grid)
    return function()
      return own_grid == grid and space.mean(space.gradient(value)) or space.gradient(value)
    end
  end
  flow.gradient = {
    holdup = gradient_of(space.holdup, "cell"), level = gradient_of(state.level, "cell"),
    u_upper = gradient_of(state.upper.velocity, "face"),
    u_lower = gradient_of(state.lower.velocity, "face"),
    pressure = gradient_of(state.absolute_pressure, "cell"),
  }
  return flow
end
