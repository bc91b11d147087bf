-- The riser of severe_slugging.lua with a choke at its top. At a fixed opening it cycles. After
-- ten minutes a PI controller takes over the choke, and holds the pressure at the riser's foot. It
-- catches the flow at a high set point, which then falls until the choke is as open as before.
local start = param("start", 600)
local opening = pid {
  measure = { "pressure", at = 48 },
  setpoint = schedule { { start + 240, "2.15 bar" }, { start + 480, "1.9 bar" } },
  gain = param("gain", "-3 1/bar"), integral_time = "2 min",
  bias = param("opening", 0.25), limits = { 0.05, 1 }, stroke_time = "5 s", start = start,
}

return {
  title = "A controller steadies a slugging riser",
  geometry = pipe { diameter = 0.08 },
  profile = { { 0, 0 }, { 48, -2.5 }, { 60, 9.5 } },
  cells = 80,
  upper = { density = ideal_gas { density = 1.2, pressure = "1 bar" }, viscosity = 1.8e-5 },
  lower = { density = 860, viscosity = 0.015 },
  friction = churchill { roughness = "0.04 mm", slugs = drift_flux {} },
  valves = { choke = { at = 59.25, loss = 5, opening = opening } },
  ends = {
    left = inflow { superficial_velocity = { upper = 0.3, lower = 0.4 } },
    right = outflow { pressure = "1 bar", backflow = "upper" },
  },
  initial = { holdup = 0.6, u_upper = 0.75, u_lower = 0.667 },
  time = { stop = "40 min" },
  output = { every = 1, probes = { 48 } },
}
