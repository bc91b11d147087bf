-- Surface tension: the energy sigma/2 P_int (dH_L/ds)^2.

local declare = require "generator.model.declare"
local graph = require "generator.compiler.graph"

-- A fitted level has an infinite slope at a wall, so thinner layers carry no surface energy.
local THINNEST = 1e-3

return declare.term {
  name = "capillary",
  regularises = "surface_tension",
  keys = { surface_tension = {
    unit = "N/m", at_least = 0,
    doc = "Of the interface. Where it is 0, the criteria of the regimes take 0.07",
  } },
  energy = function(state, space, given)
    local holdup, section = space.holdup, state.section
    if state.duct.dissipative and section.curved then
      holdup = graph.min(graph.max(holdup, THINNEST), 1 - THINNEST)
    end
    local slope = graph.named("level_gradient", space.gradient(section.level(holdup)))
    return given.surface_tension / 2 * space.mean(section.width(holdup)) * slope * slope
  end,
  stiffness = function(state, space, given, holdup)
    local section = state.section
    return given.surface_tension * (2 * space.sharpness / space.cell_length) ^ 2
      * section.width(holdup) * section.over_area(section.level_slope(holdup) ^ 2)
  end,
}
