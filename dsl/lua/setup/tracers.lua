--- Where the tracers of a case enter the duct.
local lists = require "dsl.lists"
local model = require "dsl.setup.model"
local words = require "dsl.words"

local refuse = words.refuse

local tracers = {}

local function has_name(entries, name)
  return lists.find(entries or {}, function(entry) return entry.name == name end)
end

local function check_names(case, given, key)
  for _, entry in ipairs(given.tracers or {}) do
    if not has_name(case.tracers, entry.name) then
      local own = key .. ".tracers." .. entry.name
      refuse(own, "%s names no tracer; declare it in the case's tracers, with its fluid", own)
    end
  end
end

local function inflow_key(entry) return "tracers." .. entry.name .. ".inflow" end

-- Gives whether the tracer's `inflow` enters by an end.
local function check_inflow(case, entry, has_inlet)
  local key, can_enter = inflow_key(entry), false
  for _, side in ipairs { "left", "right" } do
    local given, role = model.end_of(case, side)
    local is_open = given.kind ~= "closed" and given.kind ~= "junction"
      and (role == "inlet" or role == "outlet")
    local takes_it = is_open and not has_name(given.tracers, entry.name)
    if takes_it and role == "inlet" and not entry.value.inflow then
      refuse(key, "%s is missing; give the amount in a kilogram of what enters", key)
    end
    can_enter = can_enter or takes_it and (role == "inlet" or not has_inlet)
  end
  return can_enter
end

local function refuse_ignored(entry, noun)
  if not entry.value.inflow then return end
  refuse(inflow_key(entry), "%s would be ignored, since nothing enters this %s without its own "
    .. "amount; remove it", inflow_key(entry), noun)
end

---@param case table
function tracers.check(case)
  for _, side in ipairs { "left", "right" } do
    check_names(case, model.end_of(case, side), "ends." .. side)
  end
  for _, source in ipairs(case.sources or {}) do
    check_names(case, source.value, "sources." .. source.name)
  end
  for _, entry in ipairs(case.tracers or {}) do
    if not (check_inflow(case, entry, model.has_end(case, "inlet")) or case.is_in_network) then
      refuse_ignored(entry, "duct")
    end
  end
end

--- Refuses an `inflow` that enters none of a network's ducts.
---@param case table
---@param ducts NetworkDuct[]
function tracers.check_network(case, ducts)
  local has_inlet = lists.find(ducts, function(duct) return model.has_end(duct.case, "inlet") end)
  for _, entry in ipairs(case.tracers or {}) do
    local function has_inflow(duct) return check_inflow(duct.case, entry, has_inlet) end
    if not lists.find(ducts, has_inflow) then
      refuse_ignored(entry, "network")
    end
  end
end

return tracers
