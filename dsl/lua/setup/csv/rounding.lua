--- Repairs a survey's vertical stretches, whose rounded numbers may rise by more than their length.
local rounding = {}

local FOOT, MOST_DECIMALS = 0.3048, 6

--- An excess above this fraction of a stretch's length is never put down to rounding.
local MOST_EXCESS = 0.05

local function are_multiples(values, step)
  for _, value in ipairs(values) do
    if math.abs(value / step - math.floor(value / step + 0.5)) > 1e-5 then return false end
  end
  return true
end

--- The step to which numbers were rounded, in metres or in feet; 0 if there is none.
local function rounding_step(values)
  for decimals = 0, MOST_DECIMALS do
    for _, unit in ipairs { 1, FOOT } do
      if are_multiples(values, unit * 10.0 ^ -decimals) then return unit * 10.0 ^ -decimals end
    end
  end
  return 0
end

--- Makes each stretch vertical that is steeper only by rounding, by moving its later point.
---@param distances number[] along the duct
---@param elevations number[] which are changed
---@return number moved the furthest that a point was moved
---@return boolean is_doubtful whether the finer column's rounding alone would not explain that
function rounding.make_vertical(distances, elevations)
  local of_distance, of_elevation = rounding_step(distances), rounding_step(elevations)
  local moved = 0
  for index = 2, #distances do
    local run = distances[index] - distances[index - 1]
    local rise = elevations[index] - elevations[index - 1]
    local excess = math.abs(rise) - run
    if excess > 1e-9 * run
      and excess <= math.min(1.001 * (of_distance + of_elevation), MOST_EXCESS * run) then
      elevations[index] = elevations[index - 1] + (rise > 0 and run or -run)
      moved = math.max(moved, excess)
    end
  end
  return moved, moved > 2.002 * math.min(of_distance, of_elevation)
end

return rounding
