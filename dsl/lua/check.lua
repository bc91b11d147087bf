--- Holds a case's values against the schema, and gives plain copies in SI units with defaults.
--- A copy of what a constructor made has that constructor's name as its `kind`, and a record
--- has the set of its `defaulted` keys.
local lists = require "dsl.lists"
local native = require "dsl.native"
local repeatable = require "dsl.repeatable"
local schema = require "dsl.schema.case"
local types = require "dsl.schema.types"
local words = require "dsl.words"

local refuse = words.refuse

local check = {}

--- The path of a field.
---@param path string
---@param name string
---@return string
function check.join(path, name)
  return path == "" and name or path .. "." .. name
end

local LUA_TYPES = {
  quantity = "number", integer = "number", boolean = "boolean", text = "string", word = "string",
  formula = "function", record = "table", list = "table", map = "table",
}
check.LUA_TYPES = LUA_TYPES

local function fits(node, value, kinds)
  local given = type(value)
  if given == "table" and kinds[value] ~= node.constructor then return false end
  return given == LUA_TYPES[node.type] or (given == "string" and node.type == "quantity")
end

--- The form of a node that a value has, if any.
---@param node table
---@param value any
---@param kinds table<table, string> which constructor made a table
---@return table?
function check.form_of(node, value, kinds)
  if node.type ~= "either" then return fits(node, value, kinds) and node or nil end
  -- A word among a quantity's forms comes first, since any string may be a quantity.
  return lists.find(node, function(option) return option.type == "word" and option[1] == value end)
    or lists.find(node, function(option) return fits(option, value, kinds) end)
end

local function wrong_form(node, value, path, kinds)
  local given = kinds[value] and kinds[value] .. "{...}" or words.value(value)
  return ("%s is %s; it must be %s"):format(path, given, words.series(types.forms(node), "or"))
end

