-- The tank of sloshing.lua as a round pipe, where the interface's width changes with its level.
local length = 1.83
local amplitude = param("amplitude", 0.2)

local function slant(s)
  return 0.5 + amplitude * (s - length / 2) / (length / 2)
end

return {
  title = "Sloshing in a closed pipe",
  geometry = pipe { diameter = 0.03 },
  length = length,
  cells = 40,
  gravity = 9.8,
  upper = { density = 780 },
  lower = { density = 1000 },
  ends = "closed",
  initial = { holdup = slant },
  time = { stop = 30, step = 0.005, method = "rk4" },
  output = { every = 0.1 },
}
