-- What a medium that has a temperature gives the model, and the parts that all such media share.

local graph = require "generator.compiler.graph"
local local_law = require "generator.model.media.local_law"

---@class Phase one fluid in one state, in SI units
---@field mass Expression in the unit of the masses that were flashed
---@field density Expression
---@field enthalpy Expression
---@field viscosity Expression
---@field conductivity Expression
---@field heat_capacity Expression
---@field compressibility Expression in 1/Pa, without loss of heat or change of phase

---@alias Phases { upper: Phase, lower: Phase, tension: Expression? }

---@class Component a conserved mass, whose unknown is that mass in a unit of volume over `density`
---@field name string
---@field density Node
---@field row Quantity
---@field share_of fun(phase: Phase, name: string): Expression its share of a kilogram of that fluid

---@class Conditions
---@field gauge Expression the pressure less the reference
---@field temperature Expression
---@field is_bounded boolean|nil the pressure comes from `advance`, so the medium need not bound it
---@field holdup Expression|nil the phases are to share a cell in this proportion

---@class Medium
---@field components Component[]
---@field changes_phase boolean|nil mass passes between the fluids
---@field constant table<string, boolean> by fluid: its density is reported as a constant
---@field feed table<string, Expression> the components in a kilogram of what is fed
---@field flash fun(conditions: Conditions, masses: table<string, Expression>): Phases
---@field advance fun(from: Conditions, by: Conditions, masses: table, volume: Expression): Node the
--- pressure after a step of Newton's method, towards that at which the masses fill the volume
---@field ranges Range[]

---@class Range the pressures and temperatures for which something is known
---@field key string
---@field least { pressure: Node, temperature: Node? }
---@field most { pressure: Node, temperature: Node? }
---@field sure { least: Node, most: Node }|nil the temperatures within which a correlation holds

local medium = {}

-- In K. Iterates may lie this far beyond a table, and any iterate within these bounds.
local MARGIN, COLDEST, HOTTEST = 15, 1, 1e4

--- A table that the case supplies under a name.
---@param tables Tables
---@param name string
---@param columns table
---@return Lookup
---@return Range
function medium.table(tables, name, columns)
  local found, range = { columns = columns }, { key = name, least = {}, most = {}, sure = {} }
  for _, part in ipairs { "pressures", "temperatures", "values" } do
    found[part] = tables:array { name = name .. "." .. part }
  end
  found.count = tables:parameter { name = name .. ".pressure_count" }
  for _, bound in ipairs { "least", "most" } do
    for _, quantity in ipairs { "pressure", "temperature" } do
      range[bound][quantity] = tables:parameter {
        name = ("%s.%s_%s"):format(name, bound, quantity),
        unit = quantity == "pressure" and "Pa" or "K",
      }
    end
    range.sure[bound] =
      tables:parameter { name = ("%s.%s_sure_temperature"):format(name, bound), unit = "K" }
  end
  return found, range
end

--- The nearest temperature at which a medium can still be evaluated.
---@param own Medium
---@param temperature Expression
---@return Node
function medium.bounded_temperature(own, temperature)
  local least, most = COLDEST, HOTTEST
  for _, range in ipairs(own.ranges) do
    if range.least.temperature then
      least = graph.max(least, range.least.temperature - MARGIN)
      most = graph.min(most, range.most.temperature + MARGIN)
    end
  end
  return graph.max(least, graph.min(temperature, most))
end

--- A fluid's Law about the state of its phase.
---@param duct Duct
---@param name "upper"|"lower"
---@param phase Phase
---@param gauge Expression
---@return Law
function medium.law(duct, name, phase, gauge)
  return local_law {
    gauge = graph.node(gauge), ratio = phase.density / duct.densities[name],
    compressibility = phase.compressibility, constant = duct.medium.constant[name],
  }
end

--- The feed's phases in a uniform flow, which keeps the temperature at which the duct starts.
---@param duct Duct
---@param gauge Expression
---@return Phases with that `temperature`
function medium.in_uniform_flow(duct, gauge)
  local temperature = duct.tables:parameter { name = "initial.temperature", unit = "K" }
  local phases = duct.medium.flash({ gauge = gauge, temperature = temperature }, duct.medium.feed)
  phases.temperature = temperature
  return phases
end

return medium
