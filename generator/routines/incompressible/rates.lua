-- The right-hand side that is integrated: the unknowns' rates, and the powers in the budget.

local along = require "generator.compiler.along"
local assembly = require "generator.model.assembly"
local common = require "generator.routines.common"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local projection_of = require "generator.routines.incompressible.projection"

local named = graph.named

-- What enters an end face is what its half cell gains, loses and passes on. This leaves out the
-- work of the end face's own pressure.
local function power_in(model, side, rates, flux_rate)
  local kinetic = model.kinetic_energy
  local gain = side.in_cell(model.exchange_potential) * side.in_cell(rates.holdup)
  if not side.detached then
    gain = gain + side.at(derivative.partial(kinetic, model.lower.fraction))
        * side.in_cell(rates.holdup)
      + side.at(derivative.partial(kinetic, model.space.flux)) * flux_rate
      + side.at(derivative.partial(kinetic, model.upper.flux) * model.mixture_rate)
      + (model.free and side.at(model.space.per_bore(derivative.partial(kinetic, model.upper.flux)))
        * rates.total or 0)
  end
  local spent = model.mixture * model.pressure_gradient
  for _, line in ipairs(model.lines) do spent = spent - line.sign * (line.density or 0) end
  spent = named("power_spent", spent)
  model.swept[spent] = true
  local accelerating = model.free
    and side.at(model.mixture * model.space.per_bore(model.inertia)) * rates.total or 0
  return side.inward * side.in_cell(model.energy_flux) * model.reference.area
    + common.end_volume(model, side) * (gain + side.at(spent) - accelerating)
end

local function add_ends(routine, model, rates)
  local area = model.reference.area
  local power = model.open and -area * model.total * model.pressure.rise()
  for _, side in ipairs(model.sides) do
    local flux_rate = side.flux and select(2, side:flux())
      or side.flux_rate and side.flux_rate(model, side, rates) or side.name == "right" and 0
    if flux_rate then routine:set_at(model.unknowns.flux.rate, side.face, flux_rate) end
    if side.passes then
      routine:set(model:unknown(common.liquid_passed(side)).rate.detail,
        area * (model.periodic and model.sides[1] or side).at(model.lower.discharge))
      power = model.open and power + power_in(model, side, rates, flux_rate)
    end
  end
  model.lines.boundary_work.power = power or nil
end

local function projected_rates(routine, model)
  local space, unknowns, pressure = model.space, model.unknowns, model.pressure
  local rates = {
    holdup = along.stored(unknowns.holdup.rate, model.holdup_rate, "cells"),
    flux = along.stored(unknowns.flux.rate, space.bore * model.flux_rate, space.faces),
    total = model.periodic and graph.where(model.holding, 0, pressure.rate) or pressure.rate,
  }
  if model.free then
    rates.flux = rates.flux + rates.total
      * along.stored(model.tables:scratch("share", "face", 0), model.share, space.faces)
  end
  routine:fill(unknowns.holdup.rate, rates.holdup, "cells")
  routine:fill(unknowns.flux.rate, rates.flux, space.faces)
  routine:set(unknowns.time.rate.detail, 1)
  if unknowns.mixture then routine:set(unknowns.mixture.rate.detail, rates.total) end
  return rates
end

-- The whole pressure field is costly, so between frames only its likely extremes are followed: at
-- an inlet, and on both sides of each valve.
local function follow_pressures(routine, model)
  local left, right, rise = model.sides[1], model.sides[2], model.pressure.rise
  local at_right = right.pressure and right:pressure() or left:pressure() + rise()
  local counts = graph.all(model.accepted,
    graph.less(0, (right.pressure and right or left):pressure()))
  if model.inlet then
    local at_inlet = model.inlet == left and at_right - rise() or at_right
    common.follow_inlet_pressure(routine, model, model.accepted, at_inlet)
    common.warn_of_tension(routine, model, counts, at_inlet,
      model.inlet.at(model.space.position "face"))
  end
  for _, jump in ipairs(model.pressure.jumps) do
    local beyond = at_right - rise(jump.fitting)
    common.warn_of_tension(routine, model, counts, beyond + graph.min(jump.drop, 0),
      jump.fitting.position)
  end
end

---@param routines Routine[]
---@param model table
return function(routines, model)
  local holdup = model.space.holdup
  if model.dissipative then model.swept[model.lower.discharge] = true end
  local routine = common.rates(routines, model,
    graph.less(model.dissipative and -1e-12 or 0, holdup - holdup * holdup),
    { model.lower.fraction })
  model.pressure = projection_of(model)
  model.rates = projected_rates(routine, model)
  add_ends(routine, model, model.rates)
  if model.open then follow_pressures(routine, model) end
  assembly.extend(model, routine)
  common.integrate_budget(routine, model)
end
