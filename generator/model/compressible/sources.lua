-- Sources in the compressible model, where what they add only packs their own cell.

local graph = require "generator.compiler.graph"
local mass_source = require "generator.model.compressible.mass_source"
local source_law = require "generator.model.source_law"

local form = { prepare = source_law.add_masses, routines = { observe = source_law.add_trends } }

-- A cell with less scaled mass than this cannot feed a source that draws on it.
local DRAINED = 1e-4

local function flows_of_device(duct, entry, in_cell)
  if entry.value.kind == "leak" then
    return require "generator.model.compressible.leak" (duct, entry.value, entry.key, in_cell)
  end
  return require("generator.model.reservoir_law").add(duct, entry.value, entry.key, {
    in_cell = in_cell, pressure = function(state) return in_cell(state.absolute_pressure) end,
  })
end

local function add_devices(sources)
  for number, entry in ipairs(sources.entries) do
    local function in_cell(value) return sources:of_number(number, sources:at(value)) end
    if entry.value.kind then
      entry.value.mass_flow = {}
      for name, flow in pairs(flows_of_device(sources.duct, entry, in_cell)) do
        entry.value.mass_flow[name] = { value = flow }
      end
    end
  end
end

---@param duct Duct
---@param given table
function form.declare(duct, given)
  local sources = source_law.declare(duct, given.sources, add_devices)
  sources.upper.flow, sources.lower.flow = sources.upper.wanted, sources.lower.wanted
end

local function mixing(equations, fluid)
  local sources = equations.duct.sources
  return mass_source.mixing(equations, fluid,
    sources:scatter("entering_" .. fluid.name, graph.max(sources[fluid.name].flow, 0)))
end

local function work(equations)
  local sources, sum = equations.duct.sources, 0
  for _, name in ipairs { "upper", "lower" } do
    sum = sum + sources[name].mass_flow * sources:at(equations[name].potential)
  end
  return sum
end

---@param duct Duct
---@return Force[]
function form.forces(duct)
  return source_law.budget(duct, function(equations)
    return mixing(equations, equations.state.upper), mixing(equations, equations.state.lower)
  end, work)
end

---@param routine Routine
---@param equations Equations
function form.routines.check(routine, equations)
  local duct, sources = equations.duct, equations.duct.sources
  local is_given = sources:each("is_given", function(source) return source.kind and 0 or 1 end)
  for _, fluid in ipairs(equations.state.fluids) do
    local drawn = -sources.flows[fluid.name] / (fluid.reference_density * duct.reference.area)
    source_law.halt_if_drained(routine, sources, fluid,
      graph.all(graph.less(duct.negligible_speed, is_given * drawn),
        graph.less(sources:at(fluid.scaled_mass), DRAINED)))
  end
end

return form
