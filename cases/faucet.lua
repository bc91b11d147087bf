-- Ransom's water faucet: a jet falls down a vertical pipe and thins as it speeds up. Behind its
-- front the hold-up is 0.8 u0 / sqrt(u0^2 + 2 g s).
-- A vertical duct has no gravity across it, so any slip is ill-posed and the run says so. With this
-- light gas the growth is too slow to show; with `--set gas_density=1.2` it is not.
return {
  title = "Ransom's water faucet",
  geometry = pipe { diameter = 1 },
  length = 12,
  inclination = -90,
  cells = 400,
  upper = { density = param("gas_density", 0.01) },
  lower = { density = 1000 },
  ends = {
    left = inflow { superficial_velocity = { upper = 0, lower = 8 }, holdup = 0.8 },
    right = outflow { pressure = "1 bar" },
  },
  initial = { holdup = 0.8, u_upper = 0, u_lower = 10 },
  scheme = { advection = "limited" },
  time = { stop = 2 },
  output = { every = 0.02 },
}
