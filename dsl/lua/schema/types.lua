--- The nodes of generator.keys, and how each is described to a user.
local keys = require "generator.keys"
local signal_kinds = require "generator.model.signals"
local words = require "dsl.words"

local types = setmetatable({}, { __index = keys })

--- The forms that a node can take.
---@param node table
---@return table[]
function types.options(node)
  return node.type == "either" and node or { node }
end

--- Lets a signal be any kind of controller too.
---@param node table
---@return table
function types.controllable(node)
  if node.input ~= "signal" or node.is_controllable then return node end
  for _, kind in ipairs(signal_kinds) do
    table.insert(node, kind.constructor_for(node.unit, node.range))
  end
  node.is_controllable = true
  return node
end

--- As in generator.keys, and controllable.
---@param node table
---@return table
function types.signal(node) return types.controllable(keys.signal(node)) end

--- A temperature along the duct.
---@return table
function types.temperatures()
  return types.profile { unit = "K", least = 1, most = 1e4 }
end

--- A number's bounds in words, or nil if it has none.
---@param node table
---@return string?
function types.range(node)
  local parts = {}
  for _, bound in ipairs { "least", "above", "most", "below" } do
    if node[bound] then
      local phrase = (bound == "least" or bound == "most") and "at " .. bound or bound
      parts[#parts + 1] = phrase .. " " .. words.number(node[bound])
    end
  end
  if node.least and node.most then
    return ("between %s and %s"):format(words.number(node.least), words.number(node.most))
  end
  return parts[1] and table.concat(parts, " and ")
end

local function spell(node, forms)
  local form
  if node.type == "either" then
    for _, option in ipairs(node) do spell(option, forms) end
  elseif node.type == "word" then
    for _, word in ipairs(node) do forms[#forms + 1] = '"' .. word .. '"' end
  elseif node.type == "boolean" then
    table.move({ "true", "false" }, 1, 2, #forms + 1, forms)
  elseif node.type == "formula" then
    form = ("function(%s)"):format(table.concat(node.arguments, ", "))
  elseif node.type == "list" then
    local entry = types.forms(node.of)[1]:gsub("^a ", "")
    form = ("%s{%s, ...}"):format(node.constructor or "", entry)
  elseif node.type == "map" then
    form = ("{NAME = %s, ...}"):format(types.forms(node.of)[1])
  elseif node.bare then
    form = ('%s "%s"'):format(node.constructor, node.bare)
  elseif node.constructor then
    form = node.constructor .. (#node > 0 and "{...}" or "{}")
  elseif node.type == "record" then
    local shown = node.positional or math.min(#node, 4)
    local more = not node.positional and shown < #node and ", ..." or ""
    form = "{" .. table.concat(node.names, ", ", 1, shown) .. more .. "}"
  else
    form = ({ quantity = "a number", integer = "a whole number", text = "a string" })[node.type]
  end
  forms[#forms + 1] = form
  return forms
end

--- How each of a node's forms is written.
---@param node table
---@return string[]
function types.forms(node)
  return spell(node, {})
end

return types
