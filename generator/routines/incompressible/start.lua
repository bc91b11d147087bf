-- The incompressible model's initial state.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local source_law = require "generator.model.source_law"
local total_flow = require "generator.model.incompressible.total_flow"

local named, abs, where, primitive = graph.named, graph.abs, graph.where, common.primitive

-- The total flow that needs no net impulse. It is measured from the first face's, so that a uniform
-- flow keeps its bits.
local function free_total(first, totals)
  local space, reference = first.space, first.duct.sides[1].at(totals)
  local inertia = space.per_face_area(first.mixture_inertia)
  return reference + space.line_integral(inertia * (totals - reference))
    / space.line_integral(inertia)
end

-- The primitives are velocities, or else the inlet's flows, to which the sources' are added.
local function first_flux(first, name)
  return where(graph.number "in->primitives.superficial",
    primitive(name, "face") + source_law.added_downstream(first.duct, name),
    primitive(name, "face") * first.space.face_area_ratio * first[name].fraction)
end

local function warn_of_impulse(routine, first, change)
  local duct = first.duct
  change = along.largest(where(duct.sides[1].is_face, 0, first.space.per_face_area(abs(change))),
    "cells")
  local fastest = along.largest(
    graph.max(abs(primitive("upper", "face")), abs(primitive("lower", "face"))), "faces")
  routine:warn(graph.all(graph.less(graph.number "in->primitives.superficial", 0.5),
    graph.less(fastest / 100, change)), "projected", "the initial velocities do not carry the same "
    .. "volume flow through every face" .. (duct.free_total_flow and "" or " as the ends") .. "; a "
    .. "pressure impulse has changed the mixture's velocity by up to %.3g m/s so that they do",
    change)
end

--- Gives every face the same total flow, with the least change of kinetic energy.
---@param routines Routine[]
---@param equations Equations
---@param model table
return function(routines, equations, model)
  local duct, space, holdup = equations.duct, equations.space, primitive("holdup", "cell")
  local first = model.state(duct, holdup)
  local routine = common.routine(routines, {
    name = "start", purpose = "The initial state.", opening = { common.ghosts(duct, holdup) },
    first_state = first,
  })
  local added = total_flow.added(duct, "wanted")
  local totals = named("first_totals",
    first_flux(first, "lower") + first_flux(first, "upper") - added)
  local total = named("wanted_total",
    total_flow.prescribed(duct, "wanted") or free_total(first, totals))
  local flux = first_flux(first, "lower") + first.lower_share * (total - totals)
  for _, side in ipairs(duct.sides) do
    local prescribed = total_flow.prescribed_flux(side)
    if prescribed then flux = where(side.is_face, prescribed, flux) end
  end
  routine:fill(space.holdup, holdup, "cells")
  routine:fill(space.flux, flux, "faces")
  routine:fill(primitive("lower_flow", "face"), flux, "faces")
  routine:fill(primitive("upper_flow", "face"), total + added - flux, "faces")
  if not duct.has_wall then routine:set(first.total_flow, total) end
  for _, own in ipairs(duct.sources and { duct.sources.upper, duct.sources.lower } or {}) do
    routine:set(own.flow, own.wanted)
  end
  warn_of_impulse(routine, first, total - totals)
  common.add_terms(routine, equations)
end
