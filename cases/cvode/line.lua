-- Air and water in a level line. The air flow doubles smoothly, and sweeps water out.
local function air(t) return 0.02 + 0.02 * math.tanh(t / 200) ^ 2 end

return {
  title = "A line for CVODE",
  geometry = pipe { diameter = 0.146 },
  length = 100,
  cells = 40,
  gravity = 9.8,
  upper = { density = 1.26, viscosity = 1.8e-5 },
  lower = { density = 1003, viscosity = 1.516e-3 },
  friction = churchill { roughness = 1e-8 },
  ends = {
    left = inflow { mass_flow = { upper = air, lower = 1 } },
    right = outflow { pressure = "1 bar" },
  },
  initial = steady {},
  time = { stop = "20 min" },
}
