-- A riser in a laboratory, whose gas comes through a tank that stands for a long flowline.
local area, dip = math.pi / 4 * 0.0762 ^ 2, 19.81 * math.sin(math.rad(3))

return {
  geometry = pipe { diameter = 0.0762 },
  profile = { { 0, 0 }, { 19.81, -dip }, { 34.75, 14.94 - dip } },
  cells = graded { longest = 1, per_segment = 8 },
  upper = { density = ideal_gas { density = 1.204, pressure = "1 atm" }, viscosity = 1.8e-5 },
  lower = { density = 856, viscosity = 0.0189 },
  friction = churchill {
    roughness = 1.5e-6, interface = andreussi_persen {}, slugs = drift_flux {},
  },
  ends = {
    left = inflow { superficial_velocity = { upper = 0.38, lower = 0.72 }, volume = 65.5 * area },
    right = outflow { pressure = "1 atm", backflow = "upper" },
  },
  initial = steady { exact = false },
  time = { stop = 300 },
}
