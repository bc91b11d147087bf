-- Approximates a power series on a range by a polynomial of a few terms.

local series = {}

-- The terms of a series that are used: enough for round-off within half the radius of convergence.
local LENGTH = 50

-- The polynomial that is zero at the range's Chebyshev points. Its highest coefficient is 1.
local function chebyshev(terms, low, high)
  local product = { 1 }
  for k = 1, terms do
    local root = (high + low) / 2 + (high - low) / 2 * math.cos(math.pi * (k - 0.5) / terms)
    for power = k + 1, 1, -1 do
      product[power] = (product[power - 1] or 0) - root * (product[power] or 0)
    end
  end
  return product
end

---@class Fit
---@field terms integer
---@field low number
---@field high number

--- The polynomial in x that equals a series at the Chebyshev points of a range.
---@param coefficient fun(power: integer): number from the power 0
---@param x Node
---@param fit Fit
---@return Expression
function series.fitted(coefficient, x, fit)
  local divisor, remainder = chebyshev(fit.terms, fit.low, fit.high), {}
  for power = 0, LENGTH - 1 do remainder[power + 1] = coefficient(power) end
  for top = LENGTH, fit.terms + 1, -1 do
    for k = 1, fit.terms do
      local place = top - fit.terms - 1 + k
      remainder[place] = remainder[place] - remainder[top] * divisor[k]
    end
  end
  local sum = 0
  for k = fit.terms, 1, -1 do sum = remainder[k] + x * sum end
  return sum
end

--- ((1 + x)^exponent - 1) / x, for a small x.
---@param x Node
---@param exponent number
---@param fit Fit
---@return Expression
function series.binomial(x, exponent, fit)
  return series.fitted(function(power)
    local coefficient = 1
    for k = 0, power do coefficient = coefficient * (exponent - k) / (k + 1) end
    return coefficient
  end, x, fit)
end

return series
