-- The expression graph. Equal expressions are one node, constants fold, and factors that are the
-- same along the duct move outwards, so that a loop pays for each of them at most once.

local operations = require "generator.compiler.operations"

---@class Node the array part holds its arguments
---@field op string
---@field id integer rises with the order of creation
---@field uniform boolean the same all along the duct
---@field grid "cell"|"face"|nil
---@field detail any a constant's value, an input's C text, a shift's offset or a fit's name
---@field name string|nil
---@field array string|nil how C finds a field's values
---@field instance Node|nil where it differs between instances, the number of the one at hand

---@alias Expression Node|number

local graph = {}
local Node = {}

--- The operations of generator.compiler.instances that make one value of all instances' own.
graph.JOINS_INSTANCES = { instance_sum = true, instance_largest = true, scatter = true }

-- Most of the generator's time goes into looking nodes up. So the commonest kinds have whole
-- numbers for keys, and a node's table is made at its full size.
local known, known_by_op, constants, last_id = {}, {}, {}, 0
local MOST_NODES = 1 << 31

local function new_node(op, detail, grid, uniform, instance, ...)
  assert(uniform or not instance, "an instance's own number is used along the whole duct")
  last_id = last_id + 1
  return setmetatable({
    op = op, detail = detail, grid = grid, uniform = uniform, id = last_id, instance = instance, ...
  }, Node)
end

local function intern(op, detail, grid, uniform, ...)
  local key = op .. ":" .. (math.type(detail) == "float" and ("%a"):format(detail) or detail or "")
  local instance
  for index = 1, select("#", ...) do
    local argument = select(index, ...)
    if argument then key, instance = key .. "," .. argument.id, instance or argument.instance end
  end
  key = key .. (grid or "")
  known[key] = known[key]
    or new_node(op, detail, grid, uniform, not graph.JOINS_INSTANCES[op] and instance or nil, ...)
  return known[key]
end

local function binary(op, a, b)
  local key, of_op = a.id * MOST_NODES + b.id, known_by_op[op]
  if not of_op then
    of_op = {}
    known_by_op[op] = of_op
  elseif of_op[key] then
    return of_op[key]
  end
  assert(not (a.grid and b.grid) or a.grid == b.grid, "cells and faces are mixed")
  of_op[key] = new_node(op, nil, a.grid or b.grid, a.uniform and b.uniform,
    a.instance or b.instance, a, b)
  return of_op[key]
end

--- Forgets every node and its name, so that one kernel's text cannot depend on another's.
function graph.reset()
  known, known_by_op, constants = {}, {}, {}
end

---@param value Expression
---@return Node
function graph.node(value)
  if type(value) == "table" then return value end
  local is_key = value == value and (value ~= 0 or 1 / value > 0)
  local node = is_key and constants[value] or intern("constant", value + 0.0, nil, true)
  if is_key then constants[value] = node end
  return node
end

--- A number that the runtime passes in.
---@param text string how C reads it
---@param name string|nil
---@param instance Node|nil the instance's number, if the text uses that
---@return Node
function graph.number(text, name, instance)
  local node = intern("number", text, nil, true)
  node.name, node.instance = name or text:match("[%w_]+$"), instance or node.instance
  return node
end

--- An array that the runtime passes in, or a placeholder for `substitute`.
---@param name string
---@param grid "cell"|"face"|nil
---@param array string|nil how C finds it
---@return Node
function graph.field(name, grid, array)
  local node = intern("field", name, grid, false)
  node.array = array or node.array
  return node
end

--- An operation that no rule simplifies, such as a sum along the duct.
---@param op string
---@param detail string|nil
---@param grid "cell"|"face"|nil without one, the result is uniform
---@param ... Node
---@return Node
function graph.opaque(op, detail, grid, ...)
  return intern(op, detail, grid, grid == nil, ...)
end

--- The number of the face at hand.
---@return Node
function graph.face_index()
  return intern("index", nil, "face", false)
end

--- In a pass that iterates, how often it has taken the points at hand already.
---@return Node
function graph.iteration()
  return intern("iteration", nil, nil, false)
end

local function make(op, detail, ...)
  if select("#", ...) == 2 and not detail then return binary(op, ...) end
  local grid, uniform = nil, true
  for _, argument in ipairs { ... } do
    assert(not (grid and argument.grid) or grid == argument.grid, "cells and faces are mixed")
    grid, uniform = grid or argument.grid, uniform and argument.uniform
  end
  return intern(op, detail, grid, uniform, ...)
