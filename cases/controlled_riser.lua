-- The riser of severe_slugging.lua with a choke at its top. At a fixed opening it cycles. After
-- four minutes a PI controller takes over the choke, and holds the pressure at the riser's foot.
local riser = require "severe_slugging"

riser.title = "A controller steadies a slugging riser"
riser.valves = {
  choke = {
    at = 59.25, loss = 5,
    opening = pid {
      measure = { "pressure", at = 48 }, setpoint = param("setpoint", "1.9 bar"),
      gain = param("gain", "-3 1/bar"), integral_time = "3 min",
      bias = param("opening", 0.25), limits = { 0.05, 1 }, stroke_time = "5 s",
      start = param("start", "4 min"),
    },
  },
}
riser.time = { stop = "30 min" }
return riser
