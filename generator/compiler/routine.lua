-- A routine: expressions on the grid and on single numbers, in one C function. Whatever needs a sum
-- or a stored array waits for the pass that makes it, and that alone decides the order. A *pass* is
-- a loop over the grid. Between the passes, short loops over instances compute their own numbers.

local along = require "generator.compiler.along"
local emit = require "generator.compiler.emit"
local graph = require "generator.compiler.graph"
local lines_of = require "generator.compiler.lines"
local spelling = require "generator.compiler.spelling"

---@class Routine
---@field name string
---@field purpose string
---@field hot boolean|nil it runs at every step
---@field forms_state boolean|nil its first pass has the runtime form the state, strip by strip
---@field over_ghosts boolean|nil its passes reach beyond the ends
---@field opening string[] statements that come first
---@field shared Node[] finite values through which much else depends on the stencil
local Routine = {}
Routine.__index = Routine

--- Fills an array.
---@param array Node a field
---@param value Expression
---@param extent Extent
function Routine:fill(array, value, extent)
  table.insert(self.fills, { array = array, value = graph.node(value), extent = extent })
end

--- A statement that follows all passes. Each `$` in it stands for one of the uniform values. Where
--- one of those is an instance's own, the statement runs for each instance.
---@param text string
---@param ... Expression
---@return table statement
function Routine:add(text, ...)
  local statement = { text = text }
  for index, value in ipairs { ... } do
    statement[index] = graph.node(value)
    statement.instance = statement.instance or statement[index].instance
  end
  table.insert(self.statements, statement)
  return statement
end

--- Sets one number.
---@param target Node
---@param value Expression
function Routine:set(target, value)
  local statement = self:add(target.detail .. " = $;", value)
  statement.assigns, statement.instance = { target = target }, target.instance
end

--- Sets one number where a condition holds. No Jacobian sees this.
---@param condition Expression
---@param target Node
---@param value Expression
function Routine:set_if(condition, target, value)
  local statement = self:add(("if ($) %s = $;"):format(target.detail), condition, value)
  statement.instance = statement.instance or target.instance
end

--- Sets one point of an array.
---@param array Node a field
---@param place { face: string, instance: Node? }
---@param value Expression
function Routine:set_at(array, place, value)
  local statement = self:add(("%s[%s] = $;"):format(array.array, place.face), value)
  statement.assigns, statement.instance = { array = array, index = place.face }, place.instance
end

--- Gives a field on cells one value beyond an end.
---@param side Side
---@param array Node
---@param value Expression
function Routine:fill_beyond(side, array, value)
  self:add(("tfm_fill_beyond(%s + %s, %d, GHOSTS, $);"):format(array.array,
    side.name == "left" and "-1" or "cells", -side.inward), value).assigns =
    { array = array, beyond = side.name }
end

---@class Text a string that differs between instances
---@field text string in C
---@field instance Node

local function report(routine, service, condition, key, format, ...)
  if condition == graph.node(0) then return end
  local arguments, values = { key.text or spelling.text(key), spelling.text(format) }, {}
  for _, argument in ipairs { ... } do
    local text = type(argument) == "table" and argument.text
    table.insert(arguments, text or "$")
    if not text then table.insert(values, argument) end
  end
  local statement = routine:add(("if ($) in->%s(in, %s);"):format(service,
    table.concat(arguments, ", ")), condition, table.unpack(values))
  statement.instance = statement.instance or key.instance
end

-- routine:warn(condition, key, format, ...) warns the user where the condition holds. The format is
-- printf's, with a conversion for each expression or Text. `halt` stops the run with that cause,
-- and `blame` names the cause to give if the solution stops being finite.
for _, service in ipairs { "warn", "halt", "blame" } do
  Routine[service] = function(self, ...) report(self, service, ...) end
end

