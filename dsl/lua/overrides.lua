--- NAME=VALUE from the command line. A value is read as data and never run.
local check = require "dsl.check"
local schema = require "dsl.schema.case"
local types = require "dsl.schema.types"
local variables = require "dsl.variables"
local time = require "dsl.setup.time"
local words = require "dsl.words"

local overrides = {}

local function trim(text)
  return text:match("^%s*(.*%S)") or ""
end

local function unquote(text)
  return text:match('^"(.*)"$') or text:match("^'(.*)'$") or text
end

--- How a message shows an override.
---@param override table
---@return string
function overrides.spelling(override)
  if override.name:find("^arkode%.") then return override.name .. " " .. override.text end
  return ("--set %s=%s"):format(override.name, override.text)
end

local function refuse(override, format, ...)
  error({ override = override, message = format:format(...) }, 0)
end

--- Splits each at its first "=".
---@param lines string[]
---@return {name: string, text: string}[]
function overrides.parse(lines)
  local parsed = {}
  for index, line in ipairs(lines) do
    local name, text = line:match("^([^=]*)=(.*)$")
    name, text = trim(name or ""), trim(text or "")
    if name == "" or text == "" then
      words.refuse(nil, "the override %s must be NAME=VALUE; the value nil removes a key",
        words.value(line))
    elseif words.printable(line) ~= line or line:find("\n") then
      words.refuse(nil, "the override of %s holds a control character or is not UTF-8", name)
    end
    parsed[index] = { name = name, text = text }
  end
  return parsed
end

local BOOLEANS = { ["true"] = true, ["false"] = false }

local function scalar(text)
  if BOOLEANS[text] ~= nil then return BOOLEANS[text] end
  return tonumber(text) or unquote(text)
end

