-- Strength reduction: cheaper operations for the same value. It runs after differentiation.

local elementary = require "generator.compiler.elementary"
local graph = require "generator.compiler.graph"

local LARGEST_UNROLLED_POWER = 64
-- Beyond this power of two, a value on the way to a root could overflow.
local WIDEST_EXPONENT = 1000

local TRANSPARENT = { frozen = true, minor = true, moderate = true, linearised = true }

-- log(1/x) = -log x and log(c x) = log c + log x, so that powers of these share one logarithm.
local function logarithm(value)
  if value.op == "div" and value[1] == graph.node(1) then return -graph.log(value[2]) end
  if value.op == "mul" and value[1].op == "constant" and value[1].detail > 0 then
    return graph.log(value[1]) + logarithm(value[2])
  end
  return graph.log(value)
end

-- A power such as 0.9 or 1/12 from products alone, at a third of the cost of exp(log).
local function by_roots(base, exponent, moderate)
  local factor, rest = graph.split(base)
  if moderate or factor.op ~= "constant" or factor.detail <= 0 then factor, rest = 1, base end
  for degree = 3, math.abs(exponent) < 1 and elementary.HIGHEST_ROOT or 0 do
    local count = math.floor(exponent * degree + 0.5)
    if count / degree == exponent then
      local power = elementary.rational_power(rest, count, degree)
      return moderate and power or graph.pow(factor, exponent)
        * graph.where(graph.less(graph.abs(graph.rough_log2(rest)), WIDEST_EXPONENT), power,
          graph.pow(rest, exponent))
    end
  end
  return nil
end

-- 1 / (c a / b) = b / a / c for a uniform c, which leaves one division a point in place of two.
local function reciprocal(value)
  local scaled = value.op == "mul" and value[1].uniform
  local quotient = scaled and value[2] or value
  if quotient.op ~= "div" or quotient.uniform then return nil end
  return quotient[2] / quotient[1] / (scaled and value[1] or 1)
end

local function cheaper(hot, node, base, exponent)
  if node.op == "div" and base == graph.node(1) then return reciprocal(exponent) end
  if TRANSPARENT[node.op] then return base end
  if node.op == "tuned" then return hot and not node.uniform and exponent or base end
  local moderate = hot and base and not base.uniform and node[1].op == "moderate"
  if node.op == "log" and moderate then return elementary.log(base) end
  if node.op ~= "pow" or node.uniform or exponent.op ~= "constant" then return nil end
  local size = math.abs(exponent.detail)
  if size > LARGEST_UNROLLED_POWER then return nil end
  if size % 0.25 ~= 0 then
    return hot and by_roots(base, exponent.detail, moderate)
      or graph.exp(exponent * logarithm(base))
  end
  local power = elementary.whole_power(base, size // 1)
  if size % 1 >= 0.5 then power = power * graph.sqrt(base) end
  if size % 0.5 ~= 0 then power = power * graph.sqrt(graph.sqrt(base)) end
  return exponent.detail < 0 and 1 / power or power
end

---@param expressions Node[]
---@param hot boolean|nil speed matters more than the time to compile
---@return Node[]
return function(expressions, hot)
  return graph.rewrite(expressions, function(...) return cheaper(hot, ...) end)
end
