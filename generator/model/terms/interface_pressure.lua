-- The pressure at the interface lies below that within the fluids by
--   dp = delta holdup (1 - holdup) rho_U rho_L slip^2 / ((1 - holdup) rho_L + holdup rho_U)
-- which pushes the lower fluid down the hold-up's gradient. It cancels the part delta of the
-- suction that makes waves grow, so from delta = 1 incompressible flow is well-posed at any slip.

local declare = require "generator.model.declare"
local graph = require "generator.compiler.graph"

local function force(equations)
  local state, space = equations.state, equations.space
  local drop = equations.duct.suction_relief
    * graph.max(state.upper.fraction * state.lower.fraction, 0)
    * state.inertia * state.slip * state.slip
  local on_upper = graph.named("relieving_force", drop * space.gradient(space.holdup))
  return on_upper, -on_upper
end

return declare.term {
  name = "interface_pressure",
  internal = true,
  keys = { interface_pressure = {
    unit = "1", at_least = 0, at_most = 100,
    doc = "The factor delta of the [interface pressure](model.md#interface-pressure). "
      .. "With 1.2, any slip is well-posed",
  } },
  declare = function(duct, given) duct.suction_relief = given.interface_pressure end,
  forces = function()
    return { {
      name = "interface_pressure", work = "work of the interface pressure", on = force,
      per_volume = true, bounded = true,
    } }
  end,
}
