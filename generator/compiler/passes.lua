-- Cuts a routine into passes. A *pass* is a loop over the grid. Whatever needs a sum or a stored
-- array waits for the pass that makes it, and that alone decides the order. Between the passes,
-- short loops over instances compute their own numbers.

local along = require "generator.compiler.along"
local graph = require "generator.compiler.graph"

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

local function add_recurrence(work, node, values, value, shares, share)
  local stage = math.max((add_store(work, values, value, "cells")),
    (add_store(work, shares, share, "cells")))
  table.insert(work.passes[stage].after, ("tfm_carry_along(%s, %s, cells, %s);"):format(
    values.array, shares.array, node.detail))
  return work.time.mark(graph.field("carried_" .. values.detail, "cell", values.array), stage + 1)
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
    elseif node.op == "carried" then
      return add_recurrence(work, node, ...)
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

-- Every value is computed before the first statement, so none sees what a statement writes.
local function value_of_statement(work, value)
  local instance = value.instance
  if not instance then return { name = "result", value = value } end
  local array = add_to_loop(work, instance, value, work.time.stage(value))
  return { name = "result", value = 0, text = ("%s[%s]"):format(array, instance.variable) }
end

---@param routine Routine
---@return table work its passes by stage, from 0 to `last`, and its loops over instances
---@return table[] numbers the values of its statements, in order
return function(routine)
  local work = {
    name = routine.name, time = timeline(), passes = {}, last = -1, extent = "cells",
    loops = {}, arrays = 0, facts = { halo = 0, operations = 0, totals = 0 },
  }
  local roots, numbers = {}, {}
  for index, fill in ipairs(routine.fills) do
    roots[index] = fill.value
    if fill.extent == "faces" then work.extent = "faces" end
  end
  for _, statement in ipairs(routine.statements) do
    table.move(statement, 1, #statement, #roots + 1, roots)
  end
  roots = lower(work, roots)
  for index, root in ipairs(roots) do
    local fill = routine.fills[index]
    if fill then
      if root.array ~= fill.array.array then add_store(work, fill.array, root, fill.extent) end
    else
      table.insert(numbers, value_of_statement(work, root))
    end
  end
  if routine.again then
    table.insert(work.passes[work.last].outputs,
      { kind = "again", name = "again", value = lower(work, { routine.again })[1] })
  end
  for stage = 0, work.last do
    local pass = work.passes[stage]
    pass.name, pass.last = ("%s_pass_%d"):format(routine.name, stage + 1), stage == work.last
    number_results(pass, pass.name .. "_totals")
  end
  work.facts.passes = work.last + 1
  return work, numbers
end
