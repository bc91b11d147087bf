-- Ducts for the examples of docs/extending.md: periodic ones, and lines.
local fed = param("fed", "no")
local case = {
  geometry = pipe { diameter = 0.1 }, length = 20, cells = 10,
  upper = { density = 1.2, viscosity = 1.8e-5 }, lower = { density = 1000, viscosity = 1e-3 },
  ends = "periodic", initial = { holdup = 0.5, u_upper = 1, u_lower = 1 },
  time = { stop = 2, rtol = 1e-8 },
}
if fed == "drained" then
  case.geometry, case.initial.pressure = channel { height = 0.1 }, 1e5
  case.upper.density = ideal_gas { density = 1.2, pressure = 1e5 }
end
if fed == "no" or fed == "drained" then return case end

case.scheme, case.time = { advection = "limited" }, { stop = 200 }
case.friction, case.initial = churchill { roughness = 0 }, steady {}
case.ends = { right = outflow { pressure = "2 bar" } }
-- luacheck: globals spring integral
if fed == "spring" then
  case.ends.left = spring { pressure = "3 bar", conductance = 1e-4 }
  case.valves = { gate = { at = 10, loss = 100 } }
else
  case.upper.density = ideal_gas { molar_mass = "29 g/mol", temperature = 293 }
  case.ends.left = inflow { mass_flow = { upper = 0.03, lower = 1 } }
  case.valves = { gate = { at = 14, loss = 100, opening = integral {
    measure = param("measure", "pressure_left"), setpoint = param("setpoint", 2.3e5),
    gain = -1e-6, start = 0.8,
  } } }
end
return case
