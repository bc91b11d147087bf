--- Puts messages into the case's output.units, and leaves the user's own text as it is.
local native = require "dsl.native"

local shown_units = {}

--- Only text with a number before a word can be mistaken for a quantity.
local function gather(value, found, seen)
  if seen[value] then return end
  if type(value) == "string" and value:find("%d %a") then
    seen[value], found[#found + 1] = true, value
  elseif type(value) == "table" then
    seen[value] = true
    for _, inner in next, value do gather(inner, found, seen) end
  end
end

--- From now on the session's messages are converted. The checked case has turned its quantities
--- into numbers, so its strings are titles and the names of files.
---@param session table
---@param checked table
function shown_units.choose(session, checked)
  if checked.output.units == "si" then return end
  local own = { checked }
  for path in next, session.texts do own[#own + 1] = { path, path:match("^.*/") } end
  session.units, session.own_texts = checked.output.units, {}
  gather(own, session.own_texts, {})
end

---@param session table
---@param text string in SI units
---@return string
function shown_units.convert(session, text)
  return session.units and native.convert_text(session.units, text, session.own_texts) or text
end

return shown_units
