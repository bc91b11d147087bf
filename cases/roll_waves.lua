-- Air drives water along a level pipe a little faster than the viscous Kelvin-Helmholtz limit
-- allows. A small wave grows, steepens into a bore, and then travels on unchanged.
local length = 3

return {
  title = "Roll waves",
  geometry = pipe { diameter = 0.078 },
  length = length,
  cells = 200,
  gravity = 9.8,
  upper = { density = 1.1614, viscosity = 1.8e-5 },
  lower = { density = 1000, viscosity = 8.9e-4 },
  friction = churchill { roughness = 1e-8 },
  ends = "periodic",
  initial = steady { holdup = param("holdup", 0.3), u_lower = param("u_lower", 0.7) },
  wave = { amplitude = 0.01, wavenumber = 2 * math.pi / length, mode = "fast" },
  scheme = { advection = "limited" },
  time = { stop = 200 },
  output = { every = 0.5, probes = { length / 2 } },
}
