-- How each fluid's density follows the pressure. Pressures here count from the reference, since a
-- liquid's stiffness would otherwise eat their digits.

local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"

local named, max, where, less = graph.named, graph.max, graph.where, graph.less

-- A gas expands no further than to this part of its density at the reference pressure. So a trace
-- of it opens no cavity, and the pressure of a liquid can pass zero, of which the run warns.
local LEAST_RATIO = 1e-4

---@class Law its functions take a pressure
---@field density Node at the reference pressure
---@field constant boolean|nil as far as the case says
---@field ratio fun(pressure: Node): Node the density over that
---@field expansion fun(pressure: Node): Node one over the ratio
---@field shrinkage fun(pressure: Node): Node minus the derivative of the expansion
---@field work fun(pressure: Node): Node the integral of the expansion: the enthalpy times `density`

local function linear(law, name, compressibility)
  law.compressibility = compressibility
  function law.ratio(pressure)
    return named("density_ratio_" .. name, max(1 + compressibility * pressure, LEAST_RATIO))
  end
  function law.expansion(pressure) return named("expansion_" .. name, 1 / law.ratio(pressure)) end
  function law.shrinkage(pressure)
    return compressibility * law.expansion(pressure) * law.expansion(pressure)
      * (law.constant and 1 or where(less(LEAST_RATIO, law.ratio(pressure)), 1, 1e-12))
  end
  -- Kahan's form of log(1 + x) / x, in which the rounding of 1 + x cancels.
  function law.work(pressure)
    local ratio, work = law.ratio(pressure), pressure * (1 - compressibility * pressure / 2)
    if not law.constant then
      local expanding = max(pressure, (LEAST_RATIO - 1) / compressibility)
      work = expanding * where(less(0, graph.abs(ratio - 1)), graph.log(ratio) / (ratio - 1), 1)
        + (pressure - expanding) / LEAST_RATIO
    end
    return derivative.with_slopes(work, law.expansion(pressure), pressure)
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
  function law.shrinkage(pressure) return -graph.law(number, 1, pressure) end
  function law.work(pressure) return graph.law(number, -1, pressure) end
  return law
end

-- The larger root of a quadratic, in the form that suits the sign of its middle coefficient.
local function linear_root(laws, upper, lower, room)
  local first, second = laws.upper.compressibility, laws.lower.compressibility
  local a, b = room * first * second, first * (room - lower) + second * (room - upper)
  local excess = named("excess_load", upper + lower - room)
  local root = graph.sqrt(max(b * b + 4 * a * excess, 0))
  if a == graph.node(0) then return excess / b end
  local rising = less(0, b)
  root = where(rising, 2 * excess, root - b) / where(rising, b + root, 2 * a)
  if laws.upper.constant then return root end
  local left_for_lower = room - upper / LEAST_RATIO
  return where(less(0, left_for_lower),
    graph.min(root, (lower - left_for_lower) / (second * left_for_lower)), root)
end

--- Also has `filling_pressure(upper, lower, room)`: that at which two loads fill so many cells.
---@param structure Structure
---@param tables Tables
---@return table<string, Law>
return function(structure, tables)
  local laws, any_fitted = {}, structure.laws.upper == "fitted" or structure.laws.lower == "fitted"
  for index, name in ipairs { "upper", "lower" } do
    local law = {
      constant = structure.laws[name] == "constant",
      density = tables:parameter {
        name = name .. ".density", unit = "kg/m3", description = "At the reference pressure.",
      },
    }
    -- Only a dissipative scheme lets a duct run full, and a constant fluid then needs some give.
    local rigid = law.constant and structure.advection == "central"
    laws[name] = structure.laws[name] == "fitted" and fitted(law, name, index - 1)
      or linear(law, name, rigid and graph.node(0) or tables:parameter {
        name = name .. ".compressibility", unit = "1/Pa",
        description = "At the reference pressure.",
      })
  end
  function laws.filling_pressure(upper, lower, room)
    local root = graph.frozen(any_fitted
      and graph.filling_pressure(max(upper, 0), max(lower, 0), room)
      or linear_root(laws, max(upper, 0), max(lower, 0), room))
    local stiffness = 1 / (max(upper, 0) * laws.upper.shrinkage(root)
      + max(lower, 0) * laws.lower.shrinkage(root))
    return named("pressure", derivative.with_slopes(root, stiffness * laws.upper.expansion(root),
      upper, stiffness * laws.lower.expansion(root), lower))
  end
  return laws
end
