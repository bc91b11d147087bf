-- One linear mode rides on a uniform flow, and steepens as it travels.
-- Buist et al., third test case; gaussian.lua has the full reference. The paper prints 4.51e-3 for
-- the upper velocity's amplitude, where its continuity equation gives 4.51e-4.
local length = 1.83
local amplitude = param("amplitude", 0.01) -- in hold-up; the velocities follow in proportion

local function mode(mean, swing)
  return function(s) return mean + amplitude / 0.01 * swing * math.cos(2 * math.pi * s / length) end
end

return {
  title = "A travelling wave",
  geometry = channel { height = 0.03 },
  length = length,
  cells = 40,
  gravity = 9.8,
  upper = { density = 780 },
  lower = { density = 1000 },
  ends = "periodic",
  initial = {
    holdup = mode(0.4, 1e-2),
    u_upper = mode(1.187, 4.51e-4),
    u_lower = mode(1, 3.99e-3),
  },
  time = { stop = 30, step = 0.005, method = "rk4" },
  output = { every = 0.1 },
}
