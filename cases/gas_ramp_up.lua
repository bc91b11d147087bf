-- The air flow into a 1 km line doubles and sweeps water out of it: the hold-up falls from 0.5017
-- to 0.3540, and the surplus arrives at the outlet as a surge.
local gas_before = param("gas_before", 0.02) -- kg/s
local gas_after = param("gas_after", 0.04)

return {
  title = "Gas ramp-up in a 1 km line",
  geometry = pipe { diameter = 0.146 },
  length = "1 km",
  cells = 200,
  gravity = 9.8,
  upper = { density = 1.26, viscosity = 1.8e-5 },
  lower = { density = 1003, viscosity = 1.516e-3 },
  friction = churchill { roughness = 1e-8 },
  ends = {
    left = inflow {
      mass_flow = { upper = schedule { { 100, gas_before }, { 300, gas_after } }, lower = 1 },
    },
    right = outflow { pressure = "1 bar" },
  },
  initial = steady {},
  scheme = { advection = "limited" },
  time = { stop = "3 h" },
  output = { every = "1 min", probes = { 250, 500, 750 } },
}
