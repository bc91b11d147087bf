-- The model of two incompressible fluids: the published scheme.

local add_momentum = require "generator.model.incompressible.momentum"
local inlet = require "generator.model.incompressible.inlet"
local outlet = require "generator.model.incompressible.outlet"
local projection_of = require "generator.model.incompressible.projection"
local staggered = require "generator.space.staggered"
local state_of = require "generator.model.incompressible.state"
local total_flow = require "generator.model.incompressible.total_flow"

local model = { inlet = inlet, outlet = outlet }

--- Adds the unknowns.
---@param duct Duct
function model.declare(duct)
  duct.unknowns.mixture = not duct.has_wall and duct:unknown {
    name = "mixture", unit = "m/s", description = "summed superficial velocity",
  } or nil
  duct.unknowns.holdup = duct:unknown {
    name = "holdup", description = "the hold-up", grid = "cell", traits = { "FRACTION" },
  }
  duct.unknowns.flux = duct:unknown {
    name = "flux", unit = "m/s", description = "the flow", grid = "face",
  }
end

--- The state that the unknowns stand for.
---@param duct Duct
---@param holdup Node|nil in place of the unknown
---@param inlet_holdup Node|nil on the inlet's face. Without it, the first cell's
---@return State
function model.state(duct, holdup, inlet_holdup)
  local space, unknowns = staggered(duct), duct.unknowns
  space.holdup, space.flux = holdup or unknowns.holdup.value, unknowns.flux.value
  return state_of(duct, space,
    duct.has_wall and total_flow.prescribed(duct, "flow") or unknowns.mixture.value, inlet_holdup)
end

---@param duct Duct
---@return Equations
function model.equations(duct)
  local equations = add_momentum(model.state(duct, nil, duct.inlet and inlet.records(duct)),
    total_flow.prescribed(duct, "rate") or 0)
  if duct.dissipative then duct:keep(equations.lower.scaled_mass_flow) end
  equations.projection = projection_of(equations)
  return equations
end

return model
