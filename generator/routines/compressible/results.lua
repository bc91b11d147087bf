-- What the compressible model says of its pressure, densities, masses and flows.

local budget = require "generator.routines.budget"
local common = require "generator.routines.common"
local context = require "generator.context"
local end_pressure = require("generator.model.compressible.outlet").end_pressure
local graph = require "generator.compiler.graph"
local results = require "generator.routines.results"

local abs, max = graph.abs, graph.max

local function thermal() return require "generator.routines.thermal.results" end

local function density_at(equations, side, fluid)
  local duct = equations.duct
  if fluid.law.constant then return fluid.reference_density end
  return duct.thermal and thermal().passage(equations, side).densities[fluid.name]
    or fluid.reference_density
      * fluid.law.ratio(end_pressure(equations.state, side) - duct.reference_pressure)
end

local function mass_flow(equations, side, fluid)
  local duct = equations.duct
  if duct.thermal then
    return duct.reference.area * thermal().passage(equations, side)[fluid.name]
  end
  return duct.reference.area * fluid.reference_density
    * side.at(equations[fluid.name].scaled_mass_flow)
end

local function mass_passed(duct, side, name)
  return side.role ~= "wall" and duct:unknown(common.mass_passed(side, name)).value or 0
end

local function conserved_masses(equations, masses)
  local duct, list = equations.duct, {}
  for index, name in ipairs { "upper", "lower" } do
    local gained = common.mass_added(equations, name)
    for _, side in ipairs(duct.sides) do
      gained = gained + side.inward * mass_passed(duct, side, name)
    end
    list[index] = {
      name = name, mass = masses[name], gained = gained, density = duct.densities[name],
    }
  end
  if not duct.medium.changes_phase then return list end
  return { {
    name = "total", mass = masses.upper + masses.lower, gained = list[1].gained + list[2].gained,
    density = duct.densities.upper,
  }, table.unpack(thermal().components(equations)) }
end

-- Each mass's error is relative to the most of it that the duct has held. For one that is all but
-- absent, it is relative to a thousandth of a duct full of it.
local function mass_error(routine, equations, masses)
  local duct, worst = equations.duct, 0
  for index, own in ipairs(conserved_masses(equations, masses)) do
    local initial = common.first_value(routine, common.saved_record(duct,
      ("mass_%s_initial"):format(own.name), "kg", "at the start"), own.mass)
    local least = 1e-3 * own.density * duct:volume(equations.space)
    -- The light mass has an arbitrary zero.
    if own.name == "light" then least = max(least, masses.upper + masses.lower) end
    if duct.network then
      own.least = least
      require("generator.routines.network.duct").report_mass(routine, duct, index, own)
    end
    worst = max(worst, abs(own.mass - initial - own.gained) / max(max(own.mass, initial), least))
  end
  return worst
end

local function add_own(routine, equations)
  local duct, state = equations.duct, equations.state
  for _, fluid in ipairs(state.fluids) do
    routine:field({
      name = "density_" .. fluid.name, unit = "kg m-3",
      description = ("density of the %s fluid"):format(fluid.name),
    }, fluid.law.constant and fluid.reference_density or fluid.cell_density,
      function(side) return density_at(equations, side, fluid) end)
  end
  routine:trend({
    name = "internal_energy", unit = "J",
    description = "the part of the potential energy that is stored by compression"
      .. (duct.thermal and " and as heat, the wall's included" or ""),
  }, duct.thermal and select(2, budget.energies(equations))
    - common.integral(equations, state.potential_energy)
    or common.integral(equations, state.internal_energy))
  for _, side in ipairs(duct.sides) do
    for _, name in ipairs { "upper", "lower" } do
      routine:trend(common.mass_passed(side, name), mass_passed(duct, side, name))
    end
  end
  if duct.thermal then thermal().add(routine, equations) end
end

---@param routines Routine[]
---@param equations Equations
return function(routines, equations)
  local duct, state, lower = equations.duct, equations.state, equations.state.lower
  local masses, momentum, filled = {}, 0, 0
  for _, fluid in ipairs(state.fluids) do
    masses[fluid.name] = fluid.reference_density * common.integral(equations, fluid.scaled_mass)
    momentum = momentum + fluid.reference_density * fluid.face_scaled_mass * fluid.velocity
    filled = filled + fluid.scaled_mass * fluid.expansion
  end
  results(routines, equations, {
    pressure = function(routine)
      local function at_end(side) return end_pressure(state, side) end
      routine:field({ name = "pressure", unit = "Pa", description = "pressure at the interface" },
        state.absolute_pressure, at_end)
      local left, right = at_end(duct.sides[1]), at_end(duct.sides[2])
      return left - right - (duct.periodic and duct.drive * context.length or 0), left, right
    end,
    masses = masses,
    inventory = common.integral(equations,
      lower.scaled_mass * (lower.law.constant and 1 or lower.expansion)),
    momentum = common.integral(equations, momentum),
    liquid_passed = function(side)
      return mass_passed(duct, side, "lower") / lower.reference_density
    end,
    flow = function(side, fluid)
      return mass_flow(equations, side, fluid) / density_at(equations, side, fluid)
    end,
    mass_flow = function(side, fluid) return mass_flow(equations, side, fluid) end,
    errors = function(routine)
      return mass_error(routine, equations, masses),
        state.space.largest(abs(filled / state.volume_ratio - 1)), 0
    end,
    more = function(routine) add_own(routine, equations) end,
  })
end
