-- The state of the cells where the fluids have a temperature. The unknowns are the medium's masses
-- and, with `heat`, the total energy in a unit of volume:
--   E = sum over the fluids of m (h + g z + u^2 / 2) - p + C T
-- where C is the heat capacity of a wall that has the fluid's temperature. The pressure and the
-- temperature are those at which the masses fill the cell and have that energy. Newton's method
-- finds them, which is called a *flash*. It leaves the fluids' properties in arrays, which all
-- other routines read.

local along = require "generator.compiler.along"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"

local cells = {
  -- In J/m3. The energy's unknown counts in this, so that it is as large as the scaled masses.
  -- Its rows would otherwise give every pivot, and a solve would lose mass beyond round-off.
  ENERGY_UNIT = 2 ^ 30,
}
local named, max = graph.named, graph.max

local NAMES = { "upper", "lower" }
local PROPERTIES = {
  "mass", "density", "enthalpy", "viscosity", "conductivity", "heat_capacity", "compressibility",
  "light", "water", "water_cut",
}

--- Adds the unknowns of the masses and the energy.
---@param duct Duct
function cells.declare(duct)
  for _, component in ipairs(duct.medium.components) do
    component.row.grid = "cell"
    component.unknown = duct:unknown(component.row)
    duct.unknowns[component.row.name] = component.unknown
  end
  duct.thermal.energy = duct.thermal.heat and duct:unknown {
    name = "scaled_energy", grid = "cell", description = "the total energy",
  }
end

--- The energy of a kilogram of a fluid besides its enthalpy. A cell has the mean kinetic energy of
--- its faces. An inlet's velocity follows from the state, so the next face stands in for it.
---
--- The Jacobian takes the kinetic energy as fixed. That is an error of the order of the Mach number
--- squared, and it keeps the velocities out of every property's derivative.
---@param duct Duct
---@param space Space
---@param velocity Node
---@return Node kinetic
---@return Expression potential
function cells.mechanical_energy(duct, space, velocity)
  local squared = velocity * velocity
  if duct.inlet then
    squared = graph.where(duct.inlet.is_face, graph.shift(squared, duct.inlet.inward, "face"),
      squared)
  end
  return graph.frozen((space.left(squared) + space.right(squared)) / 4),
    duct.sloped and duct.gravity * space.elevation() or 0
end

--- The heat capacity C, in J/K for a unit of the duct's volume.
---@param duct Duct
---@param space Space
---@return Expression
function cells.wall_capacity(duct, space)
  local capacity = duct.thermal.heat and duct.thermal.heat.wall_heat_capacity
  return capacity and space.coefficient("wall_capacity", "J/(m3 K)",
    capacity / (duct.reference.area * space.cell_area_ratio)) or 0
end

--- The volume that the phases take, and the energy E that they have.
---@param duct Duct
---@param space Space
---@param conditions Conditions with the `volume` of the cell, and each fluid's `kinetic` energy
---@param phases Phases
---@return Node
---@return Node
function cells.contents(duct, space, conditions, phases)
  local volume, energy = 0, cells.wall_capacity(duct, space) * conditions.temperature
    - (duct.reference_pressure + conditions.gauge) * conditions.volume
  local potential = select(2, cells.mechanical_energy(duct, space, graph.node(0)))
  for _, name in ipairs(NAMES) do
    local mass = max(phases[name].mass, 0)
    volume = volume + mass / phases[name].density
    energy = energy + mass * (phases[name].enthalpy + potential + conditions.kinetic[name])
  end
  return volume, energy
end

---@class Flash one cell's equations, in terms of placeholders for what a step of Newton's method
--- is given
---@field conditions Conditions
---@field masses table<string, Node>
---@field inputs Node[] the unknowns by which the solution has slopes
---@field phases Phases
---@field residuals Node[] of the volume, and of the energy or a prescribed temperature

