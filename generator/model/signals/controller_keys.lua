-- The keys and checks that all controllers share. actuator.lua says what they do.

local keys = require "generator.keys"

local controller_keys = {}

--- Appends them to a kind's own.
---@param own table[]
---@param unit string of the signal
---@param range { least: number?, most: number? } of the values that the signal may have
---@param bias string the doc of that key
---@return table[]
function controller_keys.after(own, unit, range, bias)
  local function output(default)
    return keys.quantity { unit = unit, least = range.least, most = range.most, default = default }
  end
  return table.move({
    keys.key("bias", output(0), bias),
    keys.key("limits", keys.record {
      positional = 2, default = {},
      keys.key("least", output(range.least), "The output stays at or above this."),
      keys.key("most", output(range.most), "And at or below this."),
    }, "An opening keeps within 0 and 1 by itself, and a speed above 0."),
    keys.key("stroke_time", keys.quantity { unit = "s", above = 0 },
      "The least time from one limit to the other. Without it, the output follows at once."),
    keys.key("start", keys.quantity { unit = "s", least = 0, is_switch = true },
      "Until then the output is `bias`. The controller takes over without a jump."),
  }, 1, 4, #own + 1, own)
end

---@param given table
---@param key string
---@param refuse function
function controller_keys.check(given, key, refuse)
  local least, most = given.limits.least, given.limits.most
  if least and most and least >= most then
    refuse(key .. ".limits", "%s.limits are %g and %g; the first must be the smaller", key, least,
      most)
  elseif given.stroke_time and not (least and most) then
    refuse(key .. ".stroke_time", "%s.stroke_time is the time from one limit to the other; give "
      .. "limits = {least, most}", key)
  elseif not (given.defaulted or {}).bias
    and (given.bias < (least or given.bias) or given.bias > (most or given.bias)) then
    refuse(key .. ".bias", "%s.bias is %g, outside the limits; put it between them", key,
      given.bias)
  end
end

return controller_keys
