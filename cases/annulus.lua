-- A gas-lifted well whose annulus is a duct of its own. Gas goes down it, through an orifice and
-- into the tubing. At a low rate the annulus fills and blows down in turns, which is casing
-- heading:
--   twofluid run annulus.lua --set lift=0.15
local lift, depth, valve_depth = param("lift", 0.6), 2000, 1900 -- kg/s of gas, m and m

return {
  title = "A gas-lifted well with its annulus",
  geometry = pipe { diameter = "4 in" },
  cells = graded { longest = "50 m" },
  upper = { density = ideal_gas { density = 0.75, pressure = "1 bar" }, viscosity = 1.4e-5 },
  lower = { density = 870, viscosity = 3e-3 },
  friction = churchill { roughness = "0.04 mm", slugs = drift_flux {} },
  nodes = {
    compressor = inflow {
      mass_flow = { upper = schedule { { "30 min", 1.2 * lift }, { "40 min", lift } }, lower = 0 },
    },
    sand = reservoir { pressure = "160 bar", productivity = "25 Sm3/d/bar", law = "vogel" },
    mandrel = junction {},
    wellhead = outflow { pressure = "15 bar", backflow = "upper" },
  },
  ducts = {
    annulus = {
      from = "compressor", to = "mandrel", profile = { { 0, 0 }, { valve_depth, -valve_depth } },
      geometry = annulus { outer_diameter = "7 in", inner_diameter = "4.5 in" },
      valves = { orifice = { at = valve_depth, bore = param("orifice", "9 mm"), check = true } },
    },
    tail = {
      from = "sand", to = "mandrel", cells = 4,
      profile = { { 0, -depth }, { depth - valve_depth, -valve_depth } },
    },
    tubing = {
      from = "mandrel", to = "wellhead", profile = { { 0, -valve_depth }, { valve_depth, 0 } },
    },
  },
  initial = steady {},
  time = { stop = "8 h" },
  output = { every = "2 min", units = "metric" },
}
