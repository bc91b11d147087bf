-- A gas grid with two loops and two supplies, through a day. The towns' demand peaks in the morning
-- and in the evening, and the gas that is packed in the pipes takes up part of each peak.
local demand = param("demand", 1)

-- In kg/s. A negative flow leaves the grid.
local function town(base, peak, hour)
  local function flow(t)
    return -demand * (base + peak * math.exp(-((t / 3600 - hour) / 2) ^ 2))
  end
  return junction { mass_flow = { upper = flow } }
end

return {
  title = "A looped gas grid",
  upper = {
    density = ideal_gas { molar_mass = "17.4 g/mol", temperature = "10 degC" }, viscosity = 1.1e-5,
  },
  lower = { density = 1000, viscosity = 1e-3 }, -- none flows
  friction = churchill { roughness = "0.02 mm" },
  cells = 12,
  nodes = {
    terminal = outflow { pressure = "70 bar", backflow = "upper" },
    store = outflow { pressure = "65 bar", backflow = "upper" },
    north = junction {},
    west = town(20, 25, 18),
    east = town(25, 20, 8),
    south = town(15, 10, 18),
    works = town(10, 0, 0),
  },
  ducts = csv "gas_grid_pipes.csv",
  initial = steady {},
  time = { stop = "24 h" },
  output = { every = "15 min", units = "metric" },
}
