-- Tracers: an amount c in each kilogram of one fluid, which moves with that fluid.
--   d(M_k c)/dt + d(m_k c)/ds = d/ds (M_k diffusivity dc/ds) + M_k rate
-- The unknown is c times the fluid's scaled mass, so only the ends and `rate` change the total.

local carried = require "generator.model.carried"
local context = require "generator.context"
local declare = require "generator.model.declare"
local along = require "generator.compiler.along"
local derivative = require "generator.compiler.derivative"
local entering = require "generator.model.entering"
local feed = require "generator.model.network.feed"
local flow_on = require "generator.model.flow"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"
local upwinding = require "generator.model.upwinding"

local named, abs, max, where, less = graph.named, graph.abs, graph.max, graph.where, graph.less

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

local function has_inlet(duct) return duct.inlet or duct.network and duct.network.has_inlet end

-- By end: the amount in what enters there, where the case gives one.
local function inflows_of(duct, tracer)
  local inflows = {}
  for _, side in ipairs(duct.sides) do
    local takes_inflow = side == duct.inlet or not has_inlet(duct) and side.role ~= "wall"
    inflows[side] = side.junction and side.junction.tracers[tracer.name]
      or entering.amount(side.tracers, tracer.name)
      or takes_inflow and tracer.inflow and tracer.inflow.value or nil
  end
  return inflows
end

local function carried_value(equations, tracer)
  return carried.on_faces(equations, tracer.fluid, "tracer", tracer.value,
    inflows_of(equations.duct, tracer))
end

-- Of each source: its own amount or else 0, and 1 if it has one.
local function amounts_of_sources(sources, tracer)
  local function amount(source) return entering.amount(source.tracers, tracer.name) end
  return sources:each(tracer.name .. "_amount", function(source) return amount(source) or 0 end),
    sources:each("gives_" .. tracer.name, function(source) return amount(source) and 1 or 0 end)
end

-- What a source adds or takes has the cell's own amount, unless it brings its own.
local function added_by_sources(equations, tracer)
  local sources, added = equations.duct.sources, tracer.value * tracer.balance.source
  if not sources then return added end
  local amount, is_given = amounts_of_sources(sources, tracer)
  return added + sources:scatter("tracer_" .. tracer.name,
    is_given * max(sources[tracer.fluid.name].flow, 0) * (amount - sources:at(tracer.value)))
end

local function add_tracer(equations, entry)
  local duct = equations.duct
  local space, given = equations.space, entry.value
  local tracer = setmetatable({
    name = entry.name, key = entry.key, fluid = equations.state[given.fluid],
    balance = equations[given.fluid],
  }, { __index = given })
  tracer.unknown = duct:unknown {
    name = entry.name .. "_content", key = entry.key, unit = given.unit, grid = "cell",
    description = "the tracer times its fluid's fraction",
  }
  local content = tracer.fluid.scaled_mass
  tracer.value = named("tracer_" .. entry.name,
    tracer.unknown.value / (duct.dissipative and max(content, LEAST_DIVISOR) or content))
  tracer.on_faces = select(2, carried_value(equations, tracer))
  tracer.diffusion = 0
  if given.diffusivity then
    -- A harmonic mean: a thin layer beside a thick one then needs no shorter step.
    local left, right = space.left(content), space.right(content)
    tracer.diffusion = duct.stiff_weight * given.diffusivity * space.gradient(tracer.value)
      * (duct.dissipative and max(0, left * right)
      / max(space.mean(content), equations.state.vanished)
        or duct.compressible and tracer.fluid.face_scaled_mass or tracer.fluid.fraction)
  end
  return tracer
end

-- The scheme keeps a cell from losing most of its fluid in a step, but lets a thick upper layer
-- flow through at any speed. That would carry more tracer out of a cell than it holds.
local function carrying_speed(equations, tracer)
  local duct, space, fluid = equations.duct, equations.space, tracer.fluid
  local speed, transport = abs(fluid.velocity), tracer.balance.transport
  if not duct.dissipative or duct.has_wall or duct.compressible or fluid.name == "lower" then
    return speed
  end
  local giver = where(less(transport, 0), space.right(fluid.scaled_mass),
    space.left(fluid.scaled_mass))
  return max(speed, abs(transport) / max(giver, upwinding.GUARDED_UPPER))
end

local function source_of(equations, tracer)
  return graph.node(tracer.rate and tracer.rate(flow_on(equations, "cell"), tracer.value) or 0)
end

local function mass_a_volume(equations, tracer)
  return tracer.fluid.reference_density * equations.duct.reference.area
end

local function amount_unit(tracer)
  return tracer.unit and tracer.unit ~= "1" and "(" .. tracer.unit .. ") kg" or "kg"
end

local function passed(equations, tracer, side)
  local row = {
    name = ("%s_passed_%s"):format(tracer.name, side.name), key = tracer.key,
    unit = amount_unit(tracer),
    description = ("%s that has passed the %s end"):format(tracer.name, side.name),
  }
  return side.role ~= "wall" and equations.duct:unknown(setmetatable({}, { __index = row })), row
end

local routines = {}

