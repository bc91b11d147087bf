-- Air and water in a short level line. controller.c takes over the air flow once it has started.
return {
  title = "A line under hold-up control",
  geometry = pipe { diameter = 0.146 },
  length = 20,
  cells = 20,
  gravity = 9.8,
  upper = { density = 1.26, viscosity = 1.8e-5 },
  lower = { density = 1003, viscosity = 1.516e-3 },
  friction = churchill { roughness = 1e-8 },
  ends = {
    left = inflow { mass_flow = { upper = 0.02, lower = 1 } },
    right = outflow { pressure = "1 bar" },
  },
  initial = steady {},
  scheme = { advection = "limited" },
  time = { stop = "2 h" },
}
