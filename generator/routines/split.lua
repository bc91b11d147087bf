-- The rates in two parts, for an IMEX method: what is left without the stiff terms, and the rest.

local along = require "generator.compiler.along"
local graph = require "generator.compiler.graph"
local routine_of = require "generator.compiler.routine"

-- Operations that are linear in their first argument, and those that store their second.
local LINEAR = { shift = true, total = true, tap = true, point = true, instance_sum = true }
local STORING = { stored = true, running_sum = true, scatter = true }

-- Gives a function from each node to its value at one weight. What it stores gets new arrays, as
-- the two weights meet in one routine.
local function weighted(nodes, weight, value, new_array)
  local results = {}
  for index, result in ipairs(graph.rewrite(nodes, function(node, array, stored, point)
    if STORING[node.op] and stored ~= node[2] then
      return graph.rebuild(node, { new_array(array.grid), stored, point })
    end
    return node == weight and value or nil
  end)) do
    results[nodes[index]] = result
  end
  return results
end

-- with - without, taken through the linear operations so that what the two share cancels exactly.
local function stiff_parts(nodes, with, without, new_array)
  local parts, zero = {}, graph.node(0)
  local function part_of(node)
    local first, second = parts[node[1]], parts[node[2]]
    if with[node] == without[node] then return zero end
    if STORING[node.op] then
      return graph.rebuild(node, { new_array(node.grid), second, node[3] })
    elseif LINEAR[node.op] then
      return graph.rebuild(node, { first, node[2] })
    elseif node.op == "add" or node.op == "sub" then
      return graph.apply(node.op, first, second)
    elseif node.op == "mul" and first == zero then
      return with[node[1]] * second
    elseif (node.op == "mul" or node.op == "div") and second == zero then
      return graph.apply(node.op, first, with[node[2]])
    elseif node.op == "where" and with[node[1]] == without[node[1]] then
      return graph.where(with[node[1]], second, parts[node[3]])
    elseif node.op == "less" or node.op == "at_most" then
      return zero
    end
    return with[node] - without[node]
  end
  for _, node in ipairs(nodes) do parts[node] = part_of(node) end
  return parts
end

-- Some values are stored in an array of the rates on their way. In `stiff_rates` that array holds
-- only the stiff part, so they get arrays of their own.
local function kept_apart(values, nodes, rates, new_array)
  local is_rate, roots, moved, results = {}, {}, {}, {}
  for _, fill in ipairs(rates.fills) do is_rate[fill.array] = true end
  for index, node in ipairs(nodes) do roots[index] = graph.node(values[node]) end
  for index, result in ipairs(graph.rewrite(roots, function(node, array, stored)
    if node.op ~= "stored" or not is_rate[array] then return nil end
    moved[node] = moved[node] or along.stored(new_array(array.grid), stored, node.detail)
    return moved[node]
  end)) do
    results[nodes[index]] = result
  end
  return results
end

-- Of the statements that assign nothing, it keeps those for which `reported` has the values.
local function copy(rates, name, purpose, values, reported)
  local routine = routine_of {
    name = name, purpose = purpose, hot = true, opening = { "split_bind(in);" },
  }
  for _, fill in ipairs(rates.fills) do
    routine:fill(fill.array, values[fill.value], fill.extent)
  end
  for _, statement in ipairs(rates.statements) do
    local own = { text = statement.text, assigns = statement.assigns,
      instance = statement.instance }
    local chosen = statement.assigns and values or reported
    for index, value in ipairs(chosen and statement or {}) do
      own[index] = chosen[value]
    end
    if chosen then table.insert(routine.statements, own) end
  end
  return routine
end

---@param bind Routine
---@param rates Routine
---@param weight Node which multiplies the stiff terms in `rates`
---@param new_array fun(grid: string): Node
---@return Routine[] the one that binds, `explicit_rates` and `stiff_rates`
return function(bind, rates, weight, new_array)
  local roots = {}
  for _, fill in ipairs(rates.fills) do roots[#roots + 1] = fill.value end
  for _, statement in ipairs(rates.statements) do
    for _, value in ipairs(statement) do roots[#roots + 1] = value end
  end
  local nodes = graph.sorted(roots)
  local with, without = weighted(nodes, weight, 1, new_array), weighted(nodes, weight, 0, new_array)
  local own_bind = routine_of {
    name = "split_bind", purpose = bind.purpose, hot = true, opening = bind.opening,
  }
  own_bind.statements = bind.statements
  return {
    own_bind,
    copy(rates, "explicit_rates", "The rates without the stiff terms.", without),
    copy(rates, "stiff_rates", "What the stiff terms add to the rates.",
      kept_apart(stiff_parts(nodes, with, without, new_array), nodes, rates, new_array),
      kept_apart(with, nodes, rates, new_array)),
  }
end
