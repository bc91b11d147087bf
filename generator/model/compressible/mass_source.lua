-- The form of any term that has a `mass_source`: fluid that enters or leaves along the duct. It
-- acts as a source in every cell would. See source_law.lua.

local context = require "generator.context"
local derivative = require "generator.compiler.derivative"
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

---@class MassSource
---@field name string
---@field key string|nil of the case, where the user defined it
---@field of fun(equations: Equations): Expression, Expression of each fluid, in kg/s a metre

local function sources_of(term, given)
  if term.mass_sources then return term.mass_sources(given) end
  return { { name = term.name, of = function(equations)
    local state = equations.state
    return term.mass_source(state.upper, state.space, given, state) or 0,
      term.mass_source(state.lower, state.space, given, state) or 0
  end } }
end

local function add_flow(equations, fluid, source, per_metre)
  local duct, space, balance = equations.duct, equations.space, equations[fluid.name]
  assert(per_metre.grid ~= "face", "a mass source must lie on cells")
  local flow = graph.named(source.name .. "_flow_" .. fluid.name,
    per_metre * space.cell_length / (fluid.reference_density * duct.reference.area))
  local row = source_law.mass_added(fluid.name, source.name)
  balance.source, row.key = balance.source + flow, source.key
  balance.spread_source = balance.spread_source + flow
  table.insert(equations.counters,
    { row = row, fluid = fluid.name, rate = space.line_integral(per_metre) })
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

local function add_lines(forces, duct, source)
  local flows = {}
  local function entering(name) return graph.max(flows[name], 0) end
  local function on(equations)
    local mixing = {}
    for index, per_metre in ipairs { source.of(equations) } do
      local fluid = equations.state.fluids[index]
      flows[fluid.name] = add_flow(equations, fluid, source, graph.node(per_metre))
      mixing[index] = form.mixing(equations, fluid, entering(fluid.name))
    end
    return table.unpack(mixing)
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
  table.insert(forces, {
    name = source.name, key = source.key, work = "energy gained through the source " .. source.name,
    on = on, per_volume = true, bounded = true, power = work,
    carried = function(equations)
      return duct:integral(equations.space, equations.space.per_volume(
        require("generator.model.thermal.balances").brought(equations, "enthalpy", flows), "cell"))
    end,
  })
  table.insert(forces, {
    name = source.name, key = source.key,
    dissipation = "energy lost in mixing at the source " .. source.name,
    power = function(equations) return kinetic_power(equations, entering) end,
  })
end

---@param duct Duct
---@param given table
---@param term Term
---@return Force[]
function form.forces(duct, given, term)
  local forces = {}
  for _, source in ipairs(sources_of(term, given)) do add_lines(forces, duct, source) end
  duct.tables:omission {
    name = term.key, description = term.key .. " is left out of the uniform flows, which gain and "
      .. "lose no mass. A run and the whole line of 'twofluid steady' have it",
  }
  return forces
end

--- How fast the sources answer a change of each fluid's own mass.
---@param equations Equations
---@param space Space
---@return Node
function form.damping(equations, space)
  local rate = 0
  for _, fluid in ipairs(equations.state.fluids) do
    rate = rate
      + graph.abs(derivative.partial(space.per_volume(equations[fluid.name].source, "cell"),
      fluid.scaled_mass))
  end
  return graph.max(space.left(rate), space.right(rate))
end

return form
