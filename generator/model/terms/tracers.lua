-- Tracers: an amount c in each kilogram of one fluid, which moves with that fluid.
--   d(M_k c)/dt + d(m_k c)/ds = d/ds (M_k diffusivity dc/ds) + M_k rate
-- The unknown is c times the fluid's load, so the total changes by the ends and `rate` alone.

local advection = require "generator.model.advection"
local along = require "generator.compiler.along"
local derivative = require "generator.compiler.derivative"
local flow_on = require "generator.model.flow"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"
local term = require "generator.model.term"

local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less

-- In a thinner layer the round-off of the fraction shows in the amount, which then reads zero.
local TRACE = 1e-7

-- A layer below this gives off less than its share, so the excess is left in what remains.
local LEAST_DIVISOR = 1e-15

local declaration = keys.record {
  keys.required("fluid", keys.word { "upper", "lower" }, "The fluid that carries it."),
  keys.key("initial", keys.profile { unit = "1", labelled = true },
    "At t = 0. Without it zero, or the steady profile where a flow from an inflow starts steady."),
  keys.key("inflow", keys.signal { unit = "1", labelled = true },
    "In what enters the duct. Required with an inflow."),
  keys.key("diffusivity", keys.quantity { unit = "m2/s", least = 0 }, "Along the duct."),
  keys.key("rate", keys.formula { arguments = { "flow", "value" }, role = "flow" },
    "How fast the amount in a kilogram changes, per second."),
  keys.key("unit", keys.text {}, "Of `initial`, `inflow` and the results."),
}

