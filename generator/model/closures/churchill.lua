-- Churchill (1977): one formula for laminar, transitional and rough turbulent flow.

local graph = require "generator.compiler.graph"
local law = require "generator.model.closures.law"
local series = require "generator.compiler.series"

local where, less, moderate = graph.where, graph.less, graph.moderate

-- Within these the short forms differ from the whole formula by no more than round-off.
local LAMINAR_REYNOLDS, SMALL_SHARE = 800, 3e-3

-- (1 + x)^exponent - 1, for an x between these multiples of the small share.
local function growth(x, exponent, low, high)
  return x * series.binomial(x, exponent,
    { terms = 4, low = low * SMALL_SHARE, high = high * SMALL_SHARE })
end

-- With the log law taken out of the formula, the two other terms are shares of the turbulent one.
local function beyond_laminar(reynolds, relative_roughness)
  local logarithm = graph.log(moderate(moderate(7 / reynolds) ^ 0.9 + 0.27 * relative_roughness))
  local squared = 2.457 ^ 2 * graph.max(logarithm ^ 2, 1e-12)
  local laminar = graph.named("laminar_share", (8 / reynolds * squared) ^ 12)
  local transitional = graph.named("transitional_share",
    ((37530 / reynolds) ^ 2 * (1 / squared)) ^ 8)
  return 2 / squared * where(less(laminar + transitional, SMALL_SHARE),
    1 + growth(laminar + growth(transitional, -1.5, 0, 1), 1 / 12, -1.5, 1),
    moderate(laminar + (1 + transitional) ^ -1.5) ^ (1 / 12))
end

return law.define("churchill", "Churchill's wall factor for all Reynolds numbers. The interface "
  .. "takes the upper fluid's factor, and at least 0.014.", {
  law.roughness(),
  wall = function(reynolds, relative_roughness)
    local turbulent = (-2.457 * law.math.log((7 / reynolds) ^ 0.9 + 0.27 * relative_roughness)) ^ 16
    local transitional = (37530 / reynolds) ^ 16
    return 2 * ((8 / reynolds) ^ 12 + (turbulent + transitional) ^ -1.5) ^ (1 / 12)
  end,
  tuned_wall = function(reynolds, relative_roughness)
    return where(less(1 / LAMINAR_REYNOLDS, 1 / reynolds), 16 / reynolds,
      beyond_laminar(reynolds, relative_roughness))
  end,
  interface = law.wavy_interface,
})