end

local function is(node, value)
  return node.detail == value and node.op == "constant"
end

local function in_order(op, a, b)
  if a.id > b.id then a, b = b, a end
  return binary(op, a, b)
end

--- A node as factor * rest. Named nodes stay whole, so that their names reach the C.
---@param node Node
---@return Node
---@return Node
function graph.split(node)
  if node.op == "constant" then return node, graph.node(1) end
  if node.op == "mul" and not node.name then
    if node[1].op == "constant" or node[1].uniform and not node.uniform then
      return node[1], node[2]
    end
  end
  return graph.node(1), node
end

local split = graph.split

local function split_varying(node)
  if node.uniform then return node, graph.node(1) end
  return split(node)
end

local function scaled(factor, rest)
  if is(factor, 1) then return rest end
  if is(rest, 1) or is(factor, 0) then return factor end
  return binary("mul", factor, rest)
end

local rules = {}

function rules.mul(a, b)
  local part = a.uniform and b.uniform and split or split_varying
  local factor_a, rest_a = part(a)
  local factor_b, rest_b = part(b)
  local rest = is(rest_a, 1) and rest_b or is(rest_b, 1) and rest_a
    or in_order("mul", rest_a, rest_b)
  return scaled(factor_a * factor_b, rest)
end

function rules.div(a, b)
  if is(b, 1) or is(a, 0) then return a end
  if a.uniform and b.uniform then
    local factor, rest = split(a)
    return rest == b and factor or make("div", nil, a, b)
  end
  local factor_a, rest_a = split_varying(a)
  local factor_b, rest_b = split_varying(b)
  return scaled(factor_a / factor_b, is(rest_b, 1) and rest_a or make("div", nil, rest_a, rest_b))
end

local function sum(op, opposite, a, b)
  local factor_a, rest_a = split(a)
  local factor_b, rest_b = split(b)
  if factor_a == factor_b and not is(factor_a, 1) then
    return factor_a * graph[op](rest_a, rest_b)
  end
  if factor_b.op == "constant" and factor_b.detail < 0 then return graph[opposite](a, -b) end
  return op == "add" and in_order(op, a, b) or make(op, nil, a, b)
end

function rules.add(a, b)
  if is(a, 0) then return b end
  return is(b, 0) and a or sum("add", "sub", a, b)
end

function rules.sub(a, b)
  if a == b then return graph.node(0) end
  if is(a, 0) then return -b end
  return is(b, 0) and a or sum("sub", "add", a, b)
end

function rules.pow(base, exponent)
  if is(exponent, 0) then return graph.node(1) end
  return is(exponent, 1) and base or make("pow", nil, base, exponent)
end

function rules.abs(a)
  local factor, rest = split(a)
  if factor.op ~= "constant" then return make("abs", nil, a) end
  return math.abs(factor.detail) * make("abs", nil, rest)
end

function rules.where(condition, a, b)
  if condition.op == "constant" then return condition.detail ~= 0 and a or b end
  return a == b and a or make("where", nil, condition, a, b)
end

--- Applies an operation of generator.operations.
---@param op string
---@param ... Expression
---@return Node
function graph.apply(op, ...)
  local arguments, values, constant = { ... }, {}, op ~= "where" and operations[op].value
  for index, argument in ipairs(arguments) do
    local node = graph.node(argument)
    arguments[index], values[index] = node, node.detail
    constant = constant and node.op == "constant"
  end
  if constant then
    local value = operations[op].value(table.unpack(values))
    return graph.node(value == true and 1 or value or 0)
  end
  if rules[op] then return rules[op](table.unpack(arguments)) end
  return make(op, nil, table.unpack(arguments))
end

for op in pairs(operations) do
  graph[op] = function(...) return graph.apply(op, ...) end
end
for _, op in ipairs { "add", "sub", "mul", "div", "pow" } do
  local rule, value, node = rules[op], operations[op].value, graph.node
  graph[op] = function(a, b)
    a, b = node(a), node(b)
    if a.op == "constant" and b.op == "constant" then return node(value(a.detail, b.detail)) end
    return rule(a, b)
  end
  Node["__" .. op] = graph[op]
