--- A case as it was understood: every key in SI units, defaults included, in the schema's order.
local check = require "dsl.check"
local schema = require "dsl.schema.case"
local types = require "dsl.schema.types"
local words = require "dsl.words"

local settings = {}

--- The fewest digits that read back as the same number.
local function exact(number)
  local digits = ("%.15g"):format(number)
  return tonumber(digits) == number and digits or ("%.17g"):format(number)
end

local function spell_list(node, values)
  local items = {}
  for index in ipairs(node.names or values) do
    local value = values[node.names and node.names[index] or index]
    items[index] = type(value) == "table" and "{" .. spell_list(node.of, value) .. "}"
      or exact(value)
  end
  return table.concat(items, ", ")
end

-- A checkpoint stores the settings, and must still match once a later version has more keys. So a
-- default is stored only for the keys that had one in format 1.
local STORED_DEFAULTS = {}
for name in ([[gravity axial_viscosity surface_tension roughness offset pressure u_upper u_lower
  mode conserve advection relaxation checkpoint_every]]):gmatch("%S+") do
  STORED_DEFAULTS[name] = true
end

local function add(entries, notes, node, value, path)
  local note, first = notes[path], types.options(node)[1]
  if note then
    entries[#entries + 1] = { path, note[1], fingerprint = note[2], unit = note.unit }
  elseif type(value) ~= "table" then
    entries[#entries + 1] = {
      path, value, unit = first.unit or node.unit, implied = value == node.default
        and not STORED_DEFAULTS[node.name],
    }
  elseif first.type == "map" then
    for _, entry in ipairs(value) do
      add(entries, notes, first.of, entry.value, check.join(path, entry.name))
    end
  elseif first.type == "list" and (first.of.type == "either"
    or first.of.type == "record" and not first.of.positional) then
    for index, entry in ipairs(value) do
      add(entries, notes, first.of, entry, ("%s[%d]"):format(path, index))
    end
  elseif first.type == "list" then
    entries[#entries + 1] = { path, spell_list(first, value), unit = value[1] and first.of.unit }
  else
    local form
    for _, option in ipairs(types.options(node)) do
      if option.type == "record" and option.constructor == value.kind then form = option end
    end
    if value.kind then entries[#entries + 1] = { path, value.kind } end
    for _, field in ipairs(form) do
      local inner = value[field.name]
      if inner ~= nil then
        add(entries, notes, check.in_own_unit(field, value), inner, check.join(path, field.name))
      end
    end
  end
  for _, derived in ipairs(type(value) == "table" and value.derived or {}) do
    entries[#entries + 1] = derived
  end
end

--- A list of {key, value, unit = ..., fingerprint = ...}.
---@param session table
---@param checked table
---@param node table|nil of the schema, for a part of a case
---@param path string|nil that part's key
---@return table[]
function settings.list(session, checked, node, path)
  local entries = {}
  add(entries, session.notes, node or schema, checked, path or "")
  return entries
end

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\t"] = "\\t" }

--- One flat JSON object. A function or a table has a second entry, KEY.fingerprint.
---@param entries table[]
---@param schedules string[] the keys whose later values a resumed run may change
---@return string
function settings.json(entries, schedules)
  local members = { schedules[1] and ('"schedules": "%s"'):format(table.concat(schedules, " ")) }
  for _, entry in ipairs(entries) do
    local key, value = entry[1], entry[2]
    value = type(value) == "number" and exact(value)
      or '"' .. tostring(value):gsub('["\\\n\t]', ESCAPES) .. '"'
    if not entry.implied then members[#members + 1] = '"' .. key .. '": ' .. value end
    if entry.fingerprint then
      members[#members + 1] = ('"%s.fingerprint": %d'):format(key, entry.fingerprint)
    end
  end
  return "{" .. table.concat(members, ", ") .. "}"
end

--- Aligned lines, with the params last.
---@param entries table[]
---@param params table<string, {value: any}>
---@return string
function settings.text(entries, params)
  local rows, width = {}, 0
  for index, entry in ipairs(entries) do
    local value = entry[2]
    value = type(value) == "number" and words.number(value) or tostring(value)
    rows[index] = { entry[1], words.with_unit(value, entry.unit) }
  end
  for _, name in ipairs(words.sorted_keys(params)) do
    rows[#rows + 1] = { "param " .. name, words.value(params[name].value) }
  end
  for _, row in ipairs(rows) do width = math.max(width, #row[1]) end
  for index, row in ipairs(rows) do
    rows[index] = row[1] .. (" "):rep(width + 2 - #row[1]) .. row[2] .. "\n"
  end
  return words.printable(table.concat(rows))
end

return settings
