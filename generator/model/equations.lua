-- The equations: what the scheme and the terms add to a state. This file lists their members, and
-- puts the active terms in. A term's power, its line in the energy budget and its limit on the step
-- all follow from its force or its energy.

local graph = require "generator.compiler.graph"
local record = require "generator.record"

local assembly = {}
local named = graph.named

---@class Equations
local new_equations = record.define("the equations", {
  "duct", "state", "space", "upper", "lower", -- the last two are each fluid's Balance
  "lines", "boundary_line", "numerical_line", -- the energy budget, and two of its lines
  "numerical_loss", -- on faces: the power that the scheme removes
  "stored_energies", "stored_potential", -- the terms' energies; their derivative by the hold-up
  "slip_force", -- what drives the fluids past each other, apart from the forces that are `last`
  "unbounded_forces", -- those whose terms give no limit on the step, so that one is derived
  "speeds", -- on faces: further speeds that the step must follow
  "counters", -- of the mass that terms add: each {row, fluid, rate}, and any `fittings`
  "nonuniform?", -- {key, cause} of a term that a uniform flow cannot hold
  -- Single terms keep these.
  "tracers", "friction_law?", "friction?", "layers?", "interface_pressure?", "valve_effect?",
  "pump_effect?", "pump_rise?", -- the second is on faces
  -- Of incompressible fluids.
  "holdup_rate", "flux_rate", "mixture_rate", "pressure_gradient", "summed_gradient",
  "exchange_potential", "energy_flux?", "openness", "drift", "projection", "rates",
})

---@class Balance one fluid's equations of mass and momentum
local new_balance = record.define("a fluid's balance", {
  "scaled_mass_flow", -- on faces, over the reference area: what the scheme moves
  "transport?", -- the same over the face's own area. A compressible fluid's waits for the forces
  "source", -- on cells, over the reference area: the flow of scaled mass that enters each one
  "spread_source", -- the part of that which does not come from the duct's `sources`
  "force", "advection", -- on faces: all forces but the pressure's; the part that is advection
  "upwinding", -- incompressible: the part of the force that the scheme adds
  -- Of a compressible fluid: see compressible/momentum.lua and transport.lua.
  "diffusion", "added_inertia", "head", "potential", "potential_jump", "potential_gradient",
  "from_left?", "from_right", "open_left", "open_right", "carrying_flow", "lossless_advection",
  "scaled_mass_rate", "unguarded", "acceleration",
})

--- The equations of a state, before anything is added to them.
---@param state State
---@return Equations
function assembly.begin(state)
  local equations = new_equations {
    duct = state.duct, state = state, space = state.space, lines = {}, numerical_loss = 0,
    stored_energies = {}, stored_potential = 0, unbounded_forces = {}, speeds = {}, counters = {},
    tracers = {},
  }
  for _, fluid in ipairs(state.fluids) do
    equations[fluid.name] = new_balance {
      source = 0, spread_source = 0, force = 0, diffusion = 0, added_inertia = 0,
    }
  end
  return equations
end

-- A term that the continuum cannot hold is left out there, and the analyses say why.
local function attempt(equations, key, task)
  local results = table.pack(pcall(task))
  if results[1] then return table.unpack(results, 2, results.n) end
  if type(results[2]) ~= "table" or not results[2].nonuniform then error(results[2], 0) end
  equations.nonuniform = equations.nonuniform or { key = key, cause = results[2].nonuniform }
  return nil
end

--- Lets each term add what the forces need, such as a tracer or a friction law.
---@param equations Equations
function assembly.prepare(equations)
  for term, given in equations.duct:terms() do
    if term.prepare then term.prepare(equations, equations.space, given) end
  end
end

--- Adds the terms' stored energies. Each one's force is its exact derivative by the hold-up, so the
--- two cannot disagree.
---@param equations Equations
function assembly.add_energies(equations)
  local state, space = equations.state, equations.space
  for term, given in equations.duct:terms() do
    local energy, potential = attempt(equations, term.key, function()
      if not term.energy then return nil end
      local density = term.energy(state, space, given)
      density = named(term.name .. "_energy",
        (density.grid == "face" and state.face_section or state.section).over_area(density))
      assert(state.duct.thermal or not graph.uses(density, function(node)
        return node == state.upper.velocity or node == state.lower.velocity or node == space.flux
      end), "a term's energy cannot depend on the velocities")
      local variation = named(term.name .. "_pressure", space.variation(density))
      return density, variation, space.gradient(variation)
    end)
    if energy then
      table.insert(equations.stored_energies, energy)
      equations.stored_potential = equations.stored_potential + potential
      if not term.stiffness then
        table.insert(equations.unbounded_forces, {
          upper = graph.node(0), lower = -state.lower.fraction * space.gradient(potential),
          term = term,
        })
      end
    end
  end
end

