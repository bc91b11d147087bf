-- The results of fluids that have a temperature.

local balances = require "generator.model.thermal.balances"
local common = require "generator.routines.common"
local ends = require "generator.routines.thermal.ends"
local graph = require "generator.compiler.graph"
local hydrate = require "generator.model.thermal.hydrate"
local outlet = require "generator.model.compressible.outlet"
local wall = require "generator.model.thermal.wall"

local results = {}

local NEWTON_STEPS = 3 -- for the temperature beyond a valve at an outlet

--- What passes an end.
---@param equations Equations
---@param side Side
---@return Passage
function results.passage(equations, side) return ends.passage(equations, side, NEWTON_STEPS) end

local function counted(duct, name, side)
  return (not side or side.role ~= "wall") and duct:unknown(ends.counter(name, side)).value or 0
end

--- For each component that is not the total: its `mass`, and what it has `gained`.
---@param equations Equations
---@return table[]
function results.components(equations)
  local duct, list = equations.duct, {}
  for index = 2, duct.medium.changes_phase and #duct.medium.components or 0 do
    local own = duct.medium.components[index]
    local gained = counted(duct, own.name)
    for _, side in ipairs(duct.sides) do
      gained = gained + side.inward * counted(duct, own.name, side)
    end
    list[#list + 1] = {
      name = own.name, density = own.density, gained = gained,
      mass = own.density * common.integral(equations, own.unknown.value),
    }
  end
  return list
end

local function in_end_cell(value) return function(side) return side.in_cell(value) end end

local function add_field(routine, name, unit, description, value)
  routine:field({ name = name, unit = unit, description = description }, value, in_end_cell(value))
end

local function add_temperatures(routine, equations)
  local duct, state, space = equations.duct, equations.state, equations.space
  local function at_end(side) return results.passage(equations, side).temperature end
  routine:field({ name = "temperature", unit = "K", description = "temperature" },
    state.temperature, at_end)
  for _, side in ipairs(duct.sides) do
    routine:trend({
      name = "temperature_" .. side.name, unit = "K",
      description = ("temperature at the %s end"):format(side.name),
    }, at_end(side))
  end
  routine:trend({ name = "least_temperature", unit = "K", description = "least temperature" },
    -space.largest(-state.temperature))
  local last = duct.sides[2].pressure and duct.sides[2] or duct.sides[1].pressure and duct.sides[1]
  if last then
    routine:set(common.saved_record(duct, "outlet_temperature", "K", "at the end", "SUMMARISED"),
      at_end(last))
  end
  local margin = hydrate.margin(duct, state.absolute_pressure, state.temperature)
  if not margin then return end
  routine:field({
    name = "hydrate_margin", unit = "K", description = "temperature less the hydrate's",
  }, margin, function(side)
    return hydrate.margin(duct, outlet.end_pressure(state, side), at_end(side))
  end)
  routine:trend({ name = "least_hydrate_margin", unit = "K",
    description = "least temperature less the hydrate's" }, -space.largest(-margin))
end

local function add_wall(routine, state)
  local thermal = state.duct.thermal
  if not (thermal.heat and (thermal.heat.u_value or thermal.rings[1])) then return end
  add_field(routine, "wall_temperature", "K", "temperature of the wall's inner face",
    state.temperature - (thermal.rings[1] and wall.flows(state)[1]
      * (wall.resistances(state)[1] - thermal.heat.inner_resistance) or 0))
  for index, ring in ipairs(thermal.rings) do
    add_field(routine, "wall_temperature_" .. index, "K",
      ("temperature of the wall's ring %d, from the inside"):format(index), ring.unknown.value)
  end
end

local function add_composition(routine, equations)
  local duct, masses = equations.duct, {}
  for _, component in ipairs(duct.medium.components) do
    masses[component.name] = component.density * component.unknown.value
  end
  add_field(routine, "lightness", "1", "the light component's share, less its share in the feed",
    duct.medium.lightness(masses))
  if not masses.water then return end
  add_field(routine, "water_fraction", "1", "water's share of the mass",
    masses.water / masses.total)
  add_field(routine, "water_cut", "1", "water's share of the liquid's volume",
    equations.state.lower.phase.water_cut)
  routine:trend({ name = "mass_water", unit = "kg", description = "mass of water and its vapour" },
    graph.max(results.components(equations)[2].mass, 0))
  for _, side in ipairs(duct.sides) do
    routine:trend(ends.counter("water", side), counted(duct, "water", side))
    routine:trend({
      name = "mass_flow_water_" .. side.name, unit = "kg s-1",
      description = ("mass flow of water and its vapour at the %s end"):format(side.name),
    }, duct.reference.area * side.at(balances.of(equations, "water").flux))
  end
end

---@param routine Routine
---@param equations Equations
function results.add(routine, equations)
  add_temperatures(routine, equations)
  add_wall(routine, equations.state)
  for _, fluid in ipairs(equations.state.fluids) do
    if not graph.node(fluid.phase.viscosity).uniform then
      add_field(routine, "viscosity_" .. fluid.name, "Pa s",
        ("viscosity of the %s fluid"):format(fluid.name), fluid.phase.viscosity)
    end
  end
  if equations.duct.medium.changes_phase then add_composition(routine, equations) end
end

return results