end
Node.__unm = function(a) return -1 * a end
function Node.__lt()
  error("an expression has no value yet; compare it with graph.less(a, b)", 2)
end
Node.__le = Node.__lt

--- The condition that all of these hold.
---@param condition Node
---@param ... Node
---@return Node
function graph.all(condition, ...)
  if not ... then return condition end
  return graph.less(0.5, graph.where(condition, graph.where(graph.all(...), 1, 0), 0))
end

--- The value `offset` places further along, taken to lie on `grid`.
---@param value Expression
---@param offset integer
---@param grid "cell"|"face"
---@return Node
function graph.shift(value, offset, grid)
  local node = graph.node(value)
  if node.uniform then return node end
  local factor, rest = split(node)
  return scaled(factor, intern("shift", offset, grid, false, rest))
end

--- A polynomial of the fitted cross-section.
---@param name string a member of tfm_fit_piece, followed by one ' for each derivative
---@param holdup Node
---@param shape Node|nil which of the duct's sections, where it has several
---@return Node
function graph.fit(name, holdup, shape)
  return shape and make("fit", name, holdup, shape) or make("fit", name, holdup)
end

--- Names a value in the generated C.
---@param name string
---@param value Expression
---@return Node
function graph.named(name, value)
  local node = graph.node(value)
  if node[1] and node.op ~= "shift" then node.name = node.name or name end
  return node
end

--- Names what is left of a value once its uniform factor has moved outwards.
---@param name string
---@param value Expression
---@return Node
function graph.named_unscaled(name, value)
  local factor, rest = split(graph.node(value))
  graph.named(is(factor, 1) and name or name .. "_unscaled", rest)
  return graph.node(value)
end

--- The nodes that `roots` depend on, each after its arguments.
---@param roots Node[]
---@return Node[]
function graph.sorted(roots)
  local order, seen = {}, {}
  local function visit(node)
    if seen[node] then return end
    seen[node] = true
    for index = 1, #node do visit(node[index]) end
    order[#order + 1] = node
  end
  for _, root in ipairs(roots) do visit(root) end
  return order
end

--- The same operation on other arguments.
---@param node Node
---@param arguments Node[]
---@return Node
function graph.rebuild(node, arguments)
  if node.op == "shift" then return graph.shift(arguments[1], node.detail, node.grid) end
  if node.op == "fit" then return graph.fit(node.detail, arguments[1], arguments[2]) end
  if operations[node.op] then return graph[node.op](table.unpack(arguments)) end
  return graph.opaque(node.op, node.detail, node.grid, table.unpack(arguments))
end

--- Builds expressions again from the leaves up, keeping their names.
---@param roots Node[]
---@param replace fun(node: Node, ...: Node): Expression|nil gets the new arguments; nil keeps it
---@return Node[]
function graph.rewrite(roots, replace)
  local new, results, arguments = {}, {}, {}
  for _, node in ipairs(graph.sorted(roots)) do
    local count, changed = #node, false
    for index = 1, count do
      arguments[index] = new[node[index]]
      changed = changed or arguments[index] ~= node[index]
    end
    local result = replace(node, table.unpack(arguments, 1, count))
      or changed and graph.rebuild(node, { table.unpack(arguments, 1, count) }) or node
    new[node] = node.name and graph.named(node.name, result) or graph.node(result)
  end
  for index, root in ipairs(roots) do results[index] = new[root] end
  return results
end

---@param root Node
---@param values table<Node, Expression>
---@return Node
function graph.substitute(root, values)
  return graph.rewrite({ root }, function(node) return values[node] end)[1]
end

--- Whether an expression uses a node for which `test` holds.
---@param root Expression
---@param test fun(node: Node): any
---@return boolean
function graph.uses(root, test)
  for _, node in ipairs(graph.sorted { graph.node(root) }) do
    if test(node) then return true end
  end
  return false
end

--- The value of an expression without shifts or fits.
---@param order Node[] from `sorted`, for one root
---@param inputs table<Node, number>
---@return number
function graph.evaluate(order, inputs)
  local values = {}
  for _, node in ipairs(order) do
    if node[1] then
      local arguments = { values[node[1]], values[node[2]], values[node[3]] }
      values[node] = operations[node.op].value(table.unpack(arguments, 1, #node))
    else
      values[node] = inputs[node] or node.detail
    end
  end
  return values[order[#order]]
end

return graph
