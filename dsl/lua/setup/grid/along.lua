--- The points of an along{}: a list of {s, value}. A list that comes from a file's column also has
--- an `origin` for messages, and `refuse(point, format, ...)`.
local words = require "dsl.words"

local number = words.number

local along = {}

--- The places where the value jumps. `share` is the jump over the larger of the two values.
---@param points table[]
---@return {s: number, share: number}[]
function along.steps(points)
  local steps = {}
  for index = 2, #points do
    local point, before = points[index], points[index - 1]
    if point.s == before.s and point.value ~= before.value then
      local larger = math.max(math.abs(point.value), math.abs(before.value))
      steps[#steps + 1] = { s = point.s, share = math.abs(point.value - before.value) / larger }
    end
  end
  return steps
end

--- Refuses points that are out of order, and values with a fault.
---@param session table
---@param points table[]
---@param about ProfileUse
---@param length number of the duct
function along.check(session, points, about, length)
  if points.is_checked then return end
  local function refuse(index, format, ...)
    if points.refuse then points.refuse(points[index], format, ...) end
    local row = ("%s[%d]"):format(about.key, index)
    words.refuse(row, "%s: " .. format, row, ...)
  end
  for index, point in ipairs(points) do
    local fault = about.fault and about.fault(point.value)
    if index > 1 and point.s < points[index - 1].s then
      refuse(index, "s = %s comes after %s; put the points in order", number(point.s, "m"),
        number(points[index - 1].s, "m"))
    elseif index > 2 and point.s == points[index - 2].s then
      refuse(index, "s = %s is given three times; twice makes a step", number(point.s, "m"))
    elseif fault then
      refuse(index, "the %s is %s at s = %s; %s", about.key:match("[^.]*$"),
        number(point.value, about.unit), number(point.s, "m"), fault)
    end
  end
  for _, step in ipairs(along.steps(points)) do
    if step.s <= 0 or step.s >= length then
      words.warn(session, about.key, "%s has a step at s = %s, which does nothing, since the duct "
        .. "runs from 0 to %s", about.key, number(step.s, "m"), number(length, "m"))
      break
    end
  end
  points.is_checked = true
end

--- The value as a function of s, which is fastest where s rises from call to call. On a step it
--- gives the value beyond it, but at the far end the one before it.
---@param points table[]
---@param length number of the duct
---@return fun(s: number): number
function along.function_of(points, length)
  local count, passed = #points, 0
  return function(s)
    if passed > 0 and s < points[passed].s then passed = 0 end
    while passed < count and points[passed + 1].s <= s and points[passed + 1].s < length do
      passed = passed + 1
    end
    local before, after = points[passed], points[passed + 1]
    if not (before and after) then return (before or after).value end
    if s == after.s then return after.value end
    return before.value + (after.value - before.value) * ((s - before.s) / (after.s - before.s))
  end
end

return along
