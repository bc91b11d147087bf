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

local function mass_flows()
  local forms = keys.signal { unit = "kg/s" }
  table.insert(forms, 1, keys.record {
    keys.key("upper", keys.signal { unit = "kg/s" }, "Of the upper fluid, or of a `fluid`'s gas."),
    keys.key("lower", keys.signal { unit = "kg/s" }, "Of the lower fluid, or of a `fluid`'s oil."),
    keys.key("feed", keys.signal { unit = "kg/s" }, "Of a `fluid`, as its table describes it."),
    keys.key("water", keys.signal { unit = "kg/s" }, "Of more water, with a `fluid`."),
  })
  return forms
end

local function standard_rate() return keys.signal { unit = "m3/s" } end

return declare.end_kind {
  name = "inflow",
  role = "inlet",
  doc = "An end where the flows are given, in one of several ways. Flows count as positive into "
    .. "the duct, at either end.",
  keys = {
    keys.key("mass_flow", mass_flows(), "Mass flows. One value is that of a `fluid`'s feed."),
    keys.key("volume_flow", flows "m3/s", "Volume flows."),
    keys.key("superficial_velocity", flows "m/s", "Volume flows over the duct's whole area."),
    keys.key("oil_rate", standard_rate(),
      "Of a `fluid`'s feed, by its oil at standard conditions."),
    keys.key("liquid_rate", standard_rate(), "The same, by its oil and water."),
    keys.key("gas_rate", standard_rate(), "The same, by its gas."),
    keys.key("temperature", keys.signal { unit = "K", above = 0 }, "Of what enters, with `heat`."),
    keys.key("holdup", keys.signal { unit = "1" },
      "Used while both waves enter. Without it, the equilibrium's."),
    keys.key("volume", keys.quantity { unit = "m3", above = 0 },
      "A tank of the upper fluid at the inlet, which must then be compressible."),
  },
  prescribe = function(given)
    local side = {
      holdup = given.holdup.value, tank_volume = given.volume,
      temperature = given.temperature and given.temperature.value,
    }
    if given.fed then
      side.fed = {}
      for name, signal in pairs(given.fed) do side.fed[name] = signal.value end
    else
      side.superficial_velocity = { upper = given.upper.value, lower = given.lower.value }
    end
    return side
  end,
}
