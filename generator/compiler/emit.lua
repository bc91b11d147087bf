-- Expressions as C: one pass over the grid, or a list of statements on single numbers.

local graph = require "generator.compiler.graph"
local find_guards = require "generator.compiler.guards"
local lines_of = require "generator.compiler.lines"
local loop_of = require "generator.compiler.loop"
local reduce = require "generator.compiler.reduce"
local schedule = require "generator.compiler.schedule"
local spelling = require "generator.compiler.spelling"
local strips = require "generator.compiler.strips"

local emit = {}

local LONGEST_INLINED, MOST_REPEATED_OPERATIONS = 8, 3
local LONGEST_SINGLE_LOOP = 250 -- cycles
local RESERVED = "in given totals cells begin end i strip stop kept row point flows iteration"
-- Slow operations get variables of their own, so that a loop can be cut after them.
local SLOW = {
  fit = true, pow = true, log = true, exp = true, call = true, law = true, filling_pressure = true,
  interval = true, step_back = true,
}

local function needs_variable(plan, step, size)
  local node = step.node
  if not node[1] then return node.op == "number" end
  return node.name ~= nil or SLOW[node.op] or step.uses > 1 or step.lead > step.trail
    or node.uniform and step.in_loop or size > LONGEST_INLINED
    or step.guard and step.guard ~= plan.step_of[step.user].guard
end

-- A value without a name of its own is called after the nearest named value that it goes into.
local function stem(node, fallback)
  if node.name then return node.name end
  if node.op == "fit" then return "fitted_" .. node.detail:gsub("'", "_slope") end
  return fallback[node] .. (node.uniform and "_factor" or "_term")
end

local function choose_names(plan, fallback)
  local names, sizes, unique = {}, {}, spelling.namer()
  for name in RESERVED:gmatch("%S+") do unique(name) end
  for index = #plan.steps, 1, -1 do
    local node, user = plan.steps[index].node, plan.steps[index].user
    fallback[node] = node.name or fallback[user] or fallback[node]
    if node.op == "field" then unique(node.detail) end
  end
  for _, step in ipairs(plan.steps) do
    local node, size = step.node, 1
    for _, argument in ipairs(node) do size = size + sizes[schedule.source(argument)] end
    if needs_variable(plan, step, size) then
      names[node], size = unique(stem(node, fallback)), 1
    end
    sizes[node] = size
  end
  return names, unique
end

local function prepare(outputs, hot)
  local roots, fallback = {}, {}
  for index, output in ipairs(outputs) do roots[index] = graph.node(output.value) end
  roots = reduce(roots, hot)
  for index, output in ipairs(outputs) do fallback[schedule.source(roots[index])] = output.name end
  local plan = schedule.plan(roots)
  if hot then find_guards(plan, roots) end
  local names, unique = choose_names(plan, fallback)
  return roots, plan, names, spelling.speller(plan, names, hot), unique
end

local function is_condition(node)
  return node.op == "less" or node.op == "at_most"
end

local function scalar_definition(node, name, speller)
  return ("const %s %s = %s;"):format(is_condition(node) and "bool" or "double", name,
    speller.definition(node, 0))
end

local function is_power_of_two(node)
  return node.op == "constant" and 2 ^ math.floor(math.log(math.abs(node.detail), 2) + 0.5)
    == math.abs(node.detail)
end

-- The number of operations that recompute a value from the arrays. An inexact product counts as
-- infinite: the C compiler could fuse it into a multiply-add in one use and not in another, and a
-- uniform state would then drift.
local function cost_to_repeat(shifted, allowed)
  local node = schedule.source(shifted)
  if node.uniform or node.op == "field" then return 0 end
  local exact = node.op == "add" or node.op == "sub"
    or node.op == "mul" and is_power_of_two(node[1])
  if not exact or allowed == 0 then return math.huge end
  return 1 + cost_to_repeat(node[1], allowed - 1) + cost_to_repeat(node[2], allowed - 1)
end

-- The statement that finds whether any point of a strip takes a branch. A pass that iterates has no
-- strips.
local function test_of(parts, guard, speller)
  if parts.iterates or not (guard and guard.costly) then return nil end
  if not parts.tests[guard] then
    local flag, outer = parts.unique "taken", test_of(parts, guard.parent, speller)
    parts.tests[guard] = {
      flag = flag, test = outer, text = ("%s |= tfm_bits_of(%s)%s"):format(flag,
        speller.reference(guard.condition, guard.lead), guard.holds and "" or " ^ TFM_ALL_LANES"),
    }
    table.insert(parts.body, parts.tests[guard])
  end
  return parts.tests[guard]
end

local function add_definition(parts, step, name, speller)
  local node = step.node
  if node.uniform then return parts.before:add(scalar_definition(node, name, speller)) end
  local statement = {
    kind = is_condition(node) and "tfm_mask" or "tfm_lanes", name = name, early = step.early,
    text = speller.definition(node, step.lead), delays = {},
    test = test_of(parts, step.guard, speller),
  }
  table.insert(parts.body, statement)
  for delay = 1, step.lead - step.trail do
    if step.wanted[step.lead - delay] then table.insert(statement.delays, delay) end
  end
  if cost_to_repeat(node, MOST_REPEATED_OPERATIONS) <= MOST_REPEATED_OPERATIONS then
    function statement.again(delay) return (speller.definition(node, step.lead - delay)) end
  end
  if node.op == "fit" and not node[2] then
    parts.state:add("const tfm_fit_piece *" .. name .. "_piece = in->section.pieces;")
  end
