-- Kernels as C functions.

local reduce = require "generator.reduce"
local schedule = require "generator.schedule"
local spelling = require "generator.spelling"

local emit = {}

local LONGEST_INLINED = 8
local LINE_LENGTH = 100

local function needs_variable(step, size)
  local node = step.node
  if not node[1] then return node.op == "number" end
  return node.name ~= nil or node.op == "fit" or step.uses > 1 or step.lead > step.trail
    or node.uniform and step.in_loop or size > LONGEST_INLINED
end

-- A value without a name of its own is called after the nearest named value that it goes into.
local function stem(plan, node, fallback)
  if node.name then return node.name end
  if node.op == "fit" then return "fitted_" .. node.detail:gsub("'", "_slope") end
  local user = node
  while not user.name and plan.step_of[user].user do user = plan.step_of[user].user end
  return (user.name or fallback[user]) .. (node.uniform and "_factor" or "_term")
end

local function choose_names(plan, fallback)
  local names, counts, sizes = {}, {}, {}
  for _, step in ipairs(plan.steps) do
    if step.node.op == "field" then counts[step.node.detail] = 1 end
  end
  for _, step in ipairs(plan.steps) do
    local node, size = step.node, 1
    for _, argument in ipairs(node) do size = size + sizes[schedule.source(argument)] end
    if needs_variable(step, size) then
      local name = stem(plan, node, fallback)
      counts[name] = (counts[name] or 0) + 1
      names[node], size = counts[name] == 1 and name or name .. "_" .. counts[name], 1
    end
    sizes[node] = size
  end
  return names
end

local function add_line(lines, indent, text)
  local margin = indent
  while #margin + #text > LINE_LENGTH do
    local head = text:sub(1, LINE_LENGTH - #margin + 1)
    local cut, depth, best_depth = nil, 0, math.huge
    for place, character in head:gmatch("()([(),=+*/-])") do
      depth = depth + (character == "(" and 1 or character == ")" and -1 or 0)
      local breaks = character ~= ")" and head:sub(place + 1, place + 1) == " "
      if breaks and place > #head // 4 and depth <= best_depth then
        cut, best_depth = place + 1, depth
      end
    end
    if not cut then break end
    lines[#lines + 1] = margin .. text:sub(1, cut - 1)
    text, margin = text:sub(cut + 1), indent .. "    "
  end
  lines[#lines + 1] = margin .. text
end

local function prepare(outputs)
  local roots, fallback = {}, {}
  for index, output in ipairs(outputs) do
    roots[index] = reduce(output.value)
    local name = output.member:lower():gsub("^values", ""):gsub("tfm_%l+_", "", 1):gsub("tfm_", "")
    fallback[schedule.source(roots[index])] = name:gsub("[^%w_]+", "_"):match("^_?(.-)_?$")
  end
  local plan = schedule.plan(roots)
  local names = choose_names(plan, fallback)
  return roots, plan, names, spelling.speller(plan, names)
end

local function is_condition(node)
  return node.op == "less" or node.op == "at_most"
end

local function add_definition(parts, step, name, speller)
  local node = step.node
  local text = speller.definition(node, step.lead)
  if node.uniform then
    local kind = is_condition(node) and "bool" or "double"
    return add_line(parts.before, "  ", ("const %s %s = %s;"):format(kind, name, text))
  end
  local lines = step.early and parts.early or parts.late
  local kind = is_condition(node) and "tfm_mask" or "tfm_lanes"
  add_line(lines, "    ", ("const %s %s = %s;"):format(kind, name, text))
  if node.op == "fit" then
    add_line(parts.state, "  ", "const tfm_fit_piece *" .. name .. "_piece = in->section.pieces;")
  end
  for delay = 1, step.lead - step.trail do
    local delayed = spelling.delayed(name, delay)
    add_line(parts.state, "  ", ("%s %s_carry = {0};"):format(kind, delayed))
    add_line(lines, "    ", ("const %s %s = %s(%s, &%s_carry);"):format(kind, delayed,
      is_condition(node) and "tfm_delay_mask" or "tfm_delay", spelling.delayed(name, delay - 1),
      delayed))
  end
end

local function add_output(parts, output, text, index)
  local member = output.member
  if output.kind == "store" then
    local pointer = "out_" .. (member:find("%[") and index or member)
    add_line(parts.before, "  ", ("double *const %s = out->%s;"):format(pointer, member))
    add_line(parts.late, "    ", ("tfm_store(%s + i, %s);"):format(pointer, text))
  elseif output.kind == "sum" then
    add_line(parts.state, "  ", ("tfm_lanes %s_sum = {0};"):format(member))
    add_line(parts.late, "    ", ("%s_sum += tfm_within(%s, end - i, 0.0);"):format(member, text))
    add_line(parts.after, "  ", ("totals->%s = tfm_sum(%s_sum);"):format(member, member))
  else
    add_line(parts.state, "  ", ("tfm_lanes %s = TFM_LANES(-HUGE_VAL);"):format(member))
    add_line(parts.late, "    ",
      ("%s = tfm_max(%s, tfm_within(%s, end - i, -HUGE_VAL));"):format(member, member, text))
    add_line(parts.after, "  ", ("totals->%s = tfm_largest(%s);"):format(member, member))
  end
end

local function joined(...)
  local lines = {}
  for _, part in ipairs { ... } do table.move(part, 1, #part, #lines + 1, lines) end
  return table.concat(lines, "\n") .. "\n"
end

---@param kernel Kernel
---@return string
---@return Plan
function emit.kernel(kernel)
  local roots, plan, names, speller = prepare(kernel.outputs)
  local parts = { before = {}, state = {}, early = {}, late = {}, after = {} }
  for _, step in ipairs(plan.steps) do
    local node = step.node
    if node.op == "field" then
      add_line(parts.before, "  ", (node.detail:gsub(".+", "const double *const %0 = in->%0;")))
    elseif names[node] then
      add_definition(parts, step, names[node], speller)
    end
  end
  for index, output in ipairs(kernel.outputs) do
    add_output(parts, output, (speller.reference(roots[index], 0)), index)
  end
  local warms_up = plan.warm_up > 0
  return joined({
    ("/* %s %d operations a point. */"):format(kernel.purpose, plan.operations),
    ("static TFM_KERNEL(%s_kernel) {"):format(kernel.name),
  }, parts.before, parts.state, {
    ("  for (ptrdiff_t i = begin%s; i < end; i += TFM_WIDTH) {"):format(
      warms_up and (" - TFM_WARM_UP(%d)"):format(plan.warm_up) or ""),
  }, parts.early, { warms_up and "    if (i < begin) continue;" or nil }, parts.late, { "  }" },
    parts.after, { "}" }), plan
end

--- A tfm_time_function.
---@param name string
---@param value Node of the number "given_time"
---@param rate Node
---@return string
function emit.time_function(name, value, rate)
  local outputs = { { member = "value", value = value }, { member = "rate", value = rate } }
  local roots, plan, names, speller = prepare(outputs)
  local parts = { before = {} }
  for _, step in ipairs(plan.steps) do
    if names[step.node] then add_definition(parts, step, names[step.node], speller) end
  end
  for index, output in ipairs(outputs) do
    local text = speller.reference(roots[index], 0)
    add_line(parts.before, "  ", ("*%s = %s;"):format(output.member, text))
  end
  return joined({
    ("static void %s(double given_time, double *value, double *rate) {"):format(name),
    "  (void)given_time;",
  }, parts.before, { "}" })
end

return emit
