-- Valves in the compressible model, by IEC 60534. With p1 the higher of the two pressures, G the
-- mass flux, and the superficial velocities j taken at p1, both fluids lose the pressure
--   K/2 |G| (j_gas max(1, x/x_T) / Y^2 + j_liquid),  x = |p1 - p2| / p1,  Y = 1 - min(x/x_T, 1) / 3
-- so that a gas passes no more beyond x = x_T. A drag of K/2 slip |slip| over the face's length
-- keeps their momentum, and makes the flow through a tight valve homogeneous.
--
-- The law is written once for all faces, and K is zero on those without a valve.

local graph = require "generator.compiler.graph"
local valve_model = require "generator.model.valve"

local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less

-- Pressure over bulk modulus, which is 1 in an isothermal ideal gas. Below the first a fluid is a
-- liquid to the valve, and above the second a gas.
local LIQUID_BELOW, GAS_ABOVE = 0.05, 0.2

-- Across a smaller x, the quotient of two jumps would be mostly round-off.
local LEAST_RATIO = 1e-4

local valves = { routines = {} }

---@param duct table
---@param given table
function valves.declare(duct, given)
  duct.valves = {}
  for index, entry in ipairs(given.valves) do
    local valve = valve_model.place(duct, entry, "any face")
    local function gated(load, barred)
      return where(valve.is_face, barred and 0 or where(valve.shut, 0, load), load)
    end
    table.insert(duct.gates, function(_, _, from_left, from_right)
      return gated(from_left, valve.check and valve.forward < 0),
        gated(from_right, valve.check and valve.forward > 0)
    end)
    duct.valves[index], duct.barriers[index] = valve, valve
  end
end

local function loss_of(state, valve)
  return valve_model.loss(valve, valve.at(state.face_section.area))
end

-- Valves that share a face add their losses, and the one that loses most sets x_T.
local function settings_on_faces(state)
  local loss, weighted, shut = 0, 0, 0
  for _, valve in ipairs(state.valves) do
    local own = where(valve.is_face, loss_of(state, valve), 0)
    loss, weighted = loss + own, weighted + own / valve.critical_ratio
    shut = where(valve.is_face, where(valve.shut, 1, shut), shut)
  end
  return named("face_loss", loss), named("per_critical_ratio", weighted / max(loss, 1e-300)),
    less(0.5, shut)
end

-- A value on each side of the faces. Beyond an outflow it is what `beyond` gives.
local function on_both_sides(state, of_left, of_right, beyond)
  local values = { left = state.space.left(of_left), right = state.space.right(of_right) }
  for _, side in ipairs(state.sides) do
    if side.pressure then
      values[side.name] = where(side.is_face, beyond(side), values[side.name])
    end
  end
  return values.left, values.right
end

-- The cells' pressures, carried to the face by the weight of each half cell.
local function pressures_beside(state)
  local space, weight = state.space, 0
  for _, fluid in ipairs(state.sloped and state.fluids or {}) do
    weight = weight + fluid.reference_density * fluid.load_in_duct
      * space.coefficient("half_lift", "m2/s2",
        state.gravity * space.slope() * space.cell_length / 2)
  end
  return on_both_sides(state, state.gauge - weight, state.gauge + weight,
    function(side) return side.exit_gauge(state, side) end)
end

-- The jump of the enthalpy over that of the pressure, so that a loss slows both fluids as a
-- pressure would.
local function specific_volume(state, fluid, highest)
  if fluid.law.constant then return 1 / fluid.density end
  local left, right = on_both_sides(state, state.gauge, state.gauge,
    function(side) return side.exit_gauge(state, side) end)
  local left_work, right_work = on_both_sides(state, fluid.work, fluid.work,
    function(side) return fluid.law.work(side.exit_gauge(state, side)) end)
  local differs = less(LEAST_RATIO * highest, abs(right - left))
  return named("specific_volume_" .. fluid.name, where(differs,
    (right_work - left_work) / (fluid.reference_density * where(differs, right - left, 1)),
    1 / fluid.density))
end

-- Each fluid's part in the law, and what the valve has in all: the two are the same for a liquid.
local function passage_of(state, per_critical_ratio)
  local left, right = pressures_beside(state)
  local gauge = named("upstream_gauge", max(left, right))
  local highest = max(state.reference_pressure + gauge, LEAST_RATIO * state.reference_pressure)
  local passage = { held = named("held_pressure", left - right), mass_flux = 0, speed = 0 }
  for _, fluid in ipairs(state.fluids) do
    local law, own = fluid.law, { volume = specific_volume(state, fluid, highest), factor = 1 }
    local expansion = law.constant and 1 or law.expansion(gauge)
    if not law.constant then
      local gaseous = (highest * law.shrinkage(gauge) * law.ratio(gauge) - LIQUID_BELOW)
        / (GAS_ABOVE - LIQUID_BELOW)
      own.choking = named("choking_" .. fluid.name,
        max(0, min(gaseous, 1)) * abs(passage.held) / highest * per_critical_ratio)
      own.factor = expansion * max(1, own.choking) / (1 - min(own.choking, 1) / 3) ^ 2
    end
    own.flux = state.space.per_bore(fluid.carrying_flow)
    own.mass = fluid.reference_density * max(fluid.face_load, state.vanished * fluid.face_ratio)
    passage.mass_flux = passage.mass_flux + fluid.reference_density * abs(own.flux)
    passage.speed = passage.speed + own.factor * own.flux
    passage[fluid.name] = own
  end
  return passage
