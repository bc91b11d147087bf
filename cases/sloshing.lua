-- A slanted interface sloshes in a closed tank without losing energy. It is flattest at 7.1 s.
-- Buist et al., second test case; gaussian.lua has the full reference.
local length = 1.83
local amplitude = param("amplitude", 0.2)

local function slant(s)
  return 0.5 + amplitude * (s - length / 2) / (length / 2)
end

return {
  title = "Sloshing in a closed tank",
  geometry = channel { height = 0.03 },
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
