-- How the temperature joins the compressible model: its lines in the budget, and its parts of the
-- routines.

local balances = require "generator.model.thermal.balances"
local cells = require "generator.model.thermal.cells"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local hydrate = require "generator.model.thermal.hydrate"
local streams = require "generator.model.thermal.streams"
local wall = require "generator.model.thermal.wall"

local form = { routines = {} }

local FLOWING = 0.5 -- m/s, of both fluids together

---@param duct Duct
function form.declare(duct)
  wall.declare(duct, duct.thermal.heat or {})
end

---@param duct Duct
---@return Force[]
function form.forces(duct)
  local heat = duct.thermal.heat
  if not heat then return {} end
  return {
    { line_name = "heat_lost", dissipation = "heat lost to the surroundings",
      carried = function(equations)
        local flows = wall.flows(equations.state)
        return equations.space.line_integral(flows[#flows])
      end },
    { line_name = "heat_added", work = "heat added by heat.power", carried = function()
      return balances.heating(duct) * context.length
    end },
    { line_name = "outside_work", work = "work of the drive, and of forces that drive the flow",
      carried = function(equations)
        return duct:integral(equations.space, balances.outside_power(equations))
          + balances.lift(equations)
      end },
  }
end

---@param equations Equations
---@param space Space
---@return Expression
function form.damping(equations, space)
  local heat = equations.duct.thermal.heat
  if not (heat and (heat.u_value or heat.rings)) then return 0 end
  local rate = wall.damping(equations.state)
  return graph.max(space.left(rate), space.right(rate))
end

---@param routine Routine
---@param equations Equations
function form.routines.bind(routine, equations)
  for _, side in ipairs(equations.duct.sides) do streams.bind(routine, equations.state, side) end
end

---@param routine Routine
---@param equations Equations
function form.routines.prepare(routine, equations)
  local duct = equations.duct
  local temperature = duct.tables:parameter { name = "reference_temperature", unit = "K" }
  for _, ring in ipairs(duct.thermal.rings) do routine:set(ring.unknown.scale, temperature) end
  if not duct.thermal.energy then return end
  local upper = duct.medium.flash({ gauge = 0, temperature = temperature }, duct.medium.feed).upper
  routine:set(duct.thermal.energy.scale, temperature * (upper.density * upper.heat_capacity
    + equations.space.largest(cells.wall_capacity(duct, equations.space))) / cells.ENERGY_UNIT)
end

---@param routine Routine
---@param equations Equations
function form.routines.rates(routine, equations)
  local thermal = equations.duct.thermal
  if not thermal.energy then return end
  routine:fill(thermal.energy.rate, balances.energy_rate(equations) / cells.ENERGY_UNIT, "cells")
  local flows = wall.flows(equations.state)
  for index, ring in ipairs(thermal.rings) do
    routine:fill(ring.unknown.rate, (flows[index] - flows[index + 1])
      * equations.space.coefficient("per_ring_capacity_" .. index, "", 1 / ring.capacity), "cells")
  end
end

local function follow_coldest(routine, equations)
  local space, coldness = equations.space, -equations.state.temperature
  local function kept(name, unit, description, first)
    return equations.duct.tables:record {
      name = "lowest_temperature" .. name, unit = unit, description = description, value = first,
      traits = { "SAVED", "SUMMARISED" },
    }
  end
  local lowest, now = kept("", "K", "so far", math.huge), -space.largest(coldness)
  local is_lower = graph.all(context.in_a_run(), graph.less(now, lowest))
  routine:set_if(is_lower, kept("_time", "s", "when it was reached", 0 / 0), space.time())
  routine:set_if(is_lower, kept("_place", "m", "and where", 0 / 0),
    context.place_of_largest(coldness, "cells"))
  routine:set_if(is_lower, lowest, now)
end

---@param routine Routine
---@param equations Equations
function form.routines.check(routine, equations)
  cells.trust(routine, equations.duct)
  hydrate.follow(routine, equations)
  if equations.duct.thermal.heat then follow_coldest(routine, equations) end
end

-- A fluid at rest needs no viscosity, so a line that cools after a shut-in does not warn.
---@param routine Routine
---@param equations Equations
function form.routines.watch(routine, equations)
  local state, space = equations.state, equations.space
  local flows = graph.less(FLOWING,
    graph.abs(space.halfway(state.upper.flux + state.lower.flux)))
  for _, range in ipairs(equations.duct.medium.ranges) do
    local sure = range.sure
    if sure then
      local beyond = graph.where(flows,
        graph.max(sure.least - state.temperature, state.temperature - sure.most), -1)
      routine:warn(graph.less(0, space.largest(beyond)), range.key .. "_range", range.key
        .. " flows at t = %.6g s, s = %.4g m with a temperature outside the range of %.5g K to "
        .. "%.5g K, for which its correlations hold. A PVT table is safer", space.time(),
        context.place_of_largest(beyond, "cells"), sure.least, sure.most)
    end
  end
end

return form
