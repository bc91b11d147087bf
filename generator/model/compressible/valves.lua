-- Valves in the compressible model, by IEC 60534. With p1 the higher of the two pressures, G the
-- mass flux, and the superficial velocities j taken at p1, both fluids lose the pressure
--   K/2 |G| (j_gas max(1, x/x_T) / Y^2 + j_liquid),  x = |p1 - p2| / p1,  Y = 1 - min(x/x_T, 1) / 3
-- so that a gas passes no more beyond x = x_T. A drag of K/2 slip |slip| over the face's length
-- keeps their momentum, and makes the flow through a tight valve homogeneous.
--
-- The law is written once for all faces, and K is zero on those without a valve.

local across_face = require "generator.model.compressible.across_face"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local transport = require "generator.model.compressible.transport"
local valve_law = require "generator.model.valve_law"

local form = { routines = { rates = valve_law.count_liquid, check = valve_law.check_opening } }
local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less

-- Nothing passes a shut valve, or a check valve backwards. The guess of a network's flows learns
-- that from this loss coefficient.
local BLOCKED = 1e14

local function blocked_loss(equations)
  local valves, flux, pressure = equations.duct.valves, 0, 0
  for _, fluid in ipairs(equations.state.fluids) do
    flux = flux + fluid.face_scaled_mass * fluid.velocity
    pressure = pressure + fluid.reference_density * fluid.face_scaled_mass * fluid.velocity ^ 2 / 2
  end
  return where(valves:any_at("shut", valves.shut), BLOCKED, where(graph.all(less(flux, 0),
    valves:any_at("checks", valves.is_check)), BLOCKED, 0)) * pressure
end

---@param duct Duct
---@param given table
function form.declare(duct, given)
  local valves = valve_law.declare(duct, given.valves)
  valves.may_lie_at_outlet = true
  table.insert(duct.donor_limits, function(_, _, from_left, from_right)
    local function passing(mass, direction)
      mass = where(valves:any_at("shut", valves.shut), 0, mass)
      return direction == valves.forward and mass
        or where(valves:any_at("checks", valves.is_check), 0, mass)
    end
    return passing(from_left, 1), passing(from_right, -1)
  end)
  table.insert(duct.guessed_losses, function(equations)
    local passage = equations.valve_effect
    local loss = passage.loss / 2 * passage.mass_flux * abs(passage.speed)
    return duct.network and context.direction * context.anchor * (loss + blocked_loss(equations))
      or loss
  end)
end

-- The law's parts on every face: `mass_flux` is |G| and `speed` the bracket. Each fluid has its
-- `choking`, which is x/x_T, and the `factor` of its flux in the bracket, which is 1 for a liquid.
local function passage_of(equations, per_critical_ratio)
  local state, reference = equations.state, equations.duct.reference_pressure
  local left, right = across_face.pressures(state)
  -- A pump on the same face comes before the valve.
  if equations.pump_rise then
    local forward = equations.duct.valves.forward
    left, right = left + (forward > 0 and equations.pump_rise or 0),
      right + (forward < 0 and equations.pump_rise or 0)
  end
  local gauge = named("upstream_gauge", max(left, right))
  local upstream = max(reference + gauge, across_face.LEAST_RATIO * reference)
  local passage = { held = named("held_pressure", left - right), mass_flux = 0, speed = 0 }
  for _, fluid in ipairs(state.fluids) do
    local law = fluid.law.near(function(value)
      return where(less(left, right), state.space.right(value), state.space.left(value))
    end)
    local own = { volume = across_face.specific_volume(state, fluid, upstream) }
    own.factor, own.choking = valve_law.expansion(law, gauge, upstream,
      abs(passage.held) / upstream * per_critical_ratio)
    own.flux = state.space.per_face_area(equations[fluid.name].carrying_flow)
    own.mass = fluid.reference_density
      * max(fluid.face_scaled_mass, state.vanished * fluid.face_density_ratio)
    passage.mass_flux = passage.mass_flux + fluid.reference_density * abs(own.flux)
    passage.speed = passage.speed + own.factor * own.flux
    passage[fluid.name] = own
  end
  return passage
