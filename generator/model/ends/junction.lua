-- An end that opens into a junction of a network. It is an outlet whose pressure, and whatever
-- comes in, are the junction's: see network/junction.lua.

local declare = require "generator.model.declare"
local entering = require "generator.model.entering"
local keys = require "generator.keys"

return declare.end_kind {
  name = "junction",
  role = "outlet",
  is_node = true,
  needs_pressure = true,
  doc = "One of the `nodes` of a [network](networks.md), where ducts meet and their fluids mix.",
  keys = {
    keys.key("elevation", keys.quantity { unit = "m" },
      "Without it, that of a duct's end there. Every kind of node may have one."),
    keys.key("mass_flow", entering.mass_flows(),
      "From outside, into the junction. A negative one takes fluid out."),
    keys.key("temperature", keys.signal { unit = "K", above = 0 },
      "Of that flow, with `heat`. Without it, the junction's."),
    entering.tracers_key(),
    keys.key("volume", keys.quantity { unit = "m3", above = 0 },
      "Without it, the sum of the ducts' areas times their heights."),
  },
  prescribe = function(given, duct, key)
    local junction = require("generator.model.network.junction").of(duct, given, key)
    return { junction = junction, pressure = junction.pressure }
  end,
}
