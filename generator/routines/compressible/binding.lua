-- The ends as every other routine sees them, and the states from which no run can go on.

local along = require "generator.compiler.along"
local assembly = require "generator.model.assembly"
local common = require "generator.routines.common"
local end_pressure = require "generator.routines.compressible.end_pressure"
local graph = require "generator.compiler.graph"

local abs, max, min, where, less = graph.abs, graph.max, graph.min, graph.where, graph.less

-- In a gas, this part of the reference pressure counts as none.
local VACUUM = 2e-4

local BURSTING = 2e9 -- Pa
local BUBBLE = 1e-3 -- of a cell

-- A thinner layer's speed does not choke the duct.
local CHOKING_FRACTION = 0.05

local function place_of_largest(value)
  local on_cells = value.grid == "cell"
  return common.place_of(along.index_of_largest(value, on_cells and "cells" or "faces")
    + (on_cells and 0.5 or 0))
end

-- Names the shut valve that holds the most pressure, if any is shut.
local function halt_if_packed(routine, model, packed, consequence)
  local space, pressure = model.space, model.absolute_pressure
  local text = "the pressure has reached %.4g Pa at s = %.4g m, at which " .. consequence .. ". "
  local most = 0
  local function held(valve) return where(valve.shut, abs(valve.at(space.jump(model.gauge))), 0) end
  for _, valve in ipairs(model.barriers) do most = max(most, held(valve)) end
  for _, valve in ipairs(model.barriers) do
    routine:halt(graph.all(packed, valve.shut, graph.at_most(most, held(valve))), valve.key, text
      .. valve.key .. " at s = %.4g m is shut while the line before it is fed. Stop the feed as "
      .. "the valve shuts", space.largest(pressure), place_of_largest(pressure), valve.position)
  end
  routine:halt(packed, "packed", text .. "More enters the duct than can leave it",
    space.largest(pressure), place_of_largest(pressure))
end

-- No layers are left to model once a gas is as dense as the liquid. A mere bubble gets that dense
-- for a moment when two slugs meet.
local function check_packing(routine, model)
  local space, upper, lower = model.space, model.upper, model.lower
  if not upper.law.constant then
    halt_if_packed(routine, model, graph.all(less(model.holding, 0.5),
      less(2 * upper.reference_density, lower.reference_density),
      less(0, space.largest(where(less(BUBBLE, upper.content),
        upper.cell_density - lower.cell_density, -1)))),
      "the upper fluid is as dense as the lower")
  end
  halt_if_packed(routine, model,
    graph.all(less(model.holding, 0.5), less(BURSTING, space.largest(model.gauge))),
    "any pipe would have burst")
end

local function check_pressure(routine, model)
  local space, tables = model.space, model.tables
  local suction = -model.absolute_pressure
  local in_gas = where(less(space.holdup, 0.5), suction, -math.huge)
  routine:halt(less(-VACUUM * model.reference_pressure, space.largest(in_gas)), "vacuum",
    "the pressure reaches zero at s = %.4g m, where more is drawn off than can follow",
    place_of_largest(in_gas))
  common.warn_of_tension(routine, model, less(model.holding, 0.5),
    -space.largest(suction), place_of_largest(suction))
  for _, fluid in ipairs(model.fluids) do
    for _, bound in ipairs(fluid.law.compressibility and {} or { "least", "most" }) do
      local key, sign = fluid.name .. ".density", bound == "most" and 1 or -1
      local limit = tables:parameter { name = ("%s.%s_pressure"):format(fluid.name, bound),
        unit = "Pa", description = "For which the density is known." }
      local beyond = sign * (model.reference_pressure + model.gauge - limit)
      routine:halt(less(1e-9 * model.reference_pressure, space.largest(beyond)), key,
        "the pressure at s = %.4g m has gone " .. (sign > 0 and "above" or "below")
        .. " %.7g Pa, the " .. bound
        .. " for which " .. key .. " is known", place_of_largest(beyond), limit)
    end
  end
end

-- The speed of a fluid that passes at this pressure, over that of its own sound.
local function mach_number(fluid, transport, fraction, pressure)
  local law = fluid.law
  return where(less(fraction, CHOKING_FRACTION), 0, abs(transport) / max(fraction, CHOKING_FRACTION)
    * graph.sqrt(law.density * law.shrinkage(pressure)))
end

-- An outflow chokes what leaves, but nothing would bound a flow that enters faster than sound.
-- Inside the duct such a flow ends in a shock, which only a dissipative scheme can carry.
local function check_choking(routine, model)
  local space = model.space
  for _, fluid in ipairs(model.fluids) do
    for _, side in ipairs(fluid.law.constant and {} or model.sides) do
      if side.pressure then
        routine:halt(less(1, mach_number(fluid, max(side.inward * side.at(fluid.transport), 0),
          side.at(fluid.fraction), side:pressure() - model.reference_pressure)), "choked",
          "the " .. fluid.name .. " fluid enters at the " .. side.name .. " end faster than its "
          .. "sound, where a real inlet would choke. Put a valve at that end")
      end
    end
    if not (fluid.law.constant or model.dissipative) then
      local thinner = min(space.left(fluid.content), space.right(fluid.content))
      local mach = mach_number(fluid, fluid.transport * thinner / fluid.divisor, thinner,
        max(space.left(model.gauge), space.right(model.gauge)))
      routine:halt(less(1, along.largest(mach, "faces")), "choked", "the flow is choked at "
        .. "s = %.4g m, where the " .. fluid.name .. " fluid reaches its speed of sound. Set "
        .. 'scheme.advection = "limited" to go on', place_of_largest(mach))
    end
  end
end

---@param routines Routine[]
---@param model table
return function(routines, model)
  assembly.extend(model, common.bind(routines, model))
  for _, fluid in ipairs(model.fluids) do
    model.swept[fluid.load_flow], model.swept[fluid.acceleration] = true, true
  end
  local routine = common.compare(routines, model)
  for _, side in ipairs(model.sides) do
    if side.pressure then
      routine:halt(graph.at_most(side:pressure(), 0), "ends." .. side.name .. ".pressure",
        "the pressure reaches zero at the " .. side.name .. " end, which is given %.6g Pa",
        side:pressure())
    end
    if side.compare then side.compare(routine, model, side) end
  end
  if model.inlet then
    common.follow_inlet_pressure(routine, model, less(model.holding, 0.5),
      end_pressure(model, model.inlet))
  end
  check_pressure(routine, model)
  check_packing(routine, model)
  check_choking(routine, model)
  assembly.extend(model, routine)
end
