-- What ends, sources and junctions share: the keys of what enters the duct.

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

--- The node of a source's or a junction's `mass_flow`.
---@return table
function entering.mass_flows()
  return keys.record {
    keys.key("upper", keys.signal { unit = "kg/s", default = 0 }, "Of the upper fluid."),
    keys.key("lower", keys.signal { unit = "kg/s", default = 0 }, "Of the lower fluid."),
    keys.key("feed", keys.signal { unit = "kg/s" }, "Of a `fluid`, as its table describes it."),
    keys.key("water", keys.signal { unit = "kg/s" }, "Of water, with a `fluid`."),
  }
end

return entering
