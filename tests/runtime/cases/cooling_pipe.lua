-- A closed pipe whose wall has steel, a gap that stores nothing, and foam. Half may be buried.
-- A bare one has only a U-value.
local depth = param("depth", 0)

local case = {
  geometry = pipe { diameter = 0.2 },
  length = 10,
  cells = 4,
  upper = { density = ideal_gas { molar_mass = 0.02 }, heat_capacity = 2000 },
  lower = { density = 850, heat_capacity = 2100 },
  heat = {
    ambient = 277, inner_film = 150, outer_film = 40,
    burial = { depth = along { { 0, depth }, { 5, depth }, { 5, 0 } }, conductivity = 1.5 },
    wall = {
      { thickness = 0.012, conductivity = 45, density = 7800, heat_capacity = 480 },
      { thickness = 0.002, conductivity = 0.05 },
      { thickness = 0.05, conductivity = 0.2, density = 750, heat_capacity = 1500 },
    },
    hydrate = { { "1 bar", 290 }, { "100 bar", 290 } },
  },
  ends = "closed",
  initial = { holdup = 0.5, pressure = "20 bar", temperature = 340 },
  time = { stop = "30 h", method = "implicit", rtol = 1e-5 },
}
if param("bare", false) then
  case.heat = { ambient = 277, u_value = 10, hydrate = case.heat.hydrate }
end
return case
