-- What limits the step, and what the user should be warned of as the run goes.

local common = require "generator.routines.common"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"
local waves = require "generator.model.waves"

local abs, less, answer = graph.abs, graph.less, common.answer

-- Incompressible fluids at rest have no speed that would limit the step, and must still not cross a
-- cell in one. This bounds their acceleration by gravity, the ends' pressures and prescribed flows.
local function acceleration_from_rest(duct)
  local sides, upper, sources = duct.sides, duct.densities.upper, duct.sources
  local gradient = duct.periodic and duct.drive
    or duct.free_total_flow and (sides[2].pressure - sides[1].pressure) / context.length or 0
  local weight = duct.free_total_flow and 1 or 1 - upper / duct.densities.lower
  local fed = duct.inlet and duct.inlet.superficial_velocity
  return duct.gravity * context.steepest_slope * weight + abs(gradient) / upper
    + ((fed and abs(duct.tables:rate_of(fed.upper + fed.lower)) or 0)
      + (sources and sources:sum(abs(sources.upper.rate) + abs(sources.lower.rate)) or 0))
end

local function add_bound(routines, equations)
  local routine = common.routine(routines, {
    name = "bound", purpose = "What limits the time step.", hot = true,
    may_wait = equations.duct.structure.implicit_by_default,
  })
  local duct, space, bounds = equations.duct, equations.space, waves.bounds(equations)
  local names = { "frequency", "damping", "crossing", duct.compressible and "transport" or nil }
  for _, name in ipairs(names) do
    routine:set(answer(name), space.largest(bounds[name]))
  end
  routine:set(answer "acceleration", space.largest(bounds.acceleration)
    + (duct.compressible and 0 or acceleration_from_rest(duct)) / context.shortest_cell)
end

local function watch_slip(routine, equations)
  local duct, space = equations.duct, equations.space
  local function kept(name, unit, description, value, flag)
    return duct.tables:record {
      name = name, unit = unit, description = description, value = value,
      traits = { "SAVED", "SUMMARISED", flag },
    }
  end
  local excess, unheld = waves.excess_slip(equations)
  local margin = -space.largest(excess)
  routine:set(duct.tables:record { name = "slip_margin", unit = "m/s" }, margin)
  local least = kept("least_slip_margin", "m/s", "the least so far", math.huge)
  routine:set(least, graph.min(least, margin))

  local ill_posed = kept("ill_posed", "1", "at any time, on this grid", 0, "FLAG")
  local now = graph.all(less(ill_posed, 0.5), less(duct.negligible_speed, space.largest(unheld)))
  local place = context.place_of_largest(unheld, space.faces)
  routine:set_if(now, ill_posed, 1)
  routine:set_if(now, kept("ill_posed_time", "s", "when that began", 0 / 0), space.time())
  routine:set_if(now, kept("ill_posed_place", "m", "and where", 0 / 0), place)
  routine:warn(now, "ill_posed", "the model is ill-posed at t = %.6g s, s = %.4g m: the slip is "
    .. "%.3g m/s above the Kelvin-Helmholtz limit, so short waves grow faster the finer the grid. "
    .. (duct.regularised and "The case's %s are too small to act on cells of this length; raise "
    .. "them, or" or "Give %s, and"):format(common.remedies())
    .. " refine the grid until the result converges. " .. common.RELIEF
    .. " makes any slip well-posed", space.time(), place, -margin)
end

local function name_fastest_damper(routine, space, dampers)
  local fastest
  for _, damper in ipairs(dampers) do
    local rate = dampers[2] and space.largest(damper.rate) or 0
    local text = ("in->answer.damper = %q;"):format(damper.name)
    if fastest then routine:add("if ($) " .. text, less(fastest, rate)) else routine:add(text) end
    fastest = fastest and graph.max(fastest, rate) or rate
  end
end

---@param routines Routine[]
---@param equations Equations
---@param model table
return function(routines, equations, model)
  add_bound(routines, equations)
  local routine = common.routine(routines,
    { name = "watch", purpose = "How near the state is to instability and to ill-posedness." })
  local space, frequency, damping, dampers = equations.space, waves.limits(equations)
  routine:set(answer "frequency", space.largest(frequency))
  routine:set(answer "damping", space.largest(damping))
  name_fastest_damper(routine, space, dampers)
  watch_slip(routine, equations)
  for _, side in ipairs(equations.duct.sides) do
    open_end.watch_level(routine, equations, side)
    if model[side.role] then model[side.role].watch(routine, equations, side) end
  end
  common.add_terms(routine, equations)
end
