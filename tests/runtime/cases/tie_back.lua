-- A line of the fluid in oil.tab, which must lie beside this file. It ramps up, is shut in for
-- 12 h, is blown down, and starts again.
local hour, rate, pressure = 3600, param("rate", 80), param("pressure", 20e5)
local earlier = param("earlier", "")

return {
  geometry = pipe { diameter = 0.25 },
  profile = { { 0, -200 }, { 1500, -215 }, { 2500, -203 }, { 4000, -210 }, { 4210, 0 } },
  cells = graded { longest = param("longest", 200) },
  fluid = pvt_table "oil.tab",
  friction = churchill { roughness = 4.5e-5, slugs = drift_flux {} },
  heat = {
    ambient = param("ambient", 277), rings = 3,
    wall = {
      { thickness = 0.015, conductivity = 45, density = 7800, heat_capacity = 480 },
      { thickness = 0.04, conductivity = 0.17, density = 750, heat_capacity = 1500 },
    },
    hydrate = { { "10 bar", "8 degC" }, { "100 bar", "22 degC" } },
  },
  valves = { choke = { at = 4210, bore = 0.15, opening = schedule {
    { 2 * hour, 1 }, { 2 * hour + 60, 0 }, { 14 * hour, 0 }, { 14 * hour + 600, 1 },
  } } },
  sources = { lift = { at = 4000, mass_flow = { upper = param("lift", 0) }, temperature = 300 } },
  ends = {
    left = inflow { temperature = "70 degC", mass_flow = schedule {
      { 0.5 * hour, 0.7 * rate }, { hour, rate }, { 2 * hour, rate }, { 2 * hour + 60, 0 },
      { 16 * hour, 0 }, { 17 * hour, rate },
    } },
    right = outflow { backflow = "upper", pressure = schedule {
      { 14 * hour, pressure }, { 15 * hour, 5e5 }, { 16 * hour, 5e5 }, { 17 * hour, pressure },
    } },
  },
  initial = earlier ~= "" and from { results = earlier } or steady {},
  time = { stop = 20 * hour },
  output = { every = hour / 2 },
}
