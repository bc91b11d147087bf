-- A well that is too weak to lift its oil, until gas is let in near its bottom. More gas makes the
-- column lighter, and too much costs more in friction than it saves:
--   twofluid sweep gas_lift.lua --vary lift=0,0.1,0.2,0.4,0.8,1.6,3.2,4.8
return {
  title = "A gas-lifted well",
  geometry = pipe { diameter = "4 in" },
  profile = { { 0, -2000 }, { 2000, 0 } },
  cells = 50,
  upper = { density = ideal_gas { density = 0.75, pressure = "1 bar" }, viscosity = 1.4e-5 },
  lower = { density = 870, viscosity = 3e-3 },
  friction = churchill { roughness = "0.04 mm", slugs = drift_flux {} },
  sources = { lift = { at = 100, mass_flow = { upper = param("lift", 0.4) } } },
  ends = {
    left = reservoir { pressure = "160 bar", productivity = "25 Sm3/d/bar", law = "vogel" },
    right = outflow { pressure = "15 bar", backflow = "upper" },
  },
  initial = steady {},
  time = { stop = "1 h" },
  output = { every = "1 min" },
}
