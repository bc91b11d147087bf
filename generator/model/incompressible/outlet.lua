-- An outlet of the incompressible model, which lets waves out and sends none in. Beyond it lies a
-- mirror image, so the end face has the forces of a uniform flow. A held level, or a choice of what
-- flows back, gives that image another hold-up.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"
local total_flow = require "generator.model.incompressible.total_flow"
local waves = require "generator.model.waves"

local outlet = {}
local named, max, min, where, less = graph.named, graph.max, graph.min, graph.where, graph.less

-- A layer this thin, or this many times thicker or thinner than its neighbour, is a front.
local FRONT_FRACTION, FRONT_RATIO = 1e-3, 3

-- A full cell's hold-up may pass 1 by this, which is no jump to what lies beyond the end.
local ROUND_OFF = 1e-9

-- Keeps the lower fluid's outward flow, or its rate, where no barred fluid comes in.
local function without_backflow(side, outward_flow, least, most)
  if open_end.bars(side, "upper") then outward_flow = min(outward_flow, most) end
  return open_end.bars(side, "lower") and max(outward_flow, least) or outward_flow
end

---@param duct Duct
---@param side Side
function outlet.declare(duct, side)
  if side.backflow == "same" then return end
  table.insert(duct.flux_limits, function(state, flux)
    local outward = -side.inward
    return where(side.is_face,
      outward * without_backflow(side, outward * flux, 0, outward * state.mixture), flux)
  end)
end

--- Sets the hold-up beyond the end.
---@param routine Routine
---@param state State
---@param side Side
function outlet.bind(routine, state, side)
  if not open_end.is_detached(side) then return end
  local holdup = side.in_cell(state.space.holdup)
  if side.level then holdup = open_end.tailwater(state, side, holdup) end
  -- The end face has half of what lies beyond it.
  local entering = side.inward * side.at(state.mixture)
  if side.backflow == "upper" then
    holdup = min(holdup, 1 - 2 * open_end.least_fraction(state, side, state.upper, entering))
  elseif side.backflow == "lower" then
    holdup = max(holdup, 2 * open_end.least_fraction(state, side, state.lower, entering))
  end
  side.holdup_beyond = named("holdup_beyond", holdup)
  routine:fill_beyond(side, state.space.holdup, side.holdup_beyond)
end

local function total_at(equations, side)
  return side.at(equations.state.total_flow + total_flow.added(equations.duct, "flow"))
end

--- Where nothing may come in, the end holds back a free total flow as a check valve would.
---@param equations Equations
---@param side Side
---@param projection Projection
function outlet.project(equations, side, projection)
  local duct, outward = equations.duct, -side.inward
  if side.backflow ~= "none" or not duct.free_total_flow then return end
  local least = -outward * total_at(equations, side) / context.step
    - outward * side.at(total_flow.added(duct, "rate"))
  side.holding_back = less(outward * projection.rate, least)
  projection.rate = outward * max(outward * projection.rate, least)
end

--- Stops the run where fluid must come in and may not.
---@param routine Routine
---@param duct Duct
---@param side Side
function outlet.check(routine, duct, side)
  if side.backflow ~= "none" or duct.free_total_flow then return end
  local entering = side.inward
    * side.at(total_flow.prescribed(duct, "wanted") + total_flow.added(duct, "wanted"))
  routine:halt(less(1e3 * duct.negligible_speed, entering), side.key .. ".backflow", side.key
    .. " lets nothing flow back, but %.3g m3/s must come in there, since the fluids are "
    .. "incompressible", entering * duct.reference.area)
end

-- Waves add -(sum of speeds) d(flux)/ds + (product of speeds) d(holdup)/ds to the flux's rate. A
-- wave that would come in from outside is given the speed zero.
local function radiated(state, side, rates)
  local outward, space = -side.inward, state.space
  local sum, product = waves.sum_and_product(state)
  sum, product = outward * side.at(sum), side.at(product)
  local leaving = where(less(0, product), max(sum, 0),
    sum / 2 + graph.sqrt(max(sum * sum / 4 - product, 0)))
  local gradient = (side.in_cell(space.holdup) - side.in_cell(space.holdup, 1))
    / side.at(space.span, 1)
  return side.at(rates.flux) + outward * side.at(space.face_area_ratio)
    * (leaving * side.in_cell(rates.holdup) + where(less(sum, 0), 0, max(product, 0)) * gradient)
end

local function total_rate_at(equations, side)
  return equations.rates.total + side.at(total_flow.added(equations.duct, "rate"))
end

-- A front is no wave. There the thinner fluid's velocity follows that on the face before the end.
local function at_fronts(equations, side, as_wave)
  local space, tiny = equations.space, equations.state.vanished
  -- A value of the thinner fluid is is_upper * (that of both) + sign * (that of the lower).
  local is_upper = where(less(side.in_cell(space.holdup), 0.5), 0, 1)
  local sign = 1 - 2 * is_upper
  local last = named("last_layer", is_upper + sign * side.in_cell(space.holdup))
  local before = named("layer_before", is_upper + sign * side.in_cell(space.holdup, 1))
  local total = total_at(equations, side)
  local flux = is_upper * total + sign * side.at(space.flux)
  local velocity_before = (is_upper * total + sign * side.at(space.flux, 1))
    / max((last + before) / 2, tiny)
  local growth = flux / max(last, tiny) * sign * side.in_cell(equations.rates.holdup)
  local is_wave = graph.all(less(FRONT_FRACTION, last), less(before, last * FRONT_RATIO),
    less(last, before * FRONT_RATIO))
  return where(is_wave, as_wave, is_upper * total_rate_at(equations, side)
    + sign * (growth + (last * velocity_before - flux) / context.step / 2))
end

--- The rate of the lower fluid's flux on the end face.
---@param equations Equations with the `rates` of the interior's scheme
---@param side Side
---@return Node
function outlet.flux_rate(equations, side)
  local space, outward = equations.space, -side.inward
  local rate = radiated(equations.state, side, equations.rates)
  if equations.duct.dissipative then
    local plain = at_fronts(equations, side, rate)
    local is_held = less(ROUND_OFF, graph.abs(side.at(space.jump(space.holdup))))
    rate = open_end.is_detached(side) and where(is_held, rate, plain) or plain
  end
  local flux = outward * side.at(space.flux)
  local upper_flux = outward * total_at(equations, side) - flux
  return outward * without_backflow(side, outward * rate, -flux / context.step,
    outward * total_rate_at(equations, side) + upper_flux / context.step)
end

---@param routine Routine
---@param equations Equations
---@param side Side
function outlet.watch(routine, equations, side)
  local duct, state = equations.duct, equations.state
  -- Between two outlets one has to let fluid in, and a level or a choice of fluid expects it.
  if duct.free_total_flow or open_end.is_detached(side) then return end
  for _, fluid in ipairs(state.fluids) do
    open_end.warn_of_backflow(routine, state, side, fluid.name,
      less(1e3 * duct.negligible_speed, side.inward * side.at(fluid.flux)))
  end
end

return outlet
