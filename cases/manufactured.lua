-- A manufactured solution in a pipe with friction. The fields are made up, and twofluid derives the
-- sources that make them a solution. So the scheme's error is known exactly:
--   twofluid converge cases/manufactured.lua --in space --set scheme.order=6
local length, sound = 2, param("sound", false)

local function wave(s, t, phase) return math.sin(2 * math.pi * s / length - 1.3 * t + phase) end
local function holdup(s, t) return 0.45 + 0.08 * wave(s, t, 0) end
local function u_lower(s, t) return 0.3 + 0.04 * wave(s, t, 1) end

-- Incompressible fluids need the same summed flow everywhere.
local function u_upper(s, t)
  return (0.5 + 0.05 * math.sin(t) - holdup(s, t) * u_lower(s, t)) / (1 - holdup(s, t))
end

return {
  title = "A manufactured solution",
  geometry = pipe { diameter = 0.2 },
  length = length,
  cells = 16,
  upper = {
    density = sound and ideal_gas { density = 100, pressure = 1e5 } or 100, viscosity = 1e-4,
  },
  lower = { density = 1000, viscosity = 1e-3 },
  friction = taitel_dukler {},
  ends = "periodic",
  exact = {
    manufactured = true,
    holdup = holdup,
    u_lower = u_lower,
    u_upper = u_upper,
    pressure = function(s, t) return 1e5 + 200 * wave(s, t, 2) end,
  },
  time = { stop = 1 },
  output = { every = 0.05 },
}
