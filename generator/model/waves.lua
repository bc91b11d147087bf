-- Wave speeds, and the rates that limit a time step.

local advection = require "generator.model.advection"
local assembly = require "generator.model.assembly"
local graph = require "generator.compiler.graph"

local waves = {}
local named, abs, max, min, sqrt = graph.named, graph.abs, graph.max, graph.min, graph.sqrt

-- Thinner layers do not count towards ill-posedness, nor towards the stiffness of a fitted level.
local NEGLIGIBLE = 1e-4

-- A force on a thinner layer than this accelerates it no faster than the step need follow.
local THIN = 0.01

local function away_from_walls(state, holdup)
  return state.dissipative and min(max(holdup, NEGLIGIBLE), 1 - NEGLIGIBLE) or holdup
end

local function restoring(state, section, buoyancy, holdup)
  return buoyancy * section.level_slope(away_from_walls(state, holdup))
end

local function terms(state)
  local upper, lower = state.upper, state.lower
  return {
    carrying = named("carrying_speed", state.slip_average(upper.velocity, lower.velocity)),
    restoring = named("restoring_pressure",
      restoring(state, state.face_section, state.density_difference * state.face_gravity,
        lower.fraction)),
    suction = named("suction", state.inertia * state.slip * state.slip),
  }
end

local function on_faces(space, value)
  value = graph.node(value)
  return value.grid == "cell" and max(space.left(value), space.right(value)) or value
end

-- What the terms add to the restoring pressure on the shortest wave that the grid holds, on cells.
local function stiffness(state)
  local sum, holdup = 0, away_from_walls(state, state.space.holdup)
  for term, given in assembly.active(state) do
    if term.stiffness then sum = sum + term.stiffness(state, state.space, given, holdup) end
  end
  return sum
end

local function shortest_wave_restoring(state)
  return on_faces(state.space, named("cell_restoring_pressure", restoring(state,
    state.section, state.cell_density_difference * state.normal_gravity,
    away_from_walls(state, state.space.holdup)) + stiffness(state)))
end

