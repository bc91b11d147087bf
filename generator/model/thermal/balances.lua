-- The balances of the total energy and of a table's components. Each fluid carries its own amount
-- of these from the cell that it comes from. So they are kept to round-off whatever the fluid, and
-- friction's heat, the cooling of an expanding gas and a valve's constant enthalpy need no term.

local carried = require "generator.model.carried"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local junction = require "generator.model.network.junction"
local streams = require "generator.model.thermal.streams"
local wall = require "generator.model.thermal.wall"

local balances = {}
local named = graph.named

-- The energy that a kilogram carries is its enthalpy and its mechanical energy, which is the
-- potential of a fluid that has a temperature.
local function value_in_cells(equations, fluid, name)
  return name == "enthalpy" and equations[fluid.name].potential or fluid.phase[name]
end

local function flux_of(equations, name)
  local duct, flux = equations.duct, 0
  for _, fluid in ipairs(equations.state.fluids) do
    local inflows = {}
    for _, side in ipairs(duct.sides) do
      local records = streams.records(duct, side)
      inflows[side] = side.junction and side.junction[name .. "_" .. fluid.name]
        or records and records[fluid.name][name]
        + (name == "enthalpy" and streams.mechanical_energy(equations.state, side, fluid.name) or 0)
    end
    flux = flux + fluid.reference_density * equations[fluid.name].scaled_mass_flow
      * carried.on_faces(equations, fluid, name .. "_" .. fluid.name,
        value_in_cells(equations, fluid, name), inflows, duct.dissipative)
  end
  for _, side in ipairs(name == "enthalpy" and duct.sides or {}) do
    if side.junction then
      flux = flux + graph.where(side.is_face,
        side.inward * junction.conducted(equations.state, side), 0)
    end
  end
  return duct:keep(named(name .. "_flux", flux))
end

local function total_flux(equations)
  local flux = 0
  for _, fluid in ipairs(equations.state.fluids) do
    flux = flux + fluid.reference_density * equations[fluid.name].scaled_mass_flow
  end
  return flux
end

--- What each of the duct's `sources` adds in a second, of each of `streams.carried`.
---@param equations Equations
---@return table<string, Node>
function balances.of_sources(equations)
  local duct, state, sources = equations.duct, equations.state, equations.duct.sources
  local own, height = {}, duct.sloped and duct.gravity * sources:at(state.space.elevation()) or 0
  for _, fluid in ipairs(state.fluids) do
    own[fluid.name] = { mass = sources:at(fluid.phase.mass) }
    for _, name in ipairs(streams.carried(duct)) do
      own[fluid.name][name] = sources:at(value_in_cells(equations, fluid, name))
        - (name == "enthalpy" and height or 0)
    end
  end
  local given = sources:each("temperature", function(source)
    return source.temperature and source.temperature.value or 0
  end)
  local added = streams.through_source(duct, sources.flows, duct.medium.flash({
    gauge = sources:at(state.gauge),
    temperature = graph.where(graph.less(0, given), given, sources:at(state.temperature)),
  }, duct.medium.feed), own)
  added.total = sources.upper.mass_flow + sources.lower.mass_flow
  added.enthalpy = added.enthalpy and added.enthalpy + added.total * height
  return added
end

--- What flows of scaled mass into the cells bring, if they are as those cells have them.
---@param equations Equations
---@param name string
---@param flows table<string, Expression> by fluid, over the reference area
---@return Expression
function balances.brought(equations, name, flows)
  local sum = 0
  for _, fluid in ipairs(equations.state.fluids) do
    sum = sum + fluid.reference_density * flows[fluid.name]
      * (name == "total" and 1 or value_in_cells(equations, fluid, name))
  end
  return sum
end

---@class Conserved all over the reference area
---@field flux Node on faces
---@field spread Expression on cells: what the terms add along the duct
---@field rate Node for a unit of volume

--- The balance of "enthalpy", which stands for the energy that the flow carries, or of a component.
---@param equations Equations
---@param name string
---@return Conserved
function balances.of(equations, name)
  local duct, space = equations.duct, equations.space
  local flux = name == "total" and total_flux(equations) or flux_of(equations, name)
  local spread = balances.brought(equations, name,
    { upper = equations.upper.spread_source, lower = equations.lower.spread_source })
  local source = spread + (duct.sources and duct.sources:scatter("added_" .. name,
    balances.of_sources(equations)[name] / duct.reference.area) or 0)
  return {
    flux = flux, spread = spread, rate = space.per_volume(source, "cell") - space.divergence(flux),
  }
end

--- The power of the drive, and of the users' forces where that is positive, in a unit of each
--- cell's volume. A force that brakes the flow only turns its motion into heat.
---@param equations Equations
---@return Expression
function balances.outside_power(equations)
  local space, power = equations.space, graph.node(0)
  for _, line in ipairs(equations.lines) do
    local density = line.source_of_energy and line.density or 0
    power = power + (line.source_of_energy == "if_positive" and graph.max(density, 0) or density)
  end
  if power == graph.node(0) then return 0 end
  return space.per_volume(space.halfway(power * space.volume "face"), "cell")
end

--- What crosses the seam of a tilted periodic duct is carried back to the other end's elevation.
---@param equations Equations
---@return Expression in W
function balances.lift(equations)
  local duct = equations.duct
  return duct.periodic and duct.sloped and -duct.reference.area * duct.gravity * context.rise
    * duct.sides[1].at(total_flux(equations)) or 0
end

--- The heat of `heat.power`, which goes into the fluid, in W/m.
---@param duct Duct
---@return Expression
function balances.heating(duct)
  return duct.thermal.heat.power and duct.thermal.heat.power.value or 0
end

--- What the pumps put into each cell, in W.
---@param equations Equations
---@return Expression
function balances.pumping(equations)
  return equations.duct.pumps and require("generator.model.compressible.pumps").heating(equations)
    or 0
end

--- The rate of the total energy in a unit of volume.
---@param equations Equations
---@return Node
function balances.energy_rate(equations)
  local state = equations.state
  return balances.of(equations, "enthalpy").rate + balances.outside_power(equations)
    + state.section.over_area(balances.heating(equations.duct) - wall.flows(state)[1])
    + state.space.per_volume(balances.pumping(equations) / equations.duct.reference.area, "cell")
end

return balances
