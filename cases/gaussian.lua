-- A hump splits into two waves that run round a periodic channel, and the energy stays constant.
-- Buist, Sanderse, Dubinkina, Henkes and Oosterlee, "Energy-conserving formulation of the
-- two-fluid model for incompressible two-phase flow in channels and pipes", first test case.
local length = 1.83
local amplitude = param("amplitude", 0.2)

local function hump(s)
  return 0.5 + amplitude * math.exp(-0.5 * ((s - length / 2) / (length / 10)) ^ 2)
end

return {
  title = "A hump in a periodic channel",
  geometry = channel { height = 0.03 },
  length = length,
  cells = 40,
  gravity = 9.8,
  upper = { density = 780 },
  lower = { density = 1000 },
  ends = "periodic",
  initial = { holdup = hump },
  time = { stop = 30, step = 0.001, method = "rk4" },
  output = { every = 0.1 },
}