local function paths_of(name, node, path, found)
  for _, option in ipairs(types.options(node)) do
    if option.type == "record" and not option.constructor then
      for _, field in ipairs(option) do
        if field.name == name then found[#found + 1] = check.join(path, name) end
        paths_of(name, field, check.join(path, field.name), found)
      end
    end
  end
  return found
end

--- What to write in place of a name that a record does not have.
---@param name string
---@param node table
---@param others string[]? further names that would do
---@return string
function check.advice(name, node, others)
  local names = table.move(node.names, 1, #node, 1, {})
  table.move(others or {}, 1, #(others or {}), #names + 1, names)
  local homes = paths_of(name, schema, "", {})
  local near = words.nearest(name, names)
  if homes[1] and not (near and near:find(name, 1, true)) then
    near = table.concat(homes, "' or '")
  end
  if near then return ("did you mean '%s'?"):format(near) end
  if #node == 0 then return node.constructor .. "{} takes no keys" end
  return ("%s takes %s"):format(node.constructor or "this table", words.series(node.names, "and"))
end

--- A finite number within a node's bounds, from a number or a string with a unit.
---@param node table
---@param value number|string
---@param path string
---@return number
function check.quantity(node, value, path)
  if type(value) == "string" then
    if value:find("%c") then refuse(path, "%s holds a control character", path) end
    local number, cause = native.quantity(value, node.unit)
    if not number then refuse(path, "%s: %s", path, cause) end
    value = number
  end
  if value ~= value or math.abs(value) == math.huge then
    refuse(path, "%s is %s; it must be a finite number", path, words.number(value))
  end
  if value < (node.least or value) or value > (node.most or value)
    or (node.above and value <= node.above) or (node.below and value >= node.below) then
    refuse(path, "%s is %s; it must be %s", path, words.number(value, node.unit),
      words.with_unit(types.range(node), node.unit))
  end
  return value + 0.0
end

local checkers = {}

--- Until the result is closed, a volume at standard conditions is read as a plain volume.
---@return table
function check.counting_volumes()
  native.count_standard(1, "m3", false)
  return setmetatable({}, { __close = function() native.count_standard() end })
end

--- A flow in standard volumes stays a `text` until its fluid is known.
function checkers.quantity(node, value, path)
  if type(value) == "string" and node.or_of_liquid and not value:find("%c")
    and not native.quantity(value, node.unit) then
    return { kind = "standard", text = value, key = path }
  elseif type(value) == "string" and (node.unit == "kg/s" or node.unit == "m3/s") then
    local number, cause = native.quantity(value, node.unit)
    if not number and cause:find("standard conditions", 1, true) then
      return { kind = "standard", text = value, key = path }
    end
  end
  local _ <close> = node.is_standard_ratio and check.counting_volumes() or nil
  return check.quantity(node, value, path)
end

local function check_value(node, value, path, kinds)
  local form = check.form_of(node, value, kinds)
  if not form then refuse(path, "%s", wrong_form(node, value, path, kinds)) end
  if type(value) == "table" and debug.getmetatable(value) then
    refuse(path, "%s has a metatable, whose keys would be missed; give a plain table",
      path == "" and "the case" or path)
  end
  local checker = checkers[form.type]
  if not checker then return value end
  return checker(form, value, path, kinds, node)
end

function checkers.integer(node, value, path)
  local whole = math.tointeger(check.quantity(node, value, path))
  if not whole then refuse(path, "%s is %.17g; it must be a whole number", path, value) end
  return whole
end

local LONGEST_TEXT = 1000

function checkers.text(_, value, path)
  if #value > LONGEST_TEXT then refuse(path, "%s is longer than %d bytes", path, LONGEST_TEXT) end
  if words.printable(value) ~= value then
    refuse(path, "%s holds a control character or is not UTF-8; give plain text", path)
  end
  return value
end

function checkers.word(node, value, path, kinds, whole)
  if lists.find(node, function(word) return word == value end) then return value end
  local near = words.nearest(value, node)
  refuse(path, "%s", words.with_version(wrong_form(whole, value, path, kinds)
    .. (near and ('; did you mean "%s"?'):format(near) or "")))
end

local function refuse_keys(list, path)
  for _, key in ipairs(repeatable.keys(list)) do
    if math.type(key) ~= "integer" then
      refuse(path, "%s is a list, and cannot have the key %s", path, words.value(key))
    end
  end
end

local ROWS_PER_ALLOWANCE = 10000

function checkers.list(node, value, path, kinds)
  local count = 0
  for index in next, value do
    if math.type(index) ~= "integer" then refuse_keys(value, path) end
    count = count + 1
  end
  if count < node.fewest then
    refuse(path, "%s has %d entries; it needs at least %d", path, count, node.fewest)
  elseif count > (node.longest or count) then
    refuse(path, "%s has %d entries; the limit is %d", path, count, node.longest)
  end
  local checked = { kind = node.constructor }
  for index = 1, count do
    if index % ROWS_PER_ALLOWANCE == 0 then native.allow_rows(ROWS_PER_ALLOWANCE) end
    checked[index] = check_value(node.of, value[index], path .. "[" .. index .. "]", kinds)
  end
  return checked
end

local MOST_NAMES, LONGEST_NAME = 32, 40

local function check_label(name, path)
  if #name > LONGEST_NAME or not name:find "^%w[%w_-]*$" then
    refuse(check.join(path, name), "%s has the name %s; it becomes a result's name, so it must "
      .. 'be at most %d letters, digits, "_" and "-", and begin with a letter or a digit', path,
      words.value(name), LONGEST_NAME)
  end
end

--- Gives a list of {name, value}, in the order of the names.
function checkers.map(node, value, path, kinds)
  local checked, count, most = {}, 0, node.most_names or MOST_NAMES
  for _ in next, value do count = count + 1 end
  if count > most then refuse(path, "%s has more than %d entries", path, most) end
  for index, name in ipairs(repeatable.keys(value)) do
    if type(name) ~= "string" then
      refuse(path, "%s has a value without a name; write %s", path, types.forms(node)[1])
    elseif node.any_names then
      checkers.text(node, name, path)
    elseif node.takes_labels then
      check_label(name, path)
    elseif #name > LONGEST_NAME or not name:find("^%a[%w_]*$") then
      refuse(path, "%s has the name %s; it becomes a result's name, so it must be at most %d "
        .. 'letters, digits and "_", and begin with a letter', path, words.value(name),
          LONGEST_NAME)
    end
    checked[index] = {
      name = name, value = check_value(node.of, value[name], check.join(path, name), kinds),
    }
  end
  return checked
end

--- A field that is `labelled` counts in the `unit` that its own table names. One that has a
--- `node_in` takes its whole form from that table.
---@param field table
---@param holder table
---@return table
function check.in_own_unit(field, holder)
  local node = field.node_in and field.node_in(holder)
    or field.labelled and type(holder.unit) == "string"
      and types[field.input] { unit = holder.unit }
  return node and types.key(field.name, types.controllable(node), field.doc) or field
end

local function refuse_strays(node, value, path)
  for _, name in ipairs(words.sorted_keys(value)) do
    if not node.fields[name] then
      local stray = check.join(path, name:sub(1, 80))
      refuse(stray, "unknown key '%s'; %s", stray, words.with_version(check.advice(name, node)))
    end
  end
  local owner = path == "" and "the case" or path
  if node.positional then
    refuse(path, "%s has too many values; it must be %s (decimals take a point, not a comma)",
      owner, types.forms(node)[1])
  end
  refuse(path, "%s has a value without a key; write key = value, and decimals with a point, not "
    .. "a comma", owner)
end

function checkers.record(node, value, path, kinds)
  for name in next, value do
    local placed = math.type(name) == "integer" and name >= 1 and name <= (node.positional or 0)
    if not (node.fields[name] or placed) then refuse_strays(node, value, path) end
  end
  local checked = { kind = node.constructor }
  for index, field in ipairs(node) do
    local given = value[field.name]
    if value[index] ~= nil then
      if given ~= nil then refuse(path, "%s gives its %s twice", path, field.name) end
      given = value[index]
    end
    if given == nil and field.default ~= nil then
      given, checked.defaulted = field.default, checked.defaulted or {}
      checked.defaulted[field.name] = true
    end
    if given ~= nil and value[field.replaced_by or ""] then
      refuse(check.join(path, field.name), "%s would be ignored, since %s takes its place; remove "
        .. "one of them", field.name, field.replaced_by)
    elseif given ~= nil then
      checked[field.name] = check_value(check.in_own_unit(field, value), given,
        check.join(path, field.name), kinds)
    elseif field.required and not value[field.replaced_by or field.optional_with or ""] then
      local missing = check.join(path, field.name)
      refuse(missing, "%s is missing; give %s%s", missing, words.series(types.forms(field), "or"),
        field.unit and field.unit ~= "1" and " in " .. field.unit or "")
    end
  end
  return checked
end

--- Checks one value against a node of the schema.
---@type fun(node: table, value: any, path: string, kinds: table<table, string>): any
check.value = check_value

--- Checks all that the schema alone can tell.
---@param case table what the case file returned
---@param kinds table<table, string> which constructor made a table
---@return table
function check.case(case, kinds)
  return check_value(schema, case, "", kinds)
end

return check
