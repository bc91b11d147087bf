-- Andreussi and Persen (1987), Int. J. Multiphase Flow 13, 565: waves roughen the interface once
-- the Kelvin-Helmholtz number F passes 0.36. F is formed with the slip, so that it also holds where
-- the fluids run against each other.

local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local named, abs, max, sqrt = graph.named, graph.abs, graph.max, graph.sqrt

local ONSET = 0.36

-- The power has an infinite slope at the onset, so this close to it a straight line stands in.
local STRAIGHT_WITHIN = 1e-3

-- F is infinite in a vertical pipe. Beyond 60 degrees, it keeps the normal gravity of that slope.
local LEAST_COSINE = 0.5

return keys.constructor("andreussi_persen", "Andreussi and Persen's wavy interface: the upper wall "
  .. "factor times 1 + 29.7 (F - 0.36)^0.67 (h/D)^0.2, where the Kelvin-Helmholtz number F is "
  .. "above 0.36.", {
  factor = function(flow, state)
    local upper, lower = flow.upper, flow.lower
    local gravity = max(state.face_gravity, LEAST_COSINE * state.duct.gravity)
    local number = named("kelvin_helmholtz_number", abs(upper.velocity - lower.velocity)
      * sqrt(upper.density / state.density_difference / gravity
        * state.face_section.over_area(flow.interface_width * state.upper.per_divisor)))
    local excess = max(number - ONSET, 0)
    return upper.wall_factor * (1 + 29.7 * excess * max(excess, STRAIGHT_WITHIN) ^ (0.67 - 1)
      * (flow.level / flow.height) ^ 0.2)
  end,
})