function routines.prepare(routine, equations)
  for _, tracer in ipairs(equations.tracers) do
    local duct, size = equations.duct, equations.space.largest(abs(tracer.initial or 0))
    for _, side in ipairs(duct.sides) do
      size = max(size, abs(side.junction and (tracer.inflow and tracer.inflow.value or 0)
        or inflows_of(duct, tracer)[side] or 0))
    end
    for _, source in ipairs(duct.sources and duct.sources.entries or {}) do
      size = max(size, abs(entering.amount(source.value.tracers, tracer.name) or 0))
    end
    routine:set(tracer.unknown.scale, where(less(0, size), size, 1))
  end
end

-- Where the hold-up beyond an end is not the last cell's, the amount still is.
function routines.bind(routine, equations)
  for _, side in ipairs(equations.duct.sides) do
    for _, tracer in ipairs(side.holdup_beyond and equations.tracers or {}) do
      local content = tracer.fluid.name == "lower" and side.holdup_beyond or 1 - side.holdup_beyond
      routine:fill_beyond(side, tracer.unknown.value, content * side.in_cell(tracer.value))
    end
  end
end

function routines.start(routine, equations)
  for _, tracer in ipairs(equations.tracers) do
    local content = routine.first_state[tracer.fluid.name].scaled_mass
    local duct = equations.duct
    local guess = duct.structure.steady and feed.exists(duct) and feed.by_inlet(duct,
      function() return inflows_of(duct, tracer)[duct.inlet] or 0 end, function()
        return feed.entering(duct, tracer.name, true)
          / max(feed.nominal(duct, tracer.fluid.name), LEAST_DIVISOR)
      end) or 0
    routine:fill(tracer.unknown.value, content * (tracer.initial or guess), "cells")
  end
end

function routines.rates(routine, equations)
  local duct = equations.duct
  for _, tracer in ipairs(equations.tracers) do
    local content, source = tracer.fluid.scaled_mass, source_of(equations, tracer)
    local flux = named("tracer_flux",
      tracer.balance.scaled_mass_flow * carried_value(equations, tracer)
        - equations.space.face_area_ratio * tracer.diffusion)
    local rate = duct.stiff_weight * content * source - equations.space.divergence(flux)
    rate = rate + equations.space.per_volume(added_by_sources(equations, tracer), "cell")
    if duct.structure.steady and (tracer.initial or not feed.exists(duct)) then
      rate = where(context.seeking_steady,
        (content * (tracer.initial or 0) - tracer.unknown.value) / context.step, rate)
    end
    routine:fill(tracer.unknown.rate, rate, "cells")
    duct:keep(flux)
    for _, side in ipairs(duct.sides) do
      local unknown = passed(equations, tracer, side)
      if unknown then
        routine:set(unknown.rate,
          mass_a_volume(equations, tracer) * (duct.periodic and duct.sides[1] or side).at(flux))
      end
    end
    routine:blame_if_not_finite(tracer.key .. ".rate", along.total(source, "cells"),
      along.total(tracer.unknown.value, "cells"))
  end
end

function routines.observe(routine, equations)
  local duct = equations.duct
  for _, tracer in ipairs(equations.tracers) do
    local function shown(value, fraction)
      return duct.dissipative and where(less(fraction, carried.TRACE), 0, value) or value
    end
    local at_ends = duct.has_outlet and carried_value(equations, tracer) or tracer.on_faces
    duct:keep(at_ends)
    routine:field({
      name = tracer.name, key = tracer.key, unit = tracer.unit,
      description = ("%s in the %s fluid"):format(tracer.name, tracer.fluid.name),
    }, shown(tracer.value, tracer.fluid.scaled_mass), shown(at_ends, tracer.fluid.fraction))
    routine:trend({
      name = tracer.name .. "_total", key = tracer.key, unit = amount_unit(tracer),
      description = tracer.name .. " in the duct",
    }, mass_a_volume(equations, tracer) * equations.space.integral(tracer.unknown.value))
    for _, side in ipairs(duct.sides) do
      local unknown, row = passed(equations, tracer, side)
      routine:trend(row, unknown and unknown.value or 0)
    end
  end
end

return declare.term {
  name = "tracers",
  keys = {
    keys.key("tracers", keys.map { of = declaration }, "Amounts in a kilogram of one fluid, such "
      .. "as a temperature or a dye. Each adds the field `NAME` and the trends `NAME_total`, "
      .. "`NAME_passed_left` and `NAME_passed_right`."),
  },
  prepare = function(equations, space, given)
    for index, entry in ipairs(given.tracers) do
      local tracer = space.on_grid and add_tracer(equations, entry) or { name = entry.name }
      equations.tracers[index] = tracer
      if space.on_grid then
        -- The first cell's slope reaches only half a cell, so it bears less of a Courant number.
        local speed = carrying_speed(equations, tracer)
        table.insert(equations.speeds, equations.duct.periodic and speed or 4 / 3 * speed)
      end
    end
  end,
  damping = function(equations, space)
    local damping = 0
    for _, tracer in ipairs(equations.tracers) do
      local stiffness = abs(derivative.partial(source_of(equations, tracer), tracer.value))
      damping = max(damping, max(space.left(stiffness), space.right(stiffness))
        + (tracer.diffusivity or 0) * (2 / space.face_length) ^ 2)
    end
    return damping
  end,
  routines = routines,
}
