-- The unknowns in which a duct counts what it exchanges with its junctions.

local counters = {}

--- The ends of a duct that open into junctions.
---@param duct Duct
---@return Side[]
function counters.junction_sides(duct)
  local sides = {}
  for _, side in ipairs(duct.sides) do sides[#sides + 1] = side.junction and side or nil end
  return sides
end

local function name_of(amount)
  return amount.tracer and amount.name or amount.name == "enthalpy" and "energy"
    or "mass_" .. amount.name
end

local function unit_of(amount)
  return amount.name == "enthalpy" and not amount.tracer and "J" or "kg"
end

--- What has passed an end, towards rising s.
---@param duct Duct
---@param side Side
---@param amount Amount
---@return Unknown
function counters.passed(duct, side, amount)
  return duct:unknown {
    name = ("%s_passed_%s"):format(name_of(amount), side.name), unit = unit_of(amount),
  }
end

--- What the junction at an end has gained from outside.
---@param duct Duct
---@param side Side
---@param amount Amount
---@return Unknown
function counters.supplied(duct, side, amount)
  return duct:unknown {
    name = ("%s.%s_supplied"):format(side.key, name_of(amount)), unit = unit_of(amount),
  }
end

return counters
