-- A uniform flow's equations and their derivatives, from which the analyses work.

local derivative = require "generator.compiler.derivative"
local drift_flux = require "generator.model.closures.drift_flux"
local graph = require "generator.compiler.graph"
local regime = require "generator.model.regime"
local waves = require "generator.model.waves"

local uniform = {}

--- What varies along the duct is a parameter of the same name in a uniform flow.
---@param model table read on the continuum
---@param expression Node
function uniform.take_coefficients_as_parameters(model, expression)
  for _, row in ipairs(model.tables.coefficients) do
    local field = model.tables:coefficient(row)
    if graph.uses(expression, function(node) return node == field end) then
      model.space.flat[field] = model.tables:parameter { name = row.name, unit = row.unit }
    end
  end
end

---@param model table read on the continuum
---@return Output[]
function uniform.outputs(model)
  local space, outputs = model.space, {}
  uniform.take_coefficients_as_parameters(model, model.flux_rate)
  local function add(name, index, value)
    outputs[#outputs + 1] = {
      kind = "store", name = name, array = ("flows->responses[%s]"):format(index:upper()),
      value = graph.substitute(graph.node(value), space.flat),
    }
  end
  for _, equation in ipairs { "flux_rate", "pressure_gradient" } do
    add(equation, ("TFM_UNIFORM_%s + TFM_VALUE"):format(equation), model[equation])
    for _, variable in ipairs(space.variables) do
      add(equation .. "_by_" .. variable, ("TFM_UNIFORM_%s + TFM_BY_%s"):format(equation, variable),
        derivative.partial(model[equation], space[variable]))
    end
  end
  add("critical_slip", "TFM_UNIFORM_CRITICAL_SLIP", waves.critical_slip(model))
  for _, fluid in ipairs(model.fluids) do
    add("density_" .. fluid.name, "TFM_UNIFORM_DENSITY_" .. fluid.name, fluid.density)
  end
  return outputs
end

---@param model table read on the continuum
---@return Output[]|nil
function uniform.regime(model)
  if not model.friction then return nil end
  local outputs = {}
  local function add(name, value)
    uniform.take_coefficients_as_parameters(model, value)
    outputs[#outputs + 1] = {
      kind = "store", name = name, array = ("flows->responses[TFM_%s]"):format(name:upper()),
      value = graph.substitute(value, model.space.flat),
    }
  end
  add("regime_here", regime.of(model, model.friction))
  add("regime_if_plain", regime.of(model))
  add("plain_imbalance", drift_flux.load(model) - model.friction.plain_drag * model.slip)
  add("gradient_if_alone", model.gradient_if_alone)
  return outputs
end

return uniform
