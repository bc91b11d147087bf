-- What the compressible model says of its pressure, densities, masses and flows.

local common = require "generator.routines.common"
local end_pressure = require "generator.routines.compressible.end_pressure"
local graph = require "generator.compiler.graph"
local results = require "generator.routines.results"

local abs, max = graph.abs, graph.max

local function density_at(model, fluid, pressure)
  local law = fluid.law
  return law.constant and law.density
    or law.density * law.ratio(pressure - model.reference_pressure)
end

local function mass_passed(model, side, fluid)
  return side.passes and model:unknown(common.mass_passed(side, fluid)).value or 0
end

-- Each fluid's is relative to the most of it that the duct has held, or could hold of a trace.
local function mass_error(routine, model, masses)
  local worst = 0
  for _, fluid in ipairs(model.fluids) do
    local mass, gained = masses[fluid.name], model.mass_added and model.mass_added[fluid.name] or 0
    for _, side in ipairs(model.sides) do
      gained = gained + side.inward * mass_passed(model, side, fluid)
    end
    local initial = common.first_value(routine, model,
      common.saved_record(model, ("mass_%s_initial"):format(fluid.name), "kg", "at the start"),
      mass)
    worst = max(worst, abs(mass - initial - gained)
      / max(max(mass, initial), 1e-3 * fluid.reference_density * common.volume(model)))
  end
  return worst
end

local function add_own(routine, model)
  for _, fluid in ipairs(model.fluids) do
    routine:field({
      name = "density_" .. fluid.name, unit = "kg m-3",
      description = ("density of the %s fluid"):format(fluid.name),
    }, fluid.law.constant and fluid.reference_density + 0 * fluid.load or fluid.cell_density,
      function(side) return density_at(model, fluid, end_pressure(model, side)) end)
  end
  routine:trend({
    name = "internal_energy", unit = "J",
    description = "the part of the potential energy that is stored by compression",
  }, common.integral(model, model.internal_energy))
  for _, side in ipairs(model.sides) do
    for _, fluid in ipairs(model.fluids) do
      routine:trend(common.mass_passed(side, fluid), mass_passed(model, side, fluid))
    end
  end
end

---@param routines Routine[]
---@param model table
return function(routines, model)
  local space, lower, masses, momentum, filled = model.space, model.lower, {}, 0, 0
  for _, fluid in ipairs(model.fluids) do
    masses[fluid.name] = fluid.reference_density * common.integral(model, fluid.load)
    momentum = momentum + fluid.reference_density * fluid.face_load * fluid.velocity
    filled = filled + fluid.load * fluid.expansion
  end
  results(routines, model, {
    pressure = function(routine)
      local function at_end(side) return end_pressure(model, side) end
      routine:field({ name = "pressure", unit = "Pa", description = "pressure at the interface" },
        model.absolute_pressure, at_end)
      local left, right = at_end(model.sides[1]), at_end(model.sides[2])
      return left - right - (model.periodic and model.drive * graph.number "in->length" or 0),
        left, right
    end,
    masses = masses,
    inventory = common.integral(model, lower.law.constant and lower.load
      or lower.load * lower.expansion),
    momentum = common.integral(model, momentum),
    liquid_passed = function(side)
      return mass_passed(model, side, lower) / lower.reference_density
    end,
    flow = function(side, fluid)
      return model.reference.area * fluid.reference_density * side.at(fluid.load_flow)
        / density_at(model, fluid, end_pressure(model, side))
    end,
    errors = function(routine)
      return mass_error(routine, model, masses), space.largest(abs(filled / model.room - 1)), 0
    end,
    more = function(routine) add_own(routine, model) end,
  })
end
