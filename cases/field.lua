-- A small field. A well and a tie-in meet at a manifold, and a riser takes both to the separator.
-- A controller works the riser's choke so that the manifold keeps its pressure when the tie-in's
-- rate falls.
local steel = { thickness = "12 mm", conductivity = 50, density = 7850, heat_capacity = 500 }
local foam = { thickness = "40 mm", conductivity = 0.17, density = 750, heat_capacity = 1500 }
local tie_in = param("tie_in", 15) -- kg/s

return {
  title = "A well, a tie-in and a riser",
  -- Or from a PVT package: fluid = pvt_table "oil.tab".
  fluid = black_oil { api = 35, gas_gravity = 0.75, gor = "150 Sm3/Sm3" },
  heat = {
    ambient = "4 degC",
    wall = { steel, foam },
    hydrate = { { "10 bar", "4 degC" }, { "30 bar", "13 degC" }, { "100 bar", "21 degC" } },
  },
  friction = churchill {
    roughness = "0.05 mm", interface = andreussi_persen {}, slugs = drift_flux {},
  },
  cells = graded { longest = "100 m" },
  nodes = {
    east = reservoir {
      pressure = "260 bar", productivity = "12 Sm3/d/bar", temperature = "95 degC",
    },
    west = inflow {
      mass_flow = schedule { { "2 h", tie_in }, { "3 h", 0.7 * tie_in } }, temperature = "60 degC",
    },
    manifold = junction {},
    separator = outflow { pressure = "19 barg", backflow = "upper" },
  },
  -- Each has its own distance s, and all share the elevations.
  ducts = {
    -- For a cool-down, give it the rock's temperature and layers: see docs/heat.md.
    well = {
      from = "east", to = "manifold", geometry = pipe { diameter = "5 in" },
      profile = { { 0, -2300 }, { 900, -1750 }, { 2350, -300 } },
    },
    tie_in = {
      from = "west", to = "manifold", geometry = pipe { diameter = "6 in" },
      profile = { { 0, -280 }, { "1.2 km", -305 }, { "3 km", -300 } },
    },
    riser = {
      from = "manifold", to = "separator", geometry = pipe { diameter = "10 in" },
      profile = { { 0, -300 }, { "4 km", -280 }, { "4.3 km", 15 } },
      valves = {
        choke = {
          at = "4.3 km", bore = "120 mm",
          opening = pid {
            measure = "manifold_pressure", setpoint = param("manifold", "55 bar"),
            gain = "-0.05 / bar", integral_time = "20 min", bias = 0.4,
          },
        },
      },
    },
  },
  initial = steady {},
  time = { stop = "12 h" },
  output = { every = "5 min", units = "metric" },
}