--- "1, 2", "{1, 2}", "1 2" and "1 km, 2 km" are lists of two, and "1 km" is a list of one.
local function list(text)
  text = text:match("^{(.*)}$") or text
  local items, numbers = {}, true
  for item in text:gmatch("%S+") do numbers = numbers and tonumber(item) end
  for item in text:gmatch(numbers and "%S+" or "[^,]+") do
    items[#items + 1] = scalar(trim(item))
  end
  return items
end

--- A param's value: the last override of it, read as the type of its default.
---@param session table
---@param name string
---@param default any
---@return any
function overrides.param(session, name, default)
  local last
  for _, override in ipairs(session.overrides) do
    if override.name == name then last = override end
  end
  if not last then return default end
  local text, wanted = last.text, type(default)
  if text == "nil" then return nil end
  if wanted == "string" then return unquote(text) end
  if wanted == "table" and not session.kinds[default] then return list(text) end
  local value = scalar(text)
  local has_unit = type(value) == "string" and value:find("^[-+]?%.?%d[%d.]*[^%d.,]")
  if wanted == "nil" or type(value) == wanted or (wanted == "number" and has_unit) then
    return value
  end
  local needs = { number = "a number, with a decimal point", boolean = "true or false" }
  refuse(last, "the param '%s' takes %s", name, needs[wanted] or "a value that only Lua can give")
end

local function read_value(node, text, kinds)
  if text == "nil" then return nil end
  for _, option in ipairs(types.options(node)) do
    if option.constructor and option.constructor == text:gsub("%s*{%s*}$", "") then
      local made = {}
      kinds[made] = option.constructor
      return made
    end
  end
  local first = types.options(node)[1]
  if first.type == "text" then return unquote(text) end
  if first.positional or (first.type == "list" and first.of.type == "quantity") then
    return list(text)
  end
  return scalar(text)
end

--- A copy of the table under a key, and its form in the schema. An override must not write into the
--- original, which the case may use in two places.
local function writable(override, node, value, path, kinds)
  if value == "closed" and path == "ends" then value = { left = "closed", right = "closed" } end
  local form = type(value) == "table" and check.form_of(node, value, kinds)
  if not form then
    for _, option in ipairs(types.options(node)) do
      if (option.type == "record" or option.type == "map") and not option.constructor then
        form = option
      end
    end
    value = (value == nil or value == "periodic") and {} or nil
  end
  if not (form and (form.type == "record" or form.type == "map") and value) then
    refuse(override, "%s has no keys in this case, so %s cannot be set", path, override.name)
  end
  local copy = {}
  for key, entry in next, value do
    local named = form.positional and form.names[key]
    copy[named and value[named] == nil and named or key] = entry
  end
  kinds[copy] = kinds[value]
  return debug.setmetatable(copy, debug.getmetatable(value)), form
end

local TOLERANCES = { rtol = true, scalar_tolerances = true }

--- Removes the keys that are alternatives to `chosen`. If that ends adaptive or fixed steps, it
--- also removes the keys that need those.
local function clear_alternatives(override, case, chosen, kinds)
  for _, section in ipairs { "time", "arkode" } do
    case[section] = writable(override, schema.fields[section], case[section], section, kinds)
  end
  local was_adaptive = time.is_adaptive(case)
  local ends_adaptive = was_adaptive and chosen.choice == "step" and not TOLERANCES[chosen.name]
  local ends_fixed = chosen.choice == "step" and chosen.name ~= "step" and chosen.twin ~= "step"
  -- An order chooses within a kind of method, so those two do not replace each other.
  local kind = chosen.name == "order" and time.implicit_kind(case)
  local order = chosen.name == "method" and time.names_kind(case.time.method)
    and not time.is_beyond_implicit(case.arkode.order) and case.arkode.order
  for _, section in ipairs { "time", "arkode" } do
    for _, field in ipairs(schema.fields[section]) do
      local excluded = field.choice == chosen.choice and field ~= chosen
      if excluded or (field.adaptive and ends_adaptive) or (field.fixed and ends_fixed) then
        case[section][field.name] = nil
      end
    end
  end
  if kind then case.time.method = kind end
  if order then case.arkode.order = order end
  if chosen.name == "scalar_tolerances" then case.time.atol = nil end
end

local function set_key(session, case, override)
  if override.name == "initial.results" and session.kinds[case.initial or false] ~= "from" then
    case.initial = read_value(schema.fields.initial, "from{}", session.kinds)
  end
  local holder, form, path = case, schema, ""
  for name, dot in (override.name .. "\n"):gmatch("([^.\n]*)(.)") do
    local field = form.type == "map" and form.of or form.fields[name]
    path = check.join(path, name)
    if not field then
      local params = form == schema and words.sorted_keys(session.params) or {}
      local advice = check.advice(name, form, params)
      if params[1] and not advice:find("?$") then
        advice = advice .. "; the params are " .. words.series(params, "and")
      end
      refuse(override, "unknown %s '%s'; %s", form == schema and "param or key" or "key", path,
        words.with_version(advice))
    end
    if dot == "." then
      holder[name], form = writable(override, field, holder[name], path, session.kinds)
      holder = holder[name]
    else
      holder[name] = read_value(field, override.text, session.kinds)
      if field.choice and holder[name] ~= nil then
        clear_alternatives(override, case, field, session.kinds)
      end
    end
  end
end

--- Sets the keys, in order. The overrides of params have done their work while the case ran.
---@param session table
---@param case table
---@return table
function overrides.apply(session, case)
  for _, override in ipairs(session.overrides) do
    -- A param inside a compiled function is called only later, when that is traced.
    override.is_deferred = not (session.params[override.name] or schema.fields[override.name])
      and variables.named_params(session)[override.name]
    if not (session.params[override.name] or override.is_deferred) then
      case = writable(override, schema, case, "", session.kinds)
      set_key(session, case, override)
    end
  end
  return case
end

--- Refuses an override of a param that the case names but has not called.
---@param session table
function overrides.check_used(session)
  for _, override in ipairs(session.overrides) do
    if override.is_deferred and not session.params[override.name] then
      refuse(override, "the param '%s' would be ignored, since this case never reads it",
        override.name)
    end
  end
end

return overrides
