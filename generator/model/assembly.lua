-- Puts the active terms into a model. Their powers, their lines in the budget and their limits on
-- the step follow from their forces and energies.

local graph = require "generator.compiler.graph"
local terms = require "generator.model.terms"

local assembly = {}
local named = graph.named

--- The active terms, each with what the case gives for its keys.
---@param model table
---@return fun(): Term, table
function assembly.active(model)
  local index = 0
  return function()
    repeat index = index + 1 until not terms[index] or model.given[terms[index].name]
    local term = terms[index]
    return term and model.variants[term.name] or term, term and model.given[term.name]
  end
end

-- A term that the continuum cannot hold is left out there, and the analyses say why.
local function attempt(model, key, task)
  local results = table.pack(pcall(task))
  if results[1] then return table.unpack(results, 2, results.n) end
  if type(results[2]) ~= "table" or not results[2].nonuniform then error(results[2], 0) end
  model.nonuniform = model.nonuniform or { key = key, cause = results[2].nonuniform }
  return nil
end

local function key_of(term)
  return term.keys[1] and term.keys[1].name or term.fluid_keys[1]
    and "lower." .. term.fluid_keys[1].name or term.name
end

--- Gives the fluids their keys, and lets each term add to the state.
---@param model table
function assembly.prepare(model)
  model.tracers, model.speeds = {}, {}
  for term, given in assembly.active(model) do
    for _, field in ipairs(term.fluid_keys) do
      for _, fluid in ipairs(model.fluids) do fluid[field.name] = given[fluid.name][field.name] end
    end
    if term.prepare then term.prepare(model, model.space, given) end
  end
end

--- Sets `stored_energies`, and `stored_potential`, their derivative by the hold-up. A force taken
--- from that cannot disagree with its energy.
---@param model table
function assembly.add_energies(model)
  local space = model.space
  model.stored_energies, model.stored_potential, model.unbounded = {}, 0, {}
  for term, given in assembly.active(model) do
    local energy, potential = attempt(model, key_of(term), function()
      if not term.energy then return nil end
      local density = term.energy(model, space, given)
      density = named(term.name .. "_energy",
        (density.grid == "face" and model.face_section or model.section).over_area(density))
      assert(not graph.uses(density, function(node)
        return node == model.upper.velocity or node == model.lower.velocity or node == space.flux
      end),
        "a term's energy cannot depend on the velocities")
      local variation = named(term.name .. "_pressure", space.variation(density))
      return density, variation, space.gradient(variation)
    end)
    if energy then
      table.insert(model.stored_energies, energy)
      model.stored_potential = model.stored_potential + potential
      if not term.stiffness then
        table.insert(model.unbounded, {
          upper = graph.node(0), lower = -model.lower.fraction * space.gradient(potential),
          term = term,
        })
      end
    end
  end
end

local function forces_of(term, model, given)
  if term.forces then return term.forces(model, given) end
  if not (term.force or term.work or term.dissipation) then return {} end
  return { {
    name = term.name, dissipation = term.dissipation,
    work = term.work or "work of the term " .. term.name,
    on = term.force and function()
      return term.force(model.upper, model.space, given, model),
        term.force(model.lower, model.space, given, model)
    end,
  } }
end

---@class Line of the energy budget
---@field name string
---@field description string
---@field sign 1|-1 in the change of energy
---@field density Expression|nil its power on faces
---@field power Expression|nil its power in the whole duct
---@field key string|nil

--- Adds a line to the budget.
---@param model table
---@param line Line
---@return Line
function assembly.add_line(model, line)
  model.lines[line.name], model.lines[#model.lines + 1] = line, line
  return line
end

local function apply(model, force)
  local upper, lower, line = model.upper, model.lower, force.line
  local on_upper, on_lower, taken_at = attempt(model, force.key or key_of(force.term),
    function() return force.on(model) end)
  if not on_upper then return end
  local weight = force.term.stiff and model.stiff_weight or 1
  on_upper, on_lower = weight * graph.node(on_upper), weight * graph.node(on_lower)
  -- The continuum has no faces, and leaves a coefficient such as the roughness on cells.
  assert(not model.space.faces or on_upper.grid ~= "cell" and on_lower.grid ~= "cell",
    "a force must lie on faces")
  if not force.per_volume then
    on_upper, on_lower = model.face_section.over_area(on_upper),
      model.face_section.over_area(on_lower)
  end
  local view = taken_at and model.leaned
  local felt_upper = view and view.upper.mean_over_leaned * on_upper or on_upper
  local felt_lower = view and view.lower.mean_over_leaned * on_lower or on_lower
  upper.force, lower.force = upper.force + felt_upper, lower.force + felt_lower
  if force.term.regularises and upper.diffusion then
    upper.diffusion, lower.diffusion = upper.diffusion + on_upper, lower.diffusion + on_lower
  end
  line.density = named(line.name .. "_density", line.sign
    * (on_upper * (taken_at and taken_at.upper or upper.velocity)
      + on_lower * (taken_at and taken_at.lower or lower.velocity)))
  if view then
    model.numerical_loss = model.numerical_loss + line.sign * line.density
      - felt_upper * upper.velocity - felt_lower * lower.velocity
  end
  if not (force.last or force.term.regularises) then
    model.push = model.push + upper.fraction * on_lower - lower.fraction * on_upper
  end
  if not (force.term.damping or force.bounded) then
    table.insert(model.unbounded, { upper = on_upper, lower = on_lower, term = force.term })
  end
end

--- Adds each force to its fluid's `force` and to the budget. One that is `last` can read `push`,
--- the rest of what drives the fluids past each other. One that was taken in the model's `leaned`
--- view also gives its velocities there; what that changes in its power counts as numerical.
---@param model table
---@param buoyancy Node
function assembly.add_forces(model, buoyancy)
  local forces = {}
  model.push, model.lines = buoyancy, {}
  assembly.add_line(model,
    { name = "boundary_work", description = "energy gained through the ends", sign = 1 })
  for _, listed in ipairs(terms) do
    local term, given = model.variants[listed.name] or listed, model.given[listed.name]
    for _, force in ipairs((given or term.always_listed) and forces_of(term, model, given) or {}) do
      force.term, force.line = term, assembly.add_line(model, {
        name = force.name .. (force.dissipation and "_dissipation" or "_work"), key = force.key,
        description = force.dissipation or force.work, sign = force.dissipation and -1 or 1,
      })
      if given and force.on then forces[#forces + 1] = force end
    end
  end
  for _, last in ipairs { false, true } do
    for _, force in ipairs(forces) do
      if (force.last or false) == last then apply(model, force) end
    end
  end
  for _, fluid in ipairs(model.fluids) do
    fluid.force = named("force_" .. fluid.name, fluid.force)
  end
  assembly.add_line(model, {
    name = "numerical_dissipation", description = "energy lost to the advection scheme", sign = -1,
    density = model.numerical_loss,
  })
end

--- Lets the terms add to a routine.
---@param model table
---@param routine Routine
function assembly.extend(model, routine)
  for term, given in assembly.active(model) do
    local extension = term.routines and term.routines[routine.name]
    if extension then extension(routine, model, given) end
  end
end

return assembly
