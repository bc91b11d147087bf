-- Stoker's dam break onto a wet bed: a rarefaction runs back and a bore runs forward. The upper
-- fluid is so light that the lower one follows the shallow-water equations, which have an exact
-- solution here.
local height = 0.01
local upstream, downstream = param("upstream", 0.005), param("downstream", 0.001) -- levels in m

return {
  title = "Stoker's dam break",
  geometry = channel { height = height },
  length = 10,
  cells = 400,
  upper = { density = 0.01 },
  lower = { density = 1000 },
  ends = "closed",
  initial = { holdup = function(s) return (s < 5 and upstream or downstream) / height end },
  scheme = { advection = "limited" },
  time = { stop = 6 },
  output = { every = 0.1 },
}