--- The equations of a flash at the pressure and the temperature that two arrays hold.
---@param duct Duct
---@param space Space
---@param gauge Node
---@param temperature Node
---@return Flash
function cells.equations(duct, space, gauge, temperature)
  local thermal, masses, inputs = duct.thermal, {}, {}
  for index, component in ipairs(duct.medium.components) do
    inputs[index] = component.unknown.value
    masses[component.name] = component.density * inputs[index]
  end
  local conditions = {
    gauge = gauge, temperature = temperature, is_bounded = true, volume = thermal.volume,
    kinetic = {},
  }
  for _, name in ipairs(NAMES) do
    -- A pass that repeats cannot read its neighbours' values, so an earlier one stores these.
    conditions.kinetic[name] = along.stored(duct.tables:scratch("kinetic_" .. name, "cell"),
      (cells.mechanical_energy(duct, space, duct.unknowns["u_" .. name].value)), "cells")
  end
  inputs[#inputs + 1] = thermal.energy and thermal.energy.value or nil
  local phases = duct.medium.flash(conditions, masses)
  local volume, energy = cells.contents(duct, space, conditions, phases)
  return {
    conditions = conditions, masses = masses, inputs = inputs, phases = phases,
    residuals = {
      volume - thermal.volume,
      thermal.energy and energy - cells.ENERGY_UNIT * thermal.energy.value
        or temperature - thermal.temperature,
    },
  }
end

--- A function that gives the changes of pressure and temperature that undo two given changes of the
--- residuals.
---@param flash Flash
---@return fun(of_volume: Node, of_energy: Node): Node, Node
function cells.corrector(flash)
  local by_pressure, by_temperature = {}, {}
  for index, residual in ipairs(flash.residuals) do
    by_pressure[index] = derivative.partial(residual, flash.conditions.gauge)
    by_temperature[index] = derivative.partial(residual, flash.conditions.temperature)
  end
  local per_determinant = named("per_determinant",
    1 / (by_pressure[1] * by_temperature[2] - by_temperature[1] * by_pressure[2]))
  return function(of_volume, of_energy)
    return (of_energy * by_temperature[1] - of_volume * by_temperature[2]) * per_determinant,
      (of_volume * by_pressure[2] - of_energy * by_pressure[1]) * per_determinant
  end
end

-- A value that is read from an array. Only a Jacobian reads its slopes, from further arrays.
local function kept(duct, name, array, slopes)
  local arguments = {}
  for index, slope in ipairs(slopes) do
    if slope.value ~= graph.node(0) then
      local own = duct.tables:scratch(("%s_slope_%d"):format(name, index), "cell")
      table.insert(duct.thermal.slopes, { array = own, value = slope.value })
      table.move({ own, slope.by }, 1, 2, #arguments + 1, arguments)
    end
  end
  return graph.linearised(array, table.unpack(arguments))
end

local function solution_of(duct, flash)
  local correct, slopes = cells.corrector(flash), { {}, {} }
  for _, input in ipairs(flash.inputs) do
    for index, value in ipairs { correct(derivative.partial(flash.residuals[1], input),
      derivative.partial(flash.residuals[2], input)) } do
      table.insert(slopes[index], { value = value, by = input })
    end
  end
  return kept(duct, "gauge", flash.conditions.gauge, slopes[1]),
    duct.thermal.energy and kept(duct, "temperature", flash.conditions.temperature, slopes[2])
    or duct.thermal.temperature
end

--- The pressure, the temperature and the phases that the unknowns stand for. It also lists, in the
--- duct's `thermal`, the `properties` and `slopes` that a flash must leave for this.
---@param duct Duct
---@param space Space
---@return Primitives
function cells.primitives(duct, space)
  local thermal, tables = duct.thermal, duct.tables
  if thermal.primitives then return thermal.primitives end
  local flash = cells.equations(duct, space, tables:scratch("flashed_gauge", "cell"),
    tables:scratch("flashed_temperature", "cell"))
  local gauge, temperature = solution_of(duct, flash)
  local variables = {
    { flash.conditions.gauge, gauge },
    thermal.energy and { flash.conditions.temperature, temperature },
  }
  for _, component in ipairs(duct.medium.components) do
    table.insert(variables, { component.unknown.value, component.unknown.value })
  end
  local function read(name, value)
    if not value or not graph.uses(value, function(node)
      return node == flash.conditions.gauge or node == flash.conditions.temperature
    end) then
      return value
    end
    local array, slopes = tables:scratch(name, "cell"), {}
    for index, variable in ipairs(variables) do
      slopes[index] = { value = derivative.partial(value, variable[1]), by = variable[2] }
    end
    table.insert(thermal.properties, { array = array, value = value })
    return kept(duct, name, array, slopes)
  end

  local phases, scaled_masses = { tension = read("tension", flash.phases.tension) }, {}
  for _, name in ipairs(NAMES) do
    local own, phase = flash.phases[name], {}
    for _, property in ipairs(PROPERTIES) do
      phase[property] = property ~= "mass" and read(property .. "_" .. name, own[property]) or nil
    end
    scaled_masses[name] = duct.medium.changes_phase
      and read("flashed_" .. name, own.mass / duct.densities[name])
      or duct.unknowns["scaled_mass_" .. name].value
    phases[name], phase.mass = phase, duct.densities[name] * scaled_masses[name]
  end
  -- Taken from both volumes, the hold-up of a fluid that is alone is exactly 0 or 1.
  local upper, lower = max(phases.upper.mass, 0) / phases.upper.density,
    max(phases.lower.mass, 0) / phases.lower.density
  tables:mark(flash.residuals[1] + flash.residuals[2], "FIXED")
  thermal.solved, thermal.primitives = flash.conditions, {
    gauge = gauge, temperature = temperature, phases = phases, scaled_masses = scaled_masses,
    holdup = named("holdup", thermal.volume == 1 and lower / (upper + lower)
      or graph.min(thermal.volume * lower / (upper + lower), 1)),
    volume_ratio = thermal.volume,
    velocities = { upper = duct.unknowns.u_upper.value, lower = duct.unknowns.u_lower.value },
  }
  return thermal.primitives
end

--- Where a flash begins. The "guessed" values are where the last one ended, and the "trusted" ones
--- are those of the last step.
---@param duct Duct
---@param kind "guessed"|"trusted"
---@return Node gauge
---@return Node temperature
function cells.guesses(duct, kind)
  local function guess(name, unit)
    return duct.tables:coefficient {
      name = kind .. "_" .. name, unit = unit, grid = "cell", traits = { "DERIVED", "SAVED" },
      description = "where the search for the " .. name .. " begins",
    }
  end
  return guess("gauge", "Pa"), guess("temperature", "K")
end

--- Has a routine take the last flash's values as the trusted ones, where it has found any.
---@param routine Routine
---@param duct Duct
function cells.trust(routine, duct)
  for index, trusted in ipairs { cells.guesses(duct, "trusted") } do
    local value = index == 1 and duct.thermal.solved.gauge or duct.thermal.solved.temperature
    routine:fill(trusted, graph.where(graph.less(value, math.huge), value, trusted), "cells")
  end
end

return cells
