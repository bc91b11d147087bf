-- Strength reduction: cheaper operations for the same value. It runs after differentiation.

local graph = require "generator.compiler.graph"

local LARGEST_UNROLLED_POWER = 64

-- A rough logarithm is low, and a rough exponential high, by up to twice this power of two.
local CENTRING = 0.043
-- From their estimate, corrections of these degrees reach round-off up to this root.
local CORRECTION_DEGREES, HIGHEST_ROOT = { 5, 4 }, 12
-- Beyond this power of two, a value on the way to the root could overflow.
local WIDEST_EXPONENT = 1000

local function whole_power(base, exponent)
  if exponent == 0 then return graph.node(1) end
  if exponent == 1 then return base end
  local half = whole_power(base, exponent // 2)
  return exponent % 2 == 0 and half * half or half * half * base
end

-- Powers of x and of 1/x then share one logarithm.
local function logarithm(value)
  if value.op == "div" and value[1] == graph.node(1) then return -graph.log(value[2]) end
  if value.op == "mul" and value[1].op == "constant" and value[1].detail > 0 then
    return graph.log(value[1]) + logarithm(value[2])
  end
  return graph.log(value)
end

-- base^(-1/degree). An estimate r with the residual e = 1 - base r^degree is short by the factor
-- (1 - e)^(-1/degree), which the binomial series gives.
local function inverse_root(base, degree)
  local root = graph.rough_exp2(-1 / degree * graph.rough_log2(base)
    - CENTRING * (1 + 1 / degree))
  for _, terms in ipairs(CORRECTION_DEGREES) do
    local residual = graph.named("root_residual", 1 - base * whole_power(root, degree))
    local coefficients, series = { 1 / degree }, 0
    for k = 2, terms do coefficients[k] = coefficients[k - 1] * (1 / degree + k - 1) / k end
    for k = terms, 1, -1 do series = coefficients[k] + residual * series end
    root = graph.named("inverse_root", root + root * residual * series)
  end
  return root
end

-- A power such as 0.9 or 1/12 from products alone, at a third of the cost of exp(log).
local function by_roots(base, exponent)
  local factor, rest = graph.split(base)
  if factor.op ~= "constant" or factor.detail <= 0 then factor, rest = 1, base end
  for degree = 3, math.abs(exponent) < 1 and HIGHEST_ROOT or 0 do
    local count = math.floor(math.abs(exponent) * degree + 0.5)
    if count / degree == math.abs(exponent) then
      local root = inverse_root(rest, degree)
      return graph.pow(factor, exponent)
        * graph.where(graph.less(graph.abs(graph.rough_log2(rest)), WIDEST_EXPONENT),
          exponent < 0 and whole_power(root, count) or rest * whole_power(root, degree - count),
          graph.pow(rest, exponent))
    end
  end
  return nil
end

-- One division where there were two.
local function reciprocal(value)
  local scaled = value.op == "mul" and value[1].uniform
  local quotient = scaled and value[2] or value
  if quotient.op ~= "div" or quotient.uniform then return nil end
  return quotient[2] / quotient[1] / (scaled and value[1] or 1)
end

local function cheaper(hot, node, base, exponent)
  if node.op == "div" and base == graph.node(1) then return reciprocal(exponent) end
  if node.op == "frozen" then return base end
  if node.op == "tuned" then return hot and not node.uniform and exponent or base end
  if node.op ~= "pow" or node.uniform or exponent.op ~= "constant" then return nil end
  local size = math.abs(exponent.detail)
  if size > LARGEST_UNROLLED_POWER then return nil end
  if size % 0.25 ~= 0 then
    return hot and by_roots(base, exponent.detail) or graph.exp(exponent * logarithm(base))
  end
  local power = whole_power(base, size // 1)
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
