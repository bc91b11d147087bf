-- The model of two fluids whose densities depend on the pressure.

local add_momentum = require "generator.model.compressible.momentum"
local compressible_state = require "generator.model.compressible.state"
local context = require "generator.context"
local continuum = require "generator.space.continuum"
local record = require "generator.record"
local staggered = require "generator.space.staggered"
local uniform_flow = require "generator.model.uniform_flow"

local model = {
  inlet = require "generator.model.compressible.inlet",
  outlet = require "generator.model.compressible.outlet",
}

--- Adds the unknowns.
---@param duct Duct
function model.declare(duct)
  if duct.thermal then require("generator.model.thermal.cells").declare(duct) end
  for _, name in ipairs(duct.thermal and {} or { "upper", "lower" }) do
    duct.unknowns["scaled_mass_" .. name] = duct:unknown {
      name = "load_" .. name, -- as checkpoints have it
      symbol = "scaled_mass_" .. name, grid = "cell", traits = { "MASS" },
      description = ("the %s layer"):format(name),
    }
  end
  for _, name in ipairs { "upper", "lower" } do
    duct.unknowns["u_" .. name] = duct:unknown {
      name = "u_" .. name, unit = "m/s", grid = "face", traits = { "VELOCITY" },
      description = ("the velocity of the %s fluid"):format(name),
    }
  end
end

---@param duct Duct
---@param changes table|nil members of the duct that are to differ in these equations
---@return Equations
function model.equations(duct, changes)
  local space = staggered(duct)
  local primitives = compressible_state.primitives(duct, space)
  local equations = add_momentum(
    compressible_state.of(changes and record.copy(duct, changes) or duct, space, primitives))
  for _, balance in ipairs(changes and {} or { equations.upper, equations.lower }) do
    duct:keep(balance.scaled_mass_flow)
    duct:keep(balance.acceleration)
  end
  return equations
end

--- The equations on the continuum, for small waves on a uniform flow.
---@param duct Duct
---@param drive Node that flow's pressure gradient, which drives it as it would in a periodic duct
---@return Equations
function model.small_waves(duct, drive)
  local space = continuum.of_compressible_flow()
  local phases = duct.thermal
    and require("generator.model.media.medium").in_uniform_flow(duct, context.uniform_pressure)
  if phases then phases.gauge = context.uniform_pressure end
  return add_momentum(compressible_state.of(
    record.copy(uniform_flow.duct(duct), { periodic = true, drive = drive }), space, {
      holdup = space.holdup, gauge = space.pressure,
      phases = phases, temperature = phases and phases.temperature,
      velocities = { upper = space.u_upper, lower = space.u_lower },
    }))
end

return model
