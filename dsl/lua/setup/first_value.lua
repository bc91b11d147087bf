--- A signal's value at t = 0, before the signal itself is set up.
local signal_kinds = require "generator.model.signals"
local value_of = require "dsl.setup.signal_value"
local words = require "dsl.words"

--- A controller's is its bias, if it has one.
---@param session table
---@param case table
---@param signal any
---@param about SignalUse
---@return number|nil first
---@return number[]|nil values all that it is known to take
return function(session, case, signal, about)
  if not signal then return nil end
  if type(signal) == "table" and signal_kinds[signal.kind] then
    if (signal.defaulted or {}).bias then
      words.refuse(about.key .. ".bias", "%s.bias is missing, and the start needs it; give a "
        .. "typical %s", about.key, about.name)
    end
    return signal.bias, { signal.bias }
  end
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
