-- A full water main. Its valves share a loss of 64, and its sources a flow of 3.2 kg/s.
local count, valves, sources = param("count", 1), {}, {}
for i = 1, count do
  valves["v" .. i] = { at = 500 + param("spacing", 12) * i, loss = 64 / count }
  sources["s" .. i] = { at = 30 + 10 * i, mass_flow = { lower = 3.2 / count } }
end
local air = param("sound", 0) > 0 and ideal_gas { density = 1.2, pressure = 1e5 } or 1.2

return {
  geometry = pipe { diameter = 0.1 }, length = 1000, cells = 100,
  upper = { density = air, viscosity = 1.8e-5 }, lower = { density = 1000, viscosity = 1e-3 },
  friction = churchill { roughness = 0 }, scheme = { advection = "limited" },
  valves = valves, sources = sources,
  ends = {
    left = inflow { mass_flow = { upper = 0, lower = 4.8 } }, right = outflow { pressure = 1e5 },
  },
  initial = steady {},
  time = { stop = 1 },
}
