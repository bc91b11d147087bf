--- The phase envelope of a table: where its feed begins to boil, and where it is all gas.

---@class Curve
---@field temperatures number[]
---@field pressures number[]

local envelope = {}

local ROUNDING = 1e-9

-- The gas's share of the feed, continued below 0 and above 1.
local function share_at(columns, node)
  return -columns.oil_lightness[node] / columns.lightness_gap[node]
end

-- The pressures on an isotherm at which the share passes a bound, as the pressure rises `into` the
-- two phases and `out` of them. A table that jumps from one phase to the other has no such point.
local function crossings(fluid, isotherm, bound)
  local pressures, found = fluid.pvt.pressures, {}
  local function has_both(share) return share > ROUNDING and share < 1 - ROUNDING end
  for index = 2, #pressures do
    local node = (isotherm - 1) * #pressures + index
    local low, high = share_at(fluid.columns, node - 1), share_at(fluid.columns, node)
    local beyond = has_both(low) and high or low
    if has_both(low) ~= has_both(high) and (beyond > 0.5) == (bound == 1) then
      found[has_both(low) and "out" or "into"] = pressures[index - 1] + (bound - low) / (high - low)
        * (pressures[index] - pressures[index - 1])
    end
  end
  return found
end

-- Along the upper branch as the temperature rises, and back along the lower one.
local function curve_at(fluid, bound)
  local curve, temperatures = { temperatures = {}, pressures = {} }, fluid.pvt.temperatures
  local function add(isotherm, branch)
    local pressure = crossings(fluid, isotherm, bound)[branch]
    if not pressure then return end
    table.insert(curve.temperatures, temperatures[isotherm])
    table.insert(curve.pressures, pressure)
  end
  for isotherm = 1, #temperatures do add(isotherm, "out") end
  for isotherm = #temperatures, 1, -1 do add(isotherm, "into") end
  return curve
end

---@param fluid RealFluid
---@return { bubble_points: Curve, dew_points: Curve }
function envelope.of(fluid)
  fluid.pvt.envelope = fluid.pvt.envelope
    or { bubble_points = curve_at(fluid, 0), dew_points = curve_at(fluid, 1) }
  return fluid.pvt.envelope
end

return envelope
