-- Gas and oil with a temperature, in a line that has one of everything. The defaults leave all but
-- the loss of heat without effect.
local ramp = param("ramp", 1)
local function rate(first) return schedule { { 100, first }, { 160, ramp * first } } end

return {
  geometry = pipe { diameter = 0.2 },
  profile = { { 0, 0 }, { 2000, param("rise", -1e-6) } },
  cells = 40,
  upper = {
    density = ideal_gas { molar_mass = 0.02 }, heat_capacity = 2000, viscosity = 1.2e-5,
  },
  lower = {
    density = 850, expansion = param("expansion", 1e-9), heat_capacity = 2100,
    viscosity = function(_, temperature) return 2e-3 * math.exp((330 - temperature) / 40) end,
  },
  friction = churchill { roughness = 5e-5, slugs = drift_flux {} },
  heat = {
    ambient = along { { 0, 277 }, { 2000, param("far_ambient", 277) } }, u_value = param("u", 20),
    wall_heat_capacity = 1e4, power = param("power", 0),
  },
  valves = { choke = { at = 1500, loss = param("loss", 1e-6) } },
  sources = { side = { at = 1000, mass_flow = { lower = param("side", 0) }, temperature = 290 } },
  forces = { push = function() return { lower = param("push", 0) } end },
  mass_sources = { seep = function(flow) return { lower = param("seep", 0) * flow.holdup } end },
  tracers = { dye = { fluid = "lower", inflow = 1 } },
  ends = {
    left = inflow {
      mass_flow = { upper = rate(param("gas", 0.5)), lower = rate(param("oil", 8)) },
      temperature = 350,
    },
    right = outflow { pressure = "30 bar", backflow = "upper" },
  },
  initial = steady {},
  time = { stop = 4000 },
}
