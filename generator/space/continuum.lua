-- A straight duct without a grid, on which the model gives the equations that the analyses need.
-- Each derivative along the duct (`holdup_s`, ...) is a variable of its own.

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
    mean = same, mean_fraction = same, halfway = same, per_face_area = same,
    face_area_ratio = 1, cell_area_ratio = 1, regular = true, on_grid = false,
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
  space.divergence = space.gradient
  function space.advection(flow, velocity) return space.gradient(flow * velocity) end
  function space.variation(density)
    local sum = 0
    for _, name in ipairs { "holdup_sss", "holdup_ss", "holdup_s", "holdup" } do
      sum = derivative.partial(density, space[name]) - space.gradient(sum)
    end
    return sum
  end
  return space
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

return continuum
