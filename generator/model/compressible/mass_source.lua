-- The form of any term that has a `mass_source`: fluid that enters or leaves along the duct. It
-- acts as a source in every cell would. See source_law.lua.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local source_law = require "generator.model.source_law"

local form = {}

--- The force that brings entering fluid up to speed, per unit of volume.
---@param equations Equations
---@param fluid Fluid
---@param entering Node on cells: its flow of scaled mass, over the reference area
---@return Node
function form.mixing(equations, fluid, entering)
  local intake, balance = source_law.on_faces(equations.space, entering), equations[fluid.name]
  if equations.duct.dissipative then
    balance.added_inertia = balance.added_inertia
      + context.step * intake * fluid.per_face_scaled_mass
  end
  return -fluid.reference_density * intake * fluid.velocity
end

local function add_flow(equations, fluid, term, given)
  local duct, space, balance = equations.duct, equations.space, equations[fluid.name]
  local per_metre = graph.node(term.mass_source(fluid, space, given, equations.state) or 0)
  assert(per_metre.grid ~= "face", "a mass source must lie on cells")
  local flow = graph.named(term.name .. "_flow_" .. fluid.name,
    per_metre * space.cell_length / (fluid.reference_density * duct.reference.area))
  balance.source = balance.source + flow
  table.insert(equations.counters, {
    row = source_law.mass_added(fluid.name, term.name), fluid = fluid.name,
    rate = space.line_integral(per_metre),
  })
  return flow
end

-- The kinetic energy that these flows would carry in a second, at the velocities in the duct. The
-- budget leaves out the inlet's half cell.
local function kinetic_power(equations, flow_of)
  local duct, density = equations.duct, 0
  for _, fluid in ipairs(equations.state.fluids) do
    density = density + fluid.reference_density * fluid.velocity * fluid.velocity / 2
      * source_law.on_faces(equations.space, flow_of(fluid.name))
  end
  return duct:integral(equations.space, density, duct.inlet and duct.inlet.is_face)
end

---@param duct Duct
---@param given table
---@param term Term
---@return Force[]
function form.forces(duct, given, term)
  local flows = {}
  local function entering(name) return graph.max(flows[name], 0) end
  local function on(equations)
    local forces = {}
    for index, fluid in ipairs(equations.state.fluids) do
      flows[fluid.name] = add_flow(equations, fluid, term, given)
      forces[index] = form.mixing(equations, fluid, entering(fluid.name))
    end
    return table.unpack(forces)
  end
  -- The line also has the mixing force's own power, which is -2 times that of what enters.
  local function work(equations)
    local space, potential = equations.space, 0
    for _, name in ipairs { "upper", "lower" } do
      potential = potential
        + duct.densities[name] * space.per_volume(flows[name], "cell") * equations[name].potential
    end
    return duct:integral(space, potential)
      + kinetic_power(equations, function(name) return flows[name] + entering(name) end)
  end
  duct.tables:omission {
    name = term.key, description = term.key
      .. " is left out: a uniform flow gains and loses no mass",
  }
  return {
    { name = term.name, work = term.work or "energy gained through the source " .. term.name,
      on = on, per_volume = true, bounded = true, power = work },
    { name = term.name, dissipation = "energy lost in mixing at the source " .. term.name,
      power = function(equations) return kinetic_power(equations, entering) end },
  }
end

return form
