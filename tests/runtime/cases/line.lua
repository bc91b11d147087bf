-- An open line for many tests. `flow` picks how the inflow changes.
local upper, lower = param("upper", 0.3), param("lower", 0.05)
local hills, reverse = param("hills", 0), param("reverse", 0) > 0
local length = 20

local flows = {
  constant = function(value) return value end,
  smooth = function(value) return function(t) return value * (1 + 0.3 * math.sin(t)) end end,
  root = function(value) return function(t) return value * (1 + math.sqrt(t)) end end,
  pulse = function(value)
    return function(t)
      return value * (where(math.abs(t - 1.01) < 0.004, 2, 1) + where(t > 0, math.min(t, 2.03), 0))
    end
  end,
  ramp = function(value) return schedule { { 0.7, value }, { 2.3, 1.5 * value } } end,
  step = function(value) return schedule { { 1.05, value }, { 1.05, 1.5 * value } } end,
  stop = function(value) return schedule { { 1, value }, { 2, 0 } } end,
}
local flow = flows[param("flow", "constant")]

local inlet = inflow {
  superficial_velocity = { upper = flow(upper), lower = flow(lower) },
  holdup = param("inlet_holdup", 0) > 0 and param("inlet_holdup", 0) or nil,
}
local outlet = outflow { pressure = 1e5 }

local profile = {}
for index = 0, 10 do
  profile[index + 1] = { length * index / 10, hills * math.sin(reverse and 10 - index or index) }
end

local start = param("start", -1)

return {
  geometry = pipe { diameter = 0.1 },
  profile = profile,
  cells = 50,
  upper = { density = 1.2, viscosity = 1.8e-5 },
  lower = { density = 998, viscosity = 1e-3 },
  friction = churchill {},
  ends = { left = reverse and outlet or inlet, right = reverse and inlet or outlet },
  initial = start < 0 and steady {} or { holdup = start },
  time = { stop = 4 },
}
