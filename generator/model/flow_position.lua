-- The members of a case's `flow` that say where and when it is. An entry that costs anything is a
-- function, which is called only if it is used.

local graph = require "generator.compiler.graph"

---@param equations Equations
---@param grid "cell"|"face"
---@return table flow without the fluids and their interface
return function(equations, grid)
  local state, space = equations.state, equations.space
  local section = grid == "face" and state.face_section or state.section
  local flow = { area = section.area, height = section.height, t = space.time, tracers = {} }
  local pressure = state.absolute_pressure
  flow.pressure = pressure and (grid == "face" and space.mean(pressure) or pressure)
  local temperature = state.temperature
  flow.temperature = temperature and (grid == "face" and space.mean(temperature) or temperature)
  function flow.s() return space.position(grid) end
  function flow.inclination()
    if not equations.duct.sloped then return 0 end
    local degrees = space.coefficient("inclination", "deg",
      graph.asin(space.slope()) * 180 / math.pi)
    return grid == "face" and space.mean(degrees) or degrees
  end
  for _, tracer in ipairs(equations.tracers) do
    flow.tracers[tracer.name] = function()
      space.require_grid("depends on the tracer " .. tracer.name)
      return grid == "face" and tracer.on_faces or tracer.value
    end
  end
  return flow
end
