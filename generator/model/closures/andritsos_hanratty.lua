-- Andritsos and Hanratty (1987), AIChE J. 33, 444: large waves roughen the interface above a
-- superficial gas velocity of 5 m/s in atmospheric air, and at the same dynamic pressure in other
-- gases.

local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local abs, max, sqrt = graph.abs, graph.max, graph.sqrt

local ONSET_IN_AIR, AIR_DENSITY = 5, 1.2

return keys.constructor("andritsos_hanratty", "Andritsos and Hanratty's wavy interface: the upper "
  .. "wall factor times 1 + 15 (j/j0 - 1) sqrt(h/D), where the upper superficial velocity j is "
  .. "above j0 = 5 m/s times sqrt(1.2 kg/m3 / density).", {
  factor = function(flow, state)
    local onset = ONSET_IN_AIR * sqrt(AIR_DENSITY / flow.upper.density)
    return flow.upper.wall_factor
      * (1 + 15 * sqrt(flow.level / flow.height) * max(abs(state.upper.flux) / onset - 1, 0))
  end,
})
