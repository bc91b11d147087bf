-- Equal ducts side by side between a junction that is fed and an outlet.
local count = param("branches", 2)

local ducts = {}
for index = 1, count do ducts["branch" .. index] = { from = "header", to = "separator" } end

local function ramped(flow)
  return schedule { { 300, count * flow }, { 900, 1.5 * count * flow } }
end

return {
  geometry = pipe { diameter = 0.2 },
  profile = { { 0, 0 }, { 1000, 5 }, { 2000, 30 } },
  cells = 30,
  upper = { density = ideal_gas { molar_mass = 0.019, temperature = 313 }, viscosity = 1.3e-5 },
  lower = { density = 780, viscosity = 2e-3 },
  friction = churchill { roughness = 5e-5, slugs = drift_flux {} },
  tracers = { dye = { fluid = "lower", inflow = 0 } },
  nodes = {
    header = junction {
      mass_flow = { upper = ramped(2), lower = ramped(10) },
      tracers = { dye = schedule { { 300, 0 }, { 300, 1e-3 } } },
    },
    separator = outflow { pressure = "20 bar", backflow = "upper" },
  },
  ducts = ducts,
  initial = steady {},
  time = { stop = "1 h" },
  output = { every = "5 min" },
}
