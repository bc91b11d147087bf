--- The files of a case: where they are, and running those that hold Lua.
local native = require "dsl.native"
local outline = require "dsl.outline"
local words = require "dsl.words"

local files = {}

--- The path that a name in the case stands for.
---@param session table
---@param name string
---@return string
function files.path(session, name)
  name = name:gsub("\\", "/")
  return name:find("^/") and name or (session.path:match("^.*/") or "") .. name
end

--- The path that `require` takes a name for: "shapes.egg", "shapes/egg" or "shapes/egg.lua".
---@param session table
---@param name string
---@return string
function files.module_path(session, name)
  local stem = name:match("^(.*)%.lua$") or name:find("[/\\]") and name or name:gsub("%.", "/")
  return files.path(session, stem .. ".lua")
end

local LARGEST_CHECKED = 200000
local checked_texts = {} -- by path, since a sweep loads the same text again for every run

--- Refuses a table that gives a key twice, where Lua would silently keep the later value.
local function refuse_repeated_key(path, text)
  if checked_texts[path] == text or #text > LARGEST_CHECKED then return end
  local repeated = outline.of(text).repeated
  if repeated then
    local key, first, second = table.unpack(repeated)
    error({
      place = path .. ":" .. second,
      message = ("'%s' is given twice in one table, first on line %d; keep one"):format(key, first),
    }, 0)
  end
  checked_texts[path] = text
end

--- Runs a Lua file in the case's sandbox, and gives what it returns.
---@param session table
---@param path string
---@return any
function files.run(session, path)
  local text, cause = native.read_text(path)
  if not text then error({ message = cause, placed = path == session.path }, 0) end
  session.texts[path] = text
  if text:find("^\27") then
    error({ place = path .. ":1", message = "the file starts with an escape code, as coloured "
      .. "terminal output does; save it as plain Lua text" }, 0)
  end
  local code = text:find("^#") and "--" .. text or text
  local chunk, mistake = load(code, "@" .. path, "t", session.environment)
  if not chunk then error(mistake, 0) end
  refuse_repeated_key(path, code)
  return (chunk())
end

local UNDER_WAY = {}

--- A case's `require`, which runs each file once.
---@param session table
---@param name any
---@return any
function files.require(session, name)
  if type(name) ~= "string" or #name > 1000 or name:find("%c") then
    words.refuse(nil, "require takes the name of a Lua file beside the case")
  end
  local path = files.module_path(session, name)
  if session.modules[path] == UNDER_WAY then
    words.refuse(nil, "%s requires itself, directly or through other files", path)
  elseif session.modules[path] == nil then
    session.modules[path] = UNDER_WAY
    local _ <close> = setmetatable({}, { __close = function()
      if session.modules[path] == UNDER_WAY then session.modules[path] = nil end
    end })
    local value = files.run(session, path)
    session.modules[path] = value == nil or value
  end
  return session.modules[path]
end

return files
