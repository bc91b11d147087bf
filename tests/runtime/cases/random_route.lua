-- A line drawn by `seed`: hills of a few degrees, and now and then a steep leg or a riser.
local seed, rate = param("seed", 1), param("rate", 1)
local random, between = require "draws" (seed)

local profile, distance, elevation, scale = { { 0, 0 } }, 0, 0, between(20, 2000)
for _ = 1, 3 + math.floor(6 * random()) do
  local steep, length = random() < 0.2, scale * between(0.3, 2)
  local degrees = steep and 120 * random() - 30 or 10 * random() - 5
  distance, elevation = distance + length, elevation + length * math.sin(math.rad(degrees))
  profile[#profile + 1] = { distance, elevation }
end
local density = between(1.2, 100)
local gas, liquid = between(2, 20) / density ^ 0.25, between(0.03, 1.5)
local loss = param("loss", 0)

return {
  geometry = pipe { diameter = between(0.08, 0.6) },
  profile = profile,
  cells = math.floor(param("refine", 1) * between(40, 160)),
  upper = { density = density, viscosity = 1.5e-5 },
  lower = { density = 650 + 350 * random(), viscosity = between(2e-4, 2e-2) },
  friction = churchill { roughness = 4e-5 },
  valves = loss > 0 and { choke = { at = distance * (0.1 + 0.8 * random()), loss = loss } } or nil,
  ends = {
    left = inflow { superficial_velocity = {
      upper = schedule { { 0, rate * gas }, { scale, param("ramp", 1) * rate * gas } },
      lower = rate * liquid,
    } },
    right = outflow { pressure = "50 bar" },
  },
  initial = steady {},
  scheme = { advection = "limited" },
  time = { stop = 10 * scale },
}
