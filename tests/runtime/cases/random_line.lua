-- A gas and liquid line drawn by `seed`, with hills and most often a riser. It goes through a
-- ramp-up, a turn-down and a shut-in, each of which lasts about as long as the gas takes to pass.
local seed = param("seed", 1)
local random, between = require "draws" (seed)

local profile, distance, elevation, scale = { { 0, 0 } }, 0, 0, between(50, 2000)
local function add_leg(length, degrees)
  distance, elevation = distance + length, elevation + length * math.sin(math.rad(degrees))
  profile[#profile + 1] = { distance, elevation }
end
for _ = 1, 2 + math.floor(5 * random()) do add_leg(scale * between(0.3, 2), 8 * random() - 4) end
if random() < 0.8 then add_leg(between(10, 150), random() < 0.7 and 90 or between(30, 90)) end

local pressure = between(2e5, 80e5)
local density = pressure / 1.3e5
local gas, liquid = between(2, 20) / density ^ 0.25, between(0.03, 1.5)
local stage = 2 * distance / (gas + liquid)
local function rates(first)
  return schedule {
    { 0, first }, { 0.1 * stage, 1.5 * first }, { stage, 1.5 * first },
    { 1.1 * stage, 0.4 * first }, { 2 * stage, 0.4 * first }, { 2.1 * stage, 0 },
  }
end

return {
  geometry = pipe { diameter = between(0.08, 0.6) },
  profile = profile,
  cells = graded { longest = distance / 40 },
  upper = { density = ideal_gas { density = density, pressure = pressure }, viscosity = 1.5e-5 },
  lower = { density = 650 + 350 * random(), viscosity = between(2e-4, 2e-2) },
  friction = churchill { roughness = 4e-5, interface = andreussi_persen {}, slugs = drift_flux {} },
  ends = {
    left = inflow { superficial_velocity = { upper = rates(gas), lower = rates(liquid) } },
    right = outflow { pressure = pressure, backflow = "upper" },
  },
  initial = steady {},
  time = { stop = 3 * stage },
}
