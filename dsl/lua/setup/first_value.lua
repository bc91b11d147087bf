--- A signal's value at t = 0, before the signal itself is set up.
local signal_kinds = require "generator.model.signals"
local value_of = require "dsl.setup.signal_value"

--- A signal that follows the state has no value yet.
---@param session table
---@param case table
---@param signal any
---@param about SignalUse
---@return number|nil first
---@return number[]|nil values all that it is known to take
return function(session, case, signal, about)
  if not signal or type(signal) == "table" and signal_kinds[signal.kind] then return nil end
  if type(signal) == "function" then
    session.calling = about.key
    local value = signal(0.0)
    session.calling = nil
    value = type(value) == "number" and value or 0
    return value, { value }
  end
  local series = require "dsl.setup.signal" (setmetatable({ warnings = {} }, { __index = session }),
    case, signal, about)
  return value_of(series, 0), series.values
end
