-- A gate between salt water and fresh water is lifted. At the gate each layer takes half of the
-- depth and moves at sqrt(g' H) / 2, where g' is gravity reduced by the difference in density.
-- That flow sits on the limit of well-posedness, so a little axial viscosity is given.
local diffusion = param("axial_viscosity", 1e-4) -- m2/s

return {
  title = "Lock exchange",
  geometry = channel { height = 0.2 },
  length = 4,
  cells = 400,
  upper = { density = 1000, axial_viscosity = diffusion },
  lower = { density = 1010, axial_viscosity = diffusion },
  ends = "closed",
  initial = { holdup = function(s) return s < 2 and 1 or 0 end },
  scheme = { advection = "limited" },
  time = { stop = 12 },
  output = { every = 0.1, probes = { 2 } },
}
