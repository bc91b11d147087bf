-- A main of 1 km that is full of water, whose pump gives 1 m/s: held, started or tripped.
local flow, compressible_water = 70.686, param("sound", true)
local pumps = {
  held = schedule { { 0, flow } },
  start = schedule { { 0, 0 }, { 20, flow } },
  trip = schedule { { 1, flow }, { 1.1, 0 } },
}
local pump = param("pump", "held")

return {
  geometry = pipe { diameter = 0.3 },
  length = 1000,
  cells = 50,
  upper = {
    density = compressible_water and ideal_gas { density = 1.2, pressure = "1 bar" } or 1.2,
    viscosity = 1.8e-5,
  },
  lower = {
    density = compressible_water
      and compressible { density = 1000, pressure = "5 bar", sound_speed = 1200 } or 1000,
    viscosity = 1e-3,
  },
  friction = churchill { roughness = "0.05 mm" },
  ends = {
    left = inflow { mass_flow = { upper = 0, lower = pumps[pump] } },
    right = outflow { pressure = param("outlet", 5e5) },
  },
  initial = pump == "start" and { holdup = 1 } or steady {},
  scheme = { advection = "limited" },
  time = { stop = 600 },
}
