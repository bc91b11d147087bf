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

local function check_inflow(case, entry)
  local key, can_enter = "tracers." .. entry.name .. ".inflow", false
  for _, side in ipairs { "left", "right" } do
    local given, role = model.end_of(case, side)
    local is_open = given.kind ~= "closed" and (role == "inlet" or role == "outlet")
    local takes_it = is_open and not has_name(given.tracers, entry.name)
    if takes_it and role == "inlet" and not entry.value.inflow then
      refuse(key, "%s is missing; give the amount in a kilogram of what enters", key)
    end
    can_enter = can_enter or takes_it and (role == "inlet" or not model.has_end(case, "inlet"))
  end
  if entry.value.inflow and not can_enter then
    refuse(key, "%s would be ignored, since nothing enters this duct without its own amount; "
      .. "remove it", key)
  end
end

---@param case table
function tracers.check(case)
  for _, side in ipairs { "left", "right" } do
    check_names(case, model.end_of(case, side), "ends." .. side)
  end
  for _, source in ipairs(case.sources or {}) do
    check_names(case, source.value, "sources." .. source.name)
  end
  for _, entry in ipairs(case.tracers or {}) do check_inflow(case, entry) end
end

return tracers
