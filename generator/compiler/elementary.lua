-- Powers and logarithms from arithmetic and the bits of a double. Unlike a library call, such an
-- expression can be cut into short loops. Arguments must lie between 2^-1000 and 2^1000.

local graph = require "generator.compiler.graph"
local series = require "generator.compiler.series"

local elementary = { HIGHEST_ROOT = 12 }

-- rough_log2 is too low by up to 2 * CENTRING, and rough_exp2 too high by a factor of up to 2^(2 *
-- CENTRING). Shifting by CENTRING centres those errors.
local CENTRING = 0.0431
local LAST_CORRECTION = { terms = 3, low = -1e-4, high = 1e-4 }
local ATANH = { terms = 7, low = 0, high = (3 - math.sqrt(8)) ^ 2 }

---@param base Node
---@param exponent integer not negative
---@return Node
function elementary.whole_power(base, exponent)
  if exponent == 0 then return graph.node(1) end
  if exponent == 1 then return base end
  local half = elementary.whole_power(base, exponent // 2)
  return exponent % 2 == 0 and half * half or half * half * base
end

local whole_power = elementary.whole_power

--- base^(count / degree), for an exponent between -1 and 1. An estimate r of base^(-1/degree) has
--- the residual e = base r^degree - 1, and the exact root is r (1 + e)^(-1/degree).
---@param base Node
---@param count integer
---@param degree integer up to HIGHEST_ROOT
---@return Node
function elementary.rational_power(base, count, degree)
  local function corrected(estimate, residual, exponent, fit)
    residual = graph.named("root_residual", residual)
    return estimate + estimate * residual * series.binomial(residual, exponent, fit)
  end
  local rough = graph.rough_exp2(-1 / degree * graph.rough_log2(base) - CENTRING * (1 + 1 / degree))
  local spread = 2 ^ (CENTRING * (degree + 1))
  local root = graph.named("inverse_root", corrected(rough, base * whole_power(rough, degree) - 1,
    -1 / degree, { terms = 5, low = 1 / spread - 1, high = spread - 1 }))
  local roots = count < 0 and -count or degree - count
  local scaled = base * whole_power(root, roots)
  return corrected(count < 0 and whole_power(root, roots) or scaled,
    scaled * whole_power(root, degree - roots) - 1, -roots / degree, LAST_CORRECTION)
end

--- log x = log p + 2 atanh((x - p) / (x + p)), with p the power of two nearest to x.
---@param x Node
---@return Node
function elementary.log(x)
  local nearest = graph.named("power_of_two", graph.binade(math.sqrt(2) * x))
  local ratio = graph.named("log_ratio", (x - nearest) / (x + nearest))
  return math.log(2) * graph.rough_log2(nearest)
    + ratio * series.fitted(function(power) return 2 / (2 * power + 1) end, ratio * ratio, ATANH)
end

return elementary
