-- Manning's law, u = R^(2/3) sqrt(S) / n, as a wall factor. The hydraulic radius R is a quarter of
-- the hydraulic diameter, and the stress that balances a slope S is rho g R S.

local keys = require "generator.keys"
local law = require "generator.model.closures.law"

return law.define("manning", "Manning's law for rough walls, f = 2 g n^2 / R^(1/3), with each "
  .. "layer's hydraulic radius R. It needs no viscosities.", {
  keys.required("n", keys.quantity { unit = "1", above = 0, most = 1 },
    "Manning's coefficient in s/m^(1/3), such as 0.013 for concrete."),
  wall_of = function(state, given)
    local function factor(name)
      return function(_, _, flow)
        return 2 * state.duct.gravity * given.n * given.n
          * (4 / flow[name].hydraulic_diameter) ^ (1 / 3)
      end
    end
    return { upper = factor "upper", lower = factor "lower" }
  end,
  interface = law.wavy_interface,
})