---@class Force one line of the energy budget, and the force that it accounts for
---@field name string|nil the line is NAME_work or NAME_dissipation
---@field fittings Fittings|nil in place of a name: there is such a line for each of these
---@field work string|nil describes a line that may add energy; "%s" is a fitting's name
---@field dissipation string|nil describes one that removes it
---@field key string|nil of the case, where the user defined it
---@field on (fun(equations: Equations): Expression, Expression)|nil on each fluid, in N/m
---@field per_volume boolean|nil `on` gives N/m3 instead
---@field last boolean|nil `on` may read the `slip_force`
---@field bounded boolean|nil the force sets no limit on the step
---@field power (fun(equations: Equations): Expression)|nil in W, besides the force's own
---@field line_name string|nil the line's whole name
---@field carried (fun(equations: Equations): Expression)|nil with `heat`: the line's power in the
--- budget of the total energy. A line without one only turns one form of energy into another
---@field source_of_energy "signed"|"if_positive"|nil with `heat`: the force's power comes from
--- outside. Without it "if_positive" for a line of work, unless its term is `internal`

local function forces_of(term, duct, given)
  if term.forces then return term.forces(duct, given, term) end
  if not term.force then return {} end
  return { {
    name = term.name, dissipation = term.dissipation,
    work = term.work or "work of the term " .. term.name,
    on = function(equations)
      local state = equations.state
      return term.force(state.upper, state.space, given, state),
        term.force(state.lower, state.space, given, state)
    end,
  } }
end

---@class Line of the energy budget
---@field name string the whole name, or with `fittings` what follows each one's name
---@field sign 1|-1 in the change of energy
---@field density Expression|nil its power on faces, per unit of volume

local function add_line(equations, line)
  table.insert(equations.lines, line)
  return line
end

-- Friction may be taken in the state's `biased` view. It then also gives the velocities there, and
-- what the bias changes in its power counts as numerical.
local function apply(equations, force)
  local state, line = equations.state, force.line
  local on_upper, on_lower, velocities = attempt(equations, force.key or force.term.key,
    function() return force.on(equations) end)
  if not on_upper then return end
  local weight = force.term.stiff and equations.duct.stiff_weight or 1
  local on = { upper = weight * graph.node(on_upper), lower = weight * graph.node(on_lower) }
  local biased, power, felt_power = velocities and state.biased, 0, 0
  for _, fluid in ipairs(state.fluids) do
    local name, balance = fluid.name, equations[fluid.name]
    -- The continuum has no faces, and leaves a coefficient such as the roughness on cells.
    assert(not state.space.on_grid or on[name].grid ~= "cell", "a force must lie on faces")
    if not force.per_volume then on[name] = state.face_section.over_area(on[name]) end
    local felt = biased and biased[name].mean_over_biased * on[name] or on[name]
    balance.force = balance.force + felt
    if force.term.regularises then balance.diffusion = balance.diffusion + on[name] end
    power = power + on[name] * (velocities and velocities[name] or fluid.velocity)
    felt_power = felt_power + felt * fluid.velocity
  end
  if not force.fittings then line.density = named(line.name .. "_density", line.sign * power) end
  if biased then equations.numerical_loss = equations.numerical_loss + power - felt_power end
  if not (force.last or force.term.regularises) then
    equations.slip_force = equations.slip_force + state.upper.fraction * on.lower
      - state.lower.fraction * on.upper
  end
  if not (force.term.damping or force.bounded) then
    table.insert(equations.unbounded_forces,
      { upper = on.upper, lower = on.lower, term = force.term })
  end
end

--- Adds each term's forces to the fluids' balances, and its lines to the budget.
---@param equations Equations
---@param slip_force Expression what drives the fluids past each other before any term
function assembly.add_forces(equations, slip_force)
  local forces = {}
  equations.slip_force = slip_force
  equations.boundary_line = add_line(equations,
    { name = "boundary_work", description = "energy gained through the ends", sign = 1 })
  for term, given in equations.duct:terms(true) do
    for _, force in ipairs(forces_of(term, equations.duct, given)) do
      force.term, force.line = term, add_line(equations, {
        name = force.line_name
          or (force.name or "") .. (force.dissipation and "_dissipation" or "_work"),
        description = force.dissipation or force.work, sign = force.dissipation and -1 or 1,
        key = force.key, fittings = force.fittings, power = force.power, carried = force.carried,
        source_of_energy = force.source_of_energy
          or force.work and not (force.carried or term.internal) and "if_positive",
      })
      if given and force.on then forces[#forces + 1] = force end
    end
  end
  for _, last in ipairs { false, true } do
    for _, force in ipairs(forces) do
      if (force.last or false) == last then apply(equations, force) end
    end
  end
  for _, name in ipairs { "upper", "lower" } do
    equations[name].force = named("force_" .. name, equations[name].force)
  end
  equations.numerical_line = add_line(equations, {
    name = "numerical_dissipation", description = "energy lost to the advection scheme", sign = -1,
    density = equations.numerical_loss,
  })
end

return assembly
