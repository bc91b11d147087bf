-- What a case gives for the keys of a term or an end. The case language hands it over as a tree, a
-- list of {name, value} for each table. A leaf that may change without a new kernel is an Input.

local record = require "generator.record"
local signal_kinds = require "generator.model.signals"
local user_functions = require "generator.user_functions"

local inputs = {}

---@class Input
---@field input "parameter"|"signal"|"profile"|"function"
---@field key string
---@field unit string|nil
---@field doc string|nil
---@field action function|nil of a function, or of a signal that is one
---@field built_in boolean|nil the function is not the case's
---@field optional boolean|nil
---@field units string[]|nil of the arguments of a controller's law

--- Adds words for all that selects a kernel, and the functions that are still to be traced.
---@param tree any
---@param words string[]
---@param functions FunctionInput[]
function inputs.survey(tree, words, functions)
  if type(tree) ~= "table" then
    words[#words + 1] = ("%q"):format(tree)
  elseif tree.input then
    words[#words + 1] = tree.input .. (tree.action and "()" or "")
    if tree.action then functions[#functions + 1] = tree end
  else
    words[#words + 1] = (tree.unit and tree.key or "") .. (tree.kind or "") .. "{"
    for _, entry in ipairs(tree) do
      words[#words + 1] = entry[1]
      inputs.survey(entry[2], words, functions)
    end
    words[#words + 1] = "}"
  end
end

--- The tree as a term reads it: plain tables of expressions and of functions on them. A table
--- whose names the case chose is a list of {name, key, value}.
---@param tree any
---@param duct Duct
---@param traced table<Input, Traced>
---@return any
function inputs.bind(tree, duct, traced)
  if type(tree) ~= "table" then return tree end
  if not tree.input then
    local bound = { kind = tree.kind }
    for index, entry in ipairs(tree) do
      local name, value = entry[1], inputs.bind(entry[2], duct, traced)
      if tree.named then
        bound[index] = { name = name, key = tree.key .. "." .. name, value = value }
      else
        bound[name] = value
      end
    end
    if tree.names then return record.define("`given`", tree.names)(bound) end
    local kind = signal_kinds[tree.kind]
    if not kind then return bound end
    return { value = bound.unit_factor * kind.value(bound, duct, tree.key, tree.unit), rate = 0 }
  end
  local tables = duct.tables
  local row = { name = tree.key, unit = tree.unit, description = tree.doc }
  row.formula = tree.action and user_functions.callable(traced[tree], tables)
  if tree.input == "function" then return row.formula end
  if tree.input == "parameter" then return tables:parameter(row) end
  if tree.input == "signal" then
    row.traits = { tree.optional and "OPTIONAL" or nil }
    return tables:signal(row)
  end
  row.grid = "cell"
  return tables:coefficient(row)
end

return inputs
