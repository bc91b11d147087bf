--- Chooses the variables of a case that become arguments of its kernels, by searching its text. A
--- wrong guess costs a compilation but cannot change a result, because generator.compiler.lifting
--- checks each choice.
local words = require "dsl.words"

local variables = {}

local PARAM = "param%s*%(?%s*[\"']([%w_-]+)[\"']"

--- The params that the case's text names, also where they are called only once it runs.
---@param session table
---@return table<string, true>
function variables.named_params(session)
  local names = {}
  for _, text in next, session.texts do
    for name in text:gmatch("%f[%w_]" .. PARAM) do names[name] = true end
  end
  return names
end

-- Rewrites "local a, b = x, y" as "a = x; b = y;".
local function paired(names, values)
  local masked = values:gsub("%b()", function(inner) return ("_"):rep(#inner) end)
    :gsub("%b{}", function(inner) return ("_"):rep(#inner) end)
  local next_value, assignments = masked:gmatch("()[^,]+()"), {}
  for name in names:gmatch("[%w_]+") do
    local first, after = next_value()
    assignments[#assignments + 1] = first and name .. " = " .. values:sub(first, after - 1) .. ";"
  end
  return table.concat(assignments, " ")
end

--- The label of a list's entry, or nil if the list is written as plain numbers.
local function entry_label(texts, variable, place)
  for _, text in ipairs(texts) do
    local list = text:match("%f[%w_]" .. variable .. "%s*=%s*(%b{})")
    if list and not list:find("[^%d%s.,;eE+{}-]") then return nil end
  end
  return "." .. variable .. place
end

local function label_of(session, texts, variable, value, place)
  if rawget(math, variable) == value or not variable:find("^[%a_][%w_]*$") then return nil end
  if place then return entry_label(texts, variable, place) end
  local assigned, literals, others = "%f[%w_]" .. variable .. "%s*=%s*", 0, 0
  for _, text in ipairs(texts) do
    for name, rest in text:gmatch(assigned .. PARAM .. "([^\n;]*)") do
      local is_whole = not ("(" .. rest):gsub("^%b()", ""):find("^%s*[*/^%%+-][^-]")
      if is_whole and session.params[name] and session.params[name].value == value then
        return "param." .. name
      end
    end
    for rest in text:gmatch(assigned .. "([^=\n][^\n;,}]*)") do
      local literal = tonumber((rest:gsub("%-%-.*", "")))
      literals, others = literals + (literal and 1 or 0), others + (literal and 0 or 1)
    end
  end
  return (others > 0 or literals == 0) and "." .. variable or nil
end

--- The `label_of` for generator.compiler.lifting, or nil if the case has no params. A variable that
--- holds a param is labelled with that param's name. One that is set to a plain number stays a
--- constant. Any other may depend on a param, so it gets a label of its own.
---@param session table
---@return function|nil
function variables.labeller(session)
  if not (next(session.params) or next(variables.named_params(session))) then return nil end
  local texts
  return function(variable, value, place)
    if not texts then
      texts = {}
      for index, path in ipairs(words.sorted_keys(session.texts)) do
        texts[index] = session.texts[path]:gsub("local%s+([%w_]+%s*,[%w_, ]+)=([^\n]*)", paired)
      end
    end
    return label_of(session, texts, variable, value, place)
  end
end

return variables
