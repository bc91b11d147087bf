-- Finds the values that only one costly branch of a `where` needs. A pass skips them on a strip in
-- which no point takes that branch. The result at a point is the same either way.

local schedule = require "generator.compiler.schedule"

local COSTLY = { log = true, exp = true, pow = true, sin = true, cos = true, rough_exp2 = true }

---@class Guard
---@field condition Node
---@field holds boolean the branch is taken where the condition holds, or else where it fails
---@field lead integer at which the choice is made
---@field parent Guard the branch in which that happens
---@field costly boolean|nil false of the root of all branches
---@field depth integer

-- The innermost branch that contains both.
local function common(a, b)
  while a ~= b do
    if a.depth > b.depth then a = a.parent else b = b.parent end
  end
  return a
end

local function branch(parent, step, holds)
  local condition = step.node[1]
  local key = ("%d %s %d"):format(condition.id, holds, step.lead)
  parent[key] = parent[key] or {
    condition = condition, holds = holds, lead = step.lead, parent = parent,
    depth = parent.depth + 1,
  }
  return parent[key]
end

local function nearest_costly(guard)
  while guard and not guard.costly do guard = guard.parent end
  return guard
end

--- Gives each step of the plan its `guard`, if it has one.
---@param plan Plan
---@param roots Node[]
return function(plan, roots)
  local always, guard_of = { depth = 0 }, {}
  for _, root in ipairs(roots) do guard_of[schedule.source(root)] = always end
  for index = #plan.steps, 1, -1 do
    local step = plan.steps[index]
    local node = step.node
    if node.uniform or not node[1] or step.lead > step.trail then guard_of[node] = always end
    local own, chooses = guard_of[node], node.op == "where" and not node[1].uniform
    for position, argument in ipairs(node) do
      local guard = chooses and position > 1 and branch(own, step, position == 2) or own
      local source = schedule.source(argument)
      guard_of[source] = common(guard_of[source] or guard, guard)
    end
    while COSTLY[node.op] and own ~= always do own.costly, own = true, own.parent end
  end
  for _, step in ipairs(plan.steps) do step.guard = nearest_costly(guard_of[step.node]) end
end
