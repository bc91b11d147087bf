--- Puts the file and the line before a message. Loaded only when something has gone wrong.
local files = require "dsl.files"
local outline = require "dsl.outline"
local overrides = require "dsl.overrides"
local shown_units = require "dsl.shown_units"
local words = require "dsl.words"

local place = {}

local MOST_INDIRECTIONS = 8
local LARGEST_OUTLINED = 1000000 -- a longer file would use up the time limit; it gets no line

local function outline_of(session, path)
  session.outlines = session.outlines or {}
  local text = session.texts[path]
  if text and not session.outlines[path] then
    session.outlines[path] = outline.of(#text <= LARGEST_OUTLINED and text or "")
  end
  return session.outlines[path]
end

--- The node and file of a key under `node`, following variables and required files.
local function find_key(session, node, path, key)
  for _ = 1, MOST_INDIRECTIONS do
    if node.children and node.children[key] then return node.children[key], path end
    local name = node.variable
    if node.module then path, name = files.module_path(session, node.module), "return" end
    local root = name and outline_of(session, path)
    node = root and root.children[name]
    if not node then break end
  end
  return nil
end

local function gather(node, key, found)
  for name, child in next, node.children or {} do
    if name == key then found[#found + 1] = child end
    gather(child, key, found)
  end
  return found
end

--- The only place in the case's files that sets this key, or nil. It locates a key in a table that
--- a function builds.
local function only_mention(session, key)
  local node, path, count = nil, nil, 0
  for candidate in next, session.texts do
    local found = gather(outline_of(session, candidate), key, {})
    if found[1] then node, path, count = found[1], candidate, count + #found end
  end
  if count == 1 then return node, path end
  return nil
end

local function override_of(session, key)
  local dotted = key:gsub("%[", ".") .. "."
  for index = #session.overrides, 1, -1 do
    local override = session.overrides[index]
    local name = override.name
    if not session.params[name] and dotted:sub(1, #name + 1) == name .. "." then return override end
  end
  return nil
end

local function of_override(session, override)
  return session.path .. ": " .. overrides.spelling(override)
end

--- "file:line" of a key, or of the nearest table around it, or the override that set it.
---@param session table
---@param key string
---@return string
function place.of_key(session, key)
  key = session.spelt[key] or key
  key = session.written_key and session.written_key(key) or key
  local override = override_of(session, key)
  if override then return of_override(session, override) end
  local path, row = session.path, session.rows[key:match "^%a+%.[^.]*" or ""]
  if row then return row end
  local node = outline_of(session, path).children["return"]
  if not node then return path end
  for name in key:gmatch("[^.%[%]]+") do
    local inner, inner_path = find_key(session, node, path, name)
    if not inner and not node.children and not tonumber(name) then
      inner, inner_path = only_mention(session, name)
    end
    if not inner then break end
    node, path = inner, inner_path
  end
  return path .. ":" .. node.line
end

--- Splits "file:line: text" where the file is one of the case's. Lua shortens a long file name.
---@param session table
---@param message string
---@return string? place
---@return string text
function place.split(session, message)
  local file, line, text = message:match("^(.-):(%d+): (.*)$")
  local tail = file and file:match("^%.%.%.(.+)")
  for path in next, session.texts do
    if path == file or (tail and path:sub(-#tail) == tail) then return path .. ":" .. line, text end
  end
  return nil, message
end

local function from_lua_error(session, raised, running)
  local where, text = place.split(session, raised)
  if not where and running then text = text:gsub("^%a+/lua/[%w_/]+%.lua:%d+: ", "") end
  if text:find("stack overflow") then
    text = "calls are nested too deeply (stack overflow); look for a recursion without end"
  elseif text:find("near '<\\%d%d%d>'$") then
    text = "Lua cannot read a character here; mail and word processors bring in curly quotes, long "
      .. "dashes and no-break spaces, so type those again as plain ones"
  elseif text:find("^attempt to %a+ a .*'string'") then
    text = text .. '; to calculate with a unit, convert it first, as in quantity("3 in", "m"), '
      .. 'or add it last, as in 1.5 * 25 .. " MMscfd"'
  end
  return where, text
end

--- The whole message for anything that was raised.
---@param session table
---@param raised any
---@param running string? the line of the case that was running
---@return {key: string?, message: string}
function place.explain(session, raised, running)
  local function field(name, wanted)
    local value = type(raised) == "table" and rawget(raised, name)
    return type(value) == wanted and value or nil
  end
  local key, text, where = field("key", "string"), field("message", "string"), nil
  text = text and shown_units.convert(session, words.printable(text))
  if type(raised) == "string" then
    where, text = from_lua_error(session, raised, running)
  elseif not text then
    text = "the case raised " .. words.value(raised) .. " as an error"
  elseif field("place", "string") then
    where = place.split(session, raised.place .. ": ") or raised.place
  end
  for _, override in ipairs(session.overrides) do
    if override == field("override", "table") then where = of_override(session, override) end
  end

  -- Lua names a function after the variable that holds it, which is `plain` in the traced math.
  text = text:gsub("to 'plain'", "to a function of math")

  local blamed = key or session.calling
  local spelt = session.spelt[blamed]
  if spelt and key and key:find("^inflow") then text = text:gsub(key, spelt) end
  if blamed and blamed ~= "" and not text:find(spelt or blamed, 1, true)
    and not text:find(blamed, 1, true) and (not key or session.traced[key]) then
    text = (spelt or blamed) .. ": " .. text
  end
  text = session.written_text and session.written_text(spelt or blamed, text) or text
  where = where or (not key and running) or (blamed and place.of_key(session, blamed))
  if not field("placed", "boolean") then text = (where or session.path) .. ": " .. text end
  return { key = blamed, message = words.printable(text:sub(1, 4000)) }
end

return place
