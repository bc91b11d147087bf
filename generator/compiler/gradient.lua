-- Sparse gradients of a routine's expressions by all the unknowns at once. Like every derivative
-- here they run forwards, so a branch that is not taken cannot spread its NaN.

local along = require "generator.compiler.along"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local instances = require "generator.compiler.instances"

---@class Column what a derivative is taken by
---@field quantity string its number in C: a field of unknowns, or a number of the whole duct
---@field offset integer|nil in a field, from the point at hand or from `face`
---@field face string|nil a point's number in C, where the expression is uniform
---@field gradient Gradient|nil in place of all those: the column is a shared value, with this
---@field deferred Node|nil in place of the quantity: the column is this value, at `offset`

---@alias Gradient table<Column, Node> the array part lists the columns, in a repeatable order

local where, less = graph.where, graph.less

-- One reciprocal serves every column, and a slope that is infinite at zero counts as none there.
local rules = setmetatable({
  div = function(node, _, b, da, db) return (da - node * db) * (1 / b) end,
  log = function(_, a, da) return da * (1 / a) end,
  sqrt = function(node, a, da) return da * where(less(0, a), 0.5 / node, 0) end,
  pow = function(node, a, b, da, db)
    local whole = b.op == "constant" and b.detail >= 1 and b.detail % 1 == 0
    return (whole and b * a ^ (b - 1) or where(less(0, graph.abs(a)), b * node * (1 / a), 0)) * da
      + where(less(0, a), node * graph.log(a), 0) * db
  end,
  linearised = function(node, ...)
    local inputs, sum = { ... }, 0
    for index = 2, #node, 2 do sum = sum + inputs[index] * inputs[#node + index + 1] end
    return sum
  end,
}, { __index = derivative.rules })