-- The ends through which the tracer's `inflow` comes.
local function entries(model, tracer)
  local sides = {}
  for _, side in ipairs(tracer.inflow and model.sides or {}) do
    if side == model.inlet or not model.inlet and side.passes then sides[#sides + 1] = side end
  end
  return sides
end

-- A compressible fluid's whole flow depends on the forces, which may read a tracer before that.
local function direction_of(fluid)
  return fluid.transport or fluid.velocity
end

local function entering(side, fluid)
  return less(0, side.inward * direction_of(fluid))
end

-- The jump on an end face, from those inside. Where they shrink fast, as ahead of a front, a
-- straight line would let a value out that the duct never held.
local function extrapolated(model, jump, side)
  local first = graph.shift(jump, side.inward, "face")
  if not model.dissipative then return first end
  local second = graph.shift(jump, 2 * side.inward, "face")
  return advection.minmod(second, 2 * first - second)
end

-- An end face takes that, or the jump to the entering value half a cell away.
local function jumps(model, tracer)
  local space, value = model.space, tracer.value
  local inner = named("tracer_jump", space.jump(value))
  local jump = inner
  for _, side in ipairs(model.sides) do
    if side.passes and not model.periodic then
      jump = where(side.is_face, extrapolated(model, inner, side), jump)
    end
  end
  for _, side in ipairs(entries(model, tracer)) do
    jump = where(side.is_face, where(entering(side, tracer.fluid),
      2 * side.inward * (space.mean(value) - tracer.inflow.value), jump), jump)
  end
  return named("tracer_end_jump", jump)
end

local function carried_value(model, tracer)
  local space, fluid, value = model.space, tracer.fluid, tracer.value
  local centred, slope = space.mean(value), 0
  if model.advection ~= "upwind" then
    local jump = jumps(model, tracer)
    if model.dissipative then
      local wet = min(space.left(fluid.load), space.right(fluid.load))
      jump = named("tracer_wet_jump", where(less(wet, TRACE), 0, jump))
      slope = named("tracer_slope", advection.minmod(space.left(jump), space.right(jump)))
    else
      for _, side in ipairs(model.periodic and {} or model.sides) do
        centred = where(side.is_face, where(entering(side, fluid), centred,
          centred - side.inward * jump / 2), centred)
      end
    end
  end
  local carried = model.dissipative and where(less(direction_of(fluid), 0),
    space.right(value - slope / 2), space.left(value + slope / 2)) or centred
  for _, side in ipairs(model.dissipative and not model.periodic and model.sides or {}) do
    carried = where(side.is_face, where(entering(side, fluid), centred, carried), carried)
  end
  for _, side in ipairs(entries(model, tracer)) do
    local function or_inflow(inside)
      return where(side.is_face, where(entering(side, fluid), tracer.inflow.value, inside), inside)
    end
    carried, centred = or_inflow(carried), or_inflow(centred)
  end
  return named("tracer_carried", carried), centred
end

local function declare(model, entry)
  local space, given = model.space, entry.value
  local tracer = setmetatable({ name = entry.name, key = entry.key, fluid = model[given.fluid] },
    { __index = given })
  tracer.unknown = model:unknown {
    name = entry.name .. "_content", key = entry.key, unit = given.unit, grid = "cell",
    description = "the tracer times its fluid's fraction",
  }
  local content = tracer.fluid.load
  tracer.value = named("tracer_" .. entry.name,
    tracer.unknown.value / (model.dissipative and max(content, LEAST_DIVISOR) or content))
  tracer.on_faces = select(2, carried_value(model, tracer))
  tracer.diffusion = 0
  if given.diffusivity then
    -- A harmonic mean: a thin layer beside a thick one then needs no shorter step.
    local left, right = space.left(content), space.right(content)
    tracer.diffusion = model.stiff_weight * given.diffusivity * space.gradient(tracer.value)
      * (model.dissipative and max(0, left * right) / max(space.mean(content), model.vanished)
        or model.compressible and tracer.fluid.face_load or tracer.fluid.fraction)
  end
  return tracer
end

-- The scheme keeps a cell from losing most of its fluid in a step, but lets a thick upper layer
-- flow through at any speed. That would carry more tracer out of a cell than it holds.
local function carrying_speed(model, fluid)
  local space, speed = model.space, abs(fluid.velocity)
  if not model.dissipative or model.shut or model.compressible or fluid == model.lower then
    return speed
  end
  local giver = where(less(fluid.transport, 0), space.right(fluid.load),
    space.left(fluid.load))
  return max(speed, abs(fluid.transport) / max(giver, advection.GUARDED_UPPER))
end

local function source_of(model, tracer)
  return graph.node(tracer.rate and tracer.rate(flow_on(model, "cell"), tracer.value) or 0)
end

local function mass_a_volume(model, tracer)
  return tracer.fluid.reference_density * model.reference.area
end

local function amount_unit(tracer)
  return tracer.unit and tracer.unit ~= "1" and "(" .. tracer.unit .. ") kg" or "kg"
end

local function passed(model, tracer, side)
  local row = {
    name = ("%s_passed_%s"):format(tracer.name, side.name), key = tracer.key,
    unit = amount_unit(tracer),
    description = ("%s that has passed the %s end"):format(tracer.name, side.name),
  }
  return side.passes and model:unknown(setmetatable({}, { __index = row })), row
end

local routines = {}

function routines.prepare(routine, model)
  for _, tracer in ipairs(model.tracers) do
    local size = max(model.space.largest(abs(tracer.initial or 0)),
      tracer.inflow and abs(tracer.inflow.value) or 0)
    routine:set(tracer.unknown.scale, where(less(0, size), size, 1))
  end
end

-- Where the hold-up beyond an end is not the last cell's, the amount still is.
function routines.bind(routine, model)
  for _, side in ipairs(model.sides) do
    for _, tracer in ipairs(side.holdup_beyond and model.tracers or {}) do
      local content = tracer.fluid.name == "lower" and side.holdup_beyond or 1 - side.holdup_beyond
      routine:fill_beyond(side, tracer.unknown.value, content * side.in_cell(tracer.value))
    end
  end
end

function routines.start(routine, model)
  for _, tracer in ipairs(model.tracers) do
    local content = model.first[tracer.fluid.name].load
    local guess = model.steady and tracer.inflow and tracer.inflow.value or 0
    routine:fill(tracer.unknown.value, content * (tracer.initial or guess), "cells")
  end
end

function routines.rates(routine, model)
  for _, tracer in ipairs(model.tracers) do
    local content, source = tracer.fluid.load, source_of(model, tracer)
    local flux = named("tracer_flux",
      tracer.fluid.load_flow * carried_value(model, tracer) - model.space.bore * tracer.diffusion)
    local rate = model.stiff_weight * content * source - model.space.divergence(flux)
    -- What a source adds or takes has the cell's own amount.
    for _, injection in ipairs(model.injections) do
      rate = rate + tracer.value * model.space.per_volume(
        where(injection.inside, injection[tracer.fluid.name].flow, 0), "cell")
    end
    if model.steady and (tracer.initial or not model.inlet) then
      rate = where(model.holding,
        (content * (tracer.initial or 0) - tracer.unknown.value) / model.step, rate)
    end
    routine:fill(tracer.unknown.rate, rate, "cells")
    model.swept[flux] = true
    for _, side in ipairs(model.sides) do
      local unknown = passed(model, tracer, side)
      if unknown then
        routine:set(unknown.rate.detail,
          mass_a_volume(model, tracer) * (model.periodic and model.sides[1] or side).at(flux))
      end
    end
    routine:blame(tracer.key .. ".rate", along.total(source, "cells"),
      along.total(tracer.unknown.value, "cells"))
  end
end

function routines.observe(routine, model)
  for _, tracer in ipairs(model.tracers) do
    local function shown(value, fraction)
      return model.dissipative and where(less(fraction, TRACE), 0, value) or value
    end
    local at_ends = model.open and carried_value(model, tracer) or tracer.on_faces
    model.swept[at_ends] = true
    routine:field({
      name = tracer.name, key = tracer.key, unit = tracer.unit,
      description = ("%s in the %s fluid"):format(tracer.name, tracer.fluid.name),
    }, shown(tracer.value, tracer.fluid.load), shown(at_ends, tracer.fluid.fraction))
    routine:trend({
      name = tracer.name .. "_total", key = tracer.key, unit = amount_unit(tracer),
      description = tracer.name .. " in the duct",
    }, mass_a_volume(model, tracer) * model.space.integral(tracer.unknown.value))
    for _, side in ipairs(model.sides) do
      local unknown, row = passed(model, tracer, side)
      routine:trend(row, unknown and unknown.value or 0)
    end
  end
end

return term {
  name = "tracers",
  keys = {
    keys.key("tracers", keys.map { of = declaration }, "Amounts in a kilogram of one fluid, such "
      .. "as a temperature or a dye. Each adds the field `NAME` and the trends `NAME_total`, "
      .. "`NAME_passed_left` and `NAME_passed_right`."),
  },
  prepare = function(model, space, given)
    for index, entry in ipairs(given.tracers) do
      local tracer = space.left and declare(model, entry) or { name = entry.name }
      model.tracers[index] = tracer
      if space.left then
        -- The first cell's slope reaches only half a cell, so it bears less of a Courant number.
        local speed = carrying_speed(model, tracer.fluid)
        table.insert(model.speeds, model.periodic and speed or 4 / 3 * speed)
      end
    end
  end,
  damping = function(model, space)
    local damping = 0
    for _, tracer in ipairs(model.tracers) do
      local stiffness = abs(derivative.partial(source_of(model, tracer), tracer.value))
      damping = max(damping, max(space.left(stiffness), space.right(stiffness))
        + (tracer.diffusivity or 0) * (2 / space.face_length) ^ 2)
    end
    return damping
  end,
  routines = routines,
}
