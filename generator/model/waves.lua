-- Wave speeds, and the rates that limit a time step.

local graph = require "generator.compiler.graph"
local upwinding = require "generator.model.upwinding"

local waves = {}
local named, abs, max, min, sqrt = graph.named, graph.abs, graph.max, graph.min, graph.sqrt

-- Thinner layers do not count towards ill-posedness, nor towards the stiffness of a fitted level.
local NEGLIGIBLE = 1e-4

-- A force on a thinner layer than this accelerates it no faster than the step need follow.
local THIN = 0.01

local function away_from_walls(state, holdup)
  return state.duct.dissipative and min(max(holdup, NEGLIGIBLE), 1 - NEGLIGIBLE) or holdup
end

local function restoring(state, section, buoyancy, holdup)
  return buoyancy * section.level_slope(away_from_walls(state, holdup))
end

local function long_wave(state)
  local upper, lower = state.upper, state.lower
  local suction = named("suction", state.inertia * state.slip * state.slip)
  local buoyant = named("restoring_pressure",
    restoring(state, state.face_section, state.density_difference * state.face_gravity,
      lower.fraction))
  local relief = state.duct.suction_relief * suction
  return {
    carrying = named("carrying_speed", state.slip_average(upper.velocity, lower.velocity)),
    buoyant = buoyant, relief = relief, restoring = buoyant + relief, suction = suction,
  }
end

-- The slip whose suction overcomes this restoring pressure. None does from a relief of 1.
local function slip_against(state, pressure)
  local left = graph.node(1 - state.duct.suction_relief)
  return graph.where(graph.less(0, left), sqrt(pressure / (left * state.inertia)), math.huge)
end

local function on_faces(space, value)
  value = graph.node(value)
  return value.grid == "cell" and max(space.left(value), space.right(value)) or value
end

-- What the terms add to the restoring pressure on the shortest wave that the grid holds, on cells.
local function stiffness(state)
  local sum, holdup = 0, away_from_walls(state, state.space.holdup)
  for term, given in state.duct:terms() do
    if term.stiffness then sum = sum + term.stiffness(state, state.space, given, holdup) end
  end
  return sum
end

local function shortest_wave_restoring(state)
  return on_faces(state.space, named("cell_restoring_pressure", restoring(state,
    state.section, state.cell_density_difference * state.normal_gravity,
    away_from_walls(state, state.space.holdup)) + stiffness(state))) + long_wave(state).relief
end

