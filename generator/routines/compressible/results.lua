-- What the compressible model says of its pressure, densities, masses and flows.

local common = require "generator.routines.common"
local context = require "generator.context"
local end_pressure = require("generator.model.compressible.outlet").end_pressure
local graph = require "generator.compiler.graph"
local results = require "generator.routines.results"

local abs, max = graph.abs, graph.max

local function density_at(state, side, fluid)
  return fluid.reference_density * (fluid.law.constant and 1
    or fluid.law.ratio(end_pressure(state, side) - state.duct.reference_pressure))
end

local function mass_passed(duct, side, name)
  return side.role ~= "wall" and duct:unknown(common.mass_passed(side, name)).value or 0
end

-- Each fluid's error is relative to the most of it that the duct has held. For a fluid that is all
-- but absent, it is relative to a thousandth of a duct full of it.
local function mass_error(routine, equations, masses)
  local duct, worst = equations.duct, 0
  for _, name in ipairs { "upper", "lower" } do
    local mass, gained = masses[name], common.mass_added(equations, name)
    for _, side in ipairs(duct.sides) do
      gained = gained + side.inward * mass_passed(duct, side, name)
    end
    local initial = common.first_value(routine,
      common.saved_record(duct, ("mass_%s_initial"):format(name), "kg", "at the start"), mass)
    worst = max(worst, abs(mass - initial - gained)
      / max(max(mass, initial), 1e-3 * duct.densities[name] * duct:volume(equations.space)))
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
      function(side) return density_at(state, side, fluid) end)
  end
  routine:trend({
    name = "internal_energy", unit = "J",
    description = "the part of the potential energy that is stored by compression",
  }, common.integral(equations, state.internal_energy))
  for _, side in ipairs(duct.sides) do
    for _, name in ipairs { "upper", "lower" } do
      routine:trend(common.mass_passed(side, name), mass_passed(duct, side, name))
    end
  end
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
      return duct.reference.area * fluid.reference_density
        * side.at(equations[fluid.name].scaled_mass_flow) / density_at(state, side, fluid)
    end,
    errors = function(routine)
      return mass_error(routine, equations, masses),
        state.space.largest(abs(filled / state.volume_ratio - 1)), 0
    end,
    more = function(routine) add_own(routine, equations) end,
  })
end
