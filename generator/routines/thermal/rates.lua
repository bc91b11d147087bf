-- The rates of a table's components, and the energy that the ends let in.

local balances = require "generator.model.thermal.balances"
local common = require "generator.routines.common"
local ends = require "generator.routines.thermal.ends"

local rates = {}

local function count(routine, equations, name, balance)
  local duct = equations.duct
  for _, side in ipairs(duct.sides) do
    common.count_passage(routine, duct, side, ends.counter(name, side), balance.flux, 1)
  end
  routine:set(duct:unknown(ends.counter(name)).rate,
    duct:integral(equations.space, equations.space.per_volume(balance.spread, "cell"))
      + (duct.sources and duct.sources:sum(balances.of_sources(equations)[name]) or 0))
end

--- Takes the place of the two fluids' mass equations.
---@param routine Routine
---@param equations Equations
function rates.add_components(routine, equations)
  local duct = equations.duct
  for _, component in ipairs(duct.medium.components) do
    local balance = balances.of(equations, component.name)
    routine:fill(component.unknown.rate, balance.rate / component.density, "cells")
    if component.name ~= "total" then count(routine, equations, component.name, balance) end
  end
  for _, side in ipairs(duct.sides) do
    local passage = ends.passage(equations, duct.periodic and duct.sides[1] or side, 1)
    for _, name in ipairs { "upper", "lower" } do
      common.count_passage(routine, duct, side, common.mass_passed(side, name), passage[name], 1)
    end
  end
end

---@param equations Equations
---@return Expression in W
function rates.through_ends(equations)
  local duct, power = equations.duct, 0
  for _, side in ipairs(duct.sides) do
    if side.role == "inlet" or side.role == "outlet" and not side.junction then
      power = power + side.inward * side.at(balances.of(equations, "enthalpy").flux)
    end
  end
  return duct.reference.area * power
end

return rates