local function add(gradient, column, value)
  if value == graph.node(0) then return end
  if not gradient[column] then gradient[#gradient + 1] = column end
  gradient[column] = value + (gradient[column] or 0)
end

local function unit(column)
  return { column, [column] = graph.node(1) }
end

local function combined(node, of_arguments)
  local result, seen = {}, {}
  for _, gradient in ipairs(of_arguments) do
    for _, column in ipairs(gradient) do
      if not seen[column] then
        local inputs = { table.unpack(node) }
        for index, other in ipairs(of_arguments) do
          inputs[#node + index] = other[column] or graph.node(0)
        end
        seen[column] = true
        add(result, column, graph.node(rules[node.op](node, table.unpack(inputs))))
      end
    end
  end
  return result
end

---@class Gradients
---@field fields table<Node, string> the fields of unknowns, with their numbers
---@field numbers table<Node, string> the same for numbers of the whole duct
---@field shared table<Node, true> values whose own gradient is multiplied in last, and only once
---@field new_number fun(node: Node, gradient: Gradient): string makes a quantity of a uniform node
---@field new_scattered fun(node: Node, gradient: Gradient): string the same of a scattered field
---@field store fun(value: Node, extent: Extent): Node
local Gradients = {}
Gradients.__index = Gradients

function Gradients:column(quantity, offset, face)
  local key = table.concat({ quantity, offset or "", face or "" }, ":")
  self.columns[key] = self.columns[key] or { quantity = quantity, offset = offset, face = face }
  return self.columns[key]
end

function Gradients:deferred_column(node, offset)
  local column = self:column("value " .. node.id, offset)
  column.deferred = node
  return column
end

local function chained(gradient, inner_of)
  local result = {}
  for _, column in ipairs(gradient) do
    local inner = inner_of(column) or unit(column)
    for _, own in ipairs(inner) do add(result, own, gradient[column] * inner[own]) end
  end
  return result
end

local function mapped(gradient, change)
  local result = {}
  for _, column in ipairs(gradient) do add(result, change(column, gradient[column])) end
  return result
end

-- By unknowns and deferred values.
function Gradients:unshared(node)
  return chained(self:visit(node), function(column) return column.gradient end)
end

function Gradients:shifted(gradient, offset, grid)
  return mapped(gradient, function(column, value)
    return column.deferred and self:deferred_column(column.deferred, column.offset + offset)
      or column.offset and self:column(column.quantity, column.offset + offset) or column,
      graph.shift(value, offset, grid)
  end)
end

--- The gradient of a node, by unknowns alone.
---@param node Node
---@return Gradient
function Gradients:of(node)
  return chained(self:unshared(node), function(column)
    local inner = column.deferred and self:of(column.deferred[1])
    local in_place = inner and column.offset == 0 and column.deferred.grid == node.grid
    return inner and not in_place and self:shifted(inner, column.offset, node.grid) or inner
  end)
end

function Gradients:mapped(node, change)
  return mapped(self:of(node), change)
end

function Gradients:as_number(node, gradient)
  self.known[node] = gradient[1] and unit(self:column(self.new_number(node, gradient))) or {}
  return self.known[node]
end

local reaching = {}

function reaching.shift(self, node)
  return self:shifted(self:unshared(node[1]), node.detail, node.grid)
end

function reaching.stored(self, node)
  return self:mapped(node[2], function(column, value)
    return column, value.uniform and value or self.store(value, node.detail)
  end)
end

function reaching.point(self, node)
  local face, start = along.parted(node.detail)
  return self:mapped(node[1], function(column, value)
    return column.offset and self:column(column.quantity, start + column.offset, face) or column,
      value.uniform and value or graph.opaque(node.op, node.detail, nil, value, node[2])
  end)
end
reaching.tap = reaching.point

function reaching.total(self, node)
  return self:as_number(node, self:of(node[1]))
end

reaching.instance_sum = reaching.total

function reaching.scatter(self, node)
  if not node[2].instance then self:as_number_if_distant(node[2]) end
  local gradient = self:of(node[2])
  return gradient[1] and unit(self:column(self.new_scattered(node, gradient), 0)) or {}
end

-- A uniform value that depends on particular points would couple every point that uses it to those.
-- As a quantity of its own it takes one column and one row.
function Gradients:as_number_if_distant(node)
  local gradient = self:visit(node)
  for _, column in ipairs(gradient) do
    if column.face or gradient[2] and self.derived[column.quantity] then
      return self:as_number(node, gradient)
    end
  end
  return gradient
end

function Gradients:of_argument(node, argument)
  local spreads = argument.uniform and not argument.instance and (node.instance or not node.uniform)
  return spreads and self:as_number_if_distant(argument) or self:visit(argument)
end

-- Each instance's number has a column of its own. One that is no quantity gets a factor of zero.
function Gradients:of_members(node)
  local quantities, factors, any = {}, {}, false
  for index, member in ipairs(node.members) do
    local quantity = self.numbers[member]
    quantities[index], factors[index] = quantity or "0", graph.node(quantity and 1 or 0)
    any = any or quantity
  end
  if not any then return {} end
  local column = self:column(instances.item(node.instance, "quantity", "int", quantities))
  return { column, [column] = instances.number(node.instance, "is_quantity", factors) }
end

function Gradients:by_rule(node)
  if self.fields[node] then return unit(self:column(self.fields[node], 0)) end
  if self.numbers[node] then return unit(self:column(self.numbers[node])) end
  if node.members then return self:of_members(node) end
  if node.op == "deferred" and not node.uniform then return unit(self:deferred_column(node, 0)) end
  if reaching[node.op] then return reaching[node.op](self, node) end
  local of_arguments = {}
  for index, argument in ipairs((rules[node.op] or node.op == "call") and node or {}) do
    of_arguments[index] = self:of_argument(node, argument)
    assert(node.op ~= "call" or not of_arguments[index][1], "a call has no derivative")
  end
  return combined(node, of_arguments)
end

function Gradients:visit(node)
  if self.known[node] then return self.known[node] end
  local gradient = self:by_rule(node)
  self.known[node] = gradient
  if self.shared[node] and gradient[2] then
    self.known[node] = unit { gradient = self:unshared(node) }
  end
  return self.known[node]
end

--- Forgets the gradients so far, as is needed once `numbers` has changed.
function Gradients:forget()
  self.known = {}
end

---@param gradients table with the members of Gradients
---@return Gradients
return function(gradients)
  local new_number = gradients.new_number
  gradients.known, gradients.columns, gradients.derived = {}, {}, {}
  function gradients.new_number(...)
    local quantity = new_number(...)
    gradients.derived[quantity] = true
    return quantity
  end
  return setmetatable(gradients, Gradients)
end
