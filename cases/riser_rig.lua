-- The rig in which Tengesdal (2002) mapped severe slugging: oil and air fall at 3 degrees to the
-- foot of a riser that is open to the air. Longer cells damp the faster modes, so try more of them.
--
--   twofluid stability riser_rig.lua --line
--   twofluid map riser_rig.lua --line --vary gas=0.2:3:8 --vary oil=0.2:1.5:8
local gas, oil = param("gas", 0.99), param("oil", 0.5) -- superficial m/s, the gas's at 1 atm
local line, riser = 85.3, 14.94 -- the line is as long as gives the volume of the rig's gas tank too

return {
  title = "Severe slugging in a laboratory riser",
  geometry = pipe { diameter = "3 in" },
  profile = { { 0, line * math.sin(math.rad(3)) }, { line, 0 }, { line + riser, riser } },
  cells = 54,
  upper = { density = ideal_gas { density = 1.225, pressure = "1 atm" }, viscosity = 1.8e-5 },
  lower = { density = 856, viscosity = "18.9 cP" },
  friction = churchill { slugs = drift_flux {} },
  ends = {
    left = inflow { superficial_velocity = { upper = gas, lower = oil } },
    right = outflow { pressure = "1 atm", backflow = "upper" },
  },
  initial = steady {},
  time = { stop = "10 min" },
  output = { every = 1, probes = { line } },
}
