-- Two hours of a line drawn by `seed`, from 2 to 36 inches and 1 to 150 bar, with one event.
local seed = param("seed", 1)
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

local stroke = between(2, 60)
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
local oil_viscosity, second_at = between(3e-4, 2e-2), length * evenly(0.3, 0.7)
local choke_loss, tie_at = between(1, 30), length * evenly(0.12, 0.28)

return require "oil_line" {
  profile = profile, diameter = diameter, pressure = pressure, gas = gas, oil = oil,
  oil_density = oil_density, oil_viscosity = oil_viscosity, second_at = second_at,
  choke_loss = choke_loss, tie_at = tie_at, event = events[1 + seed // #routes % #events],
}
