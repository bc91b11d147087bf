-- Two wells meet in a dip, and their line passes a crest. One well is lost, and then all is shut in
-- and started again. In the shut-in the dip's junction runs full, and the crest's runs empty.
local flashes = param("flashes", false)

local function valve(at, shut, open)
  return { choke = { at = at, loss = 20, opening = schedule {
    { shut, 1 }, { shut + 120, 0 }, { open, 0 }, { open + 300, 1 },
  } } }
end

local function well(pressure, temperature)
  return reservoir {
    pressure = pressure, productivity = 2e-6, temperature = temperature,
    gas_fraction = not flashes and 0.1 or nil,
  }
end

local case = {
  geometry = pipe { diameter = 0.15 },
  friction = churchill { roughness = 5e-5, slugs = drift_flux {} },
  heat = { ambient = "10 degC", u_value = 8, wall_heat_capacity = 2e4 },
  cells = param("cell_count", 12),
  nodes = {
    north = well("150 bar", "80 degC"), south = well("140 bar", "60 degC"),
    dip = junction {}, crest = junction {},
    separator = outflow { pressure = "20 bar", backflow = "upper" },
  },
  ducts = {
    first = {
      from = "north", to = "dip", profile = { { 0, -900 }, { 1000, 0 }, { 1500, -30 } },
      valves = valve(1000, 3600, 6000),
    },
    second = {
      from = "south", to = "dip", profile = { { 0, -800 }, { 1000, 0 }, { 1500, -30 } },
      valves = valve(1000, 600, 7200),
    },
    climb = { from = "dip", to = "crest", profile = { { 0, -30 }, { 1200, 20 } } },
    descent = {
      from = "crest", to = "separator", profile = { { 0, 20 }, { 900, -10 } },
      valves = valve(900, 3600, 6000),
    },
  },
  initial = steady {},
  time = { stop = "4 h" },
  output = { every = "5 min" },
}
if flashes then
  case.fluid = black_oil { api = 35, gas_gravity = 0.75, gor = "150 Sm3/Sm3", water_cut = 0.2 }
else
  case.upper = {
    density = ideal_gas { molar_mass = 0.019 }, viscosity = 1.3e-5, heat_capacity = 2200,
    conductivity = 0.03,
  }
  case.lower = { density = 820, viscosity = 2e-3, heat_capacity = 2000, conductivity = 0.13 }
end
return case
