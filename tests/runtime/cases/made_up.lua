-- A manufactured solution. The param `parts` lists what the case has beside two fluids in a pipe.
local parts, length = param("parts", ""), 2
local function has(part) return parts:find(part, 1, true) ~= nil end
local wavenumber, miss = math.pi / length, param("miss", 0)

-- Between walls the fields are their own mirror images. In a line they are constant at the ends.
local function even(s)
  return has "line" and math.exp(-(4 * s - 4) ^ 2) or math.cos(wavenumber * s)
end
local function holdup(s, t) return 0.5 + 0.1 * even(s) * math.cos(t) end
local function u_lower(s, t)
  if has "line" then return 0.3 + 0.02 * (has "restless" and s or even(s)) * math.sin(t) end
  return 0.1 * math.sin(wavenumber * s) * math.sin(t + 1) + miss
end

local viscosity = has "terms" and 1e-3 or 0
local case = {
  geometry = pipe {
    diameter = has "taper" and function(s) return 0.2 + 0.02 * even(s) end or 0.2,
  },
  length = length,
  inclination = has "taper" and 1 or 0,
  cells = 16,
  upper = {
    density = has "sound" and ideal_gas { density = 100, pressure = 1e5 } or 100,
    viscosity = 1e-4, axial_viscosity = viscosity,
  },
  lower = { density = 1000, viscosity = 1e-3, axial_viscosity = viscosity },
  ends = has "periodic" and "periodic" or "closed",
  manufactured = true,
  exact = {
    holdup = holdup,
    u_lower = u_lower,
    pressure = function(s, t) return 1e5 + 100 * even(s) * math.sin(t) end,
  },
  time = { stop = 1 },
}

if has "terms" then
  case.surface_tension, case.interface_pressure = 0.05, 1.2
  case.forces = { push = function(flow)
    return { lower = -3 * flow.gradient.holdup, upper = 5 * flow.gradient.level }
  end }
end
if has "condensing" then
  case.mass_sources = { dew = function(flow)
    return { upper = -0.1 * flow.holdup, lower = 0.1 * flow.holdup }
  end }
end
if has "line" then
  function case.exact.u_upper(s, t)
    return (0.4 - holdup(s, t) * u_lower(s, t)) / (1 - holdup(s, t))
  end
  case.exact.pressure, case.friction = nil, taitel_dukler {}
  case.ends = {
    left = inflow { superficial_velocity = { upper = 0.25 + miss, lower = 0.15 } },
    right = outflow { pressure = 1e5 },
  }
end
if has "unbalanced" then
  function case.exact.u_upper(s) return 0.3 * math.sin(wavenumber * s) end
end
return case
