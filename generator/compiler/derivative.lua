-- Symbolic derivatives in forward mode, so that a NaN in a branch that is not taken cannot spread.

local graph = require "generator.compiler.graph"

local derivative = {}
local where, less, sqrt = graph.where, graph.less, graph.sqrt

-- Each rule takes the node, its arguments, and then their derivatives.
local rules = {
  add = function(_, _, _, da, db) return da + db end,
  sub = function(_, _, _, da, db) return da - db end,
  mul = function(_, a, b, da, db) return da * b + a * db end,
  div = function(node, _, b, da, db) return (da - node * db) / b end,
  pow = function(node, a, b, da, db) return b * a ^ (b - 1) * da + node * graph.log(a) * db end,
  sqrt = function(node, _, da) return da / (2 * node) end,
  exp = function(node, _, da) return node * da end,
  log = function(_, a, da) return da / a end,
  sin = function(_, a, da) return graph.cos(a) * da end,
  cos = function(_, a, da) return -graph.sin(a) * da end,
  tan = function(node, _, da) return (1 + node * node) * da end,
  asin = function(_, a, da) return da / sqrt(1 - a * a) end,
  acos = function(_, a, da) return -da / sqrt(1 - a * a) end,
  atan2 = function(_, y, x, dy, dx) return (x * dy - y * dx) / (x * x + y * y) end,
  abs = function(_, a, da) return where(less(a, 0), -da, da) end,
  min = function(_, a, b, da, db) return where(less(b, a), db, da) end,
  max = function(_, a, b, da, db) return where(less(a, b), db, da) end,
  where = function(_, condition, _, _, _, da, db) return where(condition, da, db) end,
  tuned = function(_, _, _, da) return da end,
  moderate = function(_, _, da) return da end,
  minor = function(_, _, da) return da end,
  law = function(_, fluid, order, pressure, _, _, change)
    return graph.law(fluid, order + 1, pressure) * change
  end,
  fit = function(node, ...)
    return graph.fit(node.detail == "moment" and "level" or node.detail .. "'", node[1], node[2])
      * select(#node + 1, ...)
  end,
}
derivative.rules = rules

-- With `per_shift` 1, a seed counts only at `start_offset` points along the grid. With 0 it counts
-- at every offset.
local function differentiate(root, seeds, start_offset, per_shift)
  local zero, done = graph.node(0), {}
  local function visit(node, offset)
    done[offset] = done[offset] or {}
    local result = done[offset][node]
    if result then return result end
    if seeds[node] then
      result = offset == 0 and graph.node(seeds[node]) or zero
    elseif node.op == "shift" then
      result = graph.shift(visit(node[1], offset - per_shift * node.detail), node.detail, node.grid)
    elseif rules[node.op] then
      local count, changes = #node, false
      for index = 1, count do changes = visit(node[index], offset) ~= zero or changes end
      if changes then
        local inputs = { table.unpack(node) }
        for index = 1, count do inputs[count + index] = done[offset][node[index]] end
        result = rules[node.op](node, table.unpack(inputs))
      end
    end
    done[offset][node] = result or zero
    return result or zero
  end
  return visit(graph.node(root), start_offset)
end

--- The change of an expression when each node in `seeds` changes at the given rate.
---@param expression Expression
---@param seeds table<Node, Expression>
---@return Node
function derivative.along(expression, seeds)
  return differentiate(expression, seeds, 0, 0)
end

--- The partial derivative by the value that `variable` has `offset` places further along.
---@param expression Expression
---@param variable Node
---@param offset integer|nil
---@param held Node[]|nil values that stay as they are
---@return Node
function derivative.partial(expression, variable, offset, held)
  local seeds = { [variable] = 1 }
  for _, node in ipairs(held or {}) do seeds[node] = 0 end
  return differentiate(expression, seeds, offset or 0, 1)
end

--- `value`, with the given slopes in place of its own derivatives: v + sum(slope * (x - frozen x)).
--- Only the first derivatives are right. The slopes cost nothing where no derivative is taken.
---@param value Node
---@param ... Node pairs of a slope and what it is taken by
---@return Node
function derivative.with_slopes(value, ...)
  local pairs_given, result = { ... }, graph.frozen(value)
  for index = 1, #pairs_given, 2 do
    local variable = pairs_given[index + 1]
    result = result + pairs_given[index] * (variable - graph.frozen(variable))
  end
  return result
end

local side_of = {
  where = function(condition) return where(condition, 1, 0) end,
  abs = function(a) return where(less(a, 0), 1, 0) end,
  min = function(a, b) return where(less(b, a), 1, 0) end,
  max = function(a, b) return where(less(a, b), 1, 0) end,
  floor = graph.floor,
}

--- A value that is constant wherever the expression is smooth, and changes at its jumps and kinks.
---@param expression Node
---@return Node
function derivative.branch(expression)
  local branch = graph.node(0)
  for index, node in ipairs(graph.sorted { expression }) do
    -- Each switch gets another irrational weight, so that two switches cannot cancel.
    if side_of[node.op] then
      branch = branch + math.log(index + math.pi) * side_of[node.op](table.unpack(node))
    end
  end
  return branch
end

return derivative
