-- A function of time as C: its value at one time, and bounds on it over a stretch of time. With the
-- bounds, the runtime finds a pulse or a switch however short it is.

local derivative = require "generator.compiler.derivative"
local emit = require "generator.compiler.emit"
local graph = require "generator.compiler.graph"
local lines_of = require "generator.compiler.lines"
local spelling = require "generator.compiler.spelling"

local MEMBERS = { "value", "rate", "branch" }

local function at_one_time(name, roots)
  local outputs, body = {}, lines_of(1)
  for index, root in ipairs(roots) do outputs[index] = { name = MEMBERS[index], value = root } end
  local definitions, values = emit.numbers(outputs)
  for _, definition in ipairs(definitions) do body:add(definition.text) end
  body:add(("return (tfm_reading){%s};"):format(table.concat(values, ", ")))
  return ("static TFM_READING(%s) {\n%s}\n"):format(name, body)
end

-- A bound on the value's round-off in units of epsilon, by running error analysis. A difference of
-- nearly equal values is noise, which the step must not try to follow.
local function round_off(value, time)
  local errors = {}
  for _, node in ipairs(graph.sorted { value }) do
    local sum, varies = graph.abs(node), node == time
    for _, argument in ipairs(node) do
      if errors[argument] then
        sum = sum + graph.abs(derivative.partial(node, argument)) * errors[argument]
        varies = true
      end
    end
    errors[node] = varies and node.op ~= "less" and node.op ~= "at_most" and sum or nil
  end
  return errors[value] or graph.node(0)
end

local function over_a_stretch(name, roots, time)
  local body, names, count = lines_of(1), { [time] = "times" }, 0
  for _, node in ipairs(graph.sorted(roots)) do
    if node[1] then
      local arguments = {}
      for index, argument in ipairs(node) do arguments[index] = names[argument] end
      local square = node.op == "mul" and node[1] == node[2]
      count = count + 1
      names[node] = "range_" .. count
      body:add(("const tfm_interval %s = tfm_interval_%s(%s);"):format(names[node],
        square and "square" or node.op, table.concat(arguments, ", ", 1, square and 1 or #node)))
    elseif node ~= time then
      names[node] = ("tfm_exactly(%s)"):format(node.op == "constant"
        and spelling.number(node.detail) or node.detail)
    end
  end
  local members = {}
  for index, root in ipairs(roots) do members[index] = names[root] end
  body:add(("return (tfm_bounds){%s};"):format(table.concat(members, ", ")))
  return ("static TFM_BOUNDS(%s_bounds) {\n%s}\n"):format(name, body)
end

---@param name string of the C function; the bounds are NAME_bounds
---@param value_at fun(time: Node): Node
---@return string
return function(name, value_at)
  local time = graph.number("given_time", "t")
  local value = value_at(time)
  local roots = { value, derivative.partial(value, time), derivative.branch(value) }
  local text = at_one_time(name, roots)
  roots[#roots + 1] = round_off(value, time)
  return text .. "\n" .. over_a_stretch(name, roots, time)
end
