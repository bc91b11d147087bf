-- What comes before any state: the unknowns' typical sizes, and the arrays that never change.

local assembly = require "generator.model.assembly"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"

-- A light fluid has the same kinetic energy at a higher speed. In a line, a gas's velocity counts
-- by the pressure that stopping it would make, so faint sound does not set the step.
local function upper_speed(model, speed)
  local upper = model.upper
  speed = speed * graph.sqrt(model.lower.reference_density / upper.reference_density)
  if not model.dissipative then return speed end
  return graph.max(speed, model.reference_pressure
    * graph.sqrt(upper.law.shrinkage(graph.node(0)) / upper.reference_density))
end

--- A fraction has the scale 1 and a flow that of an interfacial wave's speed, so a tolerance means
--- the same in a duct of any size.
---@param routines Routine[]
---@param model table
return function(routines, model)
  local routine = common.routine(routines,
    { name = "prepare", purpose = "The unknowns' typical sizes.", opening = {} })
  local speed = graph.sqrt(model.gravity * model.reference.height
    * (1 - model.upper.reference_density / model.lower.reference_density))
  speed = graph.where(graph.less(0, speed), speed, 1)
  for _, name in ipairs(model.energy_unknowns) do
    local unknown = model.unknowns[name]
    if unknown then routine:set(unknown.scale, unknown.value.grid == "cell" and 1 or speed) end
  end
  if model.unknowns.u_upper then
    routine:set(model.unknowns.u_upper.scale, upper_speed(model, speed))
  end
  for _, fitting in ipairs(model.fittings) do fitting.locate(routine) end
  assembly.extend(model, routine)
  local derived = model.tables.derived
  if not derived[1] then return end

  local derive = common.routine(routines, {
    name = "derive", purpose = "The arrays that never change.", opening = {}, over_ghosts = true,
    inner = true,
  })
  for _, array in ipairs(derived) do
    derive:fill(array, derived[array], "cells")
    model.tables:mark(derived[array], "FIXED")
  end
  routines[#routines - 1], routines[#routines], routine.opening = derive, routine, { "derive(in);" }
end
