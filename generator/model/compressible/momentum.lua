-- The two momentum equations of the compressible model, for a kilogram of each fluid:
--   du/dt = -gradient(potential) + (advection and the terms' forces) / mass

local assembly = require "generator.model.assembly"
local graph = require "generator.compiler.graph"
local transport = require "generator.model.compressible.transport"

local named, max, min, where, less = graph.named, graph.max, graph.min, graph.where, graph.less

-- A face is a shore where the cell that a fluid would come from has under this part of its load.
local SHORE = 0.02

-- A velocity that moves nothing loses this part in a step.
local STRANDED_DECAY = 0.5
local STRANDED_BELOW_OPENNESS = 1 / 8

-- The `head` is the enthalpy at the interface's pressure.
local function add_potential(state, fluid)
  local space, stored = state.space, state.stored_potential
  fluid.head = named("head_" .. fluid.name, (fluid.work + fluid.expansion
    * (state.to_interface - (1 - state.yielding) * stored)) / fluid.reference_density)
  fluid.potential = named("potential_" .. fluid.name, fluid.head + state.potential
    + (fluid == state.lower and stored * fluid.expansion / fluid.reference_density or 0))
  if not space.left then
    fluid.potential_gradient = space.gradient(fluid.potential)
    return
  end
  local jump = space.jump(fluid.potential)
  for _, side in ipairs(state.sides) do
    if side.potential_jump then jump = side.potential_jump(state, side, fluid, jump) end
  end
  fluid.potential_jump = named("potential_jump_" .. fluid.name, jump)
  fluid.potential_gradient = fluid.potential_jump
    * space.coefficient("per_length_face", "", 1 / space.span)
end

local function add_openness(state, fluid)
  fluid.from_left, fluid.from_right = transport.donors(state, fluid)
  local per_shore = min(fluid.per_load / SHORE, 1 / (state.vanished * fluid.face_ratio))
  fluid.open_left = named("open_left_" .. fluid.name, min(1, max(fluid.from_left, 0) * per_shore))
  fluid.open_right = named("open_right_" .. fluid.name,
    min(1, max(fluid.from_right, 0) * per_shore))
end

-- A pull from a cell that has nothing to give can only stop a flow into that cell, and hold it
-- against the `push` of the other forces. So liquid that gas drags out of a riser keeps its weight.
local function at_shores(state, fluid, pull, push)
  local velocity = fluid.velocity
  local backwards, stopping = less(pull, 0), -velocity / state.step
  local open = where(backwards, fluid.open_right, fluid.open_left)
  local braking = where(backwards, max(pull, min(stopping, 0) - max(push, 0)),
    min(pull, max(stopping, 0) - min(push, 0)))
  local stranded = max(0, 1 - where(less(velocity, 0), fluid.open_right, fluid.open_left)
    / STRANDED_BELOW_OPENNESS)
  return named("pull_" .. fluid.name,
    open * pull + (1 - open) * braking + STRANDED_DECAY * stranded * stopping)
end

-- Diffusion passes between faces, so it acts on the mass that each one owns.
local function add_acceleration(state, fluid)
  local density = fluid.reference_density
  local pull = (fluid.leaning_acceleration or 0) - fluid.potential_gradient
  local push = (fluid.advection + fluid.diffusion / density) * fluid.per_load
    + (fluid.force - fluid.diffusion) / density * fluid.per_acted_load
  local acceleration = (fluid.from_left and at_shores(state, fluid, pull, push) or pull) + push
  fluid.acceleration = acceleration / state:slowing(fluid.sluggishness)
end

-- The power that the scheme and its guards remove.
local function numerical_loss(fluid)
  local density = fluid.reference_density
  if not fluid.from_left then
    return fluid.lossless == fluid.advection and 0
      or density * (fluid.lossless - fluid.advection) * fluid.velocity
  end
  return density * (-fluid.transport * fluid.potential_gradient + fluid.velocity
    * (fluid.lossless + fluid.force / density - fluid.face_load * fluid.acceleration))
end

--- Adds the terms, and each fluid's `load_rate` and `acceleration`, to a state.
---@param state table
---@return table state
return function(state)
  state.sealed = {}
  if state.inlet then
    local face = state.inlet.name == "left" and 0 or graph.number("(double)cells", "cell_count")
    state.sealed[1] = less(graph.abs(graph.face_index() - face), 1.5)
  end
  for _, barrier in ipairs(state.barriers) do table.insert(state.sealed, barrier.is_face) end
  assembly.add_energies(state)
  for _, fluid in ipairs(state.fluids) do
    add_potential(state, fluid)
    if state.dissipative or state.gates[1] then add_openness(state, fluid) end
    fluid.force, fluid.diffusion = 0, 0
    transport.add_advection(state, fluid)
  end
  assembly.prepare(state)
  state.numerical_loss = 0
  assembly.add_forces(state, 0)
  for _, fluid in ipairs(state.fluids) do
    transport.add_flow(state, fluid)
    add_acceleration(state, fluid)
  end
  local lost = 0
  for term in assembly.active(state) do
    if term.brake and state.space.left then lost = lost - term.brake(state) end
  end
  for _, fluid in ipairs(state.fluids) do
    named("acceleration_" .. fluid.name, fluid.acceleration)
    lost = lost + numerical_loss(fluid)
  end
  state.lines.numerical_dissipation.density = named("numerical_loss", lost)
  return state
end
