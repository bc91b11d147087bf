-- A gas and oil line with a riser, at one temperature and without phase change.
--
--   twofluid check FILE     shows the case as it was understood
--   twofluid steady FILE    gives the pressure drop, the liquid content and the regimes
--   twofluid run FILE       follows the ramp-up, and writes report.html
--
-- A param can be replaced on the command line: --set ramp=2.
local gas, oil = param("gas", 3), param("oil", 12) -- kg/s
local ramp = param("ramp", 1.5)

return {
  title = "A flowline and its riser",
  geometry = pipe { diameter = "10 in" },

  -- Distance along the pipe and elevation. Or from a spreadsheet: profile = csv "route.csv".
  profile = {
    { 0, -100 }, { "1.5 km", -112 }, { "2.6 km", -105 }, { "4 km", -110 }, { "4.12 km", 10 },
  },
  -- Short cells in the riser, and long ones elsewhere.
  cells = graded { longest = "100 m", per_segment = 8 },

  -- A gas that follows the pressure packs the line and expands up the riser.
  upper = {
    density = ideal_gas { molar_mass = "19 g/mol", temperature = "40 degC", z = 0.95 },
    viscosity = "0.013 cP",
  },
  lower = { density = 780, viscosity = "2 cP" },

  -- Waves roughen the interface, and slugs take over where a layer could not climb.
  friction = churchill {
    roughness = "0.05 mm", interface = andreussi_persen {}, slugs = drift_flux {},
  },

  ends = {
    -- Rates may have units, such as "0.3 MSm3/d" or "40 t/h", or come from csv "rates.csv".
    left = inflow { mass_flow = {
      upper = schedule { { "10 min", gas }, { "20 min", ramp * gas } },
      lower = schedule { { "10 min", oil }, { "20 min", ramp * oil } },
    } },
    -- A separator gives back only gas.
    right = outflow { pressure = "19 barg", backflow = "upper" },
  },
  initial = steady {},
  time = { stop = "2 h" },
  -- Or "field", for psi, ft and bbl. Add the separator's drain_rate to size it for the surge.
  output = { every = "30 s", units = "metric" },
}
