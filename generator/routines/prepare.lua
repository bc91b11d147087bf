-- What needs no state: the unknowns' typical sizes, the arrays that never change, and what the
-- inlet and the sources supply.

local common = require "generator.routines.common"
local feed = require "generator.model.network.feed"
local graph = require "generator.compiler.graph"
local junction = require "generator.model.network.junction"
local source_law = require "generator.model.source_law"

-- A light fluid has the same kinetic energy at a higher speed. In a line, a gas's velocity counts
-- by the pressure that stopping it would make, so faint sound does not set the step.
local function upper_speed(duct, speed)
  local densities = duct.densities
  speed = speed * graph.sqrt(densities.lower / densities.upper)
  if not duct.dissipative then return speed end
  local compressibility = duct.thermal
    and require("generator.model.media.medium").in_uniform_flow(duct, 0).upper.compressibility
    or duct.medium.upper.compliance(graph.node(0))
  return graph.max(speed, duct.reference_pressure * graph.sqrt(compressibility / densities.upper))
end

-- A fraction has the scale 1 and a flow that of an interfacial wave's speed, so a tolerance means
-- the same in a duct of any size.
local function set_scales(routine, duct)
  local speed = graph.sqrt(duct.typical_gravity * duct.reference.height
    * (1 - duct.densities.upper / duct.densities.lower))
  speed = graph.where(graph.less(0, speed), speed, 1)
  for _, name in ipairs(common.flow_unknowns(duct)) do
    local unknown = duct.unknowns[name]
    routine:set(unknown.scale, unknown.value.grid == "cell" and 1
      or name == "u_upper" and upper_speed(duct, speed) or speed)
  end
end

local function add_derive(routines, tables)
  local derive = common.routine(routines, {
    name = "derive", purpose = "The arrays that never change.", opening = {}, over_ghosts = true,
    inner = true,
  })
  for _, array in ipairs(tables.derived) do
    derive:fill(array, tables.derived[array], "cells")
    tables:mark(tables.derived[array], "FIXED")
  end
end

-- It runs without records, so it reads each source's own signals.
local function add_supply(routines, duct)
  local routine = common.routine(routines,
    { name = "supply", purpose = "What the inlet and the sources bring in.", opening = {} })
  routine:set(graph.number "in->supply.liquid_per_count",
    duct.compressible and 1 / duct.densities.lower or 1)
  local from, to = graph.number "in->supply.from", graph.number "in->supply.to"
  for index, name in ipairs { "upper", "lower" } do
    local mass_a_volume, added = duct.densities[name] * duct.reference.area, 0
    local fed = duct.inlet and duct.inlet.supplied[name]
      or duct.network and feed.nominal(duct, name) / mass_a_volume or 0
    for _, entry in ipairs(duct.sources and duct.sources.entries or {}) do
      local source = entry.value
      local counts = graph.all(graph.less(from, source.at), graph.at_most(source.at, to))
      local flows = {}
      for kind, signal in pairs(source.mass_flow) do flows[kind] = signal.value end
      added = added + graph.where(counts, source_law.nominal(duct, flows)[name], 0)
    end
    added = added / mass_a_volume
    local at_junctions = 0
    for _, side in ipairs(duct.sides) do
      if side.junction and side.junction.supply then
        at_junctions = at_junctions + junction.nominal_flows(duct, side)[name] / mass_a_volume
      end
    end
    if duct.network then
      routine:set(graph.number(("in->supply.junctions[%d]"):format(index - 1)), at_junctions)
    end
    routine:set(graph.number(("in->supply.inlet[%d]"):format(index - 1)), fed)
    routine:set(graph.number(("in->supply.fittings[%d]"):format(index - 1)), added)
    if name == "lower" then duct.tables:mark(fed + added + at_junctions, "SUPPLIES") end
  end
end

---@param routines Routine[]
---@param equations Equations
return function(routines, equations)
  local duct = equations.duct
  local routine = common.routine({},
    { name = "prepare", purpose = "The unknowns' typical sizes.", opening = {} })
  set_scales(routine, duct)
  for _, kind in ipairs { "valves", "pumps", "sources" } do
    if duct[kind] then duct[kind]:locate(routine) end
  end
  common.add_terms(routine, equations)
  if duct.tables.derived[1] then
    add_derive(routines, duct.tables)
    routine.opening[1] = "derive(in);"
  end
  routines[#routines + 1], routines.prepare = routine, routine
  add_supply(routines, duct)
end
