--- The sections `time` and `arkode` as one tfm_time.
local methods = require "dsl.setup.methods"
local model = require "dsl.setup.model"
local schema = require "dsl.schema.case"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local time = {}

-- The usual tolerance would hide the grid's error, which a manufactured solution is there to show.
local MANUFACTURED_RTOL = 1e-8

local SECTIONS = { "time", "arkode" }

--- ARKStep's two names as one that `time.method` takes.
local function joined(names)
  local function given(name) return not name:upper():find "RK_NONE$" end
  if given(names.implicit) and given(names.explicit) then
    return names.implicit .. "+" .. names.explicit
  end
  return given(names.explicit) and names.explicit or names.implicit
end

--- Whether a value of `arkode.order` has no implicit method.
---@param order any
---@return boolean
function time.is_beyond_implicit(order)
  return type(order) == "number" and order > 5
end

local function method_of(case)
  local names = case.arkode.table_names
  if type(names) == "table" and type(names.implicit) == "string"
    and type(names.explicit) == "string" then
    return joined(names)
  end
  return case.time.method or case.arkode.table_name or names
end

local function is_implicit_and_embedded(case)
  local method = method_of(case)
  if time.is_beyond_implicit(case.arkode.order) then return false, false end
  if method then
    local kind, embedded = methods.kind_of(method, case.methods)
    return kind ~= "explicit", embedded
  end
  local by_default = model.is_implicit_by_default(case)
  return by_default, by_default
end

--- Whether a method's name is also that of a kind, within which `arkode.order` can choose.
---@param method any
---@return boolean
function time.names_kind(method)
  return type(method) == "string" and (method:lower() == "implicit" or method:lower() == "imex")
end

--- The name of the kind of the case's method, unless that is explicit or not given.
---@param case table it need not have been checked yet
---@return string?
function time.implicit_kind(case)
  local method = method_of(case)
  local kind = method and methods.kind_of(method, case.methods)
  return kind ~= "explicit" and kind or nil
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
  local fixed = case.time.step or case.arkode.fixed_step
  for _, section in ipairs(SECTIONS) do
    for _, field in ipairs(schema.fields[section]) do
      if case[section][field.name] ~= nil then
        local key = section .. "." .. field.name
        local narrows = key == "arkode.order" and time.names_kind(case.time.method)
        if chosen[field.choice] and not narrows then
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
        elseif field.fixed and case[section][field.name] and not fixed then
          refuse(key, "%s would be ignored, since it applies only to fixed steps; set time.step, "
            .. "or remove it", key)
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
  if arkode.order and not case.time.method then
    session.spelt["time.method"] = "arkode.order"
  end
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

--- Exact steps must land on every frame by themselves.
local function check_exact_steps(case)
  local step = case.time.exact_steps and case.time.step
  for _, span in ipairs(step and { { "time.stop", case.time.stop },
    { "output.every", case.output.every } } or {}) do
    local steps = (span[2] or 0) / step
    if span[2] and span[2] <= case.time.stop and math.abs(steps - math.floor(steps + 0.5))
      > 1e-9 * math.min(1, steps) + 1e-14 * steps then
      refuse("time.exact_steps", "time.exact_steps needs %s to be a whole number of steps, but %s "
        .. "is %.9g steps of %s; change one of the two", span[1], number(span[2], "s"), steps,
        number(step, "s"))
    end
  end
end

--- Checks that the keys agree, and merges them.
---@param session table
---@param case table
---@return table
function time.of(session, case)
  check_choices(case)
  move_twins(session, case)
  check_step_bounds(case.arkode)
  check_exact_steps(case)
  local merged = {}
  for _, section in ipairs(SECTIONS) do
    for name, value in next, case[section] do merged[name] = value end
  end
  if case.exact and case.exact.manufactured and time.is_adaptive(case) then
    merged.rtol = merged.rtol or MANUFACTURED_RTOL
  end
  merged.methods = methods.of(case.methods or {})
  if type(merged.method) == "table" and merged.method.kind == "additive" then
    table.insert(merged.methods, 1, methods.named("additive", "time.method", merged.method))
    merged.method = "additive"
  elseif type(merged.method) == "table" then
    merged.butcher, merged.method = methods.named("", "time.method", merged.method).table, nil
  end
  return merged
end

return time
