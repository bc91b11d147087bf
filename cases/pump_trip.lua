-- A pump lifts water from a sump through 1.5 km of main. It trips after 5 s and runs down. The
-- column slows, turns, and shuts the check valve, and the surge then runs to and fro.
local run_down = param("run_down", 6)

return {
  title = "A pump trips against its check valve",
  geometry = pipe { diameter = 0.3 },
  profile = { { 0, 0 }, { 1000, 10 }, { 1500, 40 } },
  cells = 150,
  upper = { density = ideal_gas { density = 1.2, pressure = "1 bar" }, viscosity = 1.8e-5 },
  lower = {
    density = compressible { density = 998, pressure = "1 bar", sound_speed = 1100 },
    viscosity = 1e-3,
  },
  friction = churchill { roughness = "0.1 mm" },
  pumps = {
    lift = {
      at = 20, head = { { 0, 85 }, { "30 L/s", 80 }, { "60 L/s", 66 }, { "90 L/s", 40 } },
      speed = function(t) return 1 / (1 + math.max(t - 5, 0) / run_down) end,
    },
  },
  valves = { check = { at = 30, loss = 2, check = true } },
  ends = {
    left = reservoir { pressure = "1.3 bar" },
    right = outflow { pressure = "3 bar", backflow = "lower" },
  },
  initial = steady {},
  time = { stop = "40 s" },
  output = { every = 0.1, probes = { 50, 1000 } },
}
