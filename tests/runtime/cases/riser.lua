-- A flowline and a vertical riser of 200 m, with the outlet at either end.
local foot, top = 2000, 2200
local profile = { { 0, 0 }, { foot, -10 }, { top, 190 } }
local feed = inflow { mass_flow = { upper = 6, lower = 10 } }
local separator = outflow { pressure = "30 bar", backflow = "upper" }
local ends = { left = feed, right = separator }
if param("mirrored", false) then
  profile = { { 0, 190 }, { top - foot, -10 }, { top, 0 } }
  ends = { left = separator, right = feed }
end
return {
  geometry = pipe { diameter = 0.3 },
  profile = profile,
  cells = graded { longest = 100, per_segment = param("riser_cells", 4) },
  upper = { density = ideal_gas { density = 25, pressure = "30 bar" }, viscosity = 1.4e-5 },
  lower = { density = 800, viscosity = 3e-3 },
  friction = churchill { roughness = 5e-5, interface = andreussi_persen {}, slugs = drift_flux {} },
  ends = ends,
  initial = steady {},
  time = { stop = 1 },
}