end

-- How fast the valve would bring one fluid to its balance: from its present speed, or from the one
-- that its `acceleration` would give it.
local function response_rate(equations, passage, fluid, drag, slip_share)
  local own, balance = passage[fluid.name], equations[fluid.name]
  local mass = max(balance.from_left, balance.from_right)
  local by_speed = own.volume * mass
    * (passage.mass_flux * own.factor + fluid.reference_density * abs(passage.speed))
  local curvature = own.volume * mass * mass * fluid.reference_density * own.factor + slip_share
  return 2 * max(drag * (by_speed / 2 + slip_share * abs(equations.state.slip)),
    graph.sqrt(drag * curvature * abs(balance.acceleration)))
end

--- Slows the fluids. A valve that would act faster than a step, or than sound crosses its cell,
--- takes that long, which leaves its steady state exact.
---@param equations Equations
---@return Expression power that the valves take, on faces
function form.brake(equations)
  local state, space, valves = equations.state, equations.space, equations.duct.valves
  -- Valves that share a face add their losses, and 1/x_T is their mean by those losses.
  local own_loss = valve_law.loss(valves, state)
  local loss = valves:scatter("loss", own_loss)
  local passage = passage_of(equations, named("per_critical_ratio",
    valves:scatter("loss_by_ratio", own_loss / valves.critical_ratio) / max(loss, 1e-300)))
  local drag = named("valve_drag", loss / (2 * space.owned_length()))
  local shortest = min(context.step, 1.5 * space.face_length / state.sound_speed)
  local mass = passage.upper.mass + passage.lower.mass
  -- There is no slip to damp where a fluid is missing on both sides.
  local slip_drag = state.slip * abs(state.slip)
    * min(max(equations.upper.open_left, equations.upper.open_right),
      max(equations.lower.open_left, equations.lower.open_right))
  local power, force, mobility = 0, 0, 1e-100
  for _, fluid in ipairs(state.fluids) do
    local own, balance = passage[fluid.name], equations[fluid.name]
    local free, slip_share = balance.acceleration, 1 - own.mass / mass
    -- At a shore the pressure does not push a fluid, so its loss alone would draw that fluid back.
    local volume = own.volume
      * where(less(passage.speed, 0), balance.open_right, balance.open_left)
    local braking = drag * (volume * passage.mass_flux * passage.speed
      + (fluid == state.upper and 1 or -1) * slip_share * slip_drag)
    balance.acceleration = where(valves:any_at("shut", valves.shut),
      -fluid.velocity / (2 * shortest), (free - braking)
        / transport.slowing(shortest * response_rate(equations, passage, fluid, drag, slip_share)))
    power = power + fluid.reference_density * own.flux * (free - balance.acceleration)
    force = force + own.mass * (free - balance.acceleration)
    mobility = mobility + own.mass * volume
  end
  passage.loss, passage.power = loss, named("valve_power", power)
  passage.drop, passage.share = force * space.owned_length() / mobility, own_loss / valves:at(loss)
  equations.valve_effect = passage
  return passage.power
end

local function at_valve(equations, value)
  return equations.duct.valves:at(equations.duct:keep(value))
end

---@param duct Duct
---@return Force[]
function form.forces(duct)
  return valve_law.budget(duct, function(equations)
    local space, passage = equations.space, equations.valve_effect
    return duct.reference.area * passage.share
      * at_valve(equations, passage.power * space.face_area_ratio * space.owned_length())
  end)
end

---@param routine Routine
---@param equations Equations
function form.routines.observe(routine, equations)
  local passage, choking = equations.valve_effect, graph.node(0)
  for _, own in ipairs { passage.upper, passage.lower } do
    choking = max(choking,
      where(less(equations.duct.negligible_speed, abs(own.flux)), own.choking or 0, 0))
  end
  local drop = where(less(0, passage.mass_flux), passage.drop, passage.held)
  valve_law.add_trends(routine, equations, passage.share * at_valve(equations, drop),
    where(less(at_valve(equations, choking), 1), 0, 1))
end

return form
