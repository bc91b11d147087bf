-- Sedimentation (Coquel et al., J. Comput. Phys. 136, 1997). Air and water start evenly mixed in a
-- closed, upright tube. The water falls freely, until the two have parted after 0.87 s.
local gravity, height = 9.81, 7.5

local function holdup(s, t)
  local fallen = math.min(gravity * t ^ 2 / 2, height / 2)
  return where(s < fallen, 1, where(s > height - fallen, 0, 0.5))
end

return {
  title = "Sedimentation",
  geometry = pipe { diameter = 1 },
  length = height,
  inclination = 90,
  cells = 200,
  gravity = gravity,
  upper = { density = 1 },
  lower = { density = 1000 },
  interface_pressure = 1.2,
  ends = "closed",
  initial = { holdup = 0.5 },
  exact = { holdup = holdup },
  scheme = { advection = "limited" },
  time = { stop = 1.2 },
  output = { every = 0.02 },
}
