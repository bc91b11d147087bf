-- Expressions as C text.

local operations = require "generator.compiler.operations"
local schedule = require "generator.compiler.schedule"

local spelling = {}
local ATOM = 9

--- The shortest text that C reads as exactly this number, in any locale.
---@param value number
---@return string
function spelling.number(value)
  if value ~= value then return "NAN" end
  if math.abs(value) == math.huge then return value > 0 and "INFINITY" or "-INFINITY" end
  local text
  for digits = 15, 17 do
    text = ("%." .. digits .. "g"):format(value):gsub("[^%d%+%-e]+", ".")
    if tonumber(text) == value then break end
  end
  return text:find("[.e]") and text or text .. ".0"
end

local function escape(byte)
  return ("\\%03o"):format(byte:byte())
end

--- A C string that holds exactly this text.
---@param text string
---@return string
function spelling.text(text)
  return '"' .. text:gsub('[%c"?\\\127-\255]', escape) .. '"'
end

--- Makes a function that turns any text into a C name, and never gives the same one twice.
---@return fun(text: string): string
function spelling.namer()
  local counts = {}
  return function(text)
    local stem = text:gsub("[^%w_]", "_")
    local name = stem
    while counts[name] do
      counts[stem] = counts[stem] + 1
      name = stem .. "_" .. counts[stem]
    end
    counts[name] = 1
    return name
  end
end

local function index_at(offset)
  if offset == 0 then return "i" end
  return ("i %s %d"):format(offset > 0 and "+" or "-", math.abs(offset))
end

--- The name of a value that was computed `delay` places ahead of where it is wanted.
---@param name string
---@param delay integer
---@return string
function spelling.delayed(name, delay)
  return delay == 0 and name or name .. "_back" .. (delay > 1 and delay or "")
end

--- The name and the delay that `delayed` was given, if it has made this word.
---@param word string
---@return string|nil
---@return integer
function spelling.undelayed(word)
  local name, delay = word:match("^(.+)_back(%d*)$")
  return name, tonumber(delay) or 1
end

---@class Speller
---@field reference fun(node: Node, at: integer): string, integer its variable, where it has one
---@field definition fun(node: Node, at: integer): string, integer

---@param plan Plan
---@param names table<Node, string> the nodes that have a variable
---@param inline boolean|nil the long functions are inlined, not called
---@param rounded table<Node, true>|nil the products that may not be fused with a sum
---@return Speller
function spelling.speller(plan, names, inline, rounded)
  local speller = {}

  local function operand(node, at, precedence)
    local text, own = speller.reference(node, at)
    return own < precedence and "(" .. text .. ")" or text
  end

  function speller.reference(shifted, at)
    local node, offset = schedule.source(shifted)
    if not names[node] then return speller.definition(node, at + offset) end
    local delay = node.uniform and 0 or plan.step_of[node].lead - at - offset
    return spelling.delayed(names[node], delay), ATOM
  end

  local function choice(node, at)
    local form = node.uniform and "(%s ? %s : %s)"
      or node[1].uniform and "(%s ? TFM_LANES(%s) : TFM_LANES(%s))" or "tfm_where(%s, %s, %s)"
    return form:format(operand(node[1], at, 0), operand(node[2], at, 0), operand(node[3], at, 0)),
      ATOM
  end

  function speller.definition(node, at)
    local op, operation = node.op, operations[node.op]
    if op == "constant" then return spelling.number(node.detail), ATOM end
    if op == "number" then return node.detail, ATOM end
    if op == "field" then return ("tfm_load(%s + %s)"):format(node.detail, index_at(at)), ATOM end
    if op == "index" then return ("tfm_index(%s)"):format(index_at(at)), ATOM end
    if op == "iteration" then return "TFM_LANES((double)iteration)", ATOM end
    if op == "where" then return choice(node, at) end
    if op == "fit" then
      local member, primes = node.detail:match("^(%a+)('*)$")
      if node[2] then
        return ("TFM_FIT_AMONG(in->shapes, %s, %s, %d, %s)%s"):format(operand(node[2], at, 0),
          member,
          #primes, operand(node[1], at, 0), node.uniform and "[0]" or ""), ATOM
      elseif node.uniform then
        return ("TFM_FIT_ONE(&in->section, %s, %d, %s)"):format(member, #primes,
          operand(node[1], at, 0)), ATOM
      end
      return ("TFM_FIT%s(&in->section, &%s_piece, %s, %d, %s)"):format(inline and "" or "_CALLED",
        names[node], member, #primes, operand(node[1], at, 0)), ATOM
    end
    if op == "is_face" then
      return ("(tfm_index(%s) == (double)(%s))"):format(index_at(at), node.detail), ATOM
    end
    if op == "call" then
      local arguments = { "in" }
      for index, argument in ipairs(node) do arguments[index + 1] = operand(argument, at, 0) end
      return ("%s(%s)"):format(node.detail, table.concat(arguments, ", ")), ATOM
    end
    if op == "mul" and node[1].op == "constant" and node[1].detail == -1 then
      return "-" .. operand(node[2], at, ATOM), operation.precedence
    end
    if operation.infix then
      -- Rounding depends on the grouping, so the right operand keeps its brackets.
      local text = operand(node[1], at, operation.precedence) .. " " .. operation.infix .. " "
        .. operand(node[2], at, operation.precedence + 1)
      if rounded and rounded[node] then return "TFM_ROUNDED(" .. text .. ")", ATOM end
      return text, operation.precedence
    end
    local arguments = {}
    for index, argument in ipairs(node) do arguments[index] = operand(argument, at, 0) end
    return (node.uniform and operation.scalar or not inline and operation.called or operation.lanes)
      .. "(" .. table.concat(arguments, ", ") .. ")", ATOM
  end

  return speller
end

return spelling
