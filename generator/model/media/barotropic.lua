-- A medium gives the fluids' properties. In this one each density follows the pressure alone.
-- Pressures count from the reference here. A liquid is so stiff that absolute ones would lose
-- digits.

local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"

local named, max, where, less = graph.named, graph.max, graph.where, graph.less

-- A gas expands no further than to this part of its density at the reference pressure. So a trace
-- of gas cannot grow into a cavity, and a liquid's pressure can pass zero. The run warns of that.
local LEAST_RATIO = 1e-4

---@class Law its functions take a pressure
---@field constant boolean|nil as the case has it; unless it is rigid, it still gives way a little
---@field ratio fun(pressure: Node): Node the density over that at the reference pressure
---@field expansion fun(pressure: Node): Node one over the ratio
---@field compliance fun(pressure: Node): Node minus the derivative of the expansion
---@field enthalpy fun(pressure: Node): Node the integral of the expansion, which is the enthalpy of
--- a kilogram times the reference density
---@field near fun(pick: fun(value: Expression): Node): Law the law on a face or at an end, to which
--- `pick` takes a value on cells

local function linear(law, name, compressibility)
  law.compressibility = compressibility
  function law.ratio(pressure)
    return named("density_ratio_" .. name, max(1 + compressibility * pressure, LEAST_RATIO))
  end
  function law.expansion(pressure) return named("expansion_" .. name, 1 / law.ratio(pressure)) end
  function law.compliance(pressure)
    return compressibility * law.expansion(pressure) * law.expansion(pressure)
      * (law.constant and 1 or where(less(LEAST_RATIO, law.ratio(pressure)), 1, 1e-12))
  end
  -- Kahan's form of log(1 + x) / x, in which the rounding of 1 + x cancels.
  function law.enthalpy(pressure)
    local ratio, enthalpy = law.ratio(pressure), pressure * (1 - compressibility * pressure / 2)
    if not law.constant then
      local expanding = max(pressure, (LEAST_RATIO - 1) / compressibility)
      enthalpy = expanding * where(less(0, graph.abs(ratio - 1)), graph.log(ratio) / (ratio - 1), 1)
        + (pressure - expanding) / LEAST_RATIO
    end
    return derivative.with_slopes(enthalpy, law.expansion(pressure), pressure)
  end
  return law
end

local function fitted(law, name, number)
  function law.expansion(pressure)
    return named("expansion_" .. name, graph.law(number, 0, pressure))
  end
  function law.ratio(pressure)
    return named("density_ratio_" .. name, 1 / law.expansion(pressure))
  end
  function law.compliance(pressure) return -graph.law(number, 1, pressure) end
  function law.enthalpy(pressure) return graph.law(number, -1, pressure) end
  return law
end

-- The larger root of a quadratic, in the form that suits the sign of its middle coefficient.
local function linear_root(laws, upper, lower, volume)
  local first, second = laws.upper.compressibility, laws.lower.compressibility
  local a, b = volume * first * second, first * (volume - lower) + second * (volume - upper)
  local excess = named("excess_mass", upper + lower - volume)
  local root = graph.sqrt(max(b * b + 4 * a * excess, 0))
  if a == graph.node(0) then return excess / b end
  local rising = less(0, b)
  root = where(rising, 2 * excess, root - b) / where(rising, b + root, 2 * a)
  if laws.upper.constant then return root end
  local left_for_lower = volume - upper / LEAST_RATIO
  return where(less(0, left_for_lower),
    graph.min(root, (lower - left_for_lower) / (second * left_for_lower)), root)
end

local function range_of(tables, name)
  local range = { key = name .. ".density" }
  for _, bound in ipairs { "least", "most" } do
    range[bound] = { pressure = tables:parameter {
      name = ("%s.%s_pressure"):format(name, bound), unit = "Pa",
      description = "For which the density is known.",
    } }
  end
  return range
end

--- The medium has a Law for each fluid, their `ranges`, and `filling_pressure(upper, lower,
--- volume)`: the pressure at which those two scaled masses fill that many times a cell's volume.
---@param duct Duct
---@return table
return function(duct)
  local structure, tables = duct.structure, duct.tables
  local laws = { ranges = {} }
  local any_fitted = structure.laws.upper == "fitted" or structure.laws.lower == "fitted"
  for index, name in ipairs { "upper", "lower" } do
    local rigid = structure.laws[name] == "rigid"
    local law = { constant = rigid or structure.laws[name] == "constant" }
    function law.near() return law end
    if structure.laws[name] == "fitted" then table.insert(laws.ranges, range_of(tables, name)) end
    laws[name] = structure.laws[name] == "fitted" and fitted(law, name, index - 1)
      or linear(law, name, rigid and graph.node(0) or tables:parameter {
        name = name .. ".compressibility", unit = "1/Pa",
        description = "At the reference pressure.",
      })
  end
  function laws.filling_pressure(upper, lower, volume)
    local root = graph.frozen(any_fitted
      and graph.filling_pressure(max(upper, 0), max(lower, 0), volume)
      or linear_root(laws, max(upper, 0), max(lower, 0), volume))
    local stiffness = 1 / (max(upper, 0) * laws.upper.compliance(root)
      + max(lower, 0) * laws.lower.compliance(root))
    return named("pressure", derivative.with_slopes(root, stiffness * laws.upper.expansion(root),
      upper, stiffness * laws.lower.expansion(root), lower))
  end
  return laws
end
