-- Ritter's dam break onto a dry bed. The front runs at 2 sqrt(g h), and behind it the level is a
-- parabola.
return {
  title = "Ritter's dam break",
  geometry = channel { height = 0.01 },
  length = 10,
  cells = 400,
  upper = { density = 0.01 },
  lower = { density = 1000 },
  ends = "closed",
  initial = { holdup = function(s) return s < 5 and 0.5 or 0 end },
  scheme = { advection = "limited" },
  time = { stop = 6 },
  output = { every = 0.1 },
}
