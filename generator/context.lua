-- What the runtime gives generated code, as expressions: `context.length` is the duct's length.
-- twofluid/model.h describes each member. The model reads the runtime only through this file.

local along = require "generator.compiler.along"
local graph = require "generator.compiler.graph"

local NUMBERS = {
  cells = "(double)cells", length = "in->length", rise = "in->rise",
  mean_cell_length = "in->cell_length", shortest_cell = "in->shortest_cell",
  steepest_slope = "in->steepest_slope",
  -- Of the reference section.
  height = "in->section.height", area = "in->section.area", perimeter = "in->section.perimeter",
  centroid = "tfm_fit_centroid(&in->section)",
  step = "in->step", stiff_step = "in->stiff_step", limiter_band = "in->limiter_band",
  -- Conditions.
  starting = "in->starting", seeking_steady = "in->holding", accepted = "in->accepted",
  true_slopes = "in->true_slopes",
  steady_start = "in->primitives.superficial", -- the first state is the guess of a steady flow
  -- Of the search for a well's operating point: see tfm_well.
  well_fraction = "in->well.fraction", well_shift = "in->well.shift", holds_well = "in->well.held",
  -- Of a duct in a network: see tfm_joint.
  direction = "in->joint->direction", anchor = "in->joint->anchor",
  -- What routines answer.
  invalid = "in->answer.invalid", averages_waves = "in->averages_waves",
  -- Of a uniform flow.
  uniform_upper = "flows->upper", uniform_lower = "flows->lower", uniform_slope = "flows->slope",
  uniform_pressure = "flows->pressure",
}

local context = {}

--- The distance along the duct of a face, whose number may have a fraction.
---@param index Expression
---@return Node
function context.place_of(index) return along.call("in->place_of", index) end

--- The reverse.
---@param place Expression
---@return Node
function context.index_of(place) return along.call("in->index_of", place) end

--- The distance along the duct at which a value is largest.
---@param value Node
---@param extent Extent
---@return Node
function context.place_of_largest(value, extent)
  return context.place_of(along.index_of_largest(value, extent)
    + (value.grid == "cell" and 0.5 or 0))
end

--- The hold-up of a cell whose interface is at this level.
---@param cell Expression its number
---@param level Expression
---@return Node
function context.holdup_at(cell, level) return along.call("in->holdup_at", cell, level) end

--- The hold-up of a uniform flow at the inlet with these superficial velocities, or 0 for none.
---@param wanted Expression 0 skips the search
---@param upper Expression
---@param lower Expression
---@return Node
function context.equilibrium(wanted, upper, lower)
  return along.call("tfm_equilibrium", wanted, upper, lower)
end

--- The condition that the state is not an iterate of the search for a steady one.
---@return Node
function context.in_a_run() return graph.less(context.seeking_steady, 0.5) end

--- The code of a flow regime in the results.
---@param name string one of TFM_REGIMES
---@return Node
function context.regime(name) return graph.number("TFM_REGIME_" .. name, name) end

--- How much of a network's Amount enters a duct in a second, in the guess of a steady flow.
---@param index integer
---@return Node
function context.entering(index)
  return graph.number(("in->joint->entering[%d]"):format(index - 1))
end

--- The pressure that the flow loses on each face, for the guess of a steady flow.
---@return Node
function context.losses() return graph.field("losses", "face", "in->losses") end

-- The graph is reset for each kernel, so a number is made when it is read.
return setmetatable(context, { __index = function(_, name)
  return graph.number(NUMBERS[name] or error(("the context has no '%s'"):format(name), 2), name)
end })
