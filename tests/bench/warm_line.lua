-- A ramp-up of one line: of the fluid in oil.tab within a wall, or of two fluids like its phases.
local is_warm = param("warm", true)
local function ramp(rate) return schedule { { 0, rate }, { 1800, 1.5 * rate } } end

return {
  geometry = pipe { diameter = 0.25 },
  profile = { { 0, -200 }, { 1500, -215 }, { 2500, -203 }, { 4000, -210 }, { 4210, 0 } },
  cells = 200,
  fluid = is_warm and pvt_table "oil.tab" or nil,
  heat = is_warm and { ambient = 277, outer_film = 500, wall = {
    { thickness = 0.015, conductivity = 45, density = 7800, heat_capacity = 480 },
    { thickness = 0.04, conductivity = 0.17, density = 750, heat_capacity = 1500 },
  } } or nil,
  upper = not is_warm and {
    density = ideal_gas { density = 15, pressure = 20e5 }, viscosity = 1.2e-5,
  } or nil,
  lower = not is_warm and { density = 800, viscosity = 1e-3 } or nil,
  friction = churchill { roughness = 4.5e-5, slugs = drift_flux {} },
  ends = {
    left = is_warm and inflow { mass_flow = ramp(60), temperature = 343 }
      or inflow { mass_flow = { upper = ramp(5), lower = ramp(55) } },
    right = outflow { pressure = 20e5 },
  },
  initial = steady {},
  time = { stop = 3600 },
}
