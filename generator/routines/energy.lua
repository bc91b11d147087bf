-- The energy and its budget.

local common = require "generator.routines.common"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"

local named, abs, max, where, less = graph.named, graph.abs, graph.max, graph.where, graph.less
local integral, record = common.integral, common.saved_record

local DOUBTFUL_BUDGET_ERROR = 0.01

-- A detached end sets the kinetic energy of its half cell, and can make it jump. So that energy is
-- not integrated, and its change counts as boundary work directly.
local function detached(model)
  local faces, energy = nil, 0
  for _, side in ipairs(model.sides) do
    if side.detached then
      faces = faces and less(0.5, where(faces, 1, where(side.is_face, 1, 0))) or side.is_face
      energy = energy + side.at(model.kinetic_energy) * common.end_volume(model, side)
    end
  end
  return faces, energy
end

local function energies(model, change)
  change = change or function(density) return density end
  local potential = integral(model, change(model.potential_energy))
  for _, energy in ipairs(model.stored_energies) do
    potential = potential + integral(model, change(energy))
  end
  return named("kinetic", integral(model, change(model.kinetic_energy), (detached(model)))),
    named("potential", potential)
end

local function initial_energies(model)
  return record(model, "energy_initial", "J", "at the start", "SUMMARISED"),
    detached(model) and record(model, "inlet_energy_initial", "J", "of the ends' half cells") or 0
end

local function largest_energy(model)
  return record(model, "largest_energy", "J", "so far")
end

-- Internal energy counts from an arbitrary pressure, so it gives no scale by itself.
local function with_line(model, scale, total)
  return model.compressible and max(scale, abs(total)) or scale
end

local function along_last_step(model, routine)
  local step = {}
  routine.opening = { "bind(in);" }
  for _, name in ipairs(model.energy_unknowns) do
    local unknown = model.unknowns[name]
    if unknown then
      step[unknown.value] = named(name .. "_step", unknown.value - unknown.earlier)
      if unknown.value.grid then
        table.insert(routine.opening, common.ghosts(model, unknown.earlier))
      end
    end
  end
  for _, injection in ipairs(model.injections) do
    for _, own in ipairs { injection.upper, injection.lower } do
      step[own.flow] = own.unknown and own.flow - own.unknown.earlier
    end
  end
  return function(density) return derivative.along(density, step) end
end

local function add_balance(routines, model)
  local routine = common.routine(routines, {
    name = "balance", purpose = "The budget's error, and its slope along the last step.",
    hot = true,
  })
  local kinetic, potential = energies(model)
  local kinetic_slope, potential_slope = energies(model, along_last_step(model, routine))
  local initial, inlet_initial = initial_energies(model)
  local gain, gain_slope, size = 0, 0, abs(kinetic + potential)
  local scale = max(size, largest_energy(model))
  for _, line in ipairs(model.lines) do
    local unknown = line.unknown
    if unknown then
      gain = gain + line.sign * unknown.value
      gain_slope = gain_slope + line.sign * (unknown.value - unknown.earlier)
      size = size + abs(unknown.value)
      scale = with_line(model, scale, unknown.value)
    end
  end
  model.tables:mark(kinetic + potential, "FIXED")
  routine:set("in->answer.residual", kinetic + potential - (initial - inlet_initial) - gain)
  routine:set("in->answer.slope", kinetic_slope + potential_slope - gain_slope)
  routine:set("in->answer.size", size)
  routine:set("in->budget_scale", scale)
  if model.compressible and model.dissipative then
    routine:set("in->least_pressure", model.reference_pressure - model.space.largest(-model.gauge))
    routine:set("in->greatest_pressure",
      model.reference_pressure + model.space.largest(model.gauge))
  end
end

local function add_energy_law(routines, model)
  local routine = common.routine(routines,
    { name = "energy_law", purpose = "The two sides of the local energy law." })
  local energy = model.kinetic_energy + model.space.mean(model.potential_energy)
  for _, stored in ipairs(model.stored_energies) do
    energy = energy + (stored.grid == "face" and stored or model.space.mean(stored))
  end
  local slope = along_last_step(model, routine)(energy)
  for index, value in ipairs { slope, model.energy_flux, energy } do
    routine:fill(graph.field("law_" .. index, nil, ("in->fields[%d]"):format(index - 1)), value,
      "faces")
  end
end

local function add_energy(routine, model)
  local kinetic, potential = energies(model)
  local _, at_ends = detached(model)
  local energy = named("energy", kinetic + at_ends + potential)
  local initial, inlet_initial = initial_energies(model)
  initial = common.first_value(routine, model, initial, energy)
  inlet_initial = inlet_initial == 0 and 0
    or common.first_value(routine, model, inlet_initial, at_ends)
  routine:trend({ name = "energy", unit = "J", description = "total energy" }, energy)
  routine:trend({ name = "kinetic_energy", unit = "J", description = "kinetic energy" },
    kinetic + at_ends)
  routine:trend({ name = "potential_energy", unit = "J", description = "potential energy" },
    potential)
  routine:trend({ name = "energy_drift", description = "energy over initial energy, less one" },
    where(less(0, abs(initial)), (energy - initial) / initial, 0))
  local largest = largest_energy(model)
  local scale = max(largest, max(abs(energy), abs(initial)))
  routine:set(largest.detail, scale)
  return energy - initial, at_ends - inlet_initial, scale
end

local function add_budget(routine, model, change, inlet_gain, scale)
  local gain = 0
  for _, line in ipairs(model.lines) do
    local total = (line.unknown and line.unknown.value or 0)
      + (line.name == "boundary_work" and inlet_gain or 0)
    routine:trend({ name = line.name, unit = "J", description = line.description, key = line.key },
      total)
    model.tables:line { name = line.name, unit = "J", description = line.description,
      value = line.sign }
    gain = gain + line.sign * total
    scale = with_line(model, scale, total)
  end
  local miss = named("budget_error", where(less(0, scale), abs(change - gain) / scale, 0))
  routine:report("warn", less(DOUBTFUL_BUDGET_ERROR, miss), "budget", "at t = %.6g s the energy "
    .. "budget is out by %.2g of the energy, so the steps are too long for this flow and the "
    .. "result is doubtful. Set time.rtol = 1e-5, or a shorter time.step or time.cfl",
    model.space.time(), miss)
  return miss
end

--- Also gives the model `observe_energy` and `observe_budget`, which add their trends to a routine.
--- The second gives the budget's relative error.
---@param routines Routine[]
---@param model table
return function(routines, model)
  add_balance(routines, model)
  if model.energy_flux then add_energy_law(routines, model) end
  local change, inlet_gain, scale
  function model.observe_energy(routine)
    change, inlet_gain, scale = add_energy(routine, model)
  end
  function model.observe_budget(routine)
    return add_budget(routine, model, change, inlet_gain, scale)
  end
end
