-- The pressure on an end face of the compressible model.

local graph = require "generator.compiler.graph"

--- An end that has no pressure of its own continues the line through its two nearest cells.
---@param model table
---@param side Side
---@return Node
return function(model, side)
  local pressure, length = model.absolute_pressure, model.space.cell_length
  if side.pressure then
    local given, exit = side:pressure(), side.at(side.exit_gauge(model, side))
    return graph.where(graph.less(given - model.reference_pressure, exit),
      model.reference_pressure + exit, given)
  end
  local first, own = side.in_cell(pressure), side.in_cell(length)
  if model.periodic then return side.at(model.space.mean(pressure)) end
  return first + (first - side.in_cell(pressure, 1)) * own / (own + side.in_cell(length, 1))
end
