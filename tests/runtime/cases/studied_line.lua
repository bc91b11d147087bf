-- A warm line with a riser, a leak and a choke, whose rates rise. It has a param of every kind.
local gas, oil = param("gas", 2), param("oil", 12)
local begins, ramp = param("begins", 600), param("ramp", 1.5)
local function rate(first) return schedule { { begins, first }, { 900, ramp * first } } end
local cut = param("cut", 1500)
param("unused", 1)

return {
  geometry = pipe { diameter = param("bore", "8 in") },
  profile = { { 0, 0 }, { 1200, -8 }, { 2000, -2 }, { param("length", 2100), 80 } },
  cells = param("count", 42),
  upper = { density = ideal_gas { molar_mass = 0.02 }, heat_capacity = 2000, viscosity = 1.2e-5 },
  lower = { density = param("density", 820), heat_capacity = 2100, viscosity = 2e-3 },
  friction = churchill {
    roughness = param("roughness", "0.1 mm"), interface = andreussi_persen {},
    slugs = drift_flux {},
  },
  heat = { ambient = "4 degC", u_value = param("u_value", 15), wall_heat_capacity = 1e4 },
  sources = { hole = leak { at = 900, bore = param("hole", "8 mm"), pressure = "1 bar" } },
  valves = {
    choke = {
      at = 2100, bore = "4 in",
      opening = schedule { { cut, param("opening", 0.8) }, { cut, 0.6 } },
    },
  },
  ends = {
    left = inflow {
      mass_flow = { upper = rate(gas), lower = rate(oil) }, temperature = param("feed", "70 degC"),
    },
    right = outflow { pressure = param("separator", "19 barg"), backflow = "upper" },
  },
  initial = steady {},
  time = { stop = 1800 },
  output = { every = 30, probes = { 1000 } },
}
