-- Churchill (1977): one formula for laminar, transitional and rough turbulent flow.

local graph = require "generator.compiler.graph"
local law = require "generator.model.closures.law"

local where, less = graph.where, graph.less

-- Within these the short forms differ from the whole formula by no more than round-off.
local LAMINAR_REYNOLDS, SMALL_SHARE = 800, 3e-3

local function log_law(log, reynolds, relative_roughness)
  return -2.457 * log((7 / reynolds) ^ 0.9 + 0.27 * relative_roughness)
end

-- (1 + x)^exponent - 1, for a small x.
local function binomial(x, exponent)
  local sum = 0
  for k = 5, 1, -1 do
    local coefficient = 1
    for j = 1, k do coefficient = coefficient * (exponent - j + 1) / j end
    sum = x * (coefficient + sum)
  end
  return sum
end

-- With the log law taken out of the formula, the two other terms are shares of the turbulent one.
local function beyond_laminar(reynolds, relative_roughness)
  local squared = graph.max(log_law(graph.log, reynolds, relative_roughness) ^ 2, 1e-12)
  local laminar = graph.named("laminar_share", (8 / reynolds * squared) ^ 12)
  local transitional = graph.named("transitional_share",
    ((37530 / reynolds) ^ 2 * (1 / squared)) ^ 8)
  return 2 / squared * where(less(laminar + transitional, SMALL_SHARE),
    1 + binomial(laminar + binomial(transitional, -1.5), 1 / 12),
    (laminar + (1 + transitional) ^ -1.5) ^ (1 / 12))
end

return law.define("churchill", "Churchill's wall factor for all Reynolds numbers. The interface "
  .. "takes the upper fluid's factor, and at least 0.014.", {
  law.roughness(),
  wall = function(reynolds, relative_roughness)
    local turbulent = log_law(law.math.log, reynolds, relative_roughness) ^ 16
    local transitional = (37530 / reynolds) ^ 16
    return 2 * ((8 / reynolds) ^ 12 + (turbulent + transitional) ^ -1.5) ^ (1 / 12)
  end,
  tuned_wall = function(reynolds, relative_roughness)
    return where(less(1 / LAMINAR_REYNOLDS, 1 / reynolds), 16 / reynolds,
      beyond_laminar(reynolds, relative_roughness))
  end,
  interface = law.wavy_interface,
})
