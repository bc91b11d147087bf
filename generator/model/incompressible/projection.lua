-- The projection. The model eliminates the pressure face by face, so what is left of its Poisson
-- equation is one sum along the duct, which gives the rate of a free total flow. Each stage's rates
-- are projected with that stage's own hold-up: projecting its values instead would be first order.

local along = require "generator.compiler.along"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local outlet = require "generator.model.incompressible.outlet"
local total_flow = require "generator.model.incompressible.total_flow"

---@class Projection
---@field rate Node of the total flow
---@field inertia Node|nil the drop in pressure that a unit of that rate takes, where it is free
---@field valve_drop Node|nil the jump of the pressure at the valve at hand
---@field rise fun(fittings: Fittings?): Node from the left end, or from a fitting, to the right end

-- The integral of a value on faces from beyond the fitting at hand to the right end.
local function beyond(equations, fittings, name, value)
  local duct, right = equations.duct, equations.duct.sides[2]
  local part = duct:keep(equations.space.owned_length() * value)
  local sum = along.running_sum(duct.tables:scratch(name, "cell"), part)
  return right.at(part) + right.in_cell(sum) - fittings:at(sum)
end

---@param equations Equations
---@return Projection
return function(equations)
  local duct, space, valves = equations.duct, equations.space, equations.duct.valves
  local inertia = space.per_face_area(equations.state.mixture_inertia)
  local projection = { rate = total_flow.prescribed(duct, "rate") }
  if duct.free_total_flow then
    local rise = duct.periodic and duct.drive * context.length
      or duct.sides[2].pressure - duct.sides[1].pressure
    projection.inertia = graph.named("inertia", space.line_integral(inertia))
    projection.rate = (graph.named("pressure_rise", space.line_integral(equations.summed_gradient))
      - rise) / projection.inertia
  end
  for term in duct:terms() do
    if term.project then term.project(equations, projection) end
  end
  for _, side in ipairs(duct.sides) do outlet.project(equations, side, projection) end
  projection.rate = graph.named("total_rate", projection.rate)

  function projection.rise(fittings)
    local function summed(name, value)
      return fittings and beyond(equations, fittings, name, value) or space.line_integral(value)
    end
    local rise = summed("summed_gradient", equations.summed_gradient)
    if duct.free_total_flow then
      rise = rise - summed("summed_inertia", inertia) * projection.rate
    end
    if not valves then return rise end
    return rise - valves:sum(projection.valve_drop)
      + (fittings and fittings:at(valves:sum_to_the_left("drop", projection.valve_drop), 1) or 0)
  end
  return projection
end