end

-- How fast the valve would bring one fluid to its balance: from its present speed, or from the one
-- that its `acceleration` would give it.
local function response_rate(state, passage, fluid, drag, slip_share)
  local own = passage[fluid.name]
  local load = max(fluid.from_left, fluid.from_right)
  local by_speed = own.volume * load
    * (passage.mass_flux * own.factor + fluid.reference_density * abs(passage.speed))
  local curvature = own.volume * load * load * fluid.reference_density * own.factor + slip_share
  return 2 * max(drag * (by_speed / 2 + slip_share * abs(state.slip)),
    graph.sqrt(drag * curvature * abs(fluid.acceleration)))
end

--- Slows the fluids. A valve that would act faster than a step, or than sound crosses its cell,
--- takes that long, which leaves its steady state exact.
---@param state table
---@return Expression power that the valves take, on faces
function valves.brake(state)
  local loss, per_critical_ratio, shut = settings_on_faces(state)
  local space, passage = state.space, passage_of(state, per_critical_ratio)
  local drag = named("valve_drag", loss / (2 * space.owned_length()))
  local shortest = min(state.step, 1.5 * space.face_length / state:sound_speed())
  local mass = passage.upper.mass + passage.lower.mass
  local power, force, mobility = 0, 0, 0
  for _, fluid in ipairs(state.fluids) do
    local own, free = passage[fluid.name], fluid.acceleration
    local slip_share = 1 - own.mass / mass
    local braking = drag * (own.volume * passage.mass_flux * passage.speed
      + (fluid == state.upper and 1 or -1) * slip_share * state.slip * abs(state.slip))
    fluid.acceleration = where(shut, -fluid.velocity / (2 * shortest), (free - braking)
      / state:slowing(shortest * response_rate(state, passage, fluid, drag, slip_share)))
    power = power + fluid.reference_density * own.flux * (free - fluid.acceleration)
    force = force + own.mass * (free - fluid.acceleration)
    mobility = mobility + own.mass * own.volume
  end
  passage.loss, passage.power = loss, named("valve_power", power)
  passage.drop = force * space.owned_length() / mobility
  state.valve_passage = passage
  return passage.power
end

-- Of what the valves on its face take together.
local function share_of(model, valve)
  return loss_of(model, valve) / valve.at(model.valve_passage.loss)
end

local function tapped(model, valve, value)
  model.swept[value] = true
  return valve.at(value)
end

---@param routine Routine
---@param model table
function valves.routines.rates(routine, model)
  local area, space = model.reference.area, model.space
  for _, valve in ipairs(model.valves) do
    model.lines[valve.name .. "_dissipation"].power = area * share_of(model, valve)
      * tapped(model, valve, model.valve_passage.power * space.bore * space.owned_length())
    routine:set(model:unknown(valve_model.passed(valve)).rate.detail,
      area * valve.at(model.lower.load_flow))
  end
end

--- Tells the guess of a steady flow what the law would take at the present pressures.
---@param routine Routine
---@param model table
function valves.routines.weigh(routine, model)
  local passage = model.valve_passage
  routine:fill(graph.field("losses", "face", "in->losses"),
    passage.loss / 2 * passage.mass_flux * abs(passage.speed), "faces")
end

---@param routine Routine
---@param model table
function valves.routines.compare(routine, model)
  for _, valve in ipairs(model.valves) do valve_model.check_opening(routine, valve) end
end

---@param routine Routine
---@param model table
function valves.routines.observe(routine, model)
  local passage, choking = model.valve_passage, graph.node(0)
  for _, fluid in ipairs(model.fluids) do
    local own = passage[fluid.name]
    choking = max(choking, where(less(model.negligible_speed, abs(own.flux)), own.choking or 0, 0))
  end
  local drop = where(less(0, passage.mass_flux), passage.drop, passage.held)
  for _, valve in ipairs(model.valves) do
    valve_model.add_trends(routine, model, valve,
      share_of(model, valve) * tapped(model, valve, drop),
      where(less(tapped(model, valve, choking), 1), 0, 1))
  end
end

return valves
