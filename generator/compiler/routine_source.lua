-- A routine as C: a function for each pass, and one that calls them in turn.

local emit = require "generator.compiler.emit"
local graph = require "generator.compiler.graph"
local lines_of = require "generator.compiler.lines"
local passes_of = require "generator.compiler.passes"

local function with_values(outputs, replacements)
  local roots, copies = {}, {}
  for index, output in ipairs(outputs) do roots[index] = output.value end
  roots = graph.rewrite(roots, function(node) return replacements[node] end)
  for index, output in ipairs(outputs) do
    copies[index] = setmetatable({ value = roots[index] }, { __index = output })
  end
  return copies
end

-- The uniform values that only the routine can compute reach a pass in the array `given`.
local function hand_over(work, pass)
  local roots, replacements = {}, {}
  pass.given = {}
  local function consider(node)
    if replacements[node] or not work.time.is_local(node) then return end
    replacements[node] = graph.number(("given[%d] /* %s */"):format(#pass.given, pass.name),
      node.name or "given_value")
    replacements[node].detail = ("given[%d]"):format(#pass.given)
    table.insert(pass.given, node)
  end
  for index, output in ipairs(pass.outputs) do roots[index] = output.value end
  for _, node in ipairs(graph.sorted(roots)) do
    for _, argument in ipairs(node.uniform and {} or node) do consider(argument) end
  end
  for _, root in ipairs(roots) do consider(root) end
  return replacements
end

local function write_pass(routine, work, pass, first, tapes)
  local text, plan = emit.pass({
    heading = ("TFM_PASS(%s)"):format(pass.name),
    purpose = routine.purpose, outputs = with_values(pass.outputs, hand_over(work, pass)),
    hot = routine.hot, forms_state = first and routine.forms_state,
    name = pass.name, signature = "tfm_pass, given, totals",
    may_wait = not routine.hot or routine.may_wait,
  }, tapes)
  work.facts.halo = math.max(work.facts.halo, plan.halo)
  work.facts.operations = math.max(work.facts.operations, plan.operations)
  work.facts.totals = math.max(work.facts.totals, pass.sums + 2 * pass.peaks)
  return text
end

-- A pass that only adds a multiple of one array to another, as a projection does: those two.
local function correction_in(pass)
  local output = pass.outputs[1]
  if pass.outputs[2] or output.kind ~= "store" or output.value.op ~= "add" then return nil end
  for index, term in ipairs(output.value) do
    local factor, addend = graph.split(output.value[3 - index])
    if term.array == output.array and factor == pass.given[1] and addend.op == "field" then
      return output.array, addend.array
    end
  end
  return nil
end

local function add_call(body, routine, pass, given)
  local corrected, addend
  if routine.forms_state and pass.last then corrected, addend = correction_in(pass) end
  local otherwise = corrected
    and ("if (in->correct) in->correct(in, %s, %s, %s); else "):format(corrected, given[1], addend)
  local totals, count = pass.name .. "_totals", pass.extent == "faces" and "cells + 1" or "cells"
  given = given[1] and ("(const double[]){%s}"):format(table.concat(given, ", ")) or "NULL"
  body:add(("double %s[%d];"):format(totals, math.max(1, pass.sums + 2 * pass.peaks)))
  if routine.over_ghosts then
    body:add(("%s(in, %s, %s, -TFM_REACH, cells + TFM_REACH);"):format(pass.name, given, totals))
  else
    body:add(("%stfm_run_pass(in, &(tfm_job){%s, %s, %s, %d, %d}, %s);"):format(otherwise or "",
      pass.name, given, count, pass.sums, pass.peaks, totals))
  end
  for _, statement in ipairs(pass.after) do body:add(statement) end
end

local function for_each(instance)
  return ("for (int %s = 0; %s < %d; %s++) "):format(instance.variable, instance.variable,
    instance.count, instance.variable)
end

local function write_loop(body, loop)
  local instance, definitions, values = loop.instance, emit.numbers(loop.outputs)
  for _, output in ipairs(loop.outputs) do
    body:add(("double %s[%d];"):format(output.array, instance.count))
  end
  body:add(for_each(instance) .. "{")
  for _, definition in ipairs(definitions) do body:add(definition.text) end
  for index, output in ipairs(loop.outputs) do
    body:add(("%s[%s] = %s;"):format(output.array, instance.variable, values[index]))
  end
  body:add("}")
  for _, statement in ipairs(loop.after) do body:add(statement) end
end

local function write_body(routine, work, numbers)
  local first_given = #numbers
  for stage = 0, work.last do
    for _, node in ipairs(work.passes[stage].given) do
      table.insert(numbers, { name = "given", value = node })
    end
  end
  table.sort(work.loops, function(one, other)
    return one.stage < other.stage or one.stage == other.stage and one.key < other.key
  end)
  local definitions, values = emit.numbers(numbers)
  local body = lines_of(1)
  body:add("TFM_CELLS;")
  for _, statement in ipairs(routine.opening) do body:add(statement) end
  for stage = 0, work.last + 1 do
    for _, loop in ipairs(work.loops) do
      if math.floor(loop.stage) == stage then write_loop(body, loop) end
    end
    for _, definition in ipairs(definitions) do
      if math.floor(work.time.stage(definition.node)) == stage then body:add(definition.text) end
    end
    local pass = work.passes[stage]
    if pass then
      add_call(body, routine, pass, table.move(values, first_given + 1, first_given + #pass.given,
        1, {}))
      first_given = first_given + #pass.given
    end
  end
  local used = 0
  for _, statement in ipairs(routine.statements) do
    body:add((statement.instance and for_each(statement.instance) or "")
      .. statement.text:gsub("%$", function()
        used = used + 1
        return numbers[used].text or values[used]
      end))
  end
  return body
end

---@class Facts
---@field halo integer
---@field operations integer
---@field totals integer
---@field passes integer
---@field reads_inside boolean|nil it reads a point that may lie far from the ends

---@param routine Routine
---@param tapes Tapes|nil
---@return string
---@return Facts
return function(routine, tapes)
  local work, numbers = passes_of(routine)
  local texts = {}
  for stage = 0, work.last do
    table.insert(texts, write_pass(routine, work, work.passes[stage], stage == 0, tapes))
  end
  local kind = routine.hot and not routine.may_wait and "TFM_ROUTINE"
    or (routine.hot or routine.in_newton) and "TFM_RARE_ROUTINE" or "TFM_UNOPTIMISED TFM_ROUTINE"
  table.insert(texts, ("/* %s */\nstatic %s(%s) {\n%s}\n"):format(routine.purpose,
    kind, routine.name,
    write_body(routine, work, numbers)))
  return table.concat(texts, "\n"), work.facts
end