-- Bounds from the derivatives of the forces whose terms give none: on the rate of damping, on the
-- square of the frequency, and on the acceleration.
local function derived_bounds(equations, only_regularising)
  local state, space = equations.state, equations.space
  local upper, lower = state.upper, state.lower
  local decay, squared_frequency, acceleration = 0, 0, 0
  local held = { upper.velocity, lower.velocity }
  for _, tracer in ipairs(equations.tracers) do held[#held + 1] = tracer.value end
  for _, force in ipairs(equations.unbounded_forces) do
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

local function damping_of_devices(equations)
  local duct, fastest = equations.duct, 0
  for _, own in ipairs(duct.own_states) do
    fastest = own.damping and max(fastest, own.damping) or fastest
  end
  for _, rate_of in ipairs(duct.dampings) do fastest = max(fastest, rate_of(equations)) end
  return fastest
end

-- An upper bound on the rate of damping, an estimate from below, and each term's part of the first.
local function damping(equations, only_regularising)
  local most = derived_bounds(equations, only_regularising)
  local least, parts = most / 2, {}
  local first = equations.unbounded_forces[1]
  parts[1] = first and { name = first.term.name, rate = most }
  for term, given in equations.duct:terms() do
    if term.damping and (term.regularises or not only_regularising) then
      local bound, estimate = term.damping(equations, equations.space, given)
      most, least = most + bound, least + (estimate or bound)
      parts[#parts + 1] = { name = term.name, rate = bound }
    end
  end
  return most + (only_regularising and 0 or damping_of_devices(equations)), least, parts
end

-- The speed that the step must follow if the upper layer is not to turn negative. Near a cell whose
-- outflow is limited that is the layer's velocity, and elsewhere its net loss.
local function emptying_speed(state)
  local space, upper = state.space, state.upper
  if state.duct.has_wall or state.duct.compressible then return abs(upper.velocity) end
  local near = 2.5 * upwinding.GUARDED_UPPER
  local loss = named("upper_loss_speed", space.jump(space.face_area_ratio * upper.flux)
    / (space.cell_area_ratio * max(upper.content, near)))
  local thinnest = min(space.left(upper.content), space.right(upper.content))
  return max(graph.where(graph.less(thinnest, near), abs(upper.velocity), 0),
    max(space.left(loss), space.right(loss)))
end

--- The slip at which long waves stop being real.
---@param state State
---@return Node
function waves.critical_slip(state)
  return slip_against(state, long_wave(state).buoyant)
end

--- The square of the two layers' composite Froude number. Below 1, one wave runs each way.
---@param state State
---@return Node
function waves.froude_squared(state)
  local sum = 0
  for _, fluid in ipairs(state.fluids) do
    sum = sum + fluid.density * fluid.velocity * fluid.velocity * fluid.per_divisor
  end
  return sum / max(long_wave(state).restoring, 1e-100)
end

--- The sum and the product of the two long waves' speeds, which are real in any state.
---@param state State
---@return Node
---@return Node
function waves.sum_and_product(state)
  local wave = long_wave(state)
  return 2 * wave.carrying,
    wave.carrying * wave.carrying - state.compliance * (wave.restoring - wave.suction)
end

--- Cheap upper bounds on any disturbance, with lengths counted in cells.
---@param equations Equations
---@return table<string, Expression> with the names of tfm_answer
function waves.bounds(equations)
  local state = equations.state
  local wave, upper, lower = long_wave(state), state.upper, state.lower
  local celerity = named("celerity",
    sqrt(state.compliance * max(shortest_wave_restoring(state), wave.suction)
      + (equations.interface_pressure or 0) * state.per_slip_density))
  local speed = abs(wave.carrying) + celerity
  local frequency = abs(wave.carrying) + 2 * celerity
  if state.duct.dissipative then
    speed = max(state.slip_average(abs(upper.velocity), abs(lower.velocity)) + celerity,
      max(abs(lower.velocity), emptying_speed(state)))
  end
  for _, carried in ipairs(equations.speeds) do
    speed, frequency = max(speed, carried), max(frequency, carried)
  end
  local transport = speed
  if state.duct.compressible then
    local fastest, sound = max(abs(upper.velocity), abs(lower.velocity)), state.sound_speed
    speed, frequency = max(speed, fastest + sound), max(frequency, fastest + 2 * sound)
  end
  local _, squared_frequency, acceleration = derived_bounds(equations)
  local per_length = state.space.coefficient("per_face_length", "1/m", 1 / state.space.face_length)
  return {
    crossing = per_length * speed, frequency = per_length * frequency + sqrt(squared_frequency),
    damping = damping(equations), acceleration = per_length * acceleration,
    transport = per_length * transport,
  }
end

--- The highest frequency on the grid, and the rate of damping even if friction were laminar.
---@param equations Equations
---@return Node
---@return Expression
---@return { name: string, rate: Expression }[] the terms that damp
function waves.limits(equations)
  local state = equations.state
  local wave = long_wave(state)
  local u = named("carried", abs(wave.carrying))
  local c = named("celerity", sqrt(state.compliance * abs(wave.restoring - wave.suction)))
  if state.duct.compressible then c = max(c, state.sound_speed) end
  -- A wave of phase angle 2x a cell has the frequency 2 sin x (u cos x + c) / cell_length.
  local cosine = named("peak_cosine", 2 * u / max(c + sqrt(c * c + 8 * u * u), 1e-300))
  return 2 / state.space.face_length * max(sqrt(1 - cosine * cosine) * (u * cosine + c),
    sqrt(state.compliance * shortest_wave_restoring(state))), select(2, damping(equations))
end

-- What slug flow adds to the restoring pressure. Without its drag the shortest wave would grow at
-- some rate r. The drag removes slip at a rate d, so the wave grows at only r^2 / d, and upwinding
-- may damp it faster than that.
local function held_by_slugs(equations)
  if not equations.interface_pressure then return 0 end
  local state, friction = equations.state, equations.friction
  local half_cell = state.space.face_length / 2
  local speed = max(abs(state.upper.velocity), abs(state.lower.velocity))
  return (speed * (speed + friction.slip_decay * half_cell)
    + equations.interface_pressure * state.per_slip_density) / state.compliance
end

--- How far the slip is above the critical one, and above what the terms hold on this grid. They
--- hold it if they stiffen the shortest wave enough, or damp it as fast as it would grow.
---@param equations Equations
---@return Node
---@return Node
function waves.excess_slip(equations)
  local state = equations.state
  local space, slip = state.space, abs(state.slip)
  if state.duct.dissipative then
    slip = graph.where(graph.less(min(state.upper.fraction, state.lower.fraction), NEGLIGIBLE), 0,
      slip)
  end
  if state.surface then slip = slip * (1 - state.surface.weight) end
  local held = held_by_slugs(equations)
  if state.duct.regularised then
    local _, squared_frequency = derived_bounds(equations, true)
    held = held + on_faces(space, stiffness(state))
      + (damping(equations, true) ^ 2 + squared_frequency) * (space.face_length / 2) ^ 2
        / state.compliance
  end
  return slip - waves.critical_slip(state),
    slip - slip_against(state, long_wave(state).buoyant + held)
end

return waves
