-- Sparse gradients of a routine's expressions by all the unknowns at once. Those of fields come
-- from elimination.lua. Those of single numbers run forwards.

local along = require "generator.compiler.along"
local derivative = require "generator.compiler.derivative"
local eliminate = require "generator.compiler.elimination"
local graph = require "generator.compiler.graph"
local instances = require "generator.compiler.instances"
local slopes = require "generator.compiler.slopes"

---@class Column what a derivative is taken by
---@field quantity string its number in C: a field of unknowns, or a number of the whole duct
---@field offset integer|nil in a field, from the point at hand or from `face`
---@field face string|nil a point's number in C, where the expression is uniform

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
---@field is_compact boolean|nil what is `minor` counts as frozen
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

local function mapped(gradient, change)
  local result = {}
  for _, column in ipairs(gradient) do add(result, change(column, gradient[column])) end
  return result
end

function Gradients:mapped(node, change)
  return mapped(self:of(node), change)
end

function Gradients:as_number(node, gradient)
  self.known[node] = gradient[1] and unit(self:column(self.new_number(node, gradient))) or {}
  return self.known[node]
end

local reaching = {}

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
  local gradient = self:of(node)
  for _, column in ipairs(gradient) do
    if column.face or gradient[2] and self.derived[column.quantity] then
      return self:as_number(node, gradient)
    end
  end
  return gradient
end

function Gradients:of_argument(node, argument)
  local spreads = argument.uniform and not argument.instance and (node.instance or not node.uniform)
  return spreads and self:as_number_if_distant(argument) or self:of(argument)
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
  if reaching[node.op] then return reaching[node.op](self, node) end
  local of_arguments = {}
  for index, argument in ipairs((rules[node.op] or node.op == "call") and node or {}) do
    of_arguments[index] = self:of_argument(node, argument)
    assert(node.op ~= "call" or not of_arguments[index][1], "a call has no derivative")
  end
  return combined(node, of_arguments)
end

local function is_inner(node) return not node.uniform and (rules[node.op] or node.op == "shift") end

function Gradients:varies(node)
  if self.varying[node] == nil then
    local varies = self.fields[node] or self.numbers[node] or node.members
    local passes = rules[node.op] or reaching[node.op] or node.op == "shift"
    if self.is_compact and node.op == "minor" then passes = false end
    for _, argument in ipairs(passes and node or {}) do varies = varies or self:varies(argument) end
    self.varying[node] = varies and true or false
  end
  return self.varying[node]
end

local function slope_by(node, place)
  if node.op == "shift" then return graph.node(1) end
  local inputs = { table.unpack(node) }
  for index in ipairs(node) do inputs[#node + index] = graph.node(index == place and 1 or 0) end
  return graph.node(rules[node.op](node, table.unpack(inputs)))
end

--- Finds the slopes of all fields that these values need at once, so that they share their work.
---@param values Node[]
function Gradients:prepare(values)
  local roots, seen = {}, {}
  local function search(node, is_wanted)
    if not self:varies(node) or self.known[node] then return end
    if is_wanted and is_inner(node) then roots[#roots + 1] = node end
    if seen[node] then return end
    seen[node] = true
    for _, argument in ipairs(node) do search(argument, not is_inner(node)) end
  end
  for _, value in ipairs(values) do search(value, true) end
  local found = eliminate(roots, {
    is_inner = is_inner, slope = slope_by, varies = function(node) return self:varies(node) end,
  })
  for _, root in ipairs(roots) do self.ties[root] = found[root] end
end

function Gradients:by_ties(node)
  if not self.ties[node] then self:prepare { node } end
  local sums, result = {}, {}
  for _, tie in ipairs(self.ties[node] or {}) do
    local source = tie.source.node
    local inner = self:of_argument(node, source)
    local in_place = tie.offset == 0 and source.grid == node.grid
    for _, own in ipairs(inner) do
      local column = own.offset and not source.uniform
        and self:column(own.quantity, own.offset + tie.offset) or own
      local slope = slopes.product(tie.slope,
        { value = in_place and inner[own] or graph.shift(inner[own], tie.offset, node.grid) })
      if not sums[column] then sums[#sums + 1] = column end
      sums[column] = sums[column] and slopes.sum(sums[column], slope) or slope
    end
  end
  for _, column in ipairs(sums) do add(result, column, slopes.value(sums[column])) end
  return result
end

--- The gradient of a node.
---@param node Node
---@return Gradient
function Gradients:of(node)
  if self.is_compact and not self:varies(node) then return {} end
  self.known[node] = self.known[node] or is_inner(node) and self:by_ties(node) or self:by_rule(node)
  return self.known[node]
end

--- Forgets the gradients so far, as is needed once `numbers` has changed.
function Gradients:forget()
  self.known, self.varying, self.ties = {}, {}, {}
end

---@param gradients table with the members of Gradients
---@return Gradients
return function(gradients)
  local new_number = gradients.new_number
  gradients.columns, gradients.derived = {}, {}
  Gradients.forget(gradients)
  function gradients.new_number(...)
    local quantity = new_number(...)
    gradients.derived[quantity] = true
    return quantity
  end
  return setmetatable(gradients, Gradients)
end