end

local function loops_of(pass, parts, warm_up)
  local body = parts.body
  local several = pass.hot and not parts.iterates and strips.loops(body, pass.forms_state)
  if several and (next(parts.tests) or strips.latency(body) > LONGEST_SINGLE_LOOP) then
    return several
  end
  local single = loop_of(body, warm_up, pass.forms_state)
  if not several or warm_up == 0 then return single end
  return ("#if TFM_STENCIL_IN_REGISTERS\n%s#else\n%s#endif\n"):format(single, several)
end

---@class Output
---@field kind "store"|"total"|"largest"|"tap"|"again"
---@field name string
---@field value Expression
---@field array string|nil where a store goes
---@field slot integer|nil where in `totals` any other goes
---@field short boolean|nil it leaves out the last face
---@field index string|nil of the point that a tap reads
---@field placed boolean|nil a largest value's index goes into the next slot

local writers = {}

function writers.store(parts, output, name, value)
  parts.before:add(("double *const %s = %s;"):format(name, output.array))
  return ("tfm_store(%s + i, %s)"):format(name, value)
end

local function within(output, value, filler)
  return ("tfm_within(%s, %s - i, %s)"):format(value,
    output.short and "(end < cells ? end : cells)" or "end", filler)
end

function writers.total(parts, output, name, value)
  parts.state:add(("tfm_lanes %s = {0};"):format(name))
  parts.after:add(("totals[%d] = tfm_sum(%s);"):format(output.slot, name))
  return ("%s += %s"):format(name, within(output, value, "0.0"))
end

function writers.tap(parts, output, _, value)
  parts.state:add(("totals[%d] = 0;"):format(output.slot))
  return ("TFM_TAP(totals[%d], %s, %s)"):format(output.slot, output.index, value)
end

function writers.again(parts, _, _, condition)
  parts.state:add("int iteration = 0;")
  return ("TFM_AGAIN_WHILE(%s)"):format(condition)
end

function writers.largest(parts, output, name, value)
  value = within(output, value, "-HUGE_VAL")
  if output.placed then
    parts.state:add(("tfm_peak %s = tfm_no_peak();"):format(name))
    parts.after:add(("tfm_peak_store(%s, totals + %d);"):format(name, output.slot))
    return ("tfm_peak_add(&%s, %s, i)"):format(name, value)
  end
  parts.state:add(("tfm_lanes %s = TFM_LANES(-HUGE_VAL);"):format(name))
  parts.after:add(("totals[%d] = tfm_largest(%s);"):format(output.slot, name))
  return ("%s = tfm_max(%s, %s)"):format(name, name, value)
end

---@class Pass
---@field heading string the function's declaration, which names `in`, `begin` and `end`
---@field purpose string
---@field outputs Output[]
---@field hot boolean|nil it runs over the whole grid at every step
---@field forms_state boolean|nil it first has the runtime sum the stage for each strip

--- A function that loops over the points from `begin` up to `end`.
---@param pass Pass
---@return string
---@return Plan
function emit.pass(pass)
  local roots, plan, names, speller, unique = prepare(pass.outputs, pass.hot)
  local parts = {
    before = lines_of(1), state = lines_of(1), body = {}, after = lines_of(1), tests = {},
    unique = unique, iterates = pass.outputs[#pass.outputs].kind == "again",
  }
  parts.before:add("TFM_CELLS;")
  for _, step in ipairs(plan.steps) do
    local node = step.node
    if node.op == "field" then
      parts.before:add(("const double *const %s = %s;"):format(node.detail, node.array))
    elseif names[node] then
      add_definition(parts, step, names[node], speller)
    end
  end
  for index, output in ipairs(pass.outputs) do
    local prefix = output.kind == "store" and "out_" or output.kind .. "_"
    table.insert(parts.body, { text = writers[output.kind](parts, output,
      unique(prefix .. output.name), (speller.reference(roots[index], 0))) })
  end
  return ("/* %s %d operations a point. */\n%s {\n%s%s%s%s}\n"):format(pass.purpose,
    plan.operations, pass.heading, parts.before, parts.state,
    loops_of(pass, parts, plan.warm_up), parts.after), plan
end

--- Uniform values as C.
---@param outputs { name: string, value: Expression }[]
---@return { node: Node, text: string }[] definitions each after those that it uses
---@return string[] values of the outputs
function emit.numbers(outputs)
  local roots, plan, names, speller = prepare(outputs)
  local definitions, values = {}, {}
  for _, step in ipairs(plan.steps) do
    local node = step.node
    if names[node] then
      table.insert(definitions, { node = node,
        text = scalar_definition(node, names[node], speller) })
    end
  end
  for index, root in ipairs(roots) do values[index] = speller.reference(root, 0) end
  return definitions, values
end

return emit
