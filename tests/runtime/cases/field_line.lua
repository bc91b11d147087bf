-- Two hours of a line drawn by `seed`, from 2 to 36 inches and 1 to 150 bar. It has three valves
-- and a tie-in, and one event. With `rigid`, the gas has a constant density.
local seed, rigid = param("seed", 1), param("rigid", false)
local random, between = require "draws" (seed)
local function evenly(least, most) return least + (most - least) * random() end

local profile, length, elevation = { { 0, 0 } }, 0, 0
local function leg(distance, degrees)
  length, elevation = length + distance, elevation + distance * math.sin(math.rad(degrees))
  profile[#profile + 1] = { length, elevation }
end
local function hills(count, steepest)
  for _ = 1, count do leg(between(100, 1500), evenly(-steepest, steepest)) end
end
local routes = {
  function() hills(3 + math.floor(4 * random()), 4) end,
  function() -- a riser
    hills(2, 2)
    leg(between(30, 400), evenly(60, 90))
    leg(40, 0)
  end,
  function() -- an S-riser
    local height = between(40, 250)
    hills(2, 2)
    leg(height, evenly(45, 80))
    leg(height / 2, -evenly(15, 45))
    leg(1.5 * height, evenly(60, 90))
    leg(40, 0)
  end,
  function() -- a well
    leg(between(200, 800), evenly(10, 60))
    leg(between(500, 2500), 90)
    leg(between(100, 2500), 0)
  end,
  function() -- a downcomer
    leg(40, 0)
    leg(between(30, 200), -evenly(60, 90))
    hills(2, 2)
    leg(between(30, 200), evenly(45, 90))
  end,
}
routes[1 + seed % #routes]()

local diameter, pressure = between(2, 36) * 0.0254, between(1e5, 150e5)
local gas_density, oil_density = pressure / 1.3e5, evenly(650, 1030)
local area = math.pi / 4 * diameter ^ 2
local gas = between(0.5, 25) / gas_density ^ 0.25 * gas_density * area
local oil = between(0.01, 1.5) * oil_density * area
local absent = random()
if absent < 0.08 then gas = 0 elseif absent < 0.16 then oil = 0 end

-- Each is a list of times and factors: on the rates, the outlet's pressure, the openings of the
-- line's valves and of the choke, and the tie-in's rates.
local held, none, stroke = { { 0, 1 } }, { { 0, 0 } }, between(2, 60)
local shut_in = { { 540, 1 }, { 600, 0 }, { 3000 + stroke, 0 }, { 3300, 1 } }
local shutting = { { 600, 1 }, { 600 + stroke, 0 }, { 3000, 0 }, { 3000 + stroke, 1 } }
local events = {
  {},
  { rates = { { 600, 1 }, { 900, evenly(1.2, 2) } } },
  { rates = { { 600, 1 }, { 900, evenly(0.3, 0.8) } } },
  { outlet = { { 600, 1 }, { 1500, evenly(0.7, 1.3) } } },
  { choke = { { 600, 1 }, { 660, evenly(0.1, 0.5) } } },
  { tie_in = { { 600, 0 }, { 700, evenly(0.1, 0.5) } } },
  { rates = shut_in, choke = shutting },
  { rates = shut_in, choke = shutting, valves = shutting },
}
local event = events[1 + seed // #routes % #events]
local function scaled(points, value)
  local rows = {}
  for index, point in ipairs(points) do rows[index] = { point[1], point[2] * value } end
  return schedule(rows)
end
local function flows(points) return { upper = scaled(points, gas), lower = scaled(points, oil) } end

return {
  geometry = pipe { diameter = diameter },
  profile = profile,
  cells = graded { longest = length / 40, per_segment = 6 },
  upper = {
    density = rigid and gas_density or ideal_gas { density = gas_density, pressure = pressure },
    viscosity = 1.3e-5,
  },
  lower = { density = oil_density, viscosity = between(3e-4, 2e-2) },
  friction = churchill { roughness = 5e-5, interface = andreussi_persen {}, slugs = drift_flux {} },
  valves = {
    first = { at = length / 10, loss = 0.2, opening = scaled(event.valves or held, 1) },
    second = { at = length * evenly(0.3, 0.7), loss = 0.2, opening = scaled(event.valves or held, 1) },
    choke = { at = length - 20, loss = between(1, 30), opening = scaled(event.choke or held, 1) },
  },
  sources = { tie = { at = length * evenly(0.12, 0.28), mass_flow = flows(event.tie_in or none) } },
  ends = {
    left = inflow { mass_flow = flows(event.rates or held) },
    right = outflow { pressure = scaled(event.outlet or held, pressure), backflow = "upper" },
  },
  initial = steady { exact = false },
  scheme = { advection = "limited" },
  time = { stop = "2 h" },
  output = { every = 30 },
}
