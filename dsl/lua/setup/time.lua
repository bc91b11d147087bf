--- The sections `time` and `arkode` as one tfm_time.
local model = require "dsl.setup.model"
local native = require "dsl.native"
local schema = require "dsl.schema.case"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local time = {}

local SECTIONS = { "time", "arkode" }

--- ARKStep's two names as one that `time.method` takes.
local function joined(names)
  local function given(name) return not name:upper():find "RK_NONE$" end
  if given(names.implicit) and given(names.explicit) then
    return names.implicit .. "+" .. names.explicit
  end
  return given(names.explicit) and names.explicit or names.implicit
end

-- A value that is no method counts as both. It is refused later, with a better message.
local function is_implicit_and_embedded(case)
  local method, names = case.time.method or case.arkode.table_name, case.arkode.table_names
  if type(names) == "table" and type(names.implicit) == "string"
    and type(names.explicit) == "string" then
    method = joined(names)
  end
  if type(method) == "string" then
    local kind, embedded = native.method_kind(method)
    return kind ~= "explicit", not kind or embedded
  end
  if not method and not names then
    local by_default = not case.arkode.order and model.is_implicit_by_default(case)
    return by_default, by_default
  end
  if type(method) ~= "table" or type(method.a) ~= "table" then return true, true end
  for row, entries in ipairs(method.a) do
    if type(entries) ~= "table" or (entries[row] or 0) ~= 0 then
      return true, method.embedding ~= nil
    end
  end
  return false, false
end

--- Whether a tolerance chooses the steps. The case need not have been checked yet.
---@param case table
---@return boolean
function time.is_adaptive(case)
  if case.time.rtol or case.arkode.scalar_tolerances then return true end
  local implicit, embedded = is_implicit_and_embedded(case)
  return implicit and embedded and not (case.time.step or case.time.cfl or case.arkode.fixed_step)
end

local function check_choices(case)
  local chosen, adaptive, implicit = {}, time.is_adaptive(case), is_implicit_and_embedded(case)
  for _, section in ipairs(SECTIONS) do
    for _, field in ipairs(schema.fields[section]) do
      if case[section][field.name] ~= nil then
        local key = section .. "." .. field.name
        if chosen[field.choice] then
          refuse(key, "%s and %s both choose the %s; keep one of them", chosen[field.choice], key,
            field.choice)
        elseif field.choice then
          chosen[field.choice] = key
        elseif field.implicit and not implicit then
          refuse(key, "%s would be ignored, since it applies only to implicit methods; set "
            .. 'time.method = "implicit", or remove it', key)
        elseif field.adaptive and not adaptive then
          refuse(key, "%s would be ignored, since it applies only to adaptive steps; set "
            .. "time.rtol, or remove it", key)
        end
      end
    end
  end
end

--- Moves the options that have a spelling in `time` there, so that settings compare equal.
local function move_twins(session, case)
  local arkode, tolerances = case.arkode, case.arkode.scalar_tolerances
  for _, field in ipairs(schema.fields.arkode) do
    if arkode[field.name] ~= nil then
      session.spelt["time." .. (field.twin or field.name)] = "arkode." .. field.name
      if field.twin then case.time[field.twin], arkode[field.name] = arkode[field.name], nil end
    end
  end
  if arkode.order then session.spelt["time.method"] = "arkode.order" end
  if arkode.table_names then
    case.time.method, arkode.table_names = joined(arkode.table_names), nil
    session.spelt["time.method"] = "arkode.table_names"
  end
  if not tolerances then return end
  if case.time.atol then
    refuse("time.atol", "time.atol and arkode.scalar_tolerances both give the absolute tolerance; "
      .. "keep one of them")
  end
  for _, name in ipairs { "rtol", "atol" } do
    case.time[name], session.spelt["time." .. name] = tolerances[name], "arkode.scalar_tolerances"
  end
  arkode.scalar_tolerances = nil
end

local function check_step_bounds(arkode)
  for _, pair in ipairs {
    { "min_step", "max_step" }, { "min_step", "init_step" }, { "init_step", "max_step" },
  } do
    local small, large = arkode[pair[1]], arkode[pair[2]]
    if small and large and small > large then
      refuse("arkode." .. pair[1], "arkode.%s is %s; it cannot exceed arkode.%s, which is %s",
        pair[1], number(small, "s"), pair[2], number(large, "s"))
    end
  end
end

--- A tfm_butcher, with `a` square and row by row.
local function butcher_of(method)
  local stages = #method.b
  for _, name in ipairs { "a", "c", "embedding" } do
    if method[name] and #method[name] ~= stages then
      refuse("time.method." .. name, "time.method.%s has %d entries and time.method.b has %d; "
        .. "each needs one for every stage", name, #method[name], stages)
    end
  end
  if (method.embedding == nil) ~= (method.embedding_order == nil) then
    refuse("time.method", "time.method needs both embedding and embedding_order, or neither")
  end
  local square, sums = {}, {}
  for row, entries in ipairs(method.a) do
    local key = ("time.method.a[%d]"):format(row)
    if #entries > stages then
      refuse(key, "%s has %d entries, but there are only %d stages", key, #entries, stages)
    end
    sums[row] = 0
    for column = 1, stages do
      local entry = entries[column] or 0
      square[#square + 1], sums[row] = entry, sums[row] + entry
    end
  end
  method.c = method.c or sums
  return {
    a = square, b = method.b, c = method.c, order = method.order,
    embedding = method.embedding, embedding_order = method.embedding_order,
  }
end

--- Checks that the keys agree, and merges them.
---@param session table
---@param case table
---@return table
function time.of(session, case)
  check_choices(case)
  move_twins(session, case)
  check_step_bounds(case.arkode)
  local merged = {}
  for _, section in ipairs(SECTIONS) do
    for name, value in next, case[section] do merged[name] = value end
  end
  if type(merged.method) == "table" then
    merged.butcher, merged.method = butcher_of(merged.method), nil
  end
  return merged
end

return time
