-- Air over water, above the viscous Kelvin-Helmholtz limit and below the inviscid one: the model is
-- well-posed, and a small wave grows at 1.606 per second. `twofluid stability` predicts that rate,
-- and `twofluid map` shows both limits.
return {
  title = "Kelvin-Helmholtz growth in a pipe",
  geometry = pipe { diameter = 0.078 },
  length = 1,
  cells = 160,
  gravity = 9.8,
  upper = { density = 1.1614, viscosity = 1.8e-5 },
  lower = { density = 1000, viscosity = 8.9e-4 },
  friction = churchill { roughness = 1e-8 },
  ends = "periodic",
  initial = steady { holdup = 0.9, u_lower = 1 },
  wave = { amplitude = param("amplitude", 1e-4), wavenumber = 2 * math.pi, mode = "fast" },
  time = { stop = 2, step = 0.001, method = "rk4" },
  output = { every = 0.02, probes = { 0.5 } },
}
