-- A flowline and its riser in a ramp-up: as one duct, or cut into `pieces` of equal length.
local pieces = param("pieces", 0)
local cells, diameter = param("cell_count", 120), 0.254
local route = { { 0, -100 }, { 1540, -112 }, { 2590, -105 }, { 4060, -110 }, { 4200, 30 } }

local function elevation(s)
  for index = 2, #route do
    local from, to = route[index - 1], route[index]
    if s <= to[1] then return from[2] + (s - from[1]) / (to[1] - from[1]) * (to[2] - from[2]) end
  end
end

local function stretch(from, to)
  local points = { { 0, elevation(from) } }
  for _, point in ipairs(route) do
    if point[1] > from and point[1] < to then
      table.insert(points, { point[1] - from, point[2] })
    end
  end
  table.insert(points, { to - from, elevation(to) })
  return points
end

local function ramped(flow)
  return schedule { { "5 min", flow }, { "15 min", 1.5 * flow } }
end
local feed = inflow { mass_flow = { upper = ramped(3), lower = ramped(12) } }
local separator = outflow { pressure = "20 bar", backflow = "upper" }

local case = {
  geometry = pipe { diameter = diameter },
  upper = { density = ideal_gas { molar_mass = 0.019, temperature = 313 }, viscosity = 1.3e-5 },
  lower = { density = 780, viscosity = 2e-3 },
  friction = churchill { roughness = 5e-5, slugs = drift_flux {} },
  initial = steady {},
  time = { stop = "1 h" },
  output = { every = "5 min" },
}
if pieces == 0 then
  case.profile, case.cells, case.ends = route, cells, { left = feed, right = separator }
  return case
end

case.cells, case.nodes, case.ducts = cells // pieces, {}, {}
for index = 0, pieces do
  case.nodes["n" .. index] = index == 0 and feed or index == pieces and separator or junction {}
end
for index = 1, pieces do
  case.ducts["d" .. index] = {
    from = "n" .. index - 1, to = "n" .. index,
    profile = stretch(4200 * (index - 1) / pieces, 4200 * index / pieces),
  }
end
return case
