-- How far the fluid is from forming hydrates, and when it first gets there.

local cells = require "generator.model.thermal.cells"
local context = require "generator.context"
local graph = require "generator.compiler.graph"

local hydrate = {}
local less, where = graph.less, graph.where

--- The temperature less the hydrate's, which is linear in the logarithm of the pressure.
---@param duct Duct
---@param pressure Node
---@param temperature Node
---@return Node|nil
function hydrate.margin(duct, pressure, temperature)
  if not (duct.thermal.heat and duct.thermal.heat.hydrate) then return nil end
  local axis = duct.tables:array { name = "heat.hydrate.log_pressures" }
  local values = duct.tables:array { name = "heat.hydrate.temperatures" }
  local logarithm = graph.log(graph.max(pressure, 1))
  local row = graph.interval(axis, logarithm)
  local function rise(array) return graph.entry(array, row, 1) - graph.entry(array, row, 0) end
  return graph.named("hydrate_margin", temperature - graph.entry(values, row, 0)
    - (logarithm - graph.entry(axis, row, 0)) / rise(axis) * rise(values))
end

--- Notes the time at which the least margin passes zero, between the ends of a step.
---@param routine Routine
---@param equations Equations
function hydrate.follow(routine, equations)
  local duct, state, space = equations.duct, equations.state, equations.space
  local margin = hydrate.margin(duct, state.absolute_pressure, state.temperature)
  if not margin then return end
  local function kept(name, unit, description, trait)
    return duct.tables:record {
      name = name, unit = unit, description = description, value = 0 / 0,
      traits = { "SAVED", trait },
    }
  end
  local time = kept("cooldown_time", "s", "when hydrates can first form", "SUMMARISED")
  local place = kept("cooldown_place", "m", "and where", "SUMMARISED")
  local last_margin = kept("last_hydrate_margin", "K", "the least, after the last step")
  local last_time = kept("last_hydrate_time", "s", "the end of that step")
  local least, now = -space.largest(-margin), space.time()
  local in_a_run = context.in_a_run()
  local first = graph.all(in_a_run, less(least, 0), less(where(less(time, math.huge), 1, 0), 0.5))
  routine:set_if(first, time, where(graph.at_most(0, last_margin),
    last_time + (now - last_time) * last_margin / (last_margin - least), now))
  routine:set_if(first, place, context.place_of_largest(-margin, "cells"))
  if not duct.thermal.rings[1] then
    routine:warn(graph.all(first, graph.at_most(0, last_margin),
      graph.at_most(space.largest(cells.wall_capacity(duct, space)), 0)), "heat.hydrate",
      "hydrates can form at t = %.6g s, but the wall stores no heat, so a real one would cool far "
      .. "more slowly. Give heat.wall_heat_capacity, or layers with a density and a heat_capacity",
      now)
  end
  routine:set_if(in_a_run, last_margin, least)
  routine:set_if(in_a_run, last_time, now)
end

return hydrate
