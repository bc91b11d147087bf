--- Definitions for the Lua language server, so that an editor completes and checks a case.
local constructors = require "dsl.schema.constructors"
local schema = require "dsl.schema.case"
local types = require "dsl.schema.types"

local HEAD = [[
---@meta
-- The twofluid case language. End a case with `--[=[@as twofluid.case]=]` to have its keys checked.

---@alias twofluid.quantity number|string A number in SI units, or a string with a unit.

---@class twofluid.layer
---@field velocity number
---@field density number
---@field reynolds number
---@field wall_factor number
---@field hydraulic_diameter number
---@field area number

---@class twofluid.flow
---@field holdup number
---@field level number
---@field interface_width number
---@field t number
---@field s number
---@field area number
---@field height number
---@field inclination number
---@field pressure number
---@field gradient table<"holdup"|"level"|"u_upper"|"u_lower"|"pressure", number>
---@field tracers table<string, number>
---@field upper twofluid.layer
---@field lower twofluid.layer

--- An input that `--set NAME=VALUE` can replace.
---@generic T
---@param name string
---@param default T
---@return T
function param(name, default) end

--- Stops a twofluid that is older than this version, as in `requires "1.1"`.
---@param version string
function requires(version) end

--- Converts a value with a unit, as in `quantity("3 in", "m")`.
---@param value twofluid.quantity
---@param unit string
---@return number
function quantity(value, unit) end

--- A branch in a function that is compiled into the kernel.
---@param condition any
---@param if_true number
---@param if_false number
---@return number
function where(condition, if_true, if_false) end
]]

local SCALARS = {
  quantity = "twofluid.quantity", integer = "integer", boolean = "boolean", text = "string",
}

local blocks = { HEAD }

local type_of

local function declare_class(node, name)
  local lines = { "---@class " .. name }
  for index, field in ipairs(node) do
    local placed = index <= (node.positional or 0)
    local unit = types.options(field)[1].unit
    local rest = ("%s %s%s"):format(type_of(field, name .. "." .. field.name), field.doc,
      unit and unit ~= "1" and " (" .. unit .. ")" or "")
    local optional = (placed or not field.required) and "?" or ""
    lines[#lines + 1] = ("---@field %s%s %s"):format(field.name, optional, rest)
    if placed then lines[#lines + 1] = ("---@field [%d]? %s"):format(index, rest) end
  end
  blocks[#blocks + 1] = table.concat(lines, "\n") .. "\n"
  return name
end

local function structure_of(node, name)
  if node.type == "list" then return type_of(node.of, name .. ".entry") .. "[]" end
  return declare_class(node, name)
end

function type_of(node, name)
  if node.constructor then return "twofluid." .. node.constructor end
  if node.type == "map" then
    return ("table<string, %s>"):format(type_of(node.of, name .. ".entry"))
  end
  if node.type == "record" or node.type == "list" then return structure_of(node, name) end
  local parts = {}
  if node.type == "formula" then
    for index, argument in ipairs(node.arguments) do
      parts[index] = argument .. (argument == "flow" and ": twofluid.flow" or ": number")
    end
    return ("(fun(%s): %s)"):format(table.concat(parts, ", "),
      node.members and "{" .. table.concat(node.members, "?: number, ") .. "?: number}" or "number")
  end
  for index, option in ipairs(node) do
    parts[index] = node.type == "word" and '"' .. option .. '"' or type_of(option, name)
  end
  return SCALARS[node.type] or table.concat(parts, "|")
end

for _, node in ipairs(constructors) do
  local name = node.constructor
  local keys = structure_of(node, "twofluid." .. name .. ".keys")
  blocks[#blocks + 1] = table.concat({
    "---@class twofluid." .. name,
    "",
    "--- " .. node.summary,
    "---@param keys " .. keys .. (node.bare and "|string" or ""),
    "---@return twofluid." .. name,
    ("function %s(keys) end\n"):format(name),
  }, "\n")
end
declare_class(schema, "twofluid.case")

return { text = table.concat(blocks, "\n") }
