-- A long pass as a tape, in the terms of twofluid/tape.h. The compiler reads a table in no time,
-- but a tape runs several times slower than the compiled pass.

local lines_of = require "generator.compiler.lines"
local schedule = require "generator.compiler.schedule"
local spelling = require "generator.compiler.spelling"

local tape = {}

local STRIP, WIDEST_VECTOR = 64, 8

-- These take a constant as a number, so that one form serves all. Any other has it in its text.
local ARITHMETIC = {
  add = true, sub = true, mul = true, div = true, less = true, at_most = true, min = true,
  max = true, entry = true,
}

local function whole_vectors(points)
  return -(-points // WIDEST_VECTOR) * WIDEST_VECTOR
end

local function index_in(list, item)
  if not list[item] then
    list[#list + 1] = item
    list[item] = #list
  end
  return list[item] - 1
end

local function add_step(work, text, operands)
  local step = {
    form = index_in(work.forms, #operands .. ", " .. text) + 1, operands = operands,
    is_delayed = false, row = false, last_reader = false,
  }
  work.steps[#work.steps + 1] = step
  for _, operand in ipairs(operands) do
    if type(operand) == "table" then
      operand.source.last_reader, step.is_delayed = step, step.is_delayed or operand.delay > 0
    end
  end
  return step
end

local function number_of(work, node)
  return index_in(work.numbers, (work.scalars.reference(node, 0)))
end

-- Where a row has a value, for the points at an offset from the loop's index.
local function place_of(work, node, at)
  if work.step_of[node] then
    local delay = work.plan.step_of[node].lead - at
    work.longest_delay = math.max(work.longest_delay, delay)
    return { source = work.step_of[node], delay = delay }
  end
  local key = node.id * 256 + (node.uniform and 0 or at)
  work.step_of[key] = work.step_of[key]
    or node.uniform and add_step(work, "TFM_LANES(TFM_NUMBER(0))", { number_of(work, node) })
    or node.op == "index" and add_step(work, "tfm_index(i + TFM_OPERAND(0))", { at })
    or add_step(work, "tfm_load(TFM_ARRAY(0) + i + TFM_OPERAND(1))",
      { index_in(work.arrays, node.array), at })
  return { source = work.step_of[key], delay = 0 }
end

-- Only a product has a form for a number. Elsewhere that fills a row, which makes for fewer forms.
local function add_definition(work, own)
  local operands, speller, parent = {}, work.speller, own.node
  local function operand(macro, value)
    operands[#operands + 1] = value
    return macro .. "(" .. #operands - 1 .. ")"
  end
  function speller.reference(shifted, at)
    local node, offset = schedule.source(shifted)
    local chooses = parent.op == "where" and not operands[1]
    local in_row = parent.op == "where" and not chooses
      or ARITHMETIC[parent.op] and parent.op ~= "mul" and parent.op ~= "entry"
    if in_row or not node.uniform then
      return (chooses and "(tfm_mask)" or "")
        .. operand("TFM_ROW", place_of(work, node, at + offset)), math.huge
    elseif node.op == "constant" and not ARITHMETIC[parent.op] then
      return speller.definition(node, 0)
    end
    return operand("TFM_NUMBER", number_of(work, node)) .. (chooses and " != 0" or ""), math.huge
  end
  work.step_of[parent] = add_step(work, (speller.definition(parent, own.lead)), operands)
end

-- The row that was freed last is still in the cache. Gives the number of rows.
local function give_rows(steps)
  local free, count = {}, 0
  local function release(step, is_last)
    for _, operand in ipairs(step.operands) do
      local source = type(operand) == "table" and operand.source
      if source and source.last_reader == step and (is_last or not step.is_delayed) then
        free[#free + 1], source.last_reader = source.row, nil
      end
    end
  end
  for _, step in ipairs(steps) do
    -- A result may overwrite an operand, unless it reads one at an earlier point.
    release(step, false)
    step.row = table.remove(free) or count
    count = math.max(count, step.row + 1)
    if step.is_delayed then release(step, true) end
  end
  return count
end

local function add_table(lines, work, place)
  local texts = {}
  for index, step in ipairs(work.steps) do
    local words = { step.form, place(step, 0) }
    for _, operand in ipairs(step.operands) do
      words[#words + 1] = type(operand) == "table" and place(operand.source, operand.delay)
        or operand
    end
    texts[index] = table.concat(words, ",") .. (index % 4 == 0 and ",\n    " or ", ")
  end
  lines[#lines + 1] = "  static const int steps[] = {\n    " .. table.concat(texts) .. "0};\n"
end

--- The statements that find a pass's values, strip by strip, and then hand each to `write`.
---@param forms table of the file's steps so far
---@param plan Plan
---@param roots Node[]
---@param scalars Speller of the uniform values
---@param write fun(index: integer, value: string): string the statement that takes a root
---@return Lines
function tape.loops(forms, plan, roots, scalars, write)
  local work = {
    forms = forms, plan = plan, scalars = scalars, steps = {}, step_of = {}, numbers = {},
    arrays = {}, longest_delay = 0,
    speller = spelling.speller(plan, setmetatable({}, { __index = function() return "own" end })),
  }
  for _, own in ipairs(plan.steps) do
    local node = own.node
    if not (node.uniform or node.op == "field" or node.op == "index") then
      add_definition(work, own)
    end
  end
  local results = {}
  for index, root in ipairs(roots) do
    results[index] = not root.uniform and place_of(work, schedule.source(root))
    if results[index] then results[index].source.last_reader = results end
  end
  local unset, warm_up = whole_vectors(work.longest_delay), whole_vectors(plan.warm_up)
  local length, count, lines = unset + warm_up + STRIP, give_rows(work.steps), lines_of(1)
  local function place(step, delay) return step.row * length + unset + warm_up - delay end
  add_table(lines, work, place)
  lines:add(("const double numbers[] = {%s};"):format(
    work.numbers[1] and table.concat(work.numbers, ", ") or 0))
  lines:add(("const double *const arrays[] = {%s};"):format(
    work.arrays[1] and table.concat(work.arrays, ", ") or "NULL"))
  lines:add(("TFM_TAPE_ROWS(%d, %d, %d);"):format(count, length, unset))
  lines:add(("TFM_STRIPS_OF(%d) {"):format(STRIP))
  lines:add(("play(in, steps, numbers, arrays, rows, strip, -TFM_WARM_UP(%d), stop);"):format(
    plan.warm_up))
  lines:add("TFM_ALONG_STRIP(0) {")
  for index, root in ipairs(roots) do
    local read = results[index]
    lines:add(write(index, read and ("TFM_RESULT(%d)"):format(place(read.source, read.delay))
      or (scalars.reference(root, 0))) .. ";")
  end
  lines:add("}")
  lines:add("}")
  return lines
end

--- The function that plays a file's tapes, which must come before them.
---@param forms table
---@return string
function tape.player(forms)
  if not forms[1] then return "" end
  local lines = lines_of(0)
  lines:add("static TFM_QUICKLY_COMPILED TFM_PLAYER(play) {")
  lines:add("TFM_CELLS;")
  lines:add("TFM_EACH_STEP {")
  for number, form in ipairs(forms) do lines:add(("TFM_FORM(%d, %s);"):format(number, form)) end
  lines:add("default: __builtin_unreachable();")
  lines:add("}")
  lines:add("}")
  return "#include <twofluid/tape.h>\n\n" .. tostring(lines) .. "\n"
end

return tape
