--- The globals of a case. Each case has its own, and no way to reach anything shared.
local check = require "dsl.check"
local constructors = require "dsl.schema.constructors"
local files = require "dsl.files"
local native = require "dsl.native"
local overrides = require "dsl.overrides"
local record = require "generator.record"
local repeatable = require "dsl.repeatable"
local trace = require "generator.compiler.trace"
local words = require "dsl.words"

local refuse = words.refuse

local sandbox = {}

local MOST_PRINTED_BYTES = 1000000

local WITHHELD = {
  os = true, io = true, debug = true, package = true, coroutine = true, dofile = true,
  loadfile = true, collectgarbage = true,
}

--- Makes reading an unset global an error. A misspelt variable would otherwise be nil, and the key
--- that it sets would silently take its default.
local strict = {
  __index = function(environment, name)
    if WITHHELD[name] then
      error(("'%s' is not available: a case cannot run programs or open files; it has require "
        .. "and csv for the files in its folder, and param for its inputs"):format(name), 2)
    end
    name = repeatable.tostring(name)
    local near = words.nearest(name, words.sorted_keys(environment))
    if rawget(math, name) then near = "math." .. name end
    local advice = near and ("did you mean '%s'?"):format(near)
      or "define it first, or put text in quotes"
    error(("unknown name '%s'; %s"):format(name, words.with_version(advice)), 2)
  end,
}

--- `xpcall` that runs the handler after unwinding. Lua's own runs it before, where the time limit
--- cannot interrupt it.
local function late_xpcall(body, handler, ...)
  local results = table.pack(pcall(body, ...))
  if results[1] then return table.unpack(results, 1, results.n) end
  return false, handler(results[2])
end

local BASICS = {
  assert = assert, error = error, ipairs = ipairs, next = repeatable.next, pairs = repeatable.pairs,
  pcall = pcall, rawequal = rawequal, rawget = rawget, rawlen = rawlen, rawset = rawset,
  select = select, tonumber = tonumber, tostring = repeatable.tostring, type = type,
  xpcall = late_xpcall, _VERSION = _VERSION, where = trace.where,
}

-- The methods of every string, which a case reaches as in ("%s"):format(x).
local STRING = record.copy(string, { format = repeatable.format })
getmetatable("").__index = STRING

--- "1.2" gives {1, 2, 0}.
local function version_parts(text)
  if type(text) ~= "string" then return nil end
  local parts, count = { 0, 0, 0 }, 0
  for part in (text .. "."):gmatch("([^.]*)%.") do
    count = count + 1
    if count > #parts or not part:find("^%d+$") then return nil end
    parts[count] = tonumber(part)
  end
  return parts
end

function BASICS.requires(version)
  local needed, ours = version_parts(version), version_parts(native.version)
  if not needed then refuse(nil, 'requires takes a version in quotes, as in requires "1.1"') end
  for index, part in ipairs(needed) do
    if part < ours[index] then return end
    if part > ours[index] then
      refuse(nil, "this case requires twofluid %s or later, and this is %s; install a later one",
        version, native.version)
    end
  end
end

function BASICS.quantity(value, unit)
  if type(unit) ~= "string" or (type(value) ~= "string" and type(value) ~= "number") then
    refuse(nil, 'quantity takes a value and the unit wanted, as in quantity("3 in", "m")')
  end
  local converted, result = pcall(check.quantity, { unit = unit }, value, "quantity")
  if converted then return result end
  local message = type(result) == "table" and result.message or result
  error(message:find("standard conditions", 1, true) and "quantity does not know the fluid, so it "
    .. 'cannot convert a standard volume; calculate first and add the unit last, as in 1.5 * 25 .. '
    .. '" MMscfd"' or message, 2)
end

--- A case sees and replaces only the metatables that it has set itself.
local function add_metatables(environment)
  local own = setmetatable({}, { __mode = "k" })
  function environment.getmetatable(value)
    return own[debug.getmetatable(value) or own] and getmetatable(value) or nil
  end
  function environment.setmetatable(value, metatable)
    local present = debug.getmetatable(value)
    if present and not own[present] then refuse(nil, "this value's metatable cannot be changed") end
    if type(metatable) == "table" then
      if rawget(metatable, "__gc") ~= nil then refuse(nil, "__gc is not available in a case") end
      -- Weak tables are made strong, since they would reveal when the collector ran.
      rawset(metatable, "__mode", nil)
      own[metatable] = true
    end
    return setmetatable(value, metatable)
  end
end

local function add_print(environment)
  local bytes_left = MOST_PRINTED_BYTES
  function environment.print(...)
    if bytes_left < 0 then return end
    local items = table.pack(...)
    for index = 1, items.n do items[index] = repeatable.tostring(items[index]) end
    local line = table.concat(items, "\t") .. "\n"
    bytes_left = bytes_left - #line
    native.write_error(bytes_left < 0 and "(the case prints too much; the rest is left out)\n"
      or words.printable(line))
  end
end

local function add_language(environment, session)
  for _, node in ipairs(constructors) do
    local name = node.constructor
    environment[name] = function(fields, extra)
      if node.bare and type(fields) == "string" then fields = { [node.bare] = fields } end
      if type(fields) ~= "table" or extra ~= nil or debug.getmetatable(fields) then
        refuse(nil, "%s takes one plain table, as in %s{%s}", name, name,
          node.names and node.names[1] and node.names[1] .. " = ..." or "")
      end
      local made = record.copy(fields, {})
      session.kinds[made] = name
      return made
    end
  end
  function environment.param(name, default)
    if type(name) ~= "string" or not name:find("^[%a_][%w_-]*$") then
      refuse(nil, 'param takes a name of letters, digits and "_", and a default, as in '
        .. 'param("amplitude", 0.2)')
    end
    local value = overrides.param(session, name, default)
    session.params[name] = { value = value }
    return trace.on_param and type(value) == "number" and trace.on_param(name, value) or value
  end
  function environment.require(name)
    return files.require(session, name)
  end
end

--- Fresh globals for a case.
---@param session table
---@return table
function sandbox.environment(session)
  local environment = record.copy(BASICS, {
    string = record.copy(STRING, {}),
    table = record.copy(table, { sort = repeatable.sort }),
    utf8 = record.copy(utf8, {}),
    math = record.copy(trace.math, { random = math.random, randomseed = repeatable.randomseed }),
  })
  environment._G = environment
  repeatable.restart()
  trace.finish()
  function environment.load(text, _, _, globals)
    return load(text, "=(load)", "t", globals or environment)
  end
  add_metatables(environment)
  add_print(environment)
  add_language(environment, session)
  return setmetatable(environment, strict)
end

return sandbox
