--- The wording of messages, and the way to raise one.
local native = require "dsl.native"

local words = {}

--- Ends the load. The message names the key itself; its place is put in front later.
---@param key string? the key path at fault; without one the place is the running line
---@param format string
---@param ... any
function words.refuse(key, format, ...)
  error({ key = key, message = format:format(...) }, 0)
end

--- Gives `result`, or else refuses with "KEY: CAUSE". For functions that give nil and a cause.
---@generic T
---@param key string
---@param result T?
---@param cause string?
---@return T
function words.checked(key, result, cause)
  return result or words.refuse(key, "%s: %s", key, cause)
end

--- Notes something doubtful, which `check` and every run then show with the key's place.
---@param session table
---@param key string
---@param format string
---@param ... any
function words.warn(session, key, format, ...)
  table.insert(session.warnings, { key = key, message = format:format(...) })
end

--- Text that is safe on a terminal and in JSON: valid UTF-8 without control characters.
---@param text string
---@return string
function words.printable(text)
  local pieces, from = {}, 1
  while true do
    local valid, at = utf8.len(text, from)
    pieces[#pieces + 1] = text:sub(from, valid and -1 or at - 1)
    if valid then break end
    from = at + 1
  end
  return (table.concat(pieces, "?"):gsub("[\0-\8\11-\31\127]", "?"):gsub("\194[\128-\159]", "?"))
end

--- Text with a unit after it, unless there is none or it is that of a pure number.
---@param text string
---@param unit string?
---@return string
function words.with_unit(text, unit)
  return unit and unit ~= "1" and text .. " " .. unit or text
end

--- A number for a message, with its unit if it has one.
---@param value number
---@param unit string?
---@return string
function words.number(value, unit)
  if value ~= value then return "NaN (not a number)" end
  if math.abs(value) == math.huge then return "infinite" end
  return words.with_unit((math.abs(value) < 1e9 and "%.10g" or "%g"):format(value), unit)
end

--- A short description of any value, for a message.
---@param value any
---@return string
function words.value(value)
  if type(value) == "number" then return words.number(value) end
  if type(value) == "string" then
    return '"' .. (#value > 60 and value:sub(1, 60) .. "..." or value) .. '"'
  end
  if value == nil or type(value) == "boolean" then return tostring(value) end
  return "a " .. type(value)
end

--- Joins items as in "a, b or c".
---@param items string[]
---@param conjunction string
---@return string
function words.series(items, conjunction)
  if #items < 2 then return items[1] or "" end
  return ("%s %s %s"):format(table.concat(items, ", ", 1, #items - 1), conjunction, items[#items])
end

--- The candidate that a misspelt word most likely stands for, if any is near.
---@type fun(word: string, candidates: string[]): string?
words.nearest = native.nearest

--- Appends this version's number to a message about an unknown name, which a later version may
--- know.
---@param message string
---@return string
function words.with_version(message)
  return ("%s (twofluid %s)"):format(message, native.version)
end

--- A table's string keys in order, so that no message depends on the order of `pairs`.
---@param map table
---@return string[]
function words.sorted_keys(map)
  local keys = {}
  for key in next, map do
    if type(key) == "string" then keys[#keys + 1] = key end
  end
  table.sort(keys)
  return keys
end

return words
