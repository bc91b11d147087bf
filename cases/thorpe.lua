-- Thorpe's tilted tube (1969), with the channel and the fluids that Buist et al. take from it. The
-- layers accelerate past each other until the shear between them raises waves. Surface tension and
-- axial viscosity keep the model well-posed beyond that point.
local diffusion = param("axial_viscosity", 1e-4) -- m2/s

return {
  title = "Thorpe's tilted tube",
  geometry = channel { height = 0.03 },
  length = 1.83,
  inclination = math.deg(math.asin(param("slope", 0.072))),
  cells = 600,
  gravity = 9.8,
  upper = { density = 780, axial_viscosity = diffusion },
  lower = { density = 1000, axial_viscosity = diffusion },
  surface_tension = 0.04,
  ends = "closed",
  initial = { holdup = 0.5 },
  scheme = { advection = "limited" },
  time = { stop = 2 },
  output = { every = 0.02, probes = { 0.915 } },
}
