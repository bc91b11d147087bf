-- Makes the case of a gas and oil line with three valves and a tie-in. All such lines share their
-- kernels. An `event` holds lists of times and factors: on the `rates`, the `outlet`'s pressure,
-- the openings of the line's `valves` and of the `choke`, and the `tie_in`'s rates.
local HELD, NONE = { { 0, 1 } }, { { 0, 0 } }

local function scaled(points, value)
  local rows = {}
  for index, point in ipairs(points) do rows[index] = { point[1], point[2] * value } end
  return schedule(rows)
end

-- With `rigid`, the gas has a constant density. With `mirrored`, the flow is from right to left.
local rigid, mirrored = param("rigid", false), param("mirrored", false)

return function(line)
  local event, length, profile = line.event or {}, line.profile[#line.profile][1], {}
  local function place(s) return mirrored and length - s or s end
  for index, point in ipairs(line.profile) do
    profile[mirrored and #line.profile + 1 - index or index] = { place(point[1]), point[2] }
  end
  local function flows(points, rates)
    return { upper = scaled(points, rates.gas), lower = scaled(points, rates.oil) }
  end
  local function valve(at, loss, opening)
    return { at = place(at), loss = loss, opening = scaled(opening or HELD, 1) }
  end
  local gas_density = line.pressure / (line.pressure_per_density or 1.3e5)
  local inlet = inflow { mass_flow = flows(event.rates or HELD, line) }
  local outlet = outflow {
    pressure = scaled(event.outlet or HELD, line.pressure), backflow = "upper",
  }
  return {
    geometry = pipe { diameter = line.diameter },
    profile = profile,
    cells = graded { longest = line.longest or length / 40, per_segment = 6 },
    upper = {
      density = rigid and gas_density
        or ideal_gas { density = gas_density, pressure = line.pressure },
      viscosity = 1.3e-5,
    },
    lower = { density = line.oil_density, viscosity = line.oil_viscosity },
    friction = churchill {
      roughness = 5e-5, interface = andreussi_persen {}, slugs = drift_flux {},
    },
    valves = {
      first = valve(length / 10, 0.2, event.valves),
      second = valve(line.second_at or length / 2, 0.2, event.valves),
      choke = valve(line.choke_at or length - 20, line.choke_loss or 1, event.choke),
    },
    sources = {
      tie = {
        at = place(line.tie_at or length / 4),
        mass_flow = flows(event.tie_in or NONE, line.tie_rates or line),
      },
    },
    ends = { left = mirrored and outlet or inlet, right = mirrored and inlet or outlet },
    initial = steady { exact = false },
    scheme = { advection = "limited" },
    time = { stop = line.stop or "2 h" },
    output = { every = 30 },
  }
end