--- Whether anything that the routine stores depends on a node.
---@param wanted Node
---@return boolean
function Routine:reads(wanted)
  local stored = {}
  for index, fill in ipairs(self.fills) do stored[index] = fill.value end
  for _, statement in ipairs(self.statements) do
    if statement.assigns then table.move(statement, 1, #statement, #stored + 1, stored) end
  end
  for _, node in ipairs(graph.sorted(stored)) do
    if node == wanted then return true end
  end
  return false
end

--- Puts other values in the place of some nodes, wherever the routine uses those.
---@param values table<Node, Expression>
function Routine:substitute(values)
  local roots, holders = {}, {}
  local function add(holder, key)
    roots[#roots + 1], holders[#holders + 1] = holder[key], { holder, key }
  end
  for _, fill in ipairs(self.fills) do add(fill, "value") end
  for _, list in ipairs { self.shared, table.unpack(self.statements) } do
    for index in ipairs(list) do add(list, index) end
  end
  for index, root in ipairs(graph.rewrite(roots, function(node) return values[node] end)) do
    holders[index][1][holders[index][2]] = root
  end
end

-- What a loop over instances adds to a stage. Its results serve the pass that follows it.
local AFTER_LOOP = 1 / 64

-- A node's stage is the number of passes that must run before it can be had. It is local if only
-- the routine can compute it, and no pass.
local function timeline()
  local stages, locals = {}, {}
  local function visit(node)
    if not stages[node] then
      stages[node], locals[node] = 0, node.op == "call"
      for _, argument in ipairs(node) do
        stages[node] = math.max(stages[node], visit(argument))
        locals[node] = locals[node] or locals[argument]
      end
    end
    return stages[node]
  end
  return {
    stage = visit,
    is_local = function(node) return visit(node) and node.uniform and locals[node] end,
    mark = function(node, stage)
      stages[node], locals[node] = stage, node.uniform
      return node
    end,
  }
end

local function pass_for(work, value)
  local stage = math.floor(work.time.stage(value))
  work.passes[stage] = work.passes[stage] or { outputs = {}, results = {}, after = {} }
  work.last = math.max(work.last, stage)
  return work.passes[stage], stage
end

local function add_store(work, array, value, extent)
  local pass, stage = pass_for(work, value)
  table.insert(pass.outputs,
    { kind = "store", name = array.detail, array = array.array, value = value, extent = extent })
  return stage, pass
end

-- A number that a pass gives. Its text waits until the pass's slots are known.
local function add_result(work, node, value)
  local pass, stage = pass_for(work, value)
  local placed = node.op == "index_of_largest"
  local kind, output = placed and "largest" or node.op, nil
  for _, other in ipairs(pass.outputs) do
    if other.kind == kind and other.value == value and other.detail == node.detail then
      output = other
    end
  end
  if not output then
    output = {
      kind = kind, name = node.name or value.name or "value", value = value, detail = node.detail,
      index = kind == "tap" and node.detail, extent = kind == "tap" and work.extent or node.detail,
    }
    table.insert(pass.outputs, output)
  end
  output.placed = output.placed or placed
  local result = graph.number(work.name .. node.id, node.name or node.op .. "_" .. output.name)
  table.insert(pass.results, { node = result, output = output, offset = placed and 1 or 0 })
  return work.time.mark(result, stage + 1)
end

-- The name of an array that holds each instance's value, and the loop that fills it.
local function add_to_loop(work, instance, value, stage)
  local key = instance.noun .. stage
  if not work.loops[key] then
    work.loops[key] = { instance = instance, stage = stage, key = key, outputs = {}, after = {} }
    table.insert(work.loops, work.loops[key])
  end
  local loop = work.loops[key]
  if not loop[value] then
    work.arrays = work.arrays + 1
    loop[value] = ("each_%s_%d"):format(instance.noun, work.arrays)
    table.insert(loop.outputs, { name = "own", array = loop[value], value = value })
  end
  return loop[value], loop
end

local function join_instances(work, node, ...)
  local stage = 0
  for _, argument in ipairs { ... } do stage = math.max(stage, work.time.stage(argument)) end
  if node.op ~= "scatter" then
    local value, instance = ...
    return work.time.mark(graph.number(("tfm_%s(%s, %d)"):format(node.op,
      add_to_loop(work, instance, value, stage), instance.count), node.name or node.op),
      stage + AFTER_LOOP)
  end
  local array, value, point = ...
  local values, loop = add_to_loop(work, point.instance, value, stage)
  table.insert(loop.after, ("tfm_%s(%s, cells, %s, %s, %d);"):format(node.detail, array.array,
    add_to_loop(work, point.instance, point, stage), values, point.instance.count))
  return work.time.mark(graph.field("scattered_" .. array.detail, node.grid, array.array),
    stage + AFTER_LOOP)
end

local RESULTS = { total = true, largest = true, index_of_largest = true, tap = true }

-- Puts a leaf in the place of each operation along the duct, and gives that to a pass or a loop.
local function lower(work, roots)
  return graph.rewrite(roots, function(node, ...)
    local first, second = ...
    if RESULTS[node.op] then return add_result(work, node, first) end
    if graph.JOINS_INSTANCES[node.op] then return join_instances(work, node, ...) end
    if node.op == "point" then
      local face = along.parted(node.detail)
      work.facts.reads_inside = work.facts.reads_inside or face ~= "0" and face ~= "cells"
      return work.time.mark(graph.number(("%s[%s]"):format(first.array, node.detail),
        node.name or first.detail .. "_there", second), work.time.stage(first))
    elseif node.op == "stored" or node.op == "running_sum" then
      local stage, pass = add_store(work, first, second, node.detail)
      if node.op == "running_sum" then
        table.insert(pass.after, ("tfm_running_sum(%s, cells);"):format(first.array))
      end
      return work.time.mark(graph.field("stored_" .. first.detail, node.grid, first.array),
        stage + 1)
    end
    return nil
  end)
end

-- Sums come first, and then each largest value with its index.
local function number_results(pass, totals)
  pass.sums, pass.peaks, pass.extent = 0, 0, "cells"
  for _, output in ipairs(pass.outputs) do
    if output.kind == "total" or output.kind == "tap" then
      output.slot, pass.sums = pass.sums, pass.sums + 1
    end
    if output.extent == "faces" then pass.extent = "faces" end
  end
  for _, output in ipairs(pass.outputs) do
    if output.kind == "largest" then
      output.slot, pass.peaks = pass.sums + 2 * pass.peaks, pass.peaks + 1
    end
    output.short = output.extent ~= pass.extent
  end
  for _, result in ipairs(pass.results) do
    result.node.detail = ("%s[%d]"):format(totals, result.output.slot + result.offset)
  end
end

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

local function write_pass(routine, work, pass, first)
  local text, plan = emit.pass {
    heading = ("static %sTFM_PASS(%s)"):format(routine.hot and "" or "TFM_QUICKLY_COMPILED ",
      pass.name),
    purpose = routine.purpose, outputs = with_values(pass.outputs, hand_over(work, pass)),
    hot = routine.hot, forms_state = first and routine.forms_state,
  }
  table.insert(work.texts, text)
  work.facts.halo = math.max(work.facts.halo, plan.halo)
  work.facts.operations = math.max(work.facts.operations, plan.operations)
  work.facts.totals = math.max(work.facts.totals, pass.sums + 2 * pass.peaks)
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

-- Every value is computed before the first statement, so none sees what a statement writes.
local function value_of_statement(work, value)
  local instance = value.instance
  if not instance then return { name = "result", value = value } end
  local array = add_to_loop(work, instance, value, work.time.stage(value))
  return { name = "result", value = 0, text = ("%s[%s]"):format(array, instance.variable) }
end

---@class Facts
---@field halo integer
---@field operations integer
---@field totals integer
---@field passes integer
---@field reads_inside boolean|nil it reads a point that may lie far from the ends

--- The routine and its passes as C.
---@return string
---@return Facts
function Routine:source()
  local work = {
    name = self.name, time = timeline(), passes = {}, last = -1, texts = {}, extent = "cells",
    loops = {}, arrays = 0, facts = { halo = 0, operations = 0, totals = 0 },
  }
  local roots, numbers = {}, {}
  for index, fill in ipairs(self.fills) do
    roots[index] = fill.value
    if fill.extent == "faces" then work.extent = "faces" end
  end
  for _, statement in ipairs(self.statements) do
    table.move(statement, 1, #statement, #roots + 1, roots)
  end
  roots = lower(work, roots)
  for index, root in ipairs(roots) do
    local fill = self.fills[index]
    if fill then
      if root.array ~= fill.array.array then add_store(work, fill.array, root, fill.extent) end
    else
      table.insert(numbers, value_of_statement(work, root))
    end
  end
  for stage = 0, work.last do
    local pass = work.passes[stage]
    pass.name, pass.last = ("%s_pass_%d"):format(self.name, stage + 1), stage == work.last
    number_results(pass, pass.name .. "_totals")
    write_pass(self, work, pass, stage == 0)
  end
  work.facts.passes = work.last + 1
  table.insert(work.texts, ("/* %s */\nstatic %s(%s) {\n%s}\n"):format(self.purpose,
    self.hot and "TFM_ROUTINE" or "TFM_RARE_ROUTINE", self.name, write_body(self, work, numbers)))
  return table.concat(work.texts, "\n"), work.facts
end

---@param routine { name: string, purpose: string, hot: boolean?, opening: string[]? }
---@return Routine
return function(routine)
  routine.fills, routine.statements, routine.opening = {}, {}, routine.opening or {}
  routine.shared = routine.shared or {}
  return setmetatable(routine, Routine)
end
