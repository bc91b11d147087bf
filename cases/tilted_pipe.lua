-- A closed pipe, half full of oil, is tilted. The oil runs to the low end and sloshes until
-- friction leaves its surface level.
return {
  title = "A tilted pipe settles",
  geometry = pipe { diameter = 0.1 },
  length = 4,
  inclination = param("tilt", 0.5), -- degrees; from 1.43 on, the ends run dry and full at rest
  cells = 80,
  upper = { density = 1.2, viscosity = "0.018 cP" },
  lower = { density = 870, viscosity = "40 cP" },
  friction = churchill {},
  ends = "closed",
  initial = { holdup = 0.5 },
  scheme = { advection = "limited" },
  time = { stop = "2 min" },
  output = { every = 0.5, probes = { 0, 4 } },
}
