-- Sources in the incompressible model, where what they add changes the total flow beyond them.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local source_law = require "generator.model.source_law"
local total_flow = require "generator.model.incompressible.total_flow"

local form = { routines = { observe = source_law.add_trends } }

--- Each fluid gets the other versions of its flow: see total_flow.lua.
---@param duct Duct
---@param given table
function form.declare(duct, given)
  local sources = source_law.declare(duct, given.sources)
  for _, name in ipairs { "upper", "lower" } do
    local own = sources[name]
    own.unknown = sources:unknown(function(entry)
      return { name = entry.key .. "." .. name, unit = "m/s" }
    end)
    own.flow, own.change = own.unknown.value, own.unknown.value - own.unknown.earlier
    own.rate = sources:each("rate_" .. name,
      function(source) return source.mass_flow[name].rate end)
      / (duct.densities[name] * duct.reference.area)
  end
end

---@param equations Equations
---@param space Space
function form.prepare(equations, space)
  local sources = equations.duct.sources
  source_law.add_masses(equations)
  local speed = sources:scatter("speed",
    graph.max(graph.abs(sources.upper.wanted), graph.abs(sources.lower.wanted)))
  table.insert(equations.speeds,
    space.per_face_area(graph.max(space.left(speed), space.right(speed))))
end

local function lost_momentum(equations, fluid)
  local sources = equations.duct.sources
  return fluid.density * fluid.velocity * source_law.on_faces(equations.space,
    sources:scatter("leaving_" .. fluid.name, graph.min(sources[fluid.name].flow, 0)))
end

-- Pressures count from an outlet's, here as in the boundary's work. This is the right end's.
local function pressure_at_right(equations)
  return not equations.duct.sides[2].pressure and equations.projection.rise() or 0
end

local function work(equations)
  local duct, state, sources = equations.duct, equations.state, equations.duct.sources
  local sum = total_flow.of_source(duct, "flow")
      * (pressure_at_right(equations) - equations.projection.rise(sources))
    + sources.lower.flow * sources:at(equations.stored_potential)
  for _, fluid in ipairs(state.fluids) do
    sum = sum + sources[fluid.name].flow * fluid.density * sources:at(state.potential)
  end
  return duct.reference.area * sum
end

---@param duct Duct
---@return Force[]
function form.forces(duct)
  return source_law.budget(duct, function(equations)
    return lost_momentum(equations, equations.state.upper),
      lost_momentum(equations, equations.state.lower)
  end, work)
end

---@param routine Routine
---@param equations Equations
function form.routines.rates(routine, equations)
  local duct, boundary = equations.duct, equations.boundary_line
  for _, own in ipairs { duct.sources.upper, duct.sources.lower } do
    routine:set(own.unknown.rate, own.rate)
  end
  boundary.power = boundary.power
    - duct.reference.area * total_flow.added_in_all(duct, "flow") * pressure_at_right(equations)
end

---@param routine Routine
---@param equations Equations
function form.routines.check(routine, equations)
  local duct, sources = equations.duct, equations.duct.sources
  for _, fluid in ipairs(equations.state.fluids) do
    local held = sources:at(fluid.content * equations.space.volume "cell")
    source_law.halt_if_drained(routine, sources, fluid, graph.less(
      graph.max(held, duct.negligible_speed * context.step),
      -sources[fluid.name].wanted * context.step / 4))
  end
end

return form
