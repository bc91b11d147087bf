-- Any combination of terms, by the bits of `terms`. `seed` draws the rest, and a rough state.
local seed, terms = param("seed", 1), math.tointeger(param("terms", 0))
local function random()
  seed = (seed * 48271 + 11) % 2147483647
  return (seed * 7919 % 2147483647) / 2147483647
end
local function pick(list) return list[1 + math.floor(random() * #list)] end
local function has(bit) return terms >> bit & 1 == 1 end
for _ = 1, 3 do random() end

local compressible_fluids = param("sound", 0) > 0
local length, count = 2, pick { 5, 12, 23 }
local kinds = { "closed", "periodic", "fed", "mirrored", "driven", "walled" }
local kind = has(0) and "periodic" or pick(has(5) and { "fed", "mirrored", "walled" } or kinds)
local size = pick { 0.03, 0.03, function(s) return 0.0375 - 0.0075 * math.cos(math.pi * s) end }
local geometry = pick {
  pipe { diameter = size }, channel { height = size }, rectangle { width = size, height = 0.03 },
}
local places = {}
for i = 0, count do places[i + 1] = length * (3 ^ (i / count) - 1) / 2 end
places[count + 1] = length

local advection = pick { "central", "limited", "upwind" }
local feed = inflow { holdup = not has(1) and 0.4 or nil, superficial_velocity = {
  upper = schedule { { 0, 0.03 }, { 1, 0.05 } }, lower = function(t) return 0.02 + 0.01 * t end,
} }
local drain = outflow {
  pressure = 1e5, level = pick { false, false, 0.012, "free" } or nil,
  backflow = advection ~= "central" and pick { "same", "upper", "lower", "none" } or nil,
}
local ends = {
  closed = "closed", periodic = "periodic",
  fed = { left = feed, right = drain }, mirrored = { left = drain, right = feed },
  driven = { left = outflow { pressure = 1e5 + 50 }, right = drain },
  walled = { left = "closed", right = drain },
}
local speed = pick { 0.02, 0.4 }
local function velocity() return speed * (2 * random() - 0.7) end
local densities = compressible_fluids and {
  ideal_gas { density = 500, pressure = 1e5, exponent = pick { 1, 1.3 } },
  pick { 1000, compressible { density = 1000, pressure = 1e5, sound_speed = 30 } },
} or { 780, 1000 }
local conserving = { "energy", "energy", compressible_fluids and "energy" or "momentum" }

local case = {
  geometry = geometry,
  profile = pick { { { 0, 0 }, { length, 0 } }, { { 0, 0 }, { 1, 0.01 }, { length, 0 } } },
  cells = pick { count, count, faces(places) },
  upper = { density = densities[1], viscosity = 1.5e-3, axial_viscosity = has(2) and 1e-3 or 0 },
  lower = { density = densities[2], viscosity = 1e-3, axial_viscosity = has(2) and 2e-3 or 0 },
  pressure_gradient = has(0) and -20 or nil,
  friction = has(1) and pick {
    churchill { roughness = 1e-5 }, taitel_dukler {},
    closure { wall = function(reynolds) return 0.01 + 16 / reynolds end },
  } or nil,
  surface_tension = has(3) and 0.04 or 0,
  valves = has(4) and { gate = { at = 1.3, loss = 3, check = pick { true, false } } } or nil,
  sources = has(5) and not has(0) and {
    tee = { at = 0.7, mass_flow = { upper = 0.002, lower = pick { 0.002, -0.001 } } },
  } or nil,
  forces = has(6) and { screen = function(flow)
    local weight = has(7) and flow.tracers.dye or 1
    return { lower = -weight * flow.lower.area * 900 * flow.lower.velocity ^ 3 * (1 + flow.s) }
  end } or nil,
  tracers = has(7) and { dye = {
    fluid = pick { "lower", "upper" }, initial = function() return 1 + random() end,
    inflow = (kind == "fed" or kind == "mirrored") and 1 or nil, diffusivity = 1e-3,
    rate = function(flow, dye) return -dye * dye * flow.holdup end,
  } } or nil,
  scheme = { advection = advection, conserve = pick(conserving) },
  ends = ends[kind],
  initial = {
    holdup = function() return 0.03 + 0.94 * random() end, u_upper = velocity, u_lower = velocity,
    pressure = compressible_fluids and function() return 1e5 + 100 * random() end or nil,
  },
  time = { stop = 1 },
}
if param("several", 0) > 0 then -- and two of each kind share a place
  case.valves.twin = { at = 1.3, loss = 2, opening = 0.7 }
  case.valves.far = { at = 0.45, kv = 20 }
  if case.sources then
    case.sources.second = { at = 0.7, mass_flow = { lower = 0.001 } }
    case.sources.third = { at = 1.55, mass_flow = { upper = -0.001, lower = 0.003 } }
  end
end
return case
