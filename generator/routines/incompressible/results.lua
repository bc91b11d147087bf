-- What the incompressible model says of its masses, flows and constraints.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local pressure_of = require "generator.routines.incompressible.pressure"
local results = require "generator.routines.results"
local total_flow = require "generator.model.incompressible.total_flow"

local abs, max, where = graph.abs, graph.max, graph.where

-- The upper fluid's area and flow are not unknowns of their own, so the constraints can fail only
-- by a hold-up outside 0 to 1, or by velocities that do not add up to the prescribed flow.
local function constraint_errors(state)
  local duct, space, upper, lower = state.duct, state.space, state.upper, state.lower
  local function largest_inside(value)
    return along.largest(where(duct.sides[1].is_face, 0, value), "cells")
  end
  local wanted = (total_flow.prescribed(duct, "wanted") or state.total_flow)
    + total_flow.added(duct, "wanted")
  local miss = largest_inside(abs(lower.fraction * lower.velocity + upper.fraction * upper.velocity
    - space.per_face_area(wanted)))
  local speed = max(graph.sqrt(duct.typical_gravity * duct.reference.height),
    largest_inside(max(abs(upper.velocity), abs(lower.velocity))))
  return max(0, space.largest(abs(space.holdup - 0.5)) - 0.5), miss / speed
end

---@param routines Routine[]
---@param equations Equations
return function(routines, equations)
  local duct, state = equations.duct, equations.state
  local upper, lower, volume = state.upper, state.lower, duct:volume(state.space)
  local inventory = graph.named("inventory", common.integral(equations, lower.content))
  local function liquid_passed(side)
    return side.role ~= "wall" and duct:unknown(common.liquid_passed(side)).value or 0
  end
  results(routines, equations, {
    pressure = function(routine) return pressure_of(routine, equations) end,
    masses = { upper = upper.density * (volume - inventory), lower = lower.density * inventory },
    inventory = inventory,
    momentum = common.integral(equations, lower.density * lower.flux + upper.density * upper.flux),
    liquid_passed = liquid_passed,
    flow = function(side, fluid)
      return duct.reference.area * side.at(equations[fluid.name].scaled_mass_flow)
    end,
    errors = function(routine)
      local passed = common.mass_added(equations, "lower") / lower.density
      for _, side in ipairs(duct.sides) do passed = passed + side.inward * liquid_passed(side) end
      local initial = common.first_value(routine,
        common.saved_record(duct, "inventory_initial", "m3", "at the start"), inventory)
      return abs(inventory - initial - passed) / volume, constraint_errors(state)
    end,
  })
end
