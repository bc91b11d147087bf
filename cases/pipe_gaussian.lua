-- The hump of gaussian.lua in a round pipe. Energy is exact here too. With the level gradient of
-- Buist et al., --set scheme.conserve=momentum, it drifts by 2e-7 and momentum is exact instead.
local length = 1.83
local amplitude = param("amplitude", 0.2)

local function hump(s)
  return 0.5 + amplitude * math.exp(-0.5 * ((s - length / 2) / (length / 10)) ^ 2)
end

return {
  title = "A hump in a periodic pipe",
  geometry = pipe { diameter = 0.03 },
  length = length,
  cells = 40,
  gravity = 9.8,
  upper = { density = 780 },
  lower = { density = 1000 },
  ends = "periodic",
  initial = { holdup = hump },
  time = { stop = 30, step = 0.005, method = "rk4" },
  output = { every = 0.1 },
}
