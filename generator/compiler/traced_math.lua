-- Traced values, and a `math` that takes them as well as numbers. A traced value is an empty
-- table: a case can compute with it but cannot reach the node behind it.

local graph = require "generator.compiler.graph"

local traced_math = {}
local nodes = setmetatable({}, { __mode = "k" })
local Traced = { __metatable = false, __name = "traced value" }

---@class TraceListener
---@field operation fun()
---@field comparison fun(condition: Node): boolean

---@type TraceListener|nil set while a function is traced
traced_math.listener = nil

---@param node Node
---@return table
function traced_math.wrap(node)
  if traced_math.listener then traced_math.listener.operation() end
  local value = setmetatable({}, Traced)
  nodes[value] = node
  return value
end

--- The node of a traced value or a number; nil for anything else.
---@param value any
---@return Node|nil
function traced_math.unwrap(value)
  if type(value) == "number" then return graph.node(value) end
  return nodes[value]
end

local function operand(value)
  if not traced_math.listener then error("a traced value is used outside its function", 3) end
  return traced_math.unwrap(value) or error("a number is expected, not a " .. type(value), 3)
end

local function fmod(a, b)
  local ratio = a / b
  return a - b * graph.where(graph.less(ratio, 0), -graph.floor(-ratio), graph.floor(ratio))
end

local binary = {
  add = graph.add, sub = graph.sub, mul = graph.mul, div = graph.div, pow = graph.pow,
  unm = function(a) return -a end,
  idiv = function(a, b) return graph.floor(a / b) end,
  mod = function(a, b) return a - b * graph.floor(a / b) end,
}
for event, build in pairs(binary) do
  Traced["__" .. event] = function(a, b) return traced_math.wrap(build(operand(a), operand(b))) end
end
for event, build in pairs { lt = graph.less, le = graph.at_most } do
  Traced["__" .. event] = function(a, b)
    local condition = build(operand(a), operand(b))
    return traced_math.listener.comparison(condition)
  end
end

local function folded(combine)
  return function(result, ...)
    for _, node in ipairs { ... } do result = combine(result, node) end
    return result
  end
end

local function tanh(x, exp)
  return 1 - 2 / (exp(2 * x) + 1)
end

local on_nodes = {
  abs = graph.abs, sqrt = graph.sqrt, exp = graph.exp, floor = graph.floor, fmod = fmod,
  sin = graph.sin, cos = graph.cos, tan = graph.tan, asin = graph.asin, acos = graph.acos,
  min = folded(graph.min), max = folded(graph.max), pow = graph.pow,
  atan = function(y, x) return graph.atan2(y, x or 1) end,
  ceil = function(x) return -graph.floor(-x) end,
  deg = function(x) return x * (180 / math.pi) end,
  rad = function(x) return x * (math.pi / 180) end,
  log = function(x, base) return base and graph.log(x) / graph.log(base) or graph.log(x) end,
  log10 = function(x) return graph.log(x) / math.log(10) end,
  -- The limit keeps exp finite, and with it the derivative; tanh is 1 there to round-off.
  tanh = function(x) return tanh(graph.min(x, 20), graph.exp) end,
}

-- Lua 5.4 lacks these, and correlations often use them.
local on_numbers = {
  pow = function(x, y) return x ^ y end,
  log10 = function(x) return math.log(x, 10) end,
  tanh = function(x) return tanh(x, math.exp) end,
}

---@type table<string, function|number>
traced_math.library = {}
for name, value in pairs(math) do
  if not name:find("^random") then traced_math.library[name] = value end
end
for name, build in pairs(on_nodes) do
  local plain = on_numbers[name] or math[name]
  traced_math.library[name] = function(...)
    if not traced_math.listener then return plain(...) end
    local arguments, traced = { ... }, false
    for _, argument in ipairs(arguments) do traced = traced or nodes[argument] ~= nil end
    if not traced then return plain(...) end
    for index, argument in ipairs(arguments) do arguments[index] = operand(argument) end
    return traced_math.wrap(build(table.unpack(arguments)))
  end
end

return traced_math
