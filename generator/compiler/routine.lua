-- A routine: expressions on the grid and on single numbers, which become one C function. This file
-- collects what it stores and reports. generator.compiler.routine_source writes it.

local graph = require "generator.compiler.graph"
local spelling = require "generator.compiler.spelling"

---@class Routine
---@field name string
---@field purpose string
---@field hot boolean|nil it runs at every step
---@field may_wait boolean|nil though it is hot, it is a small part of the usual step
---@field in_newton boolean|nil it runs in most implicit steps
---@field forms_state boolean|nil its first pass has the runtime form the state, strip by strip
---@field over_ghosts boolean|nil its passes reach beyond the ends
---@field again Node|nil its last pass takes each point again while this holds there
---@field opening string[] statements that come first
local Routine = {}
Routine.__index = Routine

--- Fills an array.
---@param array Node a field
---@param value Expression
---@param extent Extent
function Routine:fill(array, value, extent)
  table.insert(self.fills, { array = array, value = graph.node(value), extent = extent })
end

--- A statement that follows all passes. Each `$` in it stands for one of the uniform values. Where
--- one of those is an instance's own, the statement runs for each instance.
---@param text string
---@param ... Expression
---@return table statement
function Routine:add(text, ...)
  local statement = { text = text }
  for index, value in ipairs { ... } do
    statement[index] = graph.node(value)
    statement.instance = statement.instance or statement[index].instance
  end
  table.insert(self.statements, statement)
  return statement
end

--- Sets one number.
---@param target Node
---@param value Expression
function Routine:set(target, value)
  local statement = self:add(target.detail .. " = $;", value)
  statement.assigns, statement.instance = { target = target }, target.instance
end

--- Sets one number where a condition holds. No Jacobian sees this.
---@param condition Expression
---@param target Node
---@param value Expression
function Routine:set_if(condition, target, value)
  local statement = self:add(("if ($) %s = $;"):format(target.detail), condition, value)
  statement.instance = statement.instance or target.instance
end

--- Sets one point of an array.
---@param array Node a field
---@param place { face: string, instance: Node? }
---@param value Expression
function Routine:set_at(array, place, value)
  local statement = self:add(("%s[%s] = $;"):format(array.array, place.face), value)
  statement.assigns, statement.instance = { array = array, index = place.face }, place.instance
end

--- Gives a field on cells one value beyond an end.
---@param side Side
---@param array Node
---@param value Expression
function Routine:fill_beyond(side, array, value)
  self:add(("tfm_fill_beyond(%s + %s, %d, GHOSTS, $);"):format(array.array,
    side.name == "left" and "-1" or "cells", -side.inward), value).assigns =
    { array = array, beyond = side.name }
end

---@class Text a string that differs between instances
---@field text string in C
---@field instance Node

local function report(routine, service, condition, key, format, ...)
  if condition == graph.node(0) then return end
  local arguments, values = { key.text or spelling.text(key), spelling.text(format) }, {}
  for _, argument in ipairs { ... } do
    local text = type(argument) == "table" and argument.text
    table.insert(arguments, text or "$")
    if not text then table.insert(values, argument) end
  end
  local statement = routine:add(("if ($) in->%s(in, %s);"):format(service,
    table.concat(arguments, ", ")), condition, table.unpack(values))
  statement.instance = statement.instance or key.instance
end

-- routine:warn(condition, key, format, ...) warns the user where the condition holds. The format is
-- printf's, with a conversion for each expression or Text. `halt` stops the run with that cause,
-- and `blame` names the cause to give if the solution stops being finite.
for _, service in ipairs { "warn", "halt", "blame" } do
  Routine[service] = function(self, ...) report(self, service, ...) end
end

--- Whether anything that the routine stores depends on a node.
---@param wanted Node
---@return boolean
function Routine:reads(wanted)
  local stored = {}
  for index, fill in ipairs(self.fills) do stored[index] = fill.value end
  for _, statement in ipairs(self.statements) do
    if statement.assigns then table.move(statement, 1, #statement, #stored + 1, stored) end
  end
  for _, node in ipairs(graph.sorted(stored)) do
    if node == wanted then return true end
  end
  return false
end

--- Puts other values in the place of some nodes, wherever the routine uses those.
---@param values table<Node, Expression>
function Routine:substitute(values)
  local roots, holders = {}, {}
  local function add(holder, key)
    roots[#roots + 1], holders[#holders + 1] = holder[key], { holder, key }
  end
  for _, fill in ipairs(self.fills) do add(fill, "value") end
  for _, list in ipairs(self.statements) do
    for index in ipairs(list) do add(list, index) end
  end
  for index, root in ipairs(graph.rewrite(roots, function(node) return values[node] end)) do
    holders[index][1][holders[index][2]] = root
  end
end

---@param routine { name: string, purpose: string, hot: boolean?, opening: string[]? }
---@return Routine
return function(routine)
  routine.fills, routine.statements, routine.opening = {}, {}, routine.opening or {}
  return setmetatable(routine, Routine)
end