-- Bounds from the derivatives of the forces whose terms give none: on the rate of damping, on the
-- square of the frequency, and on the acceleration.
local function derived_bounds(state, only_regularising)
  local space, upper, lower = state.space, state.upper, state.lower
  local decay, squared_frequency, acceleration = 0, 0, 0
  local held = { upper.velocity, lower.velocity }
  for _, tracer in ipairs(state.tracers) do held[#held + 1] = tracer.value end
  for _, force in ipairs(state.unbounded) do
    if force.term.regularises or not only_regularising then
      for _, fluid in ipairs(state.fluids) do
        local on_fluid = force[fluid.name]
        decay = decay + (space.sensitivity(on_fluid, upper.velocity)
          + space.sensitivity(on_fluid, lower.velocity)) * fluid.per_divisor / fluid.density
        acceleration = max(acceleration,
          abs(on_fluid) / (fluid.density * max(fluid.fraction, THIN)))
      end
      local push = upper.fraction * force.lower - lower.fraction * force.upper
      squared_frequency = squared_frequency + 2 / space.face_length * state.per_slip_density
        * space.sensitivity(push, space.holdup, held)
    end
  end
  return decay, squared_frequency, acceleration
end

-- An upper bound on the rate of damping, an estimate from below, and each term's part of the first.
local function damping(state, only_regularising)
  local most = derived_bounds(state, only_regularising)
  local least, parts = most / 2, {}
  if state.unbounded[1] then parts[1] = { name = state.unbounded[1].term.name, rate = most } end
  for term, given in assembly.active(state) do
    if term.damping and (term.regularises or not only_regularising) then
      local bound, estimate = term.damping(state, state.space, given)
      most, least = most + bound, least + (estimate or bound)
      parts[#parts + 1] = { name = term.name, rate = bound }
    end
  end
  return most, least, parts
end

-- What the step must keep up with for the upper layer not to go negative: its velocity near the
-- cells whose outflow is limited, and its net loss elsewhere.
local function emptying_speed(state)
  local space, upper = state.space, state.upper
  if state.shut or state.compressible then return abs(upper.velocity) end
  local near = 2.5 * advection.GUARDED_UPPER
  local loss = named("upper_loss_speed", space.jump(space.bore * upper.flux)
    / (space.size * max(upper.content, near)))
  local thinnest = min(space.left(upper.content), space.right(upper.content))
  return max(graph.where(graph.less(thinnest, near), abs(upper.velocity), 0),
    max(space.left(loss), space.right(loss)))
end

--- The slip at which long waves stop being real.
---@param state table
---@return Node
function waves.critical_slip(state)
  return sqrt(terms(state).restoring / state.inertia)
end

--- The square of the two layers' composite Froude number. Below 1, one wave runs each way.
---@param state table
---@return Node
function waves.froude_squared(state)
  local sum = 0
  for _, fluid in ipairs(state.fluids) do
    sum = sum + fluid.density * fluid.velocity * fluid.velocity * fluid.per_divisor
  end
  return sum / max(terms(state).restoring, 1e-100)
end

--- The sum and the product of the two long waves' speeds, which are real in any state.
---@param state table
---@return Node
---@return Node
function waves.sum_and_product(state)
  local wave = terms(state)
  return 2 * wave.carrying,
    wave.carrying * wave.carrying - state.compliance * (wave.restoring - wave.suction)
end

--- Cheap upper bounds on any disturbance, with lengths counted in cells.
---@param state table
---@return table<string, Expression> with the names of tfm_answer
function waves.bounds(state)
  local wave, upper, lower = terms(state), state.upper, state.lower
  local celerity = named("celerity",
    sqrt(state.compliance * max(shortest_wave_restoring(state), wave.suction)
      + (state.interface_pressure or 0) * state.per_slip_density))
  local speed = abs(wave.carrying) + celerity
  local frequency = abs(wave.carrying) + 2 * celerity
  if state.dissipative then
    speed = max(state.slip_average(abs(upper.velocity), abs(lower.velocity)) + celerity,
      max(abs(lower.velocity), emptying_speed(state)))
  end
  for _, carried in ipairs(state.speeds) do
    speed, frequency = max(speed, carried), max(frequency, carried)
  end
  local transport = speed
  if state.compressible then
    local fastest, sound = max(abs(upper.velocity), abs(lower.velocity)), state:sound_speed()
    speed, frequency = max(speed, fastest + sound), max(frequency, fastest + 2 * sound)
  end
  local _, squared_frequency, acceleration = derived_bounds(state)
  local per_length = state.space.coefficient("per_face_length", "1/m", 1 / state.space.face_length)
  return {
    crossing = per_length * speed, frequency = per_length * frequency + sqrt(squared_frequency),
    damping = damping(state), acceleration = per_length * acceleration,
    transport = per_length * transport,
  }
end

--- The highest frequency on the grid, and the rate of damping even if friction were laminar.
---@param state table
---@return Node
---@return Expression
---@return { name: string, rate: Expression }[] the terms that damp
function waves.limits(state)
  local wave = terms(state)
  local u = named("carried", abs(wave.carrying))
  local c = named("celerity", sqrt(state.compliance * abs(wave.restoring - wave.suction)))
  if state.compressible then c = max(c, state:sound_speed()) end
  -- A wave of phase angle 2x a cell has the frequency 2 sin x (u cos x + c) / cell_length.
  local cosine = named("peak_cosine", 2 * u / max(c + sqrt(c * c + 8 * u * u), 1e-300))
  return 2 / state.space.face_length * max(sqrt(1 - cosine * cosine) * (u * cosine + c),
    sqrt(state.compliance * shortest_wave_restoring(state))), select(2, damping(state))
end

-- The shortest wave would grow at a rate r. Against a drag that removes slip at the rate d, it
-- grows at only r^2 / d, and upwinding may damp it faster than that.
local function held_by_slugs(state)
  local friction, half_cell = state.friction, state.space.face_length / 2
  if not (friction and state.friction_law.slugs and state.dissipative) then return 0 end
  local speed = max(abs(state.upper.velocity), abs(state.lower.velocity))
  return (speed * (speed + friction.slip_decay * half_cell)
    + state.interface_pressure * state.per_slip_density) / state.compliance
end

--- How far the slip is above the critical one, and above what the terms hold on this grid. They
--- hold it if they stiffen the shortest wave enough, or damp it as fast as it would grow.
---@param state table
---@return Node
---@return Node
function waves.excess_slip(state)
  local space, slip = state.space, abs(state.slip)
  if state.dissipative then
    slip = graph.where(graph.less(min(state.upper.fraction, state.lower.fraction), NEGLIGIBLE), 0,
      slip)
  end
  local held = held_by_slugs(state)
  if state.regularised then
    local _, squared_frequency = derived_bounds(state, true)
    held = held + on_faces(space, stiffness(state))
      + (damping(state, true) ^ 2 + squared_frequency) * (space.face_length / 2) ^ 2
        / state.compliance
  end
  return slip - waves.critical_slip(state),
    slip - sqrt((terms(state).restoring + held) / state.inertia)
end

return waves
