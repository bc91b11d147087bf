-- What ends and sources share: the amounts of tracers in what enters the duct.

local keys = require "generator.keys"

local entering = {}

---@return table
function entering.tracers_key()
  return keys.key("tracers", keys.map { of = keys.signal { unit = "1" } },
    "The amount of each in what enters here, as a number in the tracer's unit.")
end

--- The amount that such a key gives a tracer, if it does.
---@param given { name: string, value: table }[]|nil
---@param name string
---@return Node|nil
function entering.amount(given, name)
  for _, entry in ipairs(given or {}) do
    if entry.name == name then return entry.value.value end
  end
  return nil
end

return entering
