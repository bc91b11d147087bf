-- Methane in a short, wide pipe with a valve in its middle. It flows from `high` to `low`, or with
-- `shut_in` out of the closed left half.
local high, low = param("high", 50e5), param("low", 10e5)
local length = param("length", 20)
local sizes = { kv = { kv = 20 }, bore = { bore = "15 mm" }, none = {} }
local valve = sizes[param("size", "kv")]
valve.at, valve.opening = length * param("place", 0.5), param("opening", 1)
if param("quick_opening", false) then valve.characteristic = { { 0.2, 0.6 }, { 1, 1 } } end

return {
  geometry = pipe { diameter = param("diameter", 1) },
  length = length,
  cells = 20,
  upper = {
    density = ideal_gas { molar_mass = "16.04 g/mol", temperature = "25 degC" },
    viscosity = 1.2e-5,
  },
  lower = { density = 1000, viscosity = 1e-3 },
  friction = not param("smooth", false) and churchill {} or nil,
  valves = param("size", "kv") ~= "none" and { v = valve } or nil,
  ends = {
    left = param("shut_in", false) and "closed" or outflow { pressure = high },
    right = outflow { pressure = low },
  },
  initial = { holdup = 0, pressure = along { { valve.at, high }, { valve.at, low } } },
  time = { stop = 30 },
}
