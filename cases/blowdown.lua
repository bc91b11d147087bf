-- A shut-in gas line is blown down through an orifice. The gas cools as it expands, and the steel
-- warms it again. The lowest temperature decides which steel the line needs.
return {
  title = "Blowdown of a gas line",
  geometry = pipe { diameter = 0.3 },
  length = "2 km",
  cells = 40,
  upper = { density = natural_gas { gravity = 0.65 } },
  lower = { density = 800, viscosity = 1e-3, heat_capacity = 2000, conductivity = 0.13 },
  friction = churchill { roughness = "0.05 mm" },
  heat = {
    ambient = "5 degC", outer_film = 10,
    wall = { { thickness = "12 mm", conductivity = 45, density = 7850, heat_capacity = 480 } },
  },
  sources = {
    vent = leak {
      at = "2 km", bore = param("bore", "50 mm"), opening = schedule { { 0, 0 }, { 10, 1 } },
    },
  },
  ends = "closed",
  initial = { holdup = 0, pressure = "100 bar" },
  time = { stop = "30 min" },
  output = { every = 10 },
}
