-- Fits a stencil into one pass. Each value is computed once, as far ahead of the loop's index as
-- its furthest use; uses further back take it from the last iteration's register.

local graph = require "generator.compiler.graph"

local schedule = {}

--- The node under any shifts, and their summed offset.
---@param node Node
---@return Node
---@return integer
function schedule.source(node)
  local offset = 0
  while node.op == "shift" do node, offset = node[1], offset + node.detail end
  return node, offset
end

---@class Step
---@field node Node
---@field lead integer it is computed at index + lead
---@field trail integer its last use is at index + trail
---@field wanted table<integer, true> the offsets of its uses
---@field uses integer
---@field in_loop boolean something that varies along the duct uses it
---@field early boolean it must also run while the registers fill
---@field guard Guard|nil the costly branch that alone needs it
---@field user Node|nil one node that uses it

---@class Plan
---@field steps Step[] each after its arguments
---@field step_of table<Node, Step>
---@field warm_up integer how many values pass before the registers are full
---@field halo integer how far the stencil reaches
---@field operations integer for each value

local function measure(plan, order)
  local depth, low, high = {}, {}, {}
  for _, node in ipairs(order) do
    depth[node], low[node], high[node] = 0, 0, 0
    for _, argument in ipairs(node) do
      local source, offset = schedule.source(argument)
      if node.op ~= "shift" and not source.uniform then
        local ahead = plan.step_of[source].lead - plan.step_of[node].lead - offset
        local delay = source[1] and ahead or 0
        depth[node] = math.max(depth[node], depth[source] + delay)
        low[node] = math.min(low[node], low[source] + offset)
        high[node] = math.max(high[node], high[source] + offset)
      end
    end
    local step = plan.step_of[node]
    if step and node[1] and not node.uniform then
      plan.warm_up = math.max(plan.warm_up, depth[node] + step.lead - step.trail)
      plan.halo = math.max(plan.halo, -low[node] - step.trail, high[node] + step.lead)
      plan.operations = plan.operations + 1
    end
  end
end

---@param roots Node[] wanted at the loop's index
---@return Plan
function schedule.plan(roots)
  local order = graph.sorted(roots)
  local plan = { steps = {}, step_of = {}, warm_up = 0, halo = 0, operations = 0 }
  local function use(argument, at, user)
    local node, offset = schedule.source(argument)
    local step = plan.step_of[node]
      or { node = node, lead = at + offset, trail = at + offset, uses = 0, wanted = {} }
    plan.step_of[node] = step
    step.lead, step.trail = math.max(step.lead, at + offset), math.min(step.trail, at + offset)
    step.wanted[at + offset] = true
    step.uses, step.user = step.uses + 1, user
    step.in_loop = step.in_loop or not (user and user.uniform)
    step.early = step.early or user ~= nil and plan.step_of[user].early
  end
  for _, root in ipairs(roots) do use(root, 0) end
  for index = #order, 1, -1 do
    local node = order[index]
    local step = plan.step_of[node]
    if step then
      if node.uniform then step.lead, step.trail = 0, 0 end
      step.early = step.early or step.lead > step.trail
      for _, argument in ipairs(node) do use(argument, step.lead, node) end
    end
  end
  for _, node in ipairs(order) do plan.steps[#plan.steps + 1] = plan.step_of[node] end
  measure(plan, order)
  return plan
end

return schedule
