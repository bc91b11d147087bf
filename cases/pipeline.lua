-- A subsea tie-back, set up with the choices that we recommend for real lines. Its rate rises, and
-- then it is shut in and cools until hydrates can form.
--
--   twofluid check FILE     shows the case as it was understood
--   twofluid fluid FILE     draws the fluid's properties
--   twofluid steady FILE    gives the pressure drop, the liquid content and the arrival temperature
--   twofluid run FILE       follows the ramp-up and the cool-down, and writes report.html
--
-- A param can be replaced on the command line: --set "insulation=60 mm".
local rate, ramp = param("rate", 2500), param("ramp", 1.3) -- Sm3/d of oil, and its factor

return {
  title = "A subsea tie-back cools down",
  geometry = pipe { diameter = "10 in" },

  -- Distance along the pipe and elevation. Or from a spreadsheet: profile = csv "route.csv".
  profile = {
    { 0, -300 }, { "3 km", -310 }, { "5 km", -295 }, { "8 km", -280 }, { "8.3 km", 10 },
  },
  -- Short cells in the riser, and long ones elsewhere.
  cells = graded { longest = "200 m", per_segment = 8 },

  -- Or from a PVT package: fluid = pvt_table "fluid.tab".
  fluid = black_oil { api = 35, gas_gravity = 0.75, gor = "200 Sm3/Sm3", water_cut = 0.1 },

  -- Waves roughen the interface, and slugs take over where a layer could not climb.
  friction = churchill {
    roughness = "0.05 mm", interface = andreussi_persen {}, slugs = drift_flux {},
  },

  heat = {
    ambient = "4 degC",
    -- From the inside. What the layers store sets the cool-down time.
    wall = {
      { thickness = "15 mm", conductivity = 45, density = 7800, heat_capacity = 480 },
      { thickness = param("insulation", "50 mm"), conductivity = 0.17, density = 750,
        heat_capacity = 1500 },
    },
    outer_film = 500,
    -- An example. Give your own fluid's curve, here or as csv "hydrate.csv".
    hydrate = { { "10 bar", "4 degC" }, { "30 bar", "13 degC" }, { "100 bar", "21 degC" } },
  },

  valves = {
    choke = { at = "8.3 km", bore = "6 in", opening = schedule { { "4 h", 1 }, { "4.05 h", 0 } } },
  },
  ends = {
    left = inflow {
      temperature = "70 degC",
      -- Or csv "rates.csv". A mass_flow, a liquid_rate or a gas_rate does too.
      oil_rate = schedule {
        { "0.5 h", rate .. " Sm3/d" }, { "1 h", ramp * rate .. " Sm3/d" },
        { "4 h", ramp * rate .. " Sm3/d" }, { "4.05 h", 0 },
      },
    },
    -- A separator gives back only gas.
    right = outflow { pressure = "19 barg", backflow = "upper" },
  },
  initial = steady {},
  time = { stop = "20 h" },
  -- Or "field", for psi, ft and bbl. Add the separator's drain_rate to size it for the surge.
  output = { every = "5 min", units = "metric" },
}
