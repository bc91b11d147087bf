-- Pumps and compressors: their keys and checks. compressible/pumps.lua has their physics.

local declare = require "generator.model.declare"
local keys = require "generator.keys"

local KINDS = { "head", "rise", "ratio" }

local function at_least(least, advice)
  return function(value) return value < least and advice or nil end
end

local declaration = keys.record {
  keys.required("at", keys.quantity { unit = "m" }, "Distance along the duct."),
  keys.key("head", keys.list { fewest = 2, longest = 32, of = keys.record {
    positional = 2,
    keys.required("flow", keys.quantity { unit = "m3/s", least = 0 },
      "At the suction's pressure, and rising from row to row."),
    keys.required("head", keys.quantity { unit = "m" }, "At that flow and full speed."),
  } }, "Rows of `{flow, head}`, which follow the affinity laws. Give this, `rise` or `ratio`."),
  keys.key("rise", keys.signal { unit = "Pa" }, "Of the pressure, at any flow and full speed."),
  keys.key("ratio", keys.signal {
    unit = "1", range = { least = 1 }, fault = at_least(1, "it must be at least 1"),
  }, "Of the pressure after a compressor to that before it, at full speed."),
  keys.key("speed", keys.signal {
    unit = "1", default = 1, range = { least = 0 }, fault = at_least(0, "it cannot be negative"),
  }, "As a part of full speed. The rise goes with its square."),
}

local function check_curve(rows, key, refuse)
  for index, row in ipairs(rows) do
    local before, own = rows[index - 1], ("%s[%d]"):format(key, index)
    if before and row.flow <= before.flow then
      refuse(own, "%s has the flow %g m3/s after %g m3/s, so the curve is not a function of the "
        .. "flow; the flows must rise", own, row.flow, before.flow)
    elseif index == #rows and row.head >= before.head then
      refuse(own, "%s has the head %g m after %g m, so nothing would bound the flow; end the curve "
        .. "where the head falls", own, row.head, before.head)
    end
  end
end

local function check(case, duct)
  for _, entry in ipairs(case.pumps) do
    local key, pump = "pumps." .. entry.name, entry.value
    duct.check_inside(key .. ".at", pump.at)
    duct.check_one_of(key, pump, KINDS)
    check_curve(pump.head or {}, key .. ".head", duct.refuse)
  end
end

return declare.term {
  name = "pumps",
  keys = {
    keys.key("pumps", keys.map { of = declaration }, "Pumps and compressors. They push away from "
      .. "an inlet, or else towards rising s. Each adds the trends `NAME_pressure_rise`, "
      .. "`NAME_mass_flow`, `NAME_speed` and `NAME_work`."),
  },
  check = check,
  needs_pressure = true,
  compressible = "generator.model.compressible.pumps",
}
