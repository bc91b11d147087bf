-- An end at a given pressure, which lets waves out and sends none in. Beyond it lies a mirror
-- image, which leaves the end face with the forces of a uniform flow. A held level, or a choice of
-- what flows back, gives that image another hold-up.

local along = require "generator.compiler.along"
local entry = require "generator.model.ends.entry"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local named, max, min, where, less = graph.named, graph.max, graph.min, graph.where, graph.less

-- A layer this thin, or this unlike its neighbour, is a front and not a wave.
local FRONT_FRACTION, FRONT_RATIO = 1e-3, 3
-- A film's velocity means nothing, so it sweeps out no level this many times its own depth.
local STRONGEST_JUMP = 30

-- A full cell's hold-up may pass 1 by this, which is no jump to what lies beyond the end.
local ROUND_OFF = 1e-9

-- A slow flow whose level misses the held one by this part of the height does not follow it.
local SLOW_FROUDE, UNHELD_LEVEL = 0.5, 0.1

local outflow = { passes = true }

outflow.constructor = keys.constructor("outflow", "An open end at a given pressure.", {
  keys.key("pressure", keys.signal { unit = "Pa", default = 0, uniform_is_parameter = true },
    "Pressure on the end face."),
  keys.key("level", keys.signal { unit = "m", keys.word { "free" } },
    "Height of the interface above "
    .. "the floor, which is held while the flow there is subcritical, or an overfall. Without it, "
    .. "the hold-up has no gradient."),
  keys.key("backflow", keys.word { "same", "upper", "lower", "none", default = "same" },
    "Which fluid may come in. The first lets in what the last cell holds."),
})

---@param side Side
---@return Node
function outflow.pressure(side)
  return side.given.pressure.value or side.given.pressure
end

local function bars(side, fluid)
  local backflow = side.given.backflow
  return backflow ~= "same" and backflow ~= fluid
end

-- Keeps the lower fluid's outward flow, or its rate, where no barred fluid comes in.
local function without_backflow(side, outward_flow, least, most)
  if bars(side, "upper") then outward_flow = min(outward_flow, most) end
  return bars(side, "lower") and max(outward_flow, least) or outward_flow
end

---@param duct table
---@param side Side
function outflow.declare(duct, side)
  side.detached = side.given.level ~= nil or side.given.backflow ~= "same"
  if side.given.backflow == "same" then return end
  table.insert(duct.transport_limits, function(state, wanted)
    local outward = -side.inward
    return where(side.is_face,
      outward * without_backflow(side, outward * wanted, 0, outward * state.mixture), wanted)
  end)
end

local function holdup_at_level(plain, side)
  local level = side.given.level.value
  if not plain.section.curved then return level / side.in_cell(plain.section.height) end
  return along.call("in->holdup_at", graph.number(("(double)(%s)"):format(
    side.name == "left" and "0" or "cells - 1"), "end_cell"), level)
end

--- The hold-up beyond an end that has a `level`. A lower level draws the flow down, but no further
--- than to critical, or than a dam break from rest would. A higher one holds unless the flow sweeps
--- the jump between them out of the duct. What it drives in has no more head than a critical flow
--- at that level.
---@param plain table
---@param side Side
---@param last Node the last cell's
---@return Node
function outflow.tailwater(plain, side, last)
  local froude_squared = named("froude_squared", side.at(plain:froude_squared()))
  local leaving = less(side.inward * side.at(plain.lower.flux), 0)
  local critical = last * where(leaving, max(min(froude_squared, 1) ^ (1 / 3), 4 / 9), 4 / 9)
  if side.given.level == "free" then return critical end
  local held = named("held_holdup", holdup_at_level(plain, side))
  local rise, trend = held - last, (last - side.in_cell(plain.space.holdup, 1)) / 2
  local beyond = max(0, min(1, held + max(min(rise, trend), min(max(rise, trend), 0))))
  beyond = where(leaving, beyond,
    min(beyond, max(2 / 3 * held, 1.5 * held - last * froude_squared / 2)))
  local swept_out = graph.all(leaving, less(held, STRONGEST_JUMP * last),
    less((held + last) * held, 2 * last * last * froude_squared))
  return where(less(last, held), where(swept_out, last, beyond), max(beyond, critical))
end

--- Sets the hold-up beyond the end.
---@param routine Routine
---@param plain table
---@param side Side
function outflow.bind(routine, plain, side)
  if not side.detached then return end
  local holdup = side.in_cell(plain.space.holdup)
  if side.given.level then holdup = outflow.tailwater(plain, side, holdup) end
  -- The end face has half of what lies beyond it.
  local entering = side.inward * side.at(plain.mixture)
  if side.given.backflow == "upper" then
    holdup = min(holdup, 1 - 2 * entry.least_fraction(plain, side, plain.upper, entering))
  elseif side.given.backflow == "lower" then
    holdup = max(holdup, 2 * entry.least_fraction(plain, side, plain.lower, entering))
  end
  side.holdup_beyond = named("holdup_beyond", holdup)
  routine:fill_beyond(side, plain.space.holdup, side.holdup_beyond)
end

--- Where nothing may come in, the end holds back a free total flow as a check valve would.
---@param model table
---@param side Side
---@param pressure Projection
function outflow.project(model, side, pressure)
  if side.given.backflow ~= "none" or not model.free then return end
  local outward = -side.inward
  local flow = outward * side.at(model.total + model:injected "flow")
  local least = -flow / model.step - outward * side.at(model:injected "rate")
  side.holding_back = less(outward * pressure.rate, least)
  pressure.rate = outward * max(outward * pressure.rate, least)
end

