-- A V-shaped line is shut in with water spread along it. The water drains into the dip, fills the
-- bore there, and settles at the level that its inventory gives, leaving the tops dry.
return {
  title = "A shut-in line drains into its dip",
  geometry = pipe { diameter = 0.05 },
  profile = { { 0, 0.25 }, { 5, 0 }, { 10, 0.25 } },
  cells = 200,
  upper = { density = 830, viscosity = "5 cP" },
  lower = { density = 1025, viscosity = "1.1 cP" },
  friction = churchill {},
  ends = "closed",
  initial = { holdup = param("holdup", 0.4) },
  scheme = { advection = "limited" },
  time = { stop = "20 min" },
  output = { every = 4, probes = { 2.5, 5 } },
}
