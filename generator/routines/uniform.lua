-- A uniform flow's equations and their derivatives, from which the analyses work.

local derivative = require "generator.compiler.derivative"
local drift_flux = require "generator.model.closures.drift_flux"
local graph = require "generator.compiler.graph"
local regime = require "generator.model.regime"
local uniform_flow = require "generator.model.uniform_flow"
local waves = require "generator.model.waves"

local uniform = {}

-- The values in a uniform flow. What varies along the duct is there a parameter of the same name.
local function flattened(equations, values)
  local tables, flat = equations.duct.tables, equations.space.flat
  return graph.rewrite(values, function(node)
    local row = node.op == "field" and tables.row_of[node]
    return flat[node] or row and tables:parameter { name = row.name, unit = row.unit }
  end)
end

local function add_output(outputs, name, index, value)
  table.insert(outputs, {
    kind = "store", name = name, array = ("flows->responses[%s]"):format(index),
    value = graph.node(value),
  })
end

local function in_uniform_flow(equations, outputs)
  local values = {}
  for index, output in ipairs(outputs) do values[index] = output.value end
  for index, value in ipairs(flattened(equations, values)) do outputs[index].value = value end
  return outputs
end

---@param flow Equations of a uniform flow
---@return Output[]
function uniform.outputs(flow)
  local space, outputs = flow.space, {}
  local function add(name, index, value) add_output(outputs, name, index:upper(), value) end
  for _, equation in ipairs { "flux_rate", "pressure_gradient" } do
    add(equation, ("TFM_UNIFORM_%s + TFM_VALUE"):format(equation), flow[equation])
    for _, variable in ipairs(space.variables) do
      add(equation .. "_by_" .. variable, ("TFM_UNIFORM_%s + TFM_BY_%s"):format(equation, variable),
        derivative.partial(flow[equation], space[variable]))
    end
  end
  add("critical_slip", "TFM_UNIFORM_CRITICAL_SLIP", waves.critical_slip(flow.state))
  for _, fluid in ipairs(flow.state.fluids) do
    add("density_" .. fluid.name, "TFM_UNIFORM_DENSITY_" .. fluid.name, fluid.density)
  end
  return in_uniform_flow(flow, outputs)
end

---@param flow Equations of a uniform flow
---@param duct Duct
---@return Output[]|nil
function uniform.regime(flow, duct)
  local friction, outputs = flow.friction, {}
  if not friction then return nil end
  local function add(name, value) add_output(outputs, name, "TFM_" .. name:upper(), value) end
  add("regime_here", regime.of(flow, friction))
  add("regime_if_plain", regime.of(flow))
  add("plain_imbalance", drift_flux.balancing_force(flow.state, friction.wall_drags)
    - friction.plain_drag * flow.state.slip)
  add("gradient_if_alone", uniform_flow.equations(duct, true).pressure_gradient)
  return in_uniform_flow(flow, outputs)
end

--- Small waves on a uniform flow of compressible fluids: the rate of each variable, by each
--- variable and its derivatives along the duct.
---@param flow Equations of that uniform flow
---@param model table the compressible one
---@param duct Duct
---@return Output[]
function uniform.small_waves(flow, model, duct)
  local equations = model.small_waves(duct,
    graph.frozen(flattened(flow, { graph.node(flow.pressure_gradient) })[1]))
  local state, space, outputs = equations.state, equations.space, {}
  local upper_growth = state.upper.expansion * equations.upper.scaled_mass_rate
  local lower_growth = state.lower.expansion * equations.lower.scaled_mass_rate
  local pressure_rate = state.bulk_modulus * (upper_growth + lower_growth)
  for _, rate in ipairs {
    lower_growth - state.lower.compliance * pressure_rate, pressure_rate,
    equations.upper.acceleration, equations.lower.acceleration,
  } do
    for _, variable in ipairs(space.variables) do
      add_output(outputs, "rate_by_" .. variable, #outputs,
        derivative.partial(rate, space[variable]))
    end
  end
  return in_uniform_flow(equations, outputs)
end

return uniform
