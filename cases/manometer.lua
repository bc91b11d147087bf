-- Ransom's oscillating manometer. Water fills the lower half of a U-tube with upright legs, and
-- swings without friction. Both fluids move as one, so any loss of swing is the scheme's.
local gravity, air, water, column, speed = 9.81, 1, 1000, 10, 2.1
local frequency = math.sqrt(2 * gravity * (water - air) / ((water + air) * column))

local function velocity(_, t) return speed * math.cos(frequency * t) end
local function holdup(s, t)
  return where(math.abs(s - 10 - speed / frequency * math.sin(frequency * t)) < column / 2, 1, 0)
end

return {
  title = "An oscillating manometer",
  geometry = pipe { diameter = 1 },
  profile = { { 0, 10 }, { 10, 0 }, { 20, 10 } },
  cells = 100,
  gravity = gravity,
  upper = { density = air },
  lower = { density = water },
  ends = {
    left = outflow { pressure = "1 bar", backflow = "upper" },
    right = outflow { pressure = "1 bar", backflow = "upper" },
  },
  initial = { holdup = function(s) return holdup(s, 0) end, u_upper = speed, u_lower = speed },
  exact = { holdup = holdup, u_upper = velocity, u_lower = velocity },
  scheme = { advection = "limited" },
  time = { stop = 20 },
  output = { every = 0.05, probes = { 10 } },
}
