-- A kernel's statements as one loop, with the neighbours of each value carried in registers.

local lines_of = require "generator.compiler.lines"
local spelling = require "generator.compiler.spelling"

local SHORT_DELAY = 6

---@class Statement
---@field text string
---@field kind string|nil the C type of the variable that it defines
---@field name string|nil
---@field early boolean|nil it also runs before the first point, for the neighbours there
---@field delays integer[]|nil rising: how many points later its value is used, besides at once
---@field flag string|nil it sets this variable if any point of a strip takes a branch
---@field test Statement|nil it runs only on strips where that statement sets its flag
---@field again (fun(delay: integer): string)|nil C that recomputes the value cheaply and exactly

local function add_history(lines, statement)
  local name, longest = statement.name, statement.delays[#statement.delays]
  local into, back = "", ""
  if statement.kind == "tfm_mask" then into, back = "(tfm_lanes)", "(tfm_mask)" end
  lines:add(("%s%s_history, %s%s);"):format(
    longest > SHORT_DELAY and "TFM_REMEMBER(" or "tfm_remember(&", name, into, name))
  for _, delay in ipairs(statement.delays) do
    lines:add(("const %s %s = %sTFM_BACK(%s_history, %d);"):format(statement.kind,
      spelling.delayed(name, delay), back, name, delay))
  end
end

local function add_statement(lines, statement)
  if not statement.name then return lines:add(statement.text .. ";") end
  lines:add(("const %s %s = %s;"):format(statement.kind, statement.name, statement.text))
  return statement.delays[1] and add_history(lines, statement)
end

---@param body Statement[] each after those that it uses
---@param warm_up integer
---@param forms_state boolean|nil it first has the runtime sum the stage for each strip
---@return Lines
return function(body, warm_up, forms_state)
  local lines = lines_of(1)
  for _, statement in ipairs(body) do
    local longest = statement.name and statement.delays[#statement.delays]
    if longest then
      lines:add(("%s %s_history = {0};"):format(longest > SHORT_DELAY
        and ("TFM_LONG_HISTORY(%d)"):format(longest) or "tfm_history", statement.name))
    end
  end
  assert(warm_up == 0 or not body[#body].text:find "^TFM_AGAIN",
    "a pass that repeats has a stencil")
  local first = warm_up > 0 and ("begin - TFM_WARM_UP(%d)"):format(warm_up) or "begin"
  if forms_state then
    lines:add(("ptrdiff_t i = %s;"):format(first))
    lines:add("TFM_EACH_STRIP {")
    lines:add("TFM_FORM_STRIP;")
    lines:add("for (; i < stop; i += TFM_WIDTH) {")
  else
    lines:add(("for (ptrdiff_t i = %s; i < end; i += TFM_WIDTH) {"):format(first))
  end
  for _, early in ipairs { true, false } do
    if warm_up > 0 and not early then lines:add("if (i < begin) continue;") end
    for _, statement in ipairs(body) do
      if (statement.early or false) == early then add_statement(lines, statement) end
    end
  end
  lines:add("}")
  if forms_state then lines:add("}") end
  return lines
end
