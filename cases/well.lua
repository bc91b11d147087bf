-- A vertical oil well, whose temperature is known. Gas leaves the oil as it rises.
--
--   twofluid steady FILE                            gives the pressure at the bottom
--   twofluid steady FILE --rows rates.csv --line    gives a lift curve, for a column `oil`
local oil, water_cut = param("oil", 3000), param("water_cut", 0.3) -- stb/d
local depth = param("depth", 6500) * 0.3048 -- from ft

return {
  title = "An oil well",
  geometry = pipe { diameter = param("tubing", 4) .. " in" },
  profile = { { 0, -depth }, { depth, 0 } },
  cells = 20,
  fluid = black_oil {
    api = param("api", 32.6), gas_gravity = 0.8, gor = param("gor", 550) .. " scf/stb",
    water_cut = water_cut, water_gravity = 1.05,
  },
  temperature = along {
    { 0, param("bottom", 212) .. " degF" }, { depth, param("surface", 90) .. " degF" },
  },
  friction = churchill { roughness = "0.045 mm", slugs = drift_flux {} },
  ends = {
    left = inflow { oil_rate = oil .. " stb/d" },
    right = outflow { pressure = param("wellhead", 200) .. " psia" },
  },
  initial = steady {},
  time = { stop = "10 min" },
  output = { units = "field" },
}
