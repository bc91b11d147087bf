-- A warm line drawn by `seed`, with hills and most often a riser. Its fluid is a black oil, or the
-- table in `file`. It goes through a ramp-up, a turn-down, a shut-in and a restart.
local random, between = require "draws" (param("seed", 1))
local file = param("file", "")

local profile, distance, elevation, scale = { { 0, 0 } }, 0, 0, between(100, 2000)
local function add_leg(length, degrees)
  distance, elevation = distance + length, elevation + length * math.sin(math.rad(degrees))
  profile[#profile + 1] = { distance, elevation }
end
for _ = 1, 2 + math.floor(4 * random()) do add_leg(scale * between(0.3, 2), 6 * random() - 3) end
if random() < 0.8 then add_leg(between(20, 300), random() < 0.7 and 90 or between(30, 90)) end

local diameter, pressure = between(0.1, 0.5), between(8e5, 90e5)
local feed = diameter ^ 2 * between(100, 700) * param("rate", 1)
local stage = 1800 + distance / 2
local oil = black_oil {
  api = between(22, 50), gas_gravity = between(0.62, 0.9), gor = between(20, 250),
  water_cut = between(0.01, 0.8),
}

return {
  geometry = pipe { diameter = diameter },
  profile = profile,
  cells = graded { longest = distance / 30 },
  fluid = file == "" and oil or pvt_table { file = file },
  friction = churchill { roughness = 4e-5, interface = andreussi_persen {}, slugs = drift_flux {} },
  heat = {
    ambient = param("coldest", 277) + 15 * random(), u_value = between(1, 30),
    wall_heat_capacity = 5e5 * diameter ^ 2,
  },
  ends = {
    left = inflow { temperature = 310 + 45 * random(), mass_flow = schedule {
      { 0, feed }, { 0.1 * stage, 1.5 * feed }, { stage, 1.5 * feed }, { 1.1 * stage, 0.5 * feed },
      { 2 * stage, 0.5 * feed }, { 2.1 * stage, 0 }, { 5 * stage, 0 }, { 5.2 * stage, feed },
    } },
    right = outflow { pressure = pressure, backflow = "upper" },
  },
  initial = steady {},
  time = { stop = 6 * stage },
}
