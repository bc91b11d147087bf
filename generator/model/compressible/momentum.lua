-- The momentum equation of each fluid in the compressible model, for one kilogram of it:
--
--   du/dt = -d(potential)/ds + (advection + the terms' forces / reference density) / scaled mass
--
-- A fluid's *scaled mass* is its mass in a unit of volume over its reference density: the share of
-- the section that it would fill at the reference pressure. Forces are in N/m3.
--
-- The potential, in J/kg, is dW/dM: what the energy W of a cell (see compressible/state.lua) gains
-- with one more kilogram of that fluid. It holds both the pressure and gravity. A mass flow m
-- through a face moves mass between two cells, and so changes their W by m times the potential's
-- jump. The force above does the work -m times that same jump on the flow. The two cancel, which is
-- why the scheme conserves energy.
--
-- The "central" scheme is that equation and no more. The other schemes let a layer vanish, and add
-- two guards: `at_shores`, and an added inertia. Valves act last, on the resulting acceleration.

local assembly = require "generator.model.equations"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local outlet = require "generator.model.compressible.outlet"
local transport = require "generator.model.compressible.transport"
local upwinding = require "generator.model.upwinding"

local named, max, min, where, less = graph.named, graph.max, graph.min, graph.where, graph.less

-- A face is a *shore* for a fluid if the cell that the fluid would come from is nearly empty of it:
-- if that cell's mass is under this part of the face's.
local SHORE = 0.02

-- The `head` is the fluid's enthalpy at the interface's pressure, and the potential adds g z there.
-- A term's stored energy, such as surface tension's, makes the pressure jump at the interface. The
-- fluids divide that jump by their shares of the compressibility.
local function barotropic_potential(equations, fluid)
  local state, balance, stored = equations.state, equations[fluid.name], equations.stored_potential
  balance.head = named("head_" .. fluid.name, (fluid.enthalpy + fluid.expansion
    * (state.to_interface - (1 - state.upper_compressibility_share) * stored))
    / fluid.reference_density)
  balance.potential = named("potential_" .. fluid.name, balance.head + state.potential
    + (fluid == state.lower and stored * fluid.expansion / fluid.reference_density or 0))
  return function(change) return change(balance.potential) end
end

-- With a temperature, the jump of the enthalpy is no longer that of the pressure over the density.
-- The potential is then only the energy that a kilogram carries.
local function thermal_potential(equations, fluid)
  local duct, state, balance = equations.duct, equations.state, equations[fluid.name]
  if equations.space.on_grid then
    local kinetic, height = require("generator.model.thermal.cells").mechanical_energy(duct,
      equations.space, duct.unknowns["u_" .. fluid.name].value)
    balance.potential = named("potential_" .. fluid.name, height + (duct.thermal.heat
      and fluid.phase.enthalpy + kinetic or state.absolute_pressure / fluid.cell_density))
  end
  local pressure = state.gauge + (fluid == state.lower and equations.stored_potential or 0)
  return function(change) return change(pressure) / fluid.density + change(state.potential) end
end

local function add_potential(equations, fluid)
  local space, balance = equations.space, equations[fluid.name]
  local potential = equations.duct.thermal and thermal_potential or barotropic_potential
  local by = potential(equations, fluid)
  if not space.on_grid then
    balance.potential_gradient = by(space.gradient)
    return
  end
  local jump = by(space.jump)
  for _, side in ipairs(equations.duct.sides) do
    if side.pressure then jump = jump + outlet.potential_jump(equations, side, fluid) end
  end
  balance.potential_jump = named("potential_jump_" .. fluid.name, jump)
end

-- A term such as a pump may first take its `push` off the jump.
local function add_potential_gradients(equations)
  local space = equations.space
  for term in equations.duct:terms() do
    if term.push then term.push(equations) end
  end
  for _, balance in ipairs { equations.upper, equations.lower } do
    balance.potential_gradient = balance.potential_jump
      * space.coefficient("per_length_face", "", 1 / space.span)
  end
end

-- `from_left` is the scaled mass that a flow from the left would carry through the face. Only
-- schemes that take the mass from upwind have it.
--
-- `open_left` is 1 where the cell to the left can feed a flow through the face, and falls to 0 at a
-- shore or a shut valve. `open_right` is the same for the cell to the right.
local function add_openness(equations, fluid)
  local state, balance = equations.state, equations[fluid.name]
  balance.from_left, balance.from_right = transport.donors(state, fluid)
  local per_shore = min(fluid.per_face_scaled_mass / SHORE,
    1 / (state.vanished * fluid.face_density_ratio))
  balance.open_left = named("open_left_" .. fluid.name,
    min(1, max(balance.from_left, 0) * per_shore))
  balance.open_right = named("open_right_" .. fluid.name,
    min(1, max(balance.from_right, 0) * per_shore))
end

-- Limits the potential's acceleration at a shore. It cannot draw fluid out of an empty cell, so
-- there it may only do two things: stop a flow *into* that cell, and cancel the other forces that
-- drive such a flow. So liquid that gas drags up out of a riser keeps its weight.
--
-- A velocity that draws on an empty cell is *stranded*: it moves nothing, and is made to decay.
local function at_shores(fluid, balance, by_potential, by_forces)
  local velocity = fluid.velocity
  local leftwards, stopping = less(by_potential, 0), -velocity / context.step
  local open = where(leftwards, balance.open_right, balance.open_left)
  local braking = where(leftwards, max(by_potential, min(stopping, 0) - max(by_forces, 0)),
    min(by_potential, max(stopping, 0) - min(by_forces, 0)))
  local stranded = upwinding.strandedness(
    where(less(velocity, 0), balance.open_right, balance.open_left))
  return named("by_potential_" .. fluid.name,
    open * by_potential + (1 - open) * braking + upwinding.STRANDED_DECAY * stranded * stopping)
end

-- Advection and diffusion pass momentum between faces, so they act on the mass that each face owns.
-- The other forces were taken at the face's biased hold-up, and act on the mass that goes with
-- that. `balance.force` includes the diffusion, and `bias_acceleration` comes from upwind_bias.lua.
--
-- Some forces act on a thin layer faster than any step. They add to its `added_inertia`, which
-- slows its response to one step without changing where it comes to rest.
local function add_acceleration(equations, fluid)
  local balance, density = equations[fluid.name], fluid.reference_density
  local per_forced_mass = equations.duct.dissipative
    and named("per_forced_mass_" .. fluid.name, 1 / (fluid.divisor * fluid.face_density_ratio))
    or fluid.per_face_scaled_mass
  local by_forces = (balance.advection + balance.diffusion / density) * fluid.per_face_scaled_mass
    + (balance.force - balance.diffusion) / density * per_forced_mass
  local by_potential = (fluid.bias_acceleration or 0) - balance.potential_gradient
  balance.unguarded = by_potential + by_forces
  if balance.from_left then by_potential = at_shores(fluid, balance, by_potential, by_forces) end
  balance.acceleration = (by_potential + by_forces) / transport.slowing(balance.added_inertia)
end

-- Near a free surface both fluids take the mixture's acceleration, and their slip decays.
local function move_as_one(equations)
  local state, mass, force, momentum = equations.state, 0, 0, 0
  for _, fluid in ipairs(state.fluids) do
    local own = fluid.reference_density * max(fluid.face_scaled_mass, 0)
    mass, force = mass + own, force + own * equations[fluid.name].unguarded
    momentum = momentum + own * fluid.velocity
  end
  for _, fluid in ipairs(state.fluids) do
    local balance = equations[fluid.name]
    local as_one = force / mass
      + upwinding.STRANDED_DECAY * (momentum / mass - fluid.velocity) / context.step
    balance.acceleration = balance.acceleration
      + state.surface.weight * (as_one - balance.acceleration)
  end
  table.insert(equations.speeds, state.surface.speed)
end

-- The power that the scheme and its guards take from a fluid. It is what the potential, the forces
-- and a lossless advection put in, less what the kinetic energy gains.
local function numerical_loss(fluid, balance)
  local density = fluid.reference_density
  if not balance.from_left then
    return density * (balance.lossless_advection - balance.advection) * fluid.velocity
  end
  return density * (-balance.transport * balance.potential_gradient + fluid.velocity
    * (balance.lossless_advection + balance.force / density
      - fluid.face_scaled_mass * balance.acceleration))
end

--- The equations of a state, with each fluid's `scaled_mass_rate` and `acceleration`.
---@param state State
---@return Equations
return function(state)
  local duct, equations = state.duct, assembly.begin(state)
  assembly.add_energies(equations)
  for _, fluid in ipairs(state.fluids) do
    add_potential(equations, fluid)
    if duct.dissipative or duct.donor_limits[1] then add_openness(equations, fluid) end
    transport.add_advection(equations, fluid)
  end
  if equations.space.on_grid then add_potential_gradients(equations) end
  assembly.prepare(equations)
  assembly.add_forces(equations, 0) -- only the incompressible model needs a force on the slip
  for _, fluid in ipairs(state.fluids) do
    transport.add_mass_rate(equations, fluid)
    add_acceleration(equations, fluid)
  end
  if state.surface then move_as_one(equations) end
  -- What a valve takes has its own line in the budget, so it does not count as numerical.
  local lost = 0
  for term in duct:terms() do
    if term.brake then lost = lost - term.brake(equations) end
  end
  for _, fluid in ipairs(state.fluids) do
    named("acceleration_" .. fluid.name, equations[fluid.name].acceleration)
    lost = lost + numerical_loss(fluid, equations[fluid.name])
  end
  equations.numerical_line.density = named("numerical_loss", lost)
  return equations
end
