-- 3 to 30 ducts over hills, with loops, feeds, wells and one or two outlets. One feed is lost, and
-- the others change their rates. All share a few kernels.
local random, spread = require "draws" (param("seed", 1))
local gas, liquid = param("gas", 1), param("liquid", 1) -- 0 leaves that fluid out
local upsets = param("upsets", true)

local function between(least, most) return least + (most - least) * random() end
local function one_of(list) return list[1 + math.floor(random() * #list)] end

local count, relief, level = 3 + math.floor(28 * random()), spread(1, 100), spread(5e5, 80e5)
local nodes, ducts, elevations, junctions, duct_count = {}, {}, {}, {}, 0

local function add_node(name, node, elevation)
  nodes[name], elevations[name] = node, elevation or between(-relief, relief)
  return name
end

local function add_duct(from, to, diameter)
  local length = math.max(spread(300, 3000), 1.1 * math.abs(elevations[to] - elevations[from]))
  local bend = (elevations[from] + elevations[to]) / 2 + between(-0.01, 0.01) * length
  duct_count = duct_count + 1
  ducts["d" .. duct_count] = {
    from = from, to = to, geometry = pipe { diameter = diameter },
    profile = { { 0, elevations[from] }, { length / 2, bend }, { length, elevations[to] } },
  }
end

local function add_outlet(name, pressure)
  local node = outflow { pressure = pressure, backflow = gas > 0 and "upper" or "lower" }
  add_duct(one_of(junctions), add_node(name, node), between(0.25, 0.4))
end

local function add_feed(name, factor)
  local function signal(flow)
    return schedule { { 600, flow }, { 900, (upsets and factor or 1) * flow } }
  end
  local flows = {
    upper = signal(gas * spread(0.1, 2) * math.sqrt(level / 20e5)),
    lower = signal(liquid * spread(0.5, 15)),
  }
  add_duct(add_node(name, inflow { mass_flow = flows }), one_of(junctions), between(0.1, 0.2))
end

local function add_well(name)
  local to, depth = one_of(junctions), between(800, 2000)
  local sand = reservoir {
    pressure = level + between(0.8, 1.5) * 8000 * depth, productivity = spread(3e-7, 3e-6),
    gas_fraction = gas * (liquid > 0 and spread(0.01, 0.2) or 1),
  }
  add_duct(add_node(name, sand, elevations[to] - depth), to, between(0.08, 0.14))
end

junctions[1] = add_node("j1", junction {})
add_outlet("outlet", level)
add_feed("lost", 0)
while duct_count < count do
  local draw, name = random(), "n" .. duct_count
  if draw < 0.55 and duct_count + 2 <= count then
    -- A new junction gets a feed, or else a second duct that closes a loop.
    local first, second = one_of(junctions), one_of(junctions)
    add_duct(add_node(name, junction {}), first, between(0.15, 0.3))
    if draw < 0.25 then add_duct(second, name, between(0.15, 0.3)) end
    local all = junctions
    junctions = { name }
    if draw >= 0.25 then add_feed(name .. "_feed", spread(0.5, 1.5)) end
    junctions = all
    table.insert(junctions, name)
  elseif draw < 0.7 and #junctions > 1 then
    local first = 1 + math.floor(random() * (#junctions - 1))
    add_duct(junctions[#junctions], junctions[first], between(0.15, 0.3))
  elseif draw < 0.75 and not nodes.second_outlet then
    add_outlet("second_outlet", level * between(0.97, 1.03))
  elseif draw < 0.85 then
    add_well(name)
  else
    add_feed(name, spread(0.5, 1.5))
  end
end

return {
  upper = { density = ideal_gas { molar_mass = 0.019, temperature = 300 }, viscosity = 1.3e-5 },
  lower = { density = between(700, 1000), viscosity = spread(5e-4, 0.02) },
  friction = churchill { roughness = 5e-5, slugs = drift_flux {} },
  cells = 10, nodes = nodes, ducts = ducts,
  initial = param("steady", true) and steady {} or { holdup = gas > 0 and 0.2 * liquid or 1 },
  time = { stop = "30 min" },
  output = { every = "5 min" },
}
