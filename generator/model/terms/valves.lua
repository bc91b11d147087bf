-- Valves, in the form for incompressible fluids. With j the summed superficial velocity and G the
-- mass flux, both fluids lose the pressure K/2 |G| j. A drag of K/2 slip |slip| over the face
-- keeps their momentum, and makes the flow through a tight valve homogeneous.
--
-- A closing valve acts faster than any step. Where it does, it is taken as an implicit step would
-- take it, which keeps its steady state exact and lets it shut.

local graph = require "generator.compiler.graph"
local injections = require "generator.model.injections"
local keys = require "generator.keys"
local term = require "generator.model.term"
local valve_model = require "generator.model.valve"

local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less

local STEP_OF_OPENING = 0.05 -- the part of itself by which an opening may change in a step

-- What schedules show before the run. Functions are checked as it goes.
local function check_passage(duct, key, characteristic)
  local names = { key .. ".opening", "inflow.upper", "inflow.lower" }
  for _, time in ipairs(duct.breakpoints(names)) do
    local flow = duct.value(names[2], time) + duct.value(names[3], time)
    local capacity = valve_model.capacity(characteristic, duct.value(names[1], time)).detail
    if capacity < valve_model.SHUT and math.abs(flow) > 1e-12 then
      duct.refuse(names[1], "%s is shut at t = %g s while the inflow goes on, and the fluids are "
        .. "incompressible; stop the inflow as the valve shuts, or leave the valve a little open",
        key, time)
    end
  end
end

local function check(case, duct)
  for _, entry in ipairs(case.valves) do
    local key, valve = "valves." .. entry.name, entry.value
    valve_model.check(valve, key, duct)
    if valve.x_t and not duct.compressible then
      duct.warn(key .. ".x_t", "%s.x_t has no effect, since a fluid of constant density does not "
        .. "choke; give upper.density as ideal_gas{...}", key)
    end
    if not (case.sources or duct.compressible) then
      check_passage(duct, key, valve.characteristic)
    end
  end
end

local function declare(duct, given)
  duct.valves = {}
  for index, entry in ipairs(given.valves) do
    local valve = valve_model.place(duct, entry, "face")
    table.insert(duct.transport_limits, function(state, wanted)
      local allowed, forward = wanted, valve.forward
      if valve.check then
        allowed = forward * max(0, min(forward * wanted, forward * state.mixture))
      end
      return where(valve.is_face, where(valve.shut, state.lower.fraction * state.mixture, allowed),
        wanted)
    end)
    function valve.leak(model)
      return abs(valve.at(model.lower.flux)) + (model.free and abs(valve.at(model.mixture)) or 0)
    end
    duct.valves[index] = valve
    table.insert(duct.barriers, valve)
  end
end

-- What the drag on the slip adds to the rate of the lower fluid's flux.
local function slip_change(model, valve, drag)
  local at, upper, lower = valve.at, model.upper, model.lower
  local mixture_density = upper.density * upper.fraction + lower.density * lower.fraction
  local pull = drag * at(model.inertia / mixture_density)
  local decay = pull * abs(at(model.slip))
  local unforced = at(model.flux_rate) - at(lower.fraction * model.mixture_rate)
  local fastest = 2 * max(decay,
    graph.sqrt(pull * abs(unforced) * at(upper.per_divisor * lower.per_divisor)))
  return named("valve_rate", (unforced - decay * at(lower.flux - lower.fraction * model.mixture))
    / max(1, fastest * model.step) - unforced)
end

-- What a valve does on its own face, before the total flow answers.
local function local_effect(model, valve)
  local at, upper, lower = valve.at, model.upper, model.lower
  local flow, span, bore = at(model.mixture), at(model.space.span), at(model.space.bore)
  local half_loss = valve_model.loss(valve, at(model.face_section.area)) / 2
  local change = slip_change(model, valve, half_loss / span)
  local mass_flux = at(upper.density * abs(upper.transport) + lower.density * abs(lower.transport))
  local density = max(upper.density, min(lower.density, mass_flux / max(abs(flow), 1e-150)))
  return {
    valve = valve, change = change, span = span, bore = bore, flow = flow,
    drop = half_loss * mass_flux * flow, resistance = half_loss * density / (bore * bore),
    slip_drop = model.density_difference * change * span,
  }
end

-- The rate of a free total flow, which the valves brake. Each takes its part of the pressure.
local function braked_rate(model, effects, unbraked, inertia)
  local step, resistance, weighted, drop, any_shut = model.step, 0, 0, 0, 0
  for _, effect in ipairs(effects) do
    resistance, drop = resistance + effect.resistance, drop + effect.drop
    weighted = weighted + effect.resistance * effect.flow * effect.bore
    any_shut = where(effect.valve.shut, 1, any_shut)
  end
  local flow, drag = named("valve_flow", weighted / resistance), resistance / inertia
  local stiffness = named("valve_stiffness",
    2 * step * max(drag * abs(flow), graph.sqrt(drag * abs(unbraked))))
  local kept = 1 / max(1, stiffness)
  local lag = step * (1 - kept)
  local ahead = flow + lag * unbraked
  local settled = named("settled_flow", 2 * ahead
    / (1 + graph.sqrt(1 + 4 * lag * drag * abs(ahead))))
  local rate = where(less(0, any_shut), -flow / step, unbraked - drag * settled * abs(settled)
    - kept * kept * (drop / inertia - drag * flow * abs(flow)))
  local held = inertia * (unbraked - rate)
  for _, effect in ipairs(effects) do
    effect.drop = where(less(stiffness, 1), effect.drop, held * effect.resistance / resistance)
  end
  for _, effect in ipairs(effects) do
    if effect.valve.check then
      local unchecked = rate
      rate = max(rate, -effect.flow * effect.bore / step)
      effect.drop = effect.drop + inertia * (unchecked - rate)
    end
  end
  return rate
