-- Turns the variables that a traced function reads into kernel arguments, so that a new value of a
-- param needs no compilation. The function is traced again with placeholders in those variables.
-- That trace is accepted only if substituting their values gives the plain trace back. So a
-- variable that steers plain Lua, such as a loop's count, stays a constant.

local graph = require "generator.compiler.graph"
local trace = require "generator.compiler.trace"
local traced_math = require "generator.compiler.traced_math"

local MOST_VARIABLES, DEEPEST_TABLE, LONGEST_LIST = 32, 3, 8

---@class Argument
---@field name string
---@field value number
---@field node Node its placeholder

local function sorted_names(holder)
  local names = {}
  for name in next, holder do
    if type(name) == "string" then names[#names + 1] = name end
  end
  table.sort(names)
  return names
end

-- The numbers that a function can reach through its upvalues and that `label_of` knows.
local function variables_of(action, label_of)
  local found, seen = {}, {}
  local function visit(name, value, depth, set, place)
    if type(value) == "number" then
      local label = #found < MOST_VARIABLES and label_of(name, value, place)
      if label then found[#found + 1] = { label = label, value = value, set = set } end
    elseif seen[value] then
      return
    elseif type(value) == "function" and debug.getinfo(value, "S").source:find("^@") then
      seen[value] = true
      for index = 1, debug.getinfo(value, "u").nups do
        local id, inner, held = debug.upvalueid(value, index), debug.getupvalue(value, index)
        if not seen[id] then
          seen[id] = true
          visit(inner, held, depth, function(new) debug.setupvalue(value, index, new) end)
        end
      end
    elseif type(value) == "table" and depth < DEEPEST_TABLE then
      seen[value] = true
      for _, key in ipairs(sorted_names(value)) do
        visit(key, rawget(value, key), depth + 1, function(new) rawset(value, key, new) end)
      end
      for index = 1, rawlen(value) <= LONGEST_LIST and rawlen(value) or 0 do
        visit(name, rawget(value, index), depth + 1, function(new) rawset(value, index, new) end,
          (place or "") .. "_" .. index)
      end
    end
  end
  visit("", action, 0)
  return found
end

-- Puts a sum's negative term last, where the graph turns the sum into a difference. Equal sums then
-- have the same form.
local function negative_last(node, a, b)
  if node.op ~= "add" then return nil end
  return (a + b).op == "sub" and a + b or b + a
end

-- An expression's operations and constants as sorted text, which ignores the order of operands.
local function inventory(expression)
  local operations, constants = {}, {}
  for _, node in ipairs(graph.sorted(graph.rewrite({ expression }, negative_last))) do
    if node.op == "constant" then
      constants[#constants + 1] = ("%.11e"):format(node.detail)
    else
      operations[#operations + 1] = node.detail or node.op
    end
  end
  table.sort(operations)
  table.sort(constants)
  return table.concat(operations, " ") .. table.concat(constants, " ")
end

local function agree(job, lifted, plain, values)
  local folded = graph.substitute(lifted, values)
  if folded == plain then return true end
  if inventory(folded) ~= inventory(plain) then return false end
  local first, second = graph.sorted { folded }, graph.sorted { plain }
  for _, sample in ipairs(job.samples) do
    local a, b = graph.evaluate(first, sample), graph.evaluate(second, sample)
    if math.abs(a - b) > 1e-11 * math.abs(b) then return false end
  end
  return true
end

-- Traces the function with placeholders in these variables, and `with_calls` also for its calls of
-- `param`. Nil unless that agrees with the plain trace.
local function attempt(jobs, plain, variables, with_calls)
  local arguments, values, expressions = {}, {}, {}
  local function lift(name, value)
    -- Two variables of one name get separate arguments. Otherwise the kernel would change whenever
    -- their values happened to be equal.
    local own = name:find("^%.")
    if own then name = jobs[1].key .. name end
    while arguments[name] and (own or arguments[name].value ~= value) do name = name .. "_" end
    arguments[name] = arguments[name]
      or { name = name, value = value, node = graph.field("argument_" .. name) }
    values[arguments[name].node] = value
    return traced_math.wrap(arguments[name].node)
  end
  for _, variable in ipairs(variables) do variable.set(lift(variable.label, variable.value)) end
  trace.on_param = with_calls and function(name, value) return lift("param." .. name, value) end
  local succeeded = pcall(function()
    for index, job in ipairs(jobs) do expressions[index] = trace.unchecked(job) end
  end)
  trace.on_param = nil
  trace.finish()
  for _, variable in ipairs(variables) do variable.set(variable.value) end
  for index, job in ipairs(jobs) do
    succeeded = succeeded and agree(job, expressions[index], plain[index], values)
  end
  if not succeeded then return nil end
  local used = {}
  for _, node in ipairs(graph.sorted(expressions)) do
    if values[node] then used[#used + 1] = arguments[node.detail:match("^argument_(.*)")] end
  end
  return expressions, used
end

--- `label_of` gives a variable's name as an argument, or nil to leave it a constant. A name that
--- begins with a full stop follows the function's key. `place` is for an entry of a list.
---@param jobs TraceJob[] of one function
---@param plain Node[] their plain traces
---@param label_of (fun(variable: string, value: number, place: string?): string?)|nil
---@return Node[] expressions
---@return Argument[]
return function(jobs, plain, label_of)
  if not (label_of and debug.getinfo(jobs[1].action, "S").source:find("^@")) then
    return plain, {}
  end
  local variables = variables_of(jobs[1].action, label_of)
  local expressions, arguments = attempt(jobs, plain, variables, true)
  if expressions then return expressions, arguments end
  local kept, with_calls = {}, attempt(jobs, plain, {}, true) ~= nil
  for _, variable in ipairs(variables) do
    kept[#kept + 1] = variable
    if not attempt(jobs, plain, kept, with_calls) then kept[#kept] = nil end
  end
  expressions, arguments = attempt(jobs, plain, kept, with_calls)
  return expressions or plain, arguments or {}
end
