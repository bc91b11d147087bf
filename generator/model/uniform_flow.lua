-- The equations of a uniform flow in a straight duct, on which the analyses work. They are the same
-- in both models, since the fluids of such a flow keep their densities.

local add_momentum = require "generator.model.incompressible.momentum"
local context = require "generator.context"
local continuum = require "generator.space.continuum"
local record = require "generator.record"
local state_of = require "generator.model.incompressible.state"

local uniform_flow = {}

--- The duct made straight and endless. It keeps the terms that have one form for both models, which
--- leaves out what is fitted at a place and what adds mass. A manufactured solution's sources go
--- too.
---@param duct Duct
---@return Duct
function uniform_flow.duct(duct)
  local given = {}
  for term, own in duct:terms() do given[term.name] = not term.compressible and own or nil end
  given.exact = nil
  return record.copy(duct, {
    given = given, valves = false, pumps = false, sources = false, inlet = false, sides = {},
    donor_limits = {}, lagged_flow = false, has_wall = false, advection = "central",
    dissipative = false,
    conserve = "energy", sloped = true,
  })
end

---@param duct Duct
---@param one_fluid boolean see the duct's member
---@return Equations
function uniform_flow.equations(duct, one_fluid)
  local densities, viscosities = {}, {}
  local phases = duct.thermal
    and require("generator.model.media.medium").in_uniform_flow(duct, context.uniform_pressure)
  for _, name in ipairs { "upper", "lower" } do
    densities[name] = phases and phases[name].density or duct.densities[name]
      * (duct.medium and duct.medium[name].ratio(context.uniform_pressure) or 1)
    viscosities[name] = phases and phases[name].viscosity
  end
  local state = state_of(record.copy(uniform_flow.duct(duct), {
    compressible = false, periodic = false, free_total_flow = true, one_fluid = one_fluid,
    densities = densities, viscosities = viscosities, tension = phases and phases.tension,
  }), continuum.of_holdup_and_flux(), context.uniform_upper + context.uniform_lower)
  state.absolute_pressure = duct.medium and duct.reference_pressure + context.uniform_pressure
  state.temperature = phases and phases.temperature
  return add_momentum(state, 0)
end

return uniform_flow
