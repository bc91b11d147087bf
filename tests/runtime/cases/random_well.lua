-- A well of any shape, reservoir and fluid, which is opened from rest. All share a few kernels.
local random, spread = require "draws" (param("seed", 1))

local function between(least, most) return least + (most - least) * random() end

local profile, s, z = { { 0, 0 } }, 0, 0
for _, degrees in ipairs { between(-3, 60), between(30, 90), between(75, 90) } do
  local length = between(200, 1200)
  s, z = s + length, z + length * math.sin(math.rad(degrees))
  profile[#profile + 1] = { s, z }
end
local wellhead, density, diameter = spread(3e5, 50e5), between(700, 1020), between(0.06, 0.16)
local pressure = wellhead + between(0.45, 1.35) * density * 9.81 * z
local level = math.min((pressure - wellhead) / (density * 9.81) * between(0.6, 1), z - 20)

return {
  geometry = pipe { diameter = diameter }, profile = profile, cells = 40,
  upper = { density = ideal_gas { density = between(0.7, 1), pressure = 1e5 }, viscosity = 1.4e-5 },
  lower = { density = density, viscosity = spread(5e-4, 0.05) },
  friction = churchill { roughness = 4e-5, slugs = drift_flux {} },
  valves = { choke = { at = s, loss = spread(1, 300),
    opening = schedule { { 0, 0 }, { 60, 1 } } } },
  ends = {
    left = reservoir {
      pressure = pressure, productivity = spread(3e-8, 3e-6), gas_fraction = spread(2e-4, 0.3),
      law = between(0, 1) < 0.5 and "vogel" or "linear",
    },
    right = outflow { pressure = wellhead, backflow = "upper" },
  },
  initial = { interface_elevation = level },
  time = { stop = "6 h" },
  output = { every = "10 min" },
}
