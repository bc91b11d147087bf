--- The hold-ups that a scheme can take.
local words = require "dsl.words"

local holdup = {}

--- The least and the greatest that are allowed.
---@param case table
---@return number
---@return number
function holdup.bounds(case)
  if case.scheme.advection == "central" then return 0x1p-1022, 1 - 0x1p-53 end
  return 0, 1
end

--- What is wrong with a hold-up, if anything.
---@param case table
---@param value number
---@return string?
function holdup.fault(case, value)
  local lowest, highest = holdup.bounds(case)
  if value >= lowest and value <= highest then return nil end
  if value >= 0 and value <= 1 then
    return 'it must lie strictly between 0 and 1, unless scheme.advection is "limited" or '
      .. '"upwind", which let a layer vanish'
  end
  return "it must lie between 0 and 1"
end

--- Refuses a hold-up that is not allowed.
---@param case table
---@param key string
---@param value number
---@param where string such as " at s = 1 m", or empty
function holdup.check(case, key, value, where)
  local fault = holdup.fault(case, value)
  if fault then words.refuse(key, "%s is %s%s; %s", key, words.number(value), where, fault) end
end

return holdup
