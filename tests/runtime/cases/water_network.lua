-- Tnet1 of TSNet (Lu Xing and Lina Sela, MIT licence), without the open valve before its last
-- demand. The roughness carries each pipe's C, in micrometres, so that all share one law.
local function hazen_williams(_, relative_roughness, flow)
  local diameter, speed = flow.height, math.max(math.abs(flow.lower.velocity), 1e-4)
  local c = math.max(1e6 * relative_roughness * diameter, 1)
  local slope = 10.667 * (speed * flow.area / c) ^ 1.852 / diameter ^ 4.871
  return slope * 9.81 * diameter / (2 * speed ^ 2)
end

local function main(from, to, length, diameter, c)
  return {
    from = from, to = to, length = length, geometry = pipe { diameter = diameter },
    friction = closure { wall = hazen_williams, roughness = 1e-6 * c },
  }
end

local function demand(flow) return junction { mass_flow = { lower = -1000 * flow } } end

return {
  upper = { density = ideal_gas { molar_mass = 0.029, temperature = 288 }, viscosity = 1.8e-5 },
  lower = {
    density = compressible { density = 1000, pressure = 191 * 9810, sound_speed = 1200 },
    viscosity = 1e-3,
  },
  cells = 10,
  nodes = {
    R1 = outflow { pressure = 191 * 9810, backflow = "lower" },
    N2 = demand(0.025), N3 = junction {}, N4 = demand(0.025), N5 = junction {}, N6 = junction {},
    N7 = demand(0.1),
  },
  ducts = {
    P1 = main("R1", "N3", 610, 0.9, 92), P2 = main("N3", "N4", 914, 0.75, 107),
    P3 = main("N3", "N2", 610, 0.6, 98), P4 = main("N4", "N6", 457, 0.45, 105),
    P5 = main("N4", "N2", 549, 0.45, 100), P6 = main("N5", "N2", 671, 0.75, 93),
    P7 = main("N5", "N7", 1000, 0.9, 105), P8 = main("N6", "N5", 457, 0.6, 105),
    P9 = main("N2", "N6", 488, 0.45, 140),
  },
  initial = steady {},
  time = { stop = 600 },
}
