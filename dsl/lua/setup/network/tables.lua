--- `nodes` and `ducts` from CSV files of one a row. Each column is a key, and each row becomes the
--- table that a case would write.
local check = require "dsl.check"
local constructors = require "dsl.schema.constructors"
local copy = require("generator.record").copy
local files = require "dsl.files"
local native = require "dsl.native"
local schema = require "dsl.schema.case"
local types = require "dsl.schema.types"
local words = require "dsl.words"

local refuse = words.refuse

local tables = {}

local function set_of(text)
  local set = {}
  for word in text:gmatch "%S+" do set[word] = true end
  return set
end

local REMARKS = set_of "remark remarks comment comments note notes description"

-- Other headings for some keys.
local HEADINGS = {
  nodes = { id = "name", node = "name", label = "name", type = "kind" },
  ducts = {
    id = "name", duct = "name", pipe = "name", link = "name", label = "name",
    from_node = "from", start = "from", node1 = "from", to_node = "to", ["end"] = "to",
    node2 = "to", diameter = "geometry.diameter", roughness = "friction.roughness",
  },
}

-- The schema's node for a key path, in any of the forms of `node`.
local function field_at(node, path)
  local name, rest = path:match "^([^.]*)%.?(.*)$"
  for _, option in ipairs(types.options(node)) do
    local field = option.type == "map" and option.of or option.fields and option.fields[name]
    field = field and (rest == "" and field or field_at(field, rest))
    if field then return field end
  end
  return nil
end

local function known_key(section, heading)
  local entry = schema.fields[section][1].of
  for _, key in ipairs { HEADINGS[section][heading] or heading,
    (heading:gsub("_(%a+)$", ".%1")) } do
    if key == "name" or key == "kind" and section == "nodes" or field_at(entry, key) then
      return key
    end
  end
  return nil
end

-- A heading may end in its unit, as length_km and mass_flow_upper_kg_s do.
local function column_of(section, text)
  local heading = text:lower():gsub("[%s-]+", "_")
  local key = known_key(section, heading)
  if key or REMARKS[heading] then return { key = key } end
  for at in heading:reverse():gmatch "()_" do
    key = known_key(section, heading:sub(1, -at - 1))
    local unit = key and (field_at(schema.fields[section][1].of, key) or {})
    unit = unit and (unit.unit or types.options(unit)[1].unit)
    local given = text:sub(#text - at + 2):gsub("_", "/")
    if unit and native.quantity("1 " .. given, unit) then return { key = key, unit = given } end
  end
  return nil
end

local BOOLEANS = { ["true"] = true, ["false"] = false }

local function made_by(session, constructor, fields)
  session.kinds[fields] = constructor
  return fields
end

local function value_of(session, cell, column)
  if column.key == "from" or column.key == "to" then return cell end
  if BOOLEANS[cell:lower()] ~= nil then return BOOLEANS[cell:lower()] end
  if cell:lower():find "%.csv$" then return made_by(session, "csv", { file = cell }) end
  return column.unit and tonumber(cell) and cell .. " " .. column.unit or tonumber(cell) or cell
end

-- A table that a row adds a key to begins as the case's own, so a roughness keeps the friction law.
local function set(session, entry, inherited, path, value)
  local name, rest = path:match "^([^.]*)%.?(.*)$"
  if rest == "" then
    entry[name] = value
    return
  end
  local own = entry[name] or inherited[name]
  own = type(own) == "table" and made_by(session, session.kinds[own], copy(own, {}))
    or made_by(session, name == "geometry" and "pipe" or nil, {})
  entry[name] = own
  set(session, own, {}, rest, value)
end

local function node_of(session, entry, refuse_row)
  local kind = (entry.kind or "junction"):lower()
  entry.kind = nil
  if kind == "closed" and not next(entry) then return kind end
  if not check.form_of(schema.fields.nodes[1].of, made_by(session, kind, entry), session.kinds) then
    refuse_row(kind == "closed" and "a closed node takes no other key"
      or ("the kind is '%s'; it must be junction, inflow, outflow, reservoir or closed")
        :format(kind))
  end
  return entry
end

local function columns_of(section, records, refuse_at)
  local columns, seen = {}, {}
  for index, heading in ipairs(records.headings) do
    columns[index] = column_of(section, heading)
      or refuse_at(nil, "the column '%s' is no key of the "
      .. "%s; correct it, or head it 'remarks'", heading, section)
    local key = columns[index].key
    if key and seen[key] then
      refuse_at(nil, "the columns '%s' and '%s' both give %s; keep one", seen[key], heading, key)
    end
    seen[key or ""] = heading
  end
  if not seen.name then refuse_at(nil, "there is no column 'name'") end
  return columns
end

local function read(session, case, section)
  local source = check.value(constructors.csv, case[section], section, session.kinds)
  for _, name in ipairs { "column", "columns", "unit", "units" } do
    if source[name] then
      refuse(section .. "." .. name, "%s.%s would be ignored; the file's headings name the keys, "
        .. "with their units", section, name)
    end
  end
  local path = files.path(session, source.file)
  local records = words.checked(section,
    native.read_records(words.checked(section, native.read_table(path)), path,
      schema.fields[section][1].most_names))
  local function refuse_at(line, format, ...)
    refuse(section, "%s: %s%s: " .. format, section, path, line and ":" .. line or "", ...)
  end
  local columns, entries = columns_of(section, records, refuse_at), {}
  for index, row in ipairs(records) do
    local entry, line, name = {}, records.lines[index], nil
    for position, column in ipairs(columns) do
      if column.key == "name" then
        name = row[position]
      elseif column.key and row[position] ~= "" then
        set(session, entry, section == "ducts" and case or {}, column.key,
          column.key == "kind" and row[position] or value_of(session, row[position], column))
      end
    end
    if name == "" or entries[name] then
      refuse_at(line, name == "" and "the row has no name" or "the name '%s' is given twice", name)
    end
    session.rows[section .. "." .. name] = path .. ":" .. line
    entries[name] = section == "ducts" and entry
      or node_of(session, entry, function(text) refuse_at(line, "%s", text) end)
  end
  return entries
end

--- The case with tables in the place of such files.
---@param session table
---@param case table as the file returns it
---@return table
function tables.expand(session, case)
  local expanded = copy(case, {})
  for _, section in ipairs { "nodes", "ducts" } do
    if session.kinds[case[section] or false] == "csv" then
      expanded[section] = read(session, case, section)
    end
  end
  return expanded
end

return tables
