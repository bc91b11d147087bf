-- The energy along the last step: for relaxation, and for the local energy law.

local budget = require "generator.routines.budget"
local common = require "generator.routines.common"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local total_flow = require "generator.model.incompressible.total_flow"

local abs = graph.abs

-- Gives the function that takes a density to its slope along the last step.
local function along_last_step(duct, routine)
  local step = {}
  for _, name in ipairs(common.flow_unknowns(duct)) do
    local unknown = duct.unknowns[name]
    step[unknown.value] = graph.named(name .. "_step", unknown.value - unknown.earlier)
    if unknown.value.grid then
      table.insert(routine.opening, common.ghosts(duct, unknown.earlier))
    end
  end
  if duct.sources and not duct.compressible then
    step[total_flow.added(duct, "flow")] = total_flow.added(duct, "change")
    step[total_flow.added_in_all(duct, "flow")] = total_flow.added_in_all(duct, "change")
  end
  return function(density) return derivative.along(density, step) end
end

local function add_balance(routines, equations)
  local routine = common.routine(routines, {
    name = "balance", purpose = "The budget's error, and its slope along the last step.",
    hot = true, may_wait = equations.duct.structure.implicit_by_default,
  })
  local duct, space = equations.duct, equations.space
  local kinetic, potential = budget.energies(equations)
  local initial, ends_initial, largest = budget.records(duct)
  local energy = kinetic + potential
  duct.tables:mark(energy, "FIXED")
  local residual = energy - (initial - ends_initial)
    - budget.sum(equations, function(line) return line.sign * line.unknown.value end)
  if duct.thermal then
    -- A state in which a flash has failed has no energy.
    routine:set(common.answer "residual", graph.where(graph.less(abs(space.integral(
      equations.state.gauge)), math.huge), duct.thermal.heat and residual or 0, 0 / 0))
  else
    local kinetic_slope, potential_slope = budget.energies(equations,
      along_last_step(duct, routine))
    routine:set(common.answer "residual", residual)
    routine:set(common.answer "slope", kinetic_slope + potential_slope - budget.sum(equations,
      function(line) return line.sign * (line.unknown.value - line.unknown.earlier) end))
  end
  routine:set(common.answer "size",
    abs(energy) + budget.sum(equations, function(line) return abs(line.unknown.value) end))
  routine:set(graph.number "in->budget_scale",
    budget.scale(equations, graph.max(abs(energy), largest), 0))
  if duct.compressible and duct.dissipative then
    local gauge = equations.state.gauge
    routine:set(graph.number "in->least_pressure", duct.reference_pressure - space.largest(-gauge))
    routine:set(graph.number "in->greatest_pressure",
      duct.reference_pressure + space.largest(gauge))
  end
end

local function add_energy_law(routines, equations)
  local routine = common.routine(routines,
    { name = "energy_law", purpose = "The two sides of the local energy law." })
  local state, space = equations.state, equations.space
  local energy = state.kinetic_energy + space.mean(state.potential_energy)
  for _, stored in ipairs(equations.stored_energies) do
    energy = energy + (stored.grid == "face" and stored or space.mean(stored))
  end
  local slope = along_last_step(equations.duct, routine)(energy)
  for index, value in ipairs { slope, equations.energy_flux, energy } do
    routine:fill(graph.field("law_" .. index, nil, ("in->fields[%d]"):format(index - 1)), value,
      "faces")
  end
end

---@param routines Routine[]
---@param equations Equations
return function(routines, equations)
  add_balance(routines, equations)
  if equations.energy_flux then add_energy_law(routines, equations) end
end