end

local function project(model, _, pressure)
  local effects, slip_drops = {}, 0
  model.swept[model.flux_rate] = true
  for index, valve in ipairs(model.valves) do
    effects[index] = local_effect(model, valve)
    slip_drops = slip_drops + effects[index].slip_drop
  end
  if model.free then
    pressure.rate = braked_rate(model, effects, pressure.rate - slip_drops / pressure.inertia,
      pressure.inertia)
  end
  for _, effect in ipairs(effects) do
    if not model.free then effect.drop = where(effect.valve.shut, 0, effect.drop) end
    table.insert(pressure.jumps, { fitting = effect.valve, drop = effect.drop + effect.slip_drop })
  end
  model.valve_effects = effects
end

-- A shut valve stops the lower fluid's flow within a step, and a check valve either's backflow.
local function held_rate(model, effect, rate)
  local valve, step = effect.valve, model.step
  local flux, forward, limited = valve.at(model.space.flux), valve.forward, rate
  if valve.check then
    local total_rate = model.rates.total + valve.at(model:injected "rate")
    limited = forward * max(-forward * flux / step,
      min(forward * rate, forward * (total_rate + (effect.flow * effect.bore - flux) / step)))
  end
  return where(valve.shut, -flux / step, limited)
end

local routines = {}

function routines.rates(routine, model)
  local area, upper, lower = model.reference.area, model.upper, model.lower
  local earlier = {}
  for _, effect in ipairs(model.valve_effects) do
    local valve, at = effect.valve, effect.valve.at
    local rate = at(model.rates.flux)
    for _, other in ipairs(earlier) do
      rate = where(at(other.is_face), other.rate, rate)
    end
    rate = rate + effect.bore * effect.change
    local final = held_rate(model, effect, rate)
    earlier[#earlier + 1] = { is_face = valve.is_face, rate = final }
    routine:set_at(model.unknowns.flux.rate, valve.face, final)
    model.lines[valve.name .. "_dissipation"].power = area
      * (effect.bore * (effect.drop * effect.flow
      + effect.span * at(model.slip_density * model.slip) * effect.change) - effect.span
      * (final - rate) * at(lower.density * lower.velocity - upper.density * upper.velocity))
    routine:set(model:unknown(valve_model.passed(valve)).rate.detail, area * at(lower.discharge))
  end
end

function routines.compare(routine, model)
  local total = injections.prescribed_total(model, "wanted")
  routine:set("in->answer.loss_line", 0)
  for _, valve in ipairs(model.valves) do
    local key = valve.key
    local line = model:unknown { name = valve.name .. "_dissipation", unit = "J" }
    routine:add(("if ($) in->answer.loss_line = %s;"):format(line.index),
      graph.all(valve.shut, less(0, valve.leak(model))))
    valve_model.check_opening(routine, valve)
    if total then
      local flow = total + valve.at(model:injected "wanted")
      local noticeable, volume_flow = 1e3 * model.negligible_speed, model.reference.area * flow
      routine:halt(graph.all(valve.shut, less(noticeable, abs(flow))), key, key .. " is shut while "
        .. "%.3g m3/s must pass it, and the fluids are incompressible. Stop the inflow as the "
        .. "valve shuts, or leave the valve a little open", abs(volume_flow))
      if valve.check then
        routine:halt(less(valve.forward * flow, -noticeable), key, key .. " is a check valve, and "
          .. "%.3g m3/s must flow back through it, since the fluids are incompressible",
          abs(volume_flow))
      end
    end
  end
end

function routines.observe(routine, model)
  for _, effect in ipairs(model.valve_effects) do
    valve_model.add_trends(routine, model, effect.valve, effect.drop, 0)
  end
end

return term {
  name = "valves",
  keys = {
    keys.key("valves", keys.map { of = valve_model.keys }, "Each adds the trends "
      .. "`NAME_pressure_drop`, `NAME_mass_flow`, `NAME_opening`, `NAME_choked`, "
      .. "`NAME_dissipation` and `NAME_liquid_passed`."),
  },
  check = check,
  declare = declare,
  forces = function(_, given)
    local lines = {}
    for index, entry in ipairs(given.valves) do
      lines[index] = {
        key = entry.key, name = entry.name, dissipation = "energy lost in the valve " .. entry.name,
      }
    end
    return lines
  end,
  project = project,
  -- Not for stability: the steps should follow a valve that moves.
  damping = function(model)
    local rate = 0
    for _, valve in ipairs(model.valves) do
      rate = max(rate, abs(valve.opening.rate) / (valve.opening.value + STEP_OF_OPENING))
    end
    return rate / STEP_OF_OPENING, 0
  end,
  routines = routines,
}
