-- Small ducts with reservoirs, pumps, leaks and controllers, most of which have a closed form.
local function air()
  return { density = ideal_gas { density = 1.2, pressure = 1e5 }, viscosity = 2e-5 }
end

-- A level pipe of 0.1 m that is full of a liquid. Its laminar drop is 32 mu u L / D^2.
local function liquid_line(parts)
  local case = {
    geometry = pipe { diameter = 0.1 }, length = 100, cells = 20,
    upper = air(), lower = { density = 900, viscosity = 0.5 }, friction = churchill {},
    ends = { left = reservoir { pressure = 2e5 },
      right = outflow { pressure = 2e5, backflow = "lower" } },
    initial = steady {}, time = { stop = 100 },
  }
  for key, value in pairs(parts) do case[key] = value end
  if parts.profile then case.length = nil end
  return case
end

local WELL, CURVE = { { 0, -1000 }, { 1000, 0 } }, { { 0, 50 }, { 0.01, 44 }, { 0.02, 26 } }
local function wellhead() return outflow { pressure = 10e5, backflow = "lower" } end
local function fed(lower) return inflow { mass_flow = { upper = 0, lower = lower } } end

local function gas_line(rate, initial)
  return liquid_line {
    geometry = pipe { diameter = 0.2 }, initial = initial,
    ends = { left = inflow { mass_flow = { upper = rate, lower = 0 } },
      right = outflow { pressure = 30e5 } },
  }
end

local function optional(name)
  local value = param(name, 0)
  return value > 0 and value or nil
end

local cases = {}

function cases.well()
  local sand = reservoir {
    pressure = schedule { { 0, 150e5 }, { 100, param("later", 150e5) } }, productivity = 1e-6,
    law = param("law", "linear"),
  }
  if param("mirrored", false) then
    return liquid_line {
      profile = { { 0, 0 }, { 1000, -1000 } }, ends = { left = wellhead(), right = sand },
    }
  end
  return liquid_line { profile = WELL, ends = { left = sand, right = wellhead() } }
end

function cases.own_law()
  local sand = reservoir { law = function(p) return 4e-14 * (150e5 ^ 2 - p * p) end }
  return liquid_line { profile = WELL, ends = { left = sand, right = wellhead() } }
end

function cases.zones()
  return liquid_line {
    profile = WELL, ends = { left = "closed", right = wellhead() },
    tracers = { salt = { fluid = "lower" } },
    sources = {
      deep = reservoir { at = 125, pressure = 140e5, productivity = 1e-6, tracers = { salt = 1 } },
      shallow = reservoir {
        at = 525, pressure = param("shallow", 90e5), productivity = 5e-7, tracers = { salt = 3 },
        backflow = param("backflow", true),
      },
    },
  }
end

function cases.injector()
  return liquid_line {
    profile = { { 0, 0 }, { 1000, -1000 } },
    ends = { left = fed(3), right = reservoir { pressure = 150e5, productivity = 1e-6 } },
  }
end

function cases.pump()
  return liquid_line { pumps = { lift = { at = 20, head = CURVE, speed = param("speed", 1) } } }
end

function cases.compressor()
  return {
    geometry = pipe { diameter = 0.3 }, length = 100, cells = 20,
    upper = {
      density = ideal_gas { molar_mass = 0.029 }, viscosity = 2e-5, heat_capacity = 1000,
      conductivity = 0.03,
    },
    lower = { density = 900, viscosity = 1e-3, heat_capacity = 2000, conductivity = 0.1 },
    friction = churchill {}, heat = {}, pumps = { stage = { at = 50, ratio = 3 } },
    ends = {
      left = inflow { mass_flow = { upper = 1, lower = 0 }, temperature = 300 },
      right = outflow { pressure = 30e5 },
    },
    initial = steady {}, time = { stop = 100 },
  }
end

function cases.vessel()
  return {
    geometry = pipe { diameter = 0.3 }, length = 200, cells = 20,
    ends = param("open", false) and { left = "closed", right = outflow { pressure = 1e5 } }
      or "closed",
    upper = air(), lower = { density = 900, viscosity = 1e-3 }, friction = churchill {},
    sources = {
      hole = leak { at = 100, bore = 0.02, pressure = schedule { { 3000, 1e5 }, { 3001, 2e5 } } },
    },
    initial = { holdup = 0, pressure = 50e5 }, time = { stop = 400 },
  }
end

function cases.leaking_line()
  return liquid_line {
    ends = { left = fed(10), right = wellhead() },
    sources = { hole = leak { at = 52, bore = 0.01, pressure = 1e5 } },
  }
end

-- The inflow is set by the pressure drop that it makes.
function cases.governed()
  local rate = pid {
    measure = "pressure_drop", setpoint = schedule { { 50, 1e4 }, { 50, param("second", 1.5e4) } },
    gain = "2 (kg/s)/bar", integral_time = 0.2, bias = 10, limits = { 0, 30 },
  }
  return gas_line(rate)
end

-- The measure is the time, so the error and the output are known.
function cases.open_loop()
  local rate = pid {
    measure = "time", setpoint = 20, gain = 0.05, integral_time = 10, derivative_time = 2, bias = 3,
    limits = { 0, param("most", 100) }, stroke_time = optional "stroke",
    start = optional "start",
  }
  return gas_line(rate, { holdup = 0 })
end

-- One controller sets the flow that another gets from a pump, and a law opens a relief.
function cases.cascade()
  local flow = pid {
    measure = { "pressure", at = 30 }, setpoint = "3 bar", gain = "2 (kg/s)/bar",
    integral_time = 5, bias = 5,
  }
  local speed = pid {
    measure = "lift_mass_flow", setpoint = flow, gain = 0.02, integral_time = 1, bias = 0.7,
    limits = { 0, 1.2 }, stroke_time = 2,
  }
  local relief = feedback {
    measure = { { "pressure", at = 40 }, "lift_speed" },
    law = function(t, pressure, turning)
      return turning * (t - 30) / 100 + (pressure - 2.5e5) / 1e6
    end,
  }
  return liquid_line {
    pumps = { lift = { at = 20, head = CURVE, speed = speed } },
    sources = { relief = leak { at = 42, bore = 0.01, opening = relief } },
    output = { every = 5 },
  }
end

-- Both fluids are everywhere, so that no guard is at a kink.
function cases.assorted()
  local outlet = param("receives", false) and reservoir { pressure = 2e5, productivity = 1e-4 }
    or outflow { pressure = pid {
      measure = "liquid_inventory", setpoint = 0.3, gain = 1e4, bias = 2e5, integral_time = 3,
      derivative_time = 0.5,
    } }
  return liquid_line {
    initial = { holdup = 0.5, u_upper = 2, u_lower = 1 }, time = { stop = 1, method = "rk4" },
    ends = {
      left = reservoir { pressure = 3e5, productivity = 4e-5, gas_fraction = 0.003 },
      right = outlet,
    },
    pumps = {
      first = { at = 20, head = CURVE, speed = 0.4 },
      second = { at = 60, ratio = 1.1, speed = feedback {
        measure = { { "u_lower", at = 33 }, "hole_mass_flow" },
        law = function(t, speed, lost) return 0.5 + t + 0.1 * speed * speed + 0.01 * lost end,
      } },
    },
    tracers = { dye = { fluid = "lower", inflow = 1, initial = 0.5 } },
    sources = {
      hole = leak { at = 42, bore = 0.01, pressure = 0.5e5 },
      zone = reservoir { at = 77, pressure = 2.5e5, productivity = 1e-5, tracers = { dye = 2 } },
    },
  }
end

return cases[param("case", "well")]()
