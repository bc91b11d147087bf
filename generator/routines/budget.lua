-- The energy, and the budget that says what it should be.

local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"

local budget = {}
local named, abs, max, where, less = graph.named, graph.abs, graph.max, graph.where, graph.less

local DOUBTFUL_ERROR = 0.01

-- Some ends set the kinetic energy of their own half cell, and can make it jump. That energy is not
-- integrated: its change counts as boundary work directly.
local function sets_own_energy(duct, side)
  return side.role == "inlet" and not duct.thermal
    or not duct.compressible and open_end.is_detached(side)
end

-- The condition for the faces of those ends, and their energy.
local function of_ends(state)
  local faces, energy = nil, 0
  for _, side in ipairs(state.duct.sides) do
    if sets_own_energy(state.duct, side) then
      faces = faces and less(0.5, where(faces, 1, where(side.is_face, 1, 0))) or side.is_face
      energy = energy + side.at(state.kinetic_energy) * common.end_volume(state, side)
    end
  end
  return faces, energy
end

local function total_with_heat(equations)
  local thermal = equations.duct.thermal
  local energy = require("generator.model.thermal.cells").ENERGY_UNIT
    * common.integral(equations, thermal.energy.value)
  for _, ring in ipairs(thermal.rings) do
    energy = energy + equations.space.line_integral(ring.capacity * ring.unknown.value)
  end
  return energy
end

--- The kinetic energy without that of the ends, and the potential energy.
---@param equations Equations
---@param change (fun(density: Node): Node)|nil is applied to each density first
---@return Node
---@return Node
function budget.energies(equations, change)
  local state = equations.state
  change = change or function(density) return density end
  local potential = common.integral(equations, change(state.potential_energy))
  for _, energy in ipairs(equations.stored_energies) do
    potential = potential + common.integral(equations, change(energy))
  end
  local kinetic = named("kinetic",
    common.integral(equations, change(state.kinetic_energy), (of_ends(state))))
  local has_heat = equations.duct.thermal and equations.duct.thermal.heat
  return kinetic, named("potential", has_heat and total_with_heat(equations) - kinetic or potential)
end

--- The records of the energy at the start, of the ends' part in that, and of the largest so far.
---@param duct Duct
---@return Node
---@return Expression
---@return Node
function budget.records(duct)
  local record = common.saved_record
  local any = sets_own_energy(duct, duct.sides[1]) or sets_own_energy(duct, duct.sides[2])
  return record(duct, "energy_initial", "J", "at the start", "SUMMARISED"),
    any and record(duct, "inlet_energy_initial", "J", "of the ends' half cells") or 0,
    record(duct, "largest_energy", "J", "so far")
end

--- The sum of a value over the lines that are integrated, each fitting's included.
---@param equations Equations
---@param value_of fun(line: Line): Node
---@return Expression
function budget.sum(equations, value_of)
  local sum = 0
  for _, line in ipairs(equations.lines) do
    local value = line.unknown and not line.is_internal and value_of(line) or 0
    sum = sum + (line.fittings and line.fittings:sum(value) or value)
  end
  return sum
end

local function total_of(equations, line, ends_gain)
  return (line.unknown and line.unknown.value or 0)
    + (line == equations.boundary_line and ends_gain or 0)
end

--- What the budget's error is relative to. Internal energy counts from an arbitrary pressure, so
--- with compressible fluids the energy gives no scale by itself, and each line counts too.
---@param equations Equations
---@param energy Node
---@param ends_gain Expression
---@return Node
function budget.scale(equations, energy, ends_gain)
  for _, line in ipairs(equations.duct.compressible and equations.lines or {}) do
    local size = abs(total_of(equations, line, ends_gain))
    energy = max(energy, line.fittings and line.fittings:largest(size) or size)
  end
  return energy
end

--- Adds the trends of the energy.
---@param routine Routine
---@param equations Equations
---@return table what `add_lines` needs
function budget.add_energy(routine, equations)
  local kinetic, potential = budget.energies(equations)
  local _, at_ends = of_ends(equations.state)
  local energy = named("energy", kinetic + at_ends + potential)
  local initial, ends_initial, largest = budget.records(equations.duct)
  initial = common.first_value(routine, initial, energy)
  ends_initial = ends_initial == 0 and 0 or common.first_value(routine, ends_initial, at_ends)
  routine:trend({ name = "energy", unit = "J", description = "total energy" }, energy)
  routine:trend({ name = "kinetic_energy", unit = "J", description = "kinetic energy" },
    kinetic + at_ends)
  routine:trend({ name = "potential_energy", unit = "J", description = "potential energy" },
    potential)
  routine:trend({ name = "energy_drift", description = "energy over initial energy, less one" },
    where(less(0, abs(initial)), (energy - initial) / initial, 0))
  local scale = max(largest, max(abs(energy), abs(initial)))
  routine:set(largest, scale)
  return { change = energy - initial, ends_gain = at_ends - ends_initial, scale = scale }
end

--- Adds a trend for each line. All of one fitting's lines stand together.
---@param routine Routine
---@param equations Equations
---@param energy table from `add_energy`
---@return Node|nil error of the budget, relative
function budget.add_lines(routine, equations, energy)
  local lines, tables, together = equations.lines, equations.duct.tables, {}
  for index, line in ipairs(lines) do
    local row = {
      name = line.name, unit = "J", description = line.description, key = line.key,
      value = not line.is_internal and line.sign or nil,
    }
    local total = total_of(equations, line, energy.ends_gain)
    if not line.fittings then
      routine:trend(row, total)
      if row.value then tables:line(row) end
    else
      table.insert(together, { row, total })
      if lines[index + 1].fittings ~= line.fittings then
        for _, own in ipairs(routine:trends_of(line.fittings, together)) do
          if own.value then tables:line(own) end
        end
        together = {}
      end
    end
  end
  -- A prescribed temperature takes whatever heat it needs, so there is no budget to close.
  if equations.duct.thermal and not equations.duct.thermal.heat then return nil end
  local gain = budget.sum(equations, function(line)
    return line.sign * total_of(equations, line, energy.ends_gain)
  end)
  local scale = budget.scale(equations, energy.scale, energy.ends_gain)
  local miss = named("budget_error", where(less(0, scale), abs(energy.change - gain) / scale, 0))
  -- A quiet duct of a network has next to no energy, so only the whole can warn.
  if equations.duct.network then return miss end
  routine:warn(less(DOUBTFUL_ERROR, miss), "budget", "at t = %.6g s the energy budget is out by "
    .. "%.2g of the energy, so the steps are too long for this flow and the result is doubtful. "
    .. "Set time.rtol = 1e-5, or a shorter time.step or time.cfl", equations.space.time(), miss)
  return miss
end

return budget
