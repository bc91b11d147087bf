-- A hole in the wall. Its cell's mixture leaves through it by the valve's law, with no slip, and
-- nothing comes in.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local valve_law = require "generator.model.valve_law"

local max = graph.max

-- Below this part of the pressure outside, the flow is linear in the drop, so that its slope is
-- finite.
local LINEAR_BELOW = 1e-4

-- On cells: the mass flow through each m2 of the jet, and the mixture's density.
local function mass_flux(state, given)
  local outside = given.pressure.value
  local upstream = max(state.absolute_pressure, outside)
  local drop, mass, volume = upstream - outside, 0, 0
  for _, fluid in ipairs(state.fluids) do
    local own = max(fluid.scaled_mass_in_duct, 0)
    mass = mass + fluid.reference_density * own
    volume = volume + own * valve_law.expansion(fluid.law, state.gauge, upstream,
      drop / (upstream * given.x_t))
  end
  local linear = LINEAR_BELOW * outside
  return drop * graph.sqrt(2 * mass / (volume * graph.sqrt(drop * drop + linear * linear))), mass
end

--- Gives the leak's flows as a source has them, in kg/s.
---@param duct Duct
---@param given table
---@param key string
---@param in_cell fun(value: Node): Node
---@return table<string, Node>
return function(duct, given, key, in_cell)
  local jet = given.opening.value * given.discharge * math.pi / 4 * given.bore * given.bore
  -- The guess of a steady flow leaves the leak out, and its balances must too.
  local is_guess = graph.all(context.steady_start, context.in_a_run())
  local flows = {}
  for _, name in ipairs { "upper", "lower" } do
    flows[name] = duct:measure(function(equations)
      local fluid = equations.state[name]
      local flux, mass = mass_flux(equations.state, given)
      return graph.where(is_guess, 0,
        -jet * in_cell(flux * fluid.reference_density * max(fluid.scaled_mass_in_duct, 0) / mass))
    end, 0, key)
  end
  table.insert(duct.dampings, function(equations)
    local state = equations.state
    local flux, mass = mass_flux(state, given)
    local drop = max(state.absolute_pressure - given.pressure.value,
      LINEAR_BELOW * given.pressure.value)
    return jet * in_cell(max(flux / drop, graph.sqrt(mass / drop)) * state.bulk_modulus
      / (mass * state.section.area * state.space.cell_length))
  end)
  duct:extend("check", function(routine)
    valve_law.halt_if_not_opening(routine, key .. ".opening", given.opening.value)
  end)
  return flows
end
