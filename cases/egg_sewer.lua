-- A surge runs to and fro between two closed gates of a sewer. The cross-section is a Lua file of
-- its own, and energy is exact in it as in any other shape.
local length = 60
local amplitude = param("amplitude", 0.05)

local function surge(s)
  return 0.35 + amplitude * math.exp(-0.5 * (s / (length / 6)) ^ 2)
end

return {
  title = "A surge in an egg-shaped sewer",
  geometry = require "geometries.egg",
  length = length,
  cells = 120,
  upper = { density = 1.2 },
  lower = { density = 998 },
  ends = "closed",
  initial = { holdup = surge },
  time = { stop = 60, step = 0.005, method = "rk4" },
  output = { every = 0.5, probes = { 0, length } },
}
