-- A friction law written in the case. Its functions are compiled into the kernel, and the commands
-- steady, stability and map use them too. They branch with where(), since an `if` cannot be traced.
local diameter = param("diameter", 0.1)
local onset = param("onset", 5) -- superficial gas velocity in m/s at which waves set in

-- Haaland's formula, as a Fanning factor, or the laminar factor where that is larger.
local function wall(reynolds, relative_roughness)
  local sum = (relative_roughness / 3.7) ^ 1.11 + 6.9 / math.max(reynolds, 500)
  return math.max(16 / reynolds, 0.25 / (1.8 * math.log(sum, 10)) ^ 2)
end

-- After Andritsos and Hanratty: smooth below the onset, and ever rougher above it.
local function interface(flow)
  local gas = (1 - flow.holdup) * math.abs(flow.upper.velocity)
  local roughening = 15 * math.sqrt(flow.level / diameter) * (gas / onset - 1)
  return flow.upper.wall_factor * where(gas < onset, 1, 1 + roughening)
end

return {
  title = "A friction law of one's own",
  geometry = pipe { diameter = diameter },
  length = 100,
  cells = 100,
  upper = { density = 1.2, viscosity = 1.8e-5 },
  lower = { density = 998, viscosity = 1e-3 },
  friction = closure { wall = wall, interface = interface, roughness = "0.02 mm" },
  ends = {
    left = inflow {
      superficial_velocity = {
        upper = function(t) return 5.5 - 1.5 * math.cos(math.pi * math.min(t / 200, 1)) end,
        lower = 0.02,
      },
    },
    right = outflow { pressure = "1 bar" },
  },
  initial = steady {},
  scheme = { advection = "limited" },
  time = { stop = 600 },
  output = { every = 5, probes = { 50 } },
}
