-- What both models share of sources. What enters brings no momentum along the duct, so bringing it
-- up to speed costs energy. What leaves takes its own momentum and kinetic energy away.

local feed = require "generator.model.network.feed"
local fittings_of = require "generator.model.fittings"
local graph = require "generator.compiler.graph"

local source_law = {}

--- The row of the mass that a source has added.
---@param name "upper"|"lower"
---@param source string|nil its name, unless the row is for each of the duct's `sources`
---@return Quantity
function source_law.mass_added(name, source)
  return {
    name = (source or "") .. "_mass_" .. name, unit = "kg",
    description = ("mass of the %s fluid that the source %s has added"):format(name,
      source or "%s"),
  }
end

--- The names of the mass flows that a source may have.
---@param duct Duct
---@return string[]
function source_law.kinds_of_flow(duct)
  local medium = duct.thermal and duct.medium or {}
  return { "upper", "lower", medium.changes_phase and "feed" or nil,
    medium.changes_phase and medium.feed.water and "water" or nil }
end

--- Those mass flows as the two fluids', at the reference pressure and temperature.
---@param duct Duct
---@param flows table<string, Expression>
---@return table<string, Expression>
function source_law.nominal(duct, flows)
  return duct.thermal and require("generator.model.thermal.streams").nominal(duct, flows) or flows
end

--- Gives the duct its `sources`. Their `upper` and `lower` each have the `mass_flow` in kg/s, and
--- the same as `wanted`, a volume flow over the reference area.
---@param duct Duct
---@param entries table[]
---@param complete (fun(sources: Fittings))|nil gives a `mass_flow` to each entry that has none
---@return Fittings
function source_law.declare(duct, entries, complete)
  local sources = fittings_of(duct, "source", entries, "cell")
  if complete then complete(sources) end
  sources.flows = {}
  for _, name in ipairs(source_law.kinds_of_flow(duct)) do
    sources.flows[name] = sources:each("mass_flow_" .. name, function(given)
      return given.mass_flow[name] and given.mass_flow[name].value or 0
    end)
  end
  for _, name in ipairs { "upper", "lower" } do
    local mass_flow = source_law.nominal(duct, sources.flows)[name]
    sources[name] = {
      mass_flow = mass_flow, wanted = mass_flow / (duct.densities[name] * duct.reference.area),
    }
  end
  if duct.inlet then
    sources:omit("the flows are the inlet's; 'twofluid steady' gives those past each source",
      "SUPPLIES")
  else
    sources:omit "without an inflow, the whole duct is taken to have the same flows"
  end
  duct.sources = sources
  return sources
end

--- On each face, what the sources add to a flow towards rising s. They add it downstream of
--- themselves, which is away from the inlet or from a network's feed, or else to the right.
---@param duct Duct
---@param name string
---@param flow Node each source's
---@return Node
function source_law.sum_downstream(duct, name, flow)
  local total = duct.sources:sum(flow)
  return duct.sources:sum_to_the_left(name, flow) - (duct.inlet == duct.sides[2] and total
    or duct.network and not duct.inlet and feed.choose(duct, 0, total) or 0)
end

--- The same for a fluid's `wanted` flow.
---@param duct Duct
---@param name "upper"|"lower"
---@return Expression
function source_law.added_downstream(duct, name)
  return duct.sources
    and source_law.sum_downstream(duct, "wanted_" .. name, duct.sources[name].wanted) or 0
end

--- What each face takes of a flow into the cells, per unit of its volume. It owns half of each
--- cell.
---@param space Space
---@param flow Node on cells, over the reference area
---@return Node
function source_law.on_faces(space, flow)
  return space.per_volume((space.left(flow) + space.right(flow)) / 2, "face")
end

--- The kinetic energy of a kilogram of a fluid in the source's cell.
---@param sources Fittings
---@param fluid Fluid
---@return Node
function source_law.kinetic_energy(sources, fluid)
  local squared = fluid.velocity * fluid.velocity
  return (sources:at(squared) + sources:at(squared, 1)) / 4
end

--- The sources' two lines of the energy budget.
---@param duct Duct
---@param on fun(equations: Equations): Node, Node their force on each fluid, per unit of volume
---@param work fun(equations: Equations): Node the power of all but the kinetic energy that they
--- move
---@return Force[]
function source_law.budget(duct, on, work)
  local sources = duct.sources
  local function kinetic_power(equations, part_of)
    local power = 0
    for _, fluid in ipairs(equations.state.fluids) do
      power = power + part_of(sources[fluid.name].flow, 0) * fluid.reference_density
        * source_law.kinetic_energy(sources, fluid)
    end
    return duct.reference.area * power
  end
  return {
    {
      fittings = sources, work = "energy gained through the source %s", on = on, per_volume = true,
      bounded = true,
      power = function(equations) return work(equations) + kinetic_power(equations, graph.min) end,
      carried = function(equations)
        return require("generator.model.thermal.balances").of_sources(equations).enthalpy
      end,
    },
    {
      fittings = sources, dissipation = "energy lost in mixing at the source %s",
      power = function(equations) return kinetic_power(equations, graph.max) end,
    },
  }
end

--- Adds the sources' `flow` to each fluid's mass equation.
---@param equations Equations
function source_law.add_masses(equations)
  local sources = equations.duct.sources
  for _, name in ipairs { "upper", "lower" } do
    equations[name].source = equations[name].source
      + sources:scatter("flow_" .. name, sources[name].flow)
    table.insert(equations.counters, {
      fittings = sources, row = source_law.mass_added(name), fluid = name,
      rate = equations.duct.densities[name] * equations.duct.reference.area * sources[name].flow,
    })
  end
end

--- Stops the run where a source takes out more than its cell can give.
---@param routine Routine
---@param sources Fittings
---@param fluid Fluid
---@param condition Node
function source_law.halt_if_drained(routine, sources, fluid, condition)
  routine:halt(condition, sources.key, "%s takes out %.3g kg/s of the " .. fluid.name .. " fluid, "
    .. "more than can reach it. Take out less, or move it", sources.key,
    -sources.flows[fluid.name])
end

---@param routine Routine
---@param equations Equations
function source_law.add_trends(routine, equations)
  local sources, masses = equations.duct.sources, {}
  for index, name in ipairs { "upper", "lower" } do
    local row = source_law.mass_added(name)
    masses[index] = { row, sources:unknown(row).value }
  end
  routine:trends_of(sources, masses)
  routine:trends_if_free(sources, { {
    { name = "_mass_flow", unit = "kg s-1",
      description = "mass flow into the duct at the source %s" },
    sources.upper.mass_flow + sources.lower.mass_flow,
  } })
end

return source_law
