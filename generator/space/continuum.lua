-- A duct without a grid, on which the model gives its differential equations. The analyses need
-- them for a uniform flow, and manufactured solutions for the whole duct. Each derivative along the
-- duct (`holdup_s`, ...) is a variable of its own.

local context = require "generator.context"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"

local continuum = {}

local ORDINALS = { "first", "second", "third", "fourth" }

local function require_grid(cause)
  error({ nonuniform = cause }, 0)
end

local function same(value)
  return value
end

-- Each of `variables` is a name, its highest derivative, and what a message calls it.
local function space_of(variables)
  local slope, elevation = context.uniform_slope, graph.field "elevation"
  local space = {
    mean = same, mean_fraction = same, halfway = same, left = same, right = same,
    face_area_ratio = 1, cell_area_ratio = 1, cell_length = 1, regular = true, on_grid = false,
    coefficient = function(_, _, value) return value end,
    elevation = function() return elevation end,
    slope = function() return slope end,
    time = function() require_grid "depends on t" end,
    position = function() require_grid "depends on s" end,
    require_grid = require_grid,
    variables = {}, -- by name, with their derivatives
    flat = {}, -- their values in a uniform flow
  }
  local along_duct, beyond = { [elevation] = slope }, {}
  for _, entry in ipairs(variables) do
    local name, highest, meaning = table.unpack(entry)
    space[name] = graph.field(name, nil, "flows->holdups")
    table.insert(space.variables, name)
    local lower = space[name]
    for order = 1, highest do
      local key = name .. "_" .. ("s"):rep(order)
      space[key] = graph.field(key)
      along_duct[lower], space.flat[space[key]], lower = space[key], 0, space[key]
      table.insert(space.variables, key)
    end
    beyond[lower] = ("takes a %s derivative of the %s, and the analyses stop at the %s"):format(
      ORDINALS[highest + 1], meaning, ORDINALS[highest])
  end

  function space.gradient(value)
    graph.uses(value, function(node) return beyond[node] and require_grid(beyond[node]) end)
    return derivative.along(value, along_duct)
  end
  function space.per_face_area(value) return value / space.face_area_ratio end
  space.per_volume = space.per_face_area
  function space.divergence(value) return space.per_face_area(space.gradient(value)) end
  function space.advection(flow, velocity) return space.divergence(flow * velocity) end
  function space.variation(density)
    local sum = 0
    for _, name in ipairs { "holdup_sss", "holdup_ss", "holdup_s", "holdup" } do
      sum = derivative.partial(density * space.face_area_ratio, space[name]) - space.gradient(sum)
    end
    return space.per_face_area(sum)
  end
  return space, along_duct
end

--- With the highest derivatives that tfm_response has.
---@return Space
function continuum.of_holdup_and_flux()
  local space = space_of { { "holdup", 3, "hold-up" }, { "flux", 2, "flows" } }
  space.flat[space.flux] = context.uniform_lower
  return space
end

--- In the order of tfm_wave_variable. Its pressure is counted from the reference.
---@return Space
function continuum.of_compressible_flow()
  local space = space_of {
    { "holdup", 3, "hold-up" }, { "pressure", 3, "pressure" }, { "u_upper", 3, "flows" },
    { "u_lower", 3, "flows" },
  }
  space.flat[space.pressure] = context.uniform_pressure
  space.flat[space.u_upper] = context.uniform_upper / (1 - space.holdup)
  space.flat[space.u_lower] = context.uniform_lower / space.holdup
  return space
end

--- The whole of a real duct, with these variables as functions of s and t. `on(grid, value)` takes
--- an expression of s and t to the grid. It has the duct's slope and sizes only as arrays, so their
--- derivatives there are differences.
---@param real Space the duct's grid
---@param names string[] of the variables
---@return Space
function continuum.of_whole_duct(real, names)
  local variables = {}
  for index, name in ipairs(names) do variables[index] = { name, 3, name } end
  local space, along_duct = space_of(variables)
  local place, arrays = graph.field "place", {}
  local function given(name, array_of)
    for order = 0, 3 do
      local node = graph.field(("%s_%d"):format(name, order))
      arrays[node], along_duct[node] = { of = array_of, order = order },
        graph.field(("%s_%d"):format(name, order + 1))
    end
    return graph.field(name .. "_0")
  end
  function space.given(name, unit)
    return given(name, function() return real.given(name, unit) end)
  end
  function space.slope() return given("slope", real.slope) end
  function space.position() return place end
  function space.line_integral() return graph.node(0) end
  along_duct[place], along_duct[space.elevation()] = 1, space.slope()
  space.time, space.varying = real.time, real.varying
  if real.varying then
    space.face_area_ratio = space.given("section.area", "m2") / context.area
    space.cell_area_ratio, space.regular = space.face_area_ratio, false
  end
  function space.on(grid, value)
    return graph.rewrite({ graph.node(value) }, function(node)
      if node == place then return real.position(grid) end
      local array = node.op == "field" and node.grid and node or arrays[node] and arrays[node].of()
      for _ = 1, arrays[node] and arrays[node].order or 0 do array = real.gradient(array) end
      return array and (array.grid == grid and array or real.mean(array))
    end)[1]
  end
  return space
end

return continuum
