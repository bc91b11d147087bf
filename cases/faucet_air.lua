-- Ransom's water faucet with real air. A vertical pipe has no gravity across it, so any slip is
-- ill-posed, and finer cells give worse answers. The interface pressure cures that:
--   twofluid converge cases/faucet_air.lua --in space --cells 100,200,400,800,1600 --norm l1
local gravity, speed, holdup = 9.81, 10, 0.8

-- The jet falls freely. This leaves out the air's weight and inertia, which are worth about 0.001.
local function exact_holdup(s, t)
  local behind_front = s < speed * t + gravity * t ^ 2 / 2
  return where(behind_front, holdup * speed / math.sqrt(speed ^ 2 + 2 * gravity * s), holdup)
end

return {
  title = "Ransom's water faucet with air",
  geometry = pipe { diameter = 1 },
  length = 12,
  inclination = -90,
  cells = 400,
  gravity = gravity,
  upper = { density = 1.16 },
  lower = { density = 1000 },
  interface_pressure = 1, -- more would spread the front
  ends = {
    left = inflow { superficial_velocity = { upper = 0, lower = holdup * speed }, holdup = holdup },
    right = outflow { pressure = "1 bar", backflow = "upper" },
  },
  initial = { holdup = holdup, u_upper = 0, u_lower = speed },
  exact = { holdup = exact_holdup },
  scheme = { advection = "limited" },
  time = { stop = 0.6 },
  output = { every = 0.02 },
}
