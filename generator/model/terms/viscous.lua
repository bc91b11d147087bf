-- Axial viscosity: d/ds (rho nu A du/ds).

local declare = require "generator.model.declare"
local graph = require "generator.compiler.graph"

return declare.term {
  name = "viscous",
  dissipation = "energy lost to axial viscosity",
  always_listed = true,
  stiff = true,
  regularises = "axial_viscosity",
  fluid_keys = {
    axial_viscosity = {
      unit = "m2/s", at_least = 0, doc = "Kinematic viscosity of the diffusion along the duct",
    },
  },
  force = function(fluid, space)
    return space.gradient(fluid.mass * fluid.axial_viscosity * space.gradient(fluid.velocity))
  end,
  -- Incompressible fluids cannot move apart freely, so they damp less than either would alone.
  damping = function(equations, space)
    local state = equations.state
    return (state.duct.compressible and graph.max or state.slip_average)(
      state.upper.axial_viscosity, state.lower.axial_viscosity) * (2 / space.face_length) ^ 2
  end,
}
