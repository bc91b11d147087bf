-- Gas in an insulated pipe. A liquid compresses it against a closed end, or it passes a choke.
local chokes = param("choke", false)

return {
  geometry = pipe { diameter = 0.2 },
  profile = { { 0, 0 }, { 50, chokes and 0 or 50 } },
  cells = 25,
  upper = chokes and { density = natural_gas { gravity = 0.65 } }
    or { density = ideal_gas { molar_mass = 0.028965 }, heat_capacity = 1005, viscosity = 2e-5 },
  lower = { density = 1000, heat_capacity = 4200, viscosity = 1e-3 },
  friction = churchill {},
  heat = {},
  valves = chokes and { choke = { at = 20, bore = 0.02 } } or nil,
  ends = {
    left = inflow {
      mass_flow = chokes and { upper = 4, lower = 0 } or { upper = 0, lower = 10 },
      temperature = 320,
    },
    right = chokes and outflow { pressure = "50 bar" } or "closed",
  },
  initial = chokes and steady {} or { holdup = 0, pressure = "2 bar", temperature = 300 },
  time = { stop = 100 },
}
