-- Where a density also follows the temperature, the momentum equations and the valves still ask how
-- it answers a quick change of pressure. This is that Law (see barotropic.lua): the tangent to the
-- isentrope through one state.

local graph = require "generator.compiler.graph"

local LEAST_RATIO = 1e-4 -- of the density in that state

---@param state { gauge: Node, ratio: Node, compressibility: Expression, constant: boolean? }
---@return Law
local function local_law(state)
  local law = { constant = state.constant }
  function law.ratio(gauge)
    return state.ratio * graph.max(1 + state.compressibility * (gauge - state.gauge), LEAST_RATIO)
  end
  function law.expansion(gauge) return 1 / law.ratio(gauge) end
  function law.compliance(gauge)
    return state.compressibility * law.expansion(gauge) * (gauge == state.gauge and 1
      or state.ratio * law.expansion(gauge))
  end
  function law.near(pick)
    return local_law {
      gauge = pick(state.gauge), ratio = pick(state.ratio),
      compressibility = pick(state.compressibility), constant = state.constant,
    }
  end
  return law
end

return local_law
