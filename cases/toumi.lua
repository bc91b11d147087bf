-- Toumi's two-fluid shock tube (Ann. Nucl. Energy 23, 1996). A membrane bursts between 200 and 100
-- bar. There is no exact solution, but with the interface pressure the grids agree:
--   twofluid converge cases/toumi.lua --in space --cells 100,200,400,800 --norm l1
return {
  title = "Toumi's shock tube",
  geometry = channel { height = 1 },
  length = 100,
  cells = 400,
  gravity = 0,
  upper = { density = ideal_gas { density = 225.9, pressure = "200 bar", exponent = 1.4 } },
  lower = { density = compressible { density = 1049, pressure = "200 bar", sound_speed = 1500 } },
  interface_pressure = 2,
  ends = "closed",
  initial = {
    holdup = function(s) return s < 50 and 0.75 or 0.9 end,
    pressure = function(s) return s < 50 and 2e7 or 1e7 end,
  },
  scheme = { advection = "limited" },
  time = { stop = 0.06, method = "ssprk3" },
  output = { every = 0.002 },
}
