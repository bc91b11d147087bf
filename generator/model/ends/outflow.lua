-- An open end at a given pressure.

local declare = require "generator.model.declare"
local entering = require "generator.model.entering"
local keys = require "generator.keys"

return declare.end_kind {
  name = "outflow",
  role = "outlet",
  doc = "An open end at a given pressure.",
  keys = {
    keys.key("pressure", keys.signal { unit = "Pa", default = 0, uniform_is_parameter = true },
      "Pressure on the end face."),
    keys.key("level", keys.signal { unit = "m", keys.word { "free" } },
      "Height of the interface above the floor, which is held while the flow there is "
      .. "subcritical, or an overfall. Without it, the hold-up has no gradient."),
    keys.key("backflow", keys.word { "same", "upper", "lower", "none", default = "same" },
      "Which fluid may come in. The first lets in what the last cell holds."),
    keys.key("temperature", keys.signal { unit = "K", above = 0 },
      "Of what comes in, with `heat`. Without it, the last cell's."),
    entering.tracers_key(),
  },
  prescribe = function(given)
    return {
      pressure = given.pressure.value or given.pressure, backflow = given.backflow,
      tracers = given.tracers,
      temperature = given.temperature and given.temperature.value,
      level = given.level == "free" and "free" or given.level and given.level.value,
    }
  end,
}
