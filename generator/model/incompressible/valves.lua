-- Valves in the incompressible model. With j the summed superficial velocity and G the mass flux,
-- both fluids lose the pressure K/2 |G| j. A drag of K/2 slip |slip| over the face keeps their
-- momentum, and makes the flow through a tight valve homogeneous.
--
-- A closing valve acts faster than any step. Where it does, it is taken as an implicit step would
-- take it, which keeps its steady state exact and lets it shut.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local total_flow = require "generator.model.incompressible.total_flow"
local valve_law = require "generator.model.valve_law"

local form = { routines = {} }
local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less

---@param duct Duct
---@param given table
function form.declare(duct, given)
  local valves = valve_law.declare(duct, given.valves)
  table.insert(duct.flux_limits, function(state, flux)
    local forward = valves.forward
    return where(valves:any_at("shut", valves.shut), state.lower.fraction * state.mixture,
      where(valves:any_at("checks", valves.is_check),
        forward * max(0, min(forward * flux, forward * state.mixture)), flux))
  end)
  --- What still flows through the valve at hand, which a shut one has to stop.
  function valves.leakage(state)
    return abs(valves:at(state.lower.flux))
      + (duct.free_total_flow and abs(valves:at(state.mixture)) or 0)
  end
end

-- What the drag on the slip adds to the rate of the lower fluid's flux.
local function slip_change(equations, drag)
  local state, valves = equations.state, equations.duct.valves
  local upper, lower = state.upper, state.lower
  local mixture_density = upper.density * upper.fraction + lower.density * lower.fraction
  local pull = drag * valves:at(state.inertia / mixture_density)
  local decay = pull * abs(valves:at(state.slip))
  local unforced = valves:at(equations.duct:keep(equations.flux_rate))
    - valves:at(lower.fraction * equations.mixture_rate)
  local fastest = 2 * max(decay,
    graph.sqrt(pull * abs(unforced) * valves:at(upper.per_divisor * lower.per_divisor)))
  return named("valve_rate",
    (unforced - decay * valves:at(lower.flux - lower.fraction * state.mixture))
      / max(1, fastest * context.step) - unforced)
end

-- What the valve at hand does on its own face, before the total flow answers.
local function local_effect(equations)
  local state, space, valves = equations.state, equations.space, equations.duct.valves
  local upper, lower = state.upper, state.lower
  local flow, span = valves:at(state.mixture), valves:at(space.span)
  local area_ratio, half_loss = valves:at(space.face_area_ratio), valve_law.loss(valves, state) / 2
  local change = slip_change(equations, half_loss / span)
  local mass_flux = valves:at(upper.density * abs(equations.upper.transport)
    + lower.density * abs(equations.lower.transport))
  local density = max(upper.density, min(lower.density, mass_flux / max(abs(flow), 1e-150)))
  return {
    change = change, span = span, area_ratio = area_ratio, flow = flow,
    drop = half_loss * mass_flux * flow,
    resistance = half_loss * density / (area_ratio * area_ratio),
    slip_drop = state.density_difference * change * span,
  }
end

-- The rate of a free total flow, which the valves brake together. Where they act faster than a
-- step, each takes a part of the pressure in proportion to its resistance.
local function braked_rate(valves, effect, unbraked, inertia)
  local step, resistance = context.step, valves:sum(effect.resistance)
  local flow = named("valve_flow",
    valves:sum(effect.resistance * effect.flow * effect.area_ratio) / resistance)
  local drag = resistance / inertia
  local stiffness = named("valve_stiffness",
    2 * step * max(drag * abs(flow), graph.sqrt(drag * abs(unbraked))))
  local kept = 1 / max(1, stiffness)
  local lag = step * (1 - kept)
  local ahead = flow + lag * unbraked
  local settled = named("settled_flow",
    2 * ahead / (1 + graph.sqrt(1 + 4 * lag * drag * abs(ahead))))
  local rate = where(less(0, valves:largest(where(valves.shut, 1, 0))), -flow / step,
    unbraked - drag * settled * abs(settled)
      - kept * kept * (valves:sum(effect.drop) / inertia - drag * flow * abs(flow)))
  effect.drop = where(less(stiffness, 1), effect.drop,
    inertia * (unbraked - rate) * effect.resistance / resistance)
  return rate
