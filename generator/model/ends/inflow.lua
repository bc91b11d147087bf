-- An end where both flows are given. The case language turns them into superficial velocities.

local declare = require "generator.model.declare"
local keys = require "generator.keys"

local function flows(unit)
  return keys.either {
    keys.record {
      keys.required("upper", keys.signal { unit = unit }, "Of the upper fluid."),
      keys.required("lower", keys.signal { unit = unit }, "Of the lower fluid."),
    },
    keys.csv,
  }
end

return declare.end_kind {
  name = "inflow",
  role = "inlet",
  doc = "An end where both flows are given, in one of three ways. Flows count as positive into the "
    .. "duct, at either end.",
  keys = {
    keys.key("mass_flow", flows "kg/s", "Mass flows."),
    keys.key("volume_flow", flows "m3/s", "Volume flows."),
    keys.key("superficial_velocity", flows "m/s", "Volume flows over the duct's whole area."),
    keys.key("holdup", keys.signal { unit = "1" },
      "Used while both waves enter. Without it, the equilibrium's."),
    keys.key("volume", keys.quantity { unit = "m3", above = 0 },
      "A tank of the upper fluid at the inlet, which must then be compressible."),
  },
  prescribe = function(given)
    return {
      superficial_velocity = { upper = given.upper.value, lower = given.lower.value },
      holdup = given.holdup.value, tank_volume = given.volume,
    }
  end,
}
