-- Expressions as C: one pass over the grid, or a list of statements on single numbers.

local graph = require "generator.compiler.graph"
local find_guards = require "generator.compiler.guards"
local lines_of = require "generator.compiler.lines"
local loop_of = require "generator.compiler.loop"
local reduce = require "generator.compiler.reduce"
local schedule = require "generator.compiler.schedule"
local spelling = require "generator.compiler.spelling"
local strips = require "generator.compiler.strips"
local tape = require "generator.compiler.tape"

local emit = {}

local LONGEST_INLINED, MOST_REPEATED_OPERATIONS = 8, 3
local LONGEST_SINGLE_LOOP = 250 -- cycles
local SHORTEST_TAPE, LONG_PASS = 50, 1000 -- operations
local RESERVED = "in given totals cells begin end i strip stop kept row point flows iteration"
  .. " steps numbers arrays rows play tape compiled rounded"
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

local function choose_names(plan, fallback, taped)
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
    if (node.uniform or not taped) and needs_variable(plan, step, size) then
      names[node], size = unique(stem(node, fallback)), 1
    end
    sizes[node] = size
  end
  return names, unique
end

local function planned(outputs, hot)
  local roots = {}
  for index, output in ipairs(outputs) do roots[index] = graph.node(output.value) end
  roots = reduce(roots, hot)
  local plan = schedule.plan(roots)
  if hot then find_guards(plan, roots) end
  return roots, plan
end

-- The products that a compiler could fuse with a sum. It may look through a sign or a choice.
local function fusible_products(plan, roots)
  local reaches_sum = {}
  for _, root in ipairs(roots) do reaches_sum[schedule.source(root)] = true end
  for index = #plan.steps, 1, -1 do
    local node = plan.steps[index].node
    local passes_on = node.op == "where" or node.op == "mul" and node[1].op == "constant"
    if node.op == "add" or node.op == "sub" or passes_on and reaches_sum[node] then
      for _, argument in ipairs(node) do reaches_sum[schedule.source(argument)] = true end
    end
  end
  for node in pairs(reaches_sum) do reaches_sum[node] = node.op == "mul" or nil end
  return reaches_sum
end

-- On a tape, only uniform values have variables.
local function named(outputs, roots, plan, taped)
  local fallback = {}
  for index, output in ipairs(outputs) do fallback[schedule.source(roots[index])] = output.name end
  return choose_names(plan, fallback, taped)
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
---@field name string|nil
---@field signature string|nil its type, and the names of its other parameters
---@field may_wait boolean|nil it may be a tape until a run has spent enough time in it
---@field outputs Output[]
---@field hot boolean|nil it runs over the whole grid at every step
---@field forms_state boolean|nil it first has the runtime sum the stage for each strip

local function iterates(pass)
  return pass.outputs[#pass.outputs].kind == "again"
end

local function write_pass(pass, roots, plan, rounded, tapes)
  local taped = tapes ~= nil
  local names, unique = named(pass.outputs, roots, plan, taped)
  local speller = spelling.speller(plan, names, pass.hot and not rounded, rounded)
  local parts = {
    before = lines_of(1), state = lines_of(1), body = {}, after = lines_of(1), tests = {},
    unique = unique, iterates = iterates(pass),
  }
  if taped then
    parts.before:add(('TFM_TAPE("%s only=%s", %d, %s);'):format(tapes.library, pass.name,
      plan.operations, pass.signature))
  end
  parts.before:add("TFM_CELLS;")
  for _, step in ipairs(plan.steps) do
    local node = step.node
    if node.op == "field" and not taped then
      parts.before:add(("const double *const %s = %s;"):format(node.detail, node.array))
    elseif names[node] then
      add_definition(parts, step, names[node], speller)
    end
  end
  local function write(index, value)
    local output = pass.outputs[index]
    local prefix = output.kind == "store" and "out_" or output.kind .. "_"
    return writers[output.kind](parts, output, unique(prefix .. output.name), value)
  end
  for index, root in ipairs(taped and {} or roots) do
    table.insert(parts.body, { text = write(index, (speller.reference(root, 0))) })
  end
  local loops = taped and tape.loops(tapes.forms, plan, roots, speller, write)
    or loops_of(pass, parts, plan.warm_up)
  local effort = taped and "TFM_UNOPTIMISED " or not pass.hot and "TFM_QUICKLY_COMPILED "
    or plan.operations >= LONG_PASS and "TFM_LONG_PASS " or ""
  return ("/* %s %d operations a point. */\nstatic %s%s {\n%s%s%s%s}\n"):format(pass.purpose,
    plan.operations, effort, pass.heading, parts.before, parts.state, loops, parts.after)
end

---@class Tapes what a file that has tapes collects
---@field library string the words by which the host asks for the file
---@field forms table
---@field only string|nil the name of a pass that is to be compiled all the same
---@field compiled string|nil its text

--- A function that loops over the points from `begin` up to `end`.
---@param pass Pass
---@param tapes Tapes|nil without them, every pass is compiled
---@return string
---@return Plan
function emit.pass(pass, tapes)
  local roots, plan = planned(pass.outputs, pass.hot)
  local may_wait = pass.may_wait and not iterates(pass) and plan.operations >= SHORTEST_TAPE
  local rounded = may_wait and fusible_products(plan, roots) or nil
  if may_wait and tapes and tapes.only == pass.name then
    tapes.compiled = write_pass(pass, roots, plan, rounded)
  end
  local unwanted = tapes and tapes.only
  return unwanted and "" or write_pass(pass, roots, plan, rounded, may_wait and tapes or nil), plan
end

--- Uniform values as C.
---@param outputs { name: string, value: Expression }[]
---@return { node: Node, text: string }[] definitions each after those that it uses
---@return string[] values of the outputs
function emit.numbers(outputs)
  local roots, plan = planned(outputs)
  local names = named(outputs, roots, plan)
  local speller = spelling.speller(plan, names)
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
