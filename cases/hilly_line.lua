-- Oil and water cross rolling ground. Water gathers on the climbs, and when the oil flow rises by
-- half, some of it is pushed out. The route is invented; hilly_line.csv holds it.
local oil = param("oil", 60) -- m3/h, at the start
local water = param("water", 20)

local function per_hour(volume)
  return volume / 3600
end

return {
  title = "Oil and water in a hilly line",
  geometry = pipe { diameter = "10 in" },
  profile = csv "hilly_line.csv",
  cells = 200,
  upper = { density = 830, viscosity = "5 cP" },
  lower = { density = 1025, viscosity = "1.1 cP" },
  friction = churchill { roughness = "0.05 mm" },
  ends = {
    left = inflow {
      volume_flow = {
        upper = schedule { { "5 min", per_hour(oil) }, { "10 min", per_hour(1.5 * oil) } },
        lower = per_hour(water),
      },
    },
    right = outflow { pressure = "10 bar" },
  },
  initial = steady {},
  scheme = { advection = "limited" },
  time = { stop = "1 h" },
  output = { every = 30, probes = { 280, 600 } },
}
