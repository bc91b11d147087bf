-- The generator's entry: from a case's structure to one C file.

local graph = require "generator.compiler.graph"
local inputs = require "generator.inputs"
local terms = require "generator.model.terms"
local user_functions = require "generator.user_functions"

local kernels = {}

---@class Structure all that selects a kernel; every other number is an argument
---@field section "channel"|"rectangle"|"fitted"
---@field varying "size"|"shape"|nil
---@field uneven boolean|nil the cells differ in length
---@field sloped boolean the floor is not level
---@field steep boolean|nil the duct can have a free surface across it
---@field conserve "energy"|"momentum"
---@field order 2|4|6|8
---@field advection "central"|"limited"|"upwind"
---@field left table the tree of that end's keys, with its `kind`
---@field right table
---@field terms table<string, table> the tree of each active term's keys
---@field laws table<string, "rigid"|"constant"|"linear"|"fitted"|"table">|nil if compressible
---@field pressure number|nil the reference, about which the user's functions are checked
---@field temperature number|nil likewise, where the fluids have one
---@field implicit_by_default boolean
---@field steady boolean|nil the start is steady, where that matters to a term
---@field viscosities boolean both fluids have one
---@field stop number how far in time the user's functions are checked
---@field length number and how far along the duct
---@field junctions boolean|nil the cells are the junctions of a network
---@field stiff_weight Node|nil multiplies the terms that an IMEX method takes implicitly
---@field label_of function|nil see generator.compiler.lifting

local function description(structure)
  local active = {}
  for _, term in ipairs(terms) do
    if structure.terms[term.name] then active[#active + 1] = term.name end
  end
  local laws = structure.laws
  if structure.junctions then
    return ("the junctions of a network, %s and %s densities, %s; terms: %s"):format(laws.upper,
      laws.lower, structure.sloped and "sloped" or "level", table.concat(active, ", "))
  end
  return ("%s%s section%s%s, %s, ends %s and %s, %s%s advection, conserving %s; terms: %s")
    :format(
      laws and ("%s and %s densities, "):format(laws.upper, laws.lower) or "",
      structure.section, structure.varying and " of varying " .. structure.varying or "",
      structure.uneven and ", unequal cells" or "",
      structure.steep and "steep" or structure.sloped and "sloped" or "level",
      structure.left.kind, structure.right.kind,
      structure.order > 2 and structure.order .. "th-order " or "", structure.advection,
      structure.conserve, table.concat(active, ", "))
end

local function survey(structure, users_only)
  local words, functions = { description(structure), structure.steady and "steady" or "" }, {}
  graph.reset()
  for _, term in ipairs(terms) do inputs.survey(structure.terms[term.name], words, functions) end
  inputs.survey(structure.left, words, functions)
  inputs.survey(structure.right, words, functions)
  for index = users_only and #functions or 0, 1, -1 do
    if functions[index].built_in then table.remove(functions, index) end
  end
  return words, user_functions.trace(functions, structure)
end

local function spelt(key, expressions)
  local words, numbers = { key:match("[%w_]+$") }, {}
  for number, node in ipairs(graph.sorted(expressions)) do
    numbers[node] = number
    words[#words + 1] = node.op == "constant" and ("%a"):format(node.detail)
      or node.detail or node.op
    for _, argument in ipairs(node) do words[#words + 1] = numbers[argument] end
  end
  for _, root in ipairs(expressions[2] and expressions or {}) do
    words[#words + 1] = numbers[root]
  end
  return table.concat(words, " ")
end

--- Checks the user's functions, and gives a text that differs wherever the source would.
---@param structure Structure
---@param users_only boolean|nil built-in laws count by name and get no `parts`, which is quicker
---@return string
---@return table<string, string> parts for each function's key, a text that differs with its values
---@return Argument[] arguments the variables that the functions read
function kernels.signature(structure, users_only)
  local words, functions = survey(structure, users_only)
  local parts, arguments = {}, {}
  for _, traced in ipairs(functions) do
    local key = traced.input.key
    parts[key], words[#words + 1] = spelt(key, traced.plain), spelt(key, traced.expressions)
    table.move(traced.arguments, 1, #traced.arguments, #arguments + 1, arguments)
  end
  return table.concat(words, " "), parts, arguments
end

--- The modules that this needs are loaded here, since cached kernels never need them.
---@param structure Structure
---@param wanted string some of the words "model", "whole" and "stiff"; the last two are Jacobians.
--- With "tapes", long passes that may wait are tapes, and "only=NAME" gives one of those compiled
---@return string
function kernels.source(structure, wanted)
  local traced = {}
  for _, item in ipairs(select(2, survey(structure))) do traced[item.input] = item end
  require("generator.compiler.instances").reset()
  local function build(own_structure)
    local duct = require("generator.model.duct").of(own_structure, require "generator.tables" (),
      function(tree, own_duct) return inputs.bind(tree, own_duct, traced) end)
    return require(structure.junctions and "generator.routines.network.junctions"
      or "generator.routines.program")(duct), duct.tables
  end
  local program, tables = build(structure)
  local contents = { model = wanted:find "model" ~= nil }
  if wanted:find "tapes" then
    contents.tapes = { library = wanted, forms = {}, only = wanted:match "only=(%S+)" }
  end
  for part in wanted:gmatch "%S+" do
    if part == "whole" then
      table.insert(contents, require "generator.routines.jacobian" (program, tables))
    elseif part == "stiff" then
      local weight = graph.number "stiff_weight"
      local weighted, own_tables = build(
        setmetatable({ stiff_weight = weight }, { __index = structure }))
      table.insert(contents, require "generator.routines.jacobian" (weighted, own_tables, weight))
    end
  end
  return require "generator.source_file" (description(structure), tables, program, contents)
end

return kernels
