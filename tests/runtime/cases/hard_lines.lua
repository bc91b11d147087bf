-- Lines that each try one weak point of a scheme. `line` picks one.
local INCH, lines = 0.0254, {}

lines.well = {
  diameter = 3 * INCH, profile = { { 0, 0 }, { 430, 195 }, { 1500, 1265 }, { 3700, 1265 } },
  longest = 100, pressure = 3.2e5, gas = 0.05, oil = 0.04, oil_density = 800, oil_viscosity = 2e-3,
}
lines.slugs = {
  diameter = 6 * INCH, profile = { { 0, 0 }, { 145, 0.42 }, { 392, 1.05 }, { 556, 1.43 } },
  longest = 20, pressure = 1.6e5, gas = 0.0174, oil = 2.45, oil_density = 860,
  oil_viscosity = 0.0144, event = { rates = { { 600, 1 }, { 900, 1.47 } } }, stop = 3000,
}
lines.riser = {
  diameter = 10 * INCH, pressure = 31.7e5, gas = 6.55, oil = 4.08, oil_density = 942,
  profile = { { 0, 0 }, { 1000, -0.9 }, { 1630, -32.7 }, { 1728, 63.9 }, { 1768, 63.9 } },
  oil_viscosity = 4.25e-4, event = { outlet = { { 600, 1 }, { 1500, 0.72 } } },
}
lines.choked_riser = {
  diameter = 8 * INCH, pressure = 5e5, pressure_per_density = 1.77e5, gas = 0.5625, oil = 7.5,
  profile = { { 0, 0 }, { 2000, 0 }, { 4300, -40.14 }, { 4600, 259.86 }, { 4700, 259.86 } },
  oil_density = 735, oil_viscosity = 4e-4, choke_at = param("at", 4690), choke_loss = 735,
}
lines.gas_lift = {
  diameter = 0.124, profile = { { 0, -2100 }, { 2148, 48 }, { 2178, 48 } }, pressure = 23e5,
  gas = 0, oil = 14.42, oil_density = 722, oil_viscosity = 3.8e-4, choke_loss = 59, tie_at = 110,
  tie_rates = { gas = 1.02, oil = 0 }, event = { tie_in = { { 0, 1 } } }, stop = 600,
}

local shutting = { { 600, 1 }, { 602, 0 }, { 3000, 0 }, { 3002, 1 } }
local shut_in = { { 540, 1 }, { 600, 0 }, { 3010, 0 }, { 3310, 1 } }
lines.s_riser = {
  diameter = 10 * INCH, pressure = 5.3e5, gas = 0.66, oil = 1.64, oil_density = 769,
  profile = {
    { 0, 0 }, { 463, -8.2 }, { 618, 118.9 }, { 695, 74.4 }, { 928, 303.6 }, { 968, 303.6 },
  },
  oil_viscosity = 6.3e-4, event = { rates = shut_in, choke = shutting }, stop = 4200,
}
lines.restart = {
  diameter = 24 * INCH, pressure = 1.6e5, gas = 0.89, oil = 13.8, oil_density = 744,
  profile = { { 0, 0 }, { 618, 3.3 }, { 1032, -1 }, { 1430, 396 }, { 1470, 396 } },
  oil_viscosity = 1.9e-3, choke_loss = 6.7, stop = 4200,
  event = { rates = shut_in, choke = shutting, valves = shutting },
}
lines.dead_head = {
  diameter = 36 * INCH, profile = { { 0, 0 }, { 922, -2.8 }, { 2140, -4.4 } }, pressure = 10.6e5,
  gas = 5.7, oil = 684, oil_density = 1012, oil_viscosity = 0.017, event = { valves = shutting },
}

local function flowline(event)
  return {
    diameter = 10 * INCH, pressure = 20e5, gas = 3, oil = 12, oil_density = 780,
    profile = { { 0, -100 }, { 1500, -112 }, { 2600, -105 }, { 4000, -110 }, { 4120, 10 } },
    oil_viscosity = 2e-3, choke_loss = 5, event = event, stop = 3600,
  }
end
lines.tie_in = flowline { tie_in = { { 600, 0 }, { 700, 0.2 } } }
lines.trip = flowline { choke = { { 2405, 1 }, { 2410, 0 }, { 2520, 0 }, { 2530, 1 } } }

return require "oil_line" (lines[param("line", "well")])
