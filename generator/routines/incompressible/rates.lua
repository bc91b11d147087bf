-- The incompressible model's right-hand side: the unknowns' rates, and the powers in the budget.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local context = require "generator.context"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"
local outlet = require "generator.model.incompressible.outlet"
local total_flow = require "generator.model.incompressible.total_flow"

-- How fast the half cell at an end gains energy, per unit of volume.
local function gain_at(equations, side, flux_rate)
  local state, space, rates = equations.state, equations.space, equations.rates
  local gain = side.in_cell(equations.exchange_potential) * side.in_cell(rates.holdup)
  if open_end.is_detached(side) then return gain end
  local function kinetic_by(variable) return derivative.partial(state.kinetic_energy, variable) end
  return gain + side.at(kinetic_by(state.lower.fraction)) * side.in_cell(rates.holdup)
    + side.at(kinetic_by(space.flux)) * flux_rate
    + side.at(kinetic_by(state.upper.flux) * equations.mixture_rate)
    + (state.duct.free_total_flow
      and side.at(space.per_face_area(kinetic_by(state.upper.flux))) * rates.total or 0)
end

-- What enters an end face is what its half cell gains, loses and passes on. This leaves out the
-- work of the end face's own pressure.
local function power_in(equations, side, flux_rate)
  local duct, state = equations.duct, equations.state
  local spent = duct:keep(graph.named("power_spent",
    state.mixture * equations.pressure_gradient + common.power_spent(equations)))
  local accelerating = duct.free_total_flow
    and side.at(state.mixture * state.space.per_face_area(state.mixture_inertia))
    * equations.rates.total
    or 0
  return side.inward * side.in_cell(equations.energy_flux) * duct.reference.area
    + common.end_volume(state, side)
      * (gain_at(equations, side, flux_rate) + side.at(spent) - accelerating)
end

local function add_ends(routine, equations)
  local duct, boundary = equations.duct, equations.boundary_line
  boundary.power = duct.has_outlet
    and -duct.reference.area * equations.state.total_flow * equations.projection.rise()
  for _, side in ipairs(duct.sides) do
    local prescribed = total_flow.prescribed_flux(side)
    -- In a periodic duct the last face is only a copy of the first.
    local flux_rate = prescribed and duct.tables:rate_of(prescribed)
      or side.pressure and outlet.flux_rate(equations, side) or side.name == "right" and 0
    if flux_rate then routine:set_at(duct.unknowns.flux.rate, side.place, flux_rate) end
    common.count_passage(routine, duct, side, common.liquid_passed(side),
      equations.lower.scaled_mass_flow, 1)
    if duct.has_outlet and side.role ~= "wall" then
      boundary.power = boundary.power + power_in(equations, side, flux_rate)
    end
  end
end

local function projected_rates(routine, equations)
  local duct, space, unknowns = equations.duct, equations.space, equations.duct.unknowns
  local total = equations.projection.rate
  local rates = {
    holdup = along.stored(unknowns.holdup.rate, equations.holdup_rate, "cells"),
    flux = along.stored(unknowns.flux.rate, space.face_area_ratio * equations.flux_rate,
      space.faces),
    total = duct.periodic and graph.where(context.seeking_steady, 0, total) or total,
  }
  if duct.free_total_flow then
    local share = duct.tables:scratch("lower_share", "face", 0)
    rates.flux = rates.flux
      + rates.total * along.stored(share, equations.state.lower_share, space.faces)
  end
  routine:fill(unknowns.holdup.rate, rates.holdup, "cells")
  routine:fill(unknowns.flux.rate, rates.flux, space.faces)
  if unknowns.mixture then routine:set(unknowns.mixture.rate, rates.total) end
  return rates
end

-- The whole pressure field is costly, so between frames only its likely extremes are followed: at
-- an inlet, and on both sides of each valve.
local function follow_pressures(routine, equations)
  local duct, space, projection = equations.duct, equations.space, equations.projection
  local left, right = duct.sides[1], duct.sides[2]
  local at_right = right.pressure or left.pressure + projection.rise()
  local counts = graph.all(context.accepted, graph.less(0, right.pressure or left.pressure))
  if duct.inlet then
    local at_inlet = duct.inlet == left and at_right - projection.rise() or at_right
    common.follow_inlet_pressure(routine, duct, context.accepted, at_inlet)
    common.warn_of_tension(routine, space, counts, at_inlet, duct.inlet.at(space.position "face"))
  end
  if duct.valves then
    common.warn_of_tension(routine, space, counts,
      at_right - projection.rise(duct.valves) + graph.min(projection.valve_drop, 0),
      duct.valves.position)
  end
end

---@param routines Routine[]
---@param equations Equations
return function(routines, equations)
  local holdup = equations.space.holdup
  local routine = common.begin_rates(routines, equations.state, holdup - holdup * holdup)
  equations.rates = projected_rates(routine, equations)
  add_ends(routine, equations)
  if equations.duct.has_outlet then follow_pressures(routine, equations) end
  common.finish_rates(routine, equations)
end