end

-- No flow may turn back through a check valve. The one that stops it first takes the pressure.
local function checked_rate(valves, effect, rate, inertia)
  if valves.is_check == graph.node(0) then return rate end
  local least = where(valves.is_check, -effect.flow * effect.area_ratio / context.step, -math.huge)
  local stops = valves:is_first(graph.at_most(valves:largest(least), least))
  local checked = max(rate, valves:sum(where(stops, least, 0)))
  effect.drop = effect.drop + where(stops, inertia * (rate - checked), 0)
  return checked
end

---@param equations Equations
---@param projection Projection
function form.project(equations, projection)
  local valves, effect, inertia = equations.duct.valves, local_effect(equations), projection.inertia
  if equations.duct.free_total_flow then
    local unbraked = projection.rate - valves:sum(effect.slip_drop) / inertia
    projection.rate = checked_rate(valves, effect, braked_rate(valves, effect, unbraked, inertia),
      inertia)
  else
    effect.drop = where(valves.shut, 0, effect.drop)
  end
  projection.valve_drop, equations.valve_effect = effect.drop + effect.slip_drop, effect
end

-- The rate of the flux on the valve's face, and what that was before the valve held it. A shut
-- valve stops the lower fluid within a step, and a check valve either fluid's backflow.
local function flux_rates(equations)
  local valves, effect, step = equations.duct.valves, equations.valve_effect, context.step
  local flux, forward = valves:at(equations.space.flux), valves.forward
  local rate = valves:at(equations.rates.flux)
    + valves:at(valves:scatter("change", effect.area_ratio * effect.change))
  local total_rate = equations.rates.total + valves:at(total_flow.added(equations.duct, "rate"))
  local checked = forward * max(-forward * flux / step,
    min(forward * rate, forward * (total_rate + (effect.flow * effect.area_ratio - flux) / step)))
  return where(valves:at(valves:any_at("shut", valves.shut)), -flux / step,
    where(valves:at(valves:any_at("checks", valves.is_check)), checked, rate)), rate
end

local function power(equations)
  local state, valves, effect = equations.state, equations.duct.valves, equations.valve_effect
  local upper, lower, held, unheld = state.upper, state.lower, flux_rates(equations)
  -- Valves that hold the same face share the loss of holding it.
  local holds = where(valves.shut, 1, where(valves.is_check, 1, 0))
  local holding = holds / max(valves:at(valves:scatter("holds", holds)), 1) * (held - unheld)
  return equations.duct.reference.area * (effect.area_ratio * (effect.drop * effect.flow
      + effect.span * valves:at(state.slip_density * state.slip) * effect.change)
    - effect.span * holding
      * valves:at(lower.density * lower.velocity - upper.density * upper.velocity))
end

---@param duct Duct
---@return Force[]
function form.forces(duct) return valve_law.budget(duct, power) end

---@param routine Routine
---@param equations Equations
function form.routines.rates(routine, equations)
  local duct = equations.duct
  routine:set_at(duct.unknowns.flux.rate, duct.valves.place, (flux_rates(equations)))
  valve_law.count_liquid(routine, equations)
end

---@param routine Routine
---@param equations Equations
function form.routines.check(routine, equations)
  local duct, valves = equations.duct, equations.duct.valves
  valve_law.check_opening(routine, equations)
  if duct.free_total_flow then return end
  local flow = total_flow.prescribed(duct, "wanted") + valves:at(total_flow.added(duct, "wanted"))
  local noticeable, volume_flow = 1e3 * duct.negligible_speed, abs(duct.reference.area * flow)
  routine:halt(graph.all(valves.shut, less(noticeable, abs(flow))), valves.key, "%s is shut while "
    .. "%.3g m3/s must pass it, and the fluids are incompressible. Stop the inflow as the valve "
    .. "shuts, or leave the valve a little open", valves.key, volume_flow)
  routine:halt(graph.all(valves.is_check, less(valves.forward * flow, -noticeable)), valves.key,
    "%s is a check valve, and %.3g m3/s must flow back through it, since the fluids are "
    .. "incompressible", valves.key, volume_flow)
end

---@param routine Routine
---@param equations Equations
function form.routines.observe(routine, equations)
  valve_law.add_trends(routine, equations, equations.valve_effect.drop, 0)
end

return form
