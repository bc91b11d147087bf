-- The compressible model's right-hand side: the unknowns' rates, and the powers in the budget.

local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"

-- The inlet's half cell is left out of the energy, so the forces on it must do no work. The
-- boundary makes up for what their lines count there.
local function undone_at_inlet(equations)
  local inlet = equations.duct.inlet
  return common.end_volume(equations.state, inlet)
    * inlet.at(equations.duct:keep(graph.named("power_spent", common.power_spent(equations))))
end

local function add_ends(routine, equations, model)
  local duct = equations.duct
  local power = duct.inlet and undone_at_inlet(equations) or 0
  for _, side in ipairs(duct.sides) do
    for _, fluid in ipairs(equations.state.fluids) do
      local balance, form = equations[fluid.name], model[side.role]
      -- In a periodic duct the last face is only a copy of the first.
      if not side.pressure and not (duct.periodic and side.name == "left") then
        routine:set_at(duct.unknowns["u_" .. fluid.name].rate, side.place, 0)
      end
      if not duct.medium.changes_phase then
        common.count_passage(routine, duct, side, common.mass_passed(side, fluid.name),
          balance.scaled_mass_flow, fluid.reference_density)
      end
      if form then
        duct:keep(balance.potential)
        duct:keep(balance.potential_jump)
        power = power + (side.junction and 0
          or duct.reference.area * fluid.reference_density * form.power(equations, side, fluid))
      end
    end
  end
  equations.boundary_line.power = power
  equations.boundary_line.carried = duct.thermal
    and require("generator.routines.thermal.rates").through_ends
end

---@param routines Routine[]
---@param equations Equations
---@param model table
return function(routines, equations, model)
  local state, unknowns = equations.state, equations.duct.unknowns
  local routine = common.begin_rates(routines, state,
    graph.min(state.upper.scaled_mass, state.lower.scaled_mass))
  local changes_phase = equations.duct.medium.changes_phase
  if changes_phase then
    require("generator.routines.thermal.rates").add_components(routine, equations)
  end
  for _, name in ipairs { "upper", "lower" } do
    if not changes_phase then
      routine:fill(unknowns["scaled_mass_" .. name].rate, equations[name].scaled_mass_rate, "cells")
    end
    routine:fill(unknowns["u_" .. name].rate, equations[name].acceleration, state.space.faces)
  end
  add_ends(routine, equations, model)
  common.finish_rates(routine, equations)
end