---@param routine Routine
---@param model table
---@param side Side
function outflow.check_level(routine, model, side)
  local key, level = "ends." .. side.name, side.given.level
  if type(level) == "table" then
    local height = side.in_cell(model.section.height)
    routine:halt(less(0.5 + 1e-12, graph.abs(level.value / height - 0.5)), key .. ".level", key
      .. ".level is %.6g m; it must lie between 0 and the duct's height of %.6g m", level.value,
        height)
  end
end

--- A level can rise only if the lower fluid comes in, and fall only if the upper one does.
---@param routine Routine
---@param model table
---@param side Side
function outflow.watch_level(routine, model, side)
  local level = side.given.level
  if type(level) ~= "table" then return end
  local last = side.in_cell(model.level)
  local slow = less(side.at(model:froude_squared()), SLOW_FROUDE ^ 2)
  for _, fluid in ipairs(model.fluids) do
    local miss = (fluid == model.upper and 1 or -1) * (last - level.value)
    local leaving = -side.inward * side.at(fluid.transport)
    if bars(side, fluid.name) then
      routine:report("warn", graph.all(slow, less(leaving, 1e3 * model.negligible_speed),
        less(UNHELD_LEVEL * side.in_cell(model.section.height), miss)),
        ("level_%s_%s"):format(side.name, fluid.name), ("ends.%s.level is not held at t = %%.6g s: "
        .. "it is %%.3g m and the last cell's is %%.3g m, since backflow = \"%s\" keeps out the %s "
        .. "fluid. Let that in, or expect the level to differ"):format(side.name,
          side.given.backflow, fluid.name), model.space.time(), level.value, last)
    end
  end
end

---@param routine Routine
---@param model table
---@param side Side
function outflow.compare(routine, model, side)
  local key = "ends." .. side.name
  outflow.check_level(routine, model, side)
  if side.given.backflow == "none" and not model.free then
    local entering = side.inward * side.at(model.wanted_total + model:injected "wanted")
    routine:halt(less(1e3 * model.negligible_speed, entering), key .. ".backflow", key .. " lets "
      .. "nothing flow back, but %.3g m3/s must come in there, since the fluids are incompressible",
      entering * model.reference.area)
  end
end

-- Waves add -(sum of speeds) d(flux)/ds + (product of speeds) d(holdup)/ds, in which a wave that
-- would come in from outside is given the speed zero.
local function radiated(model, side, rates)
  local outward, holdup = -side.inward, model.space.holdup
  local sum, product = model:wave_speeds()
  sum, product = outward * side.at(sum), side.at(product)
  local leaving = where(less(0, product), max(sum, 0),
    sum / 2 + graph.sqrt(max(sum * sum / 4 - product, 0)))
  local gradient = (side.in_cell(holdup) - side.in_cell(holdup, 1)) / side.at(model.space.span, 1)
  return side.at(rates.flux) + outward * side.at(model.space.bore)
    * (leaving * side.in_cell(rates.holdup)
    + where(less(sum, 0), 0, max(product, 0)) * gradient)
end

local function total_rate(model, side, rates)
  return rates.total + side.at(model:injected "rate")
end

-- At a front the thinner fluid's velocity follows that of the face before it.
local function at_fronts(model, side, rates, otherwise)
  local space, tiny = model.space, model.vanished
  local whole = where(less(side.in_cell(space.holdup), 0.5), 0, 1)
  local sign = 1 - 2 * whole
  local last = named("last_layer", whole + sign * side.in_cell(space.holdup))
  local before = named("layer_before", whole + sign * side.in_cell(space.holdup, 1))
  local total = side.at(model.total + model:injected "flow")
  local flux = whole * total + sign * side.at(space.flux)
  local velocity_before = (whole * total + sign * side.at(space.flux, 1))
    / max((last + before) / 2, tiny)
  local growth = flux / max(last, tiny) * sign * side.in_cell(rates.holdup)
  local is_wave = graph.all(less(FRONT_FRACTION, last), less(before, last * FRONT_RATIO),
    less(last, before * FRONT_RATIO))
  return where(is_wave, otherwise,
    whole * total_rate(model, side, rates) + sign
      * (growth + (last * velocity_before - flux) / model.step / 2))
end

--- The rate of the lower fluid's flux on the end face.
---@param model table
---@param side Side
---@param rates { holdup: Node, flux: Node, total: Expression } as the interior's scheme has them
---@return Node
function outflow.flux_rate(model, side, rates)
  local rate = radiated(model, side, rates)
  local space, outward = model.space, -side.inward
  if model.dissipative then
    local plain = at_fronts(model, side, rates, rate)
    local is_held = less(ROUND_OFF, graph.abs(side.at(space.jump(space.holdup))))
    rate = side.detached and where(is_held, rate, plain) or plain
  end
  local flux = outward * side.at(space.flux)
  local upper_flux = outward * side.at(model.total + model:injected "flow") - flux
  return outward * without_backflow(side, outward * rate, -flux / model.step,
    outward * total_rate(model, side, rates) + upper_flux / model.step)
end

---@param routine Routine
---@param model table
---@param side Side
function outflow.watch(routine, model, side)
  outflow.watch_level(routine, model, side)
  -- Between two outflows one has to let fluid in, and a level or a choice of fluid expects it.
  for _, fluid in ipairs((model.free or side.detached) and {} or model.fluids) do
    routine:report("warn", less(1e3 * model.negligible_speed, side.inward * side.at(fluid.flux)),
      "backflow_" .. fluid.name, "backflow at t = %.6g s: the " .. fluid.name .. " fluid comes in "
      .. "through the outlet at s = %g m, with the last cell's hold-up. The flows and the "
      .. "inventory count it, and the outflow's key backflow can bar it", model.space.time(),
        side.at(model.space.position "face"))
  end
end

return outflow
